/* All of libteknspt. Build with the flags of `pkg-config --cflags --libs teknspt`. */
#ifndef TEKNSPT_TEKNSPT_H
#define TEKNSPT_TEKNSPT_H

#include <teknspt/analysis.h>
#include <teknspt/input.h>
#include <teknspt/numbers.h>
#include <teknspt/observable.h>
#include <teknspt/run.h>
#include <teknspt/status.h>
#include <teknspt/version.h>

#endif
