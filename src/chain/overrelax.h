/* Over-relaxation with auxiliary fields, in the real ring. docs/nonperturbative.md derives it. */
#ifndef TEK_CHAIN_OVERRELAX_H
#define TEK_CHAIN_OVERRELAX_H

#include "chain/noise.h"
#include "model/model.h"

/* The sweeps of one row. The links begin and end in SU(N). Collective over the grid. */
void tek_overrelax(const tek_model *model, const tek_series *link, const tek_parameters *parameters,
                   const tek_stream *stream);

#endif
