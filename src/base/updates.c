#include "base/parameters.h"

#include <math.h>
#include <stddef.h>

/* A row's place is mixed into the noise, so add new rows at the end. */
static const tek_update updates[] = {
    [TEK_NSPT] = {"nspt", .gamma = 5, .is_perturbative = true},
    [TEK_HMD] = {"hmd", .gamma = INFINITY},
    [TEK_GHMD] = {"ghmd", .gamma = 1},
    [TEK_HMC] = {"hmc", .gamma = INFINITY, .has_metropolis_test = true},
    [TEK_GHMC] = {"ghmc", .gamma = 1, .has_metropolis_test = true},
    [TEK_OVERRELAX] = {.name = "overrelax"},
};

const tek_update *tek_update_of(tek_algorithm algorithm)
{
    return (size_t)algorithm < sizeof updates / sizeof *updates ? &updates[algorithm] : NULL;
}
