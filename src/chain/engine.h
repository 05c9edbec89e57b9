/* The insides of an engine and a chain, for this layer and its tests. */
#ifndef TEK_CHAIN_ENGINE_H
#define TEK_CHAIN_ENGINE_H

#include "chain/chain.h"
#include "chain/dynamics.h"
#include "observables/recorder.h"

struct tek_engine {
    tek_parameters parameters;
    MPI_Comm ranks;
    tek_arena arena;
    tek_ring ring;
    tek_model model;
    tek_recorder recorder;
    tek_dynamics dynamics;
    tek_accelerator accelerator;
    tek_complex *noise[TEK_DIM];
    tek_state before; /* what a rejection goes back to */

    /* A scalar series, as this rank's share until it is summed. */
    tek_complex *energy;
};

struct tek_chain {
    tek_engine *engine;
    int index;
    tek_arena arena;
    bool has_force;     /* and the plaquettes: both follow from the links */
    tek_state states[]; /* this rank's pieces */
};

#endif
