/* Measuring an observable. A probe is a dataset with the scratch space for measuring it. In each
 * row where the dataset is due, the observable's functions are called on every rank of the chain:
 *
 *   prepare    once before any row, to fill in the workspace and take series from the arena. An
 *              arena that only counts, or has failed, gives NULL, which must not be written to.
 *   see_noise  once per refresh, with the noise [mu] that all pieces are about to get.
 *   measure    at its moments, for each piece that the rank holds. It adds the rank's share of
 *              each entry to tek_probe_sum(), and must leave the chain as it is.
 *   finish     at the end, when the shares have been added up over the ranks, to write the
 *              dataset's doubles. Without it, each entry is its vacuum value plus its sum. */
#ifndef TEK_OBSERVABLES_PROBE_H
#define TEK_OBSERVABLES_PROBE_H

#include "model/model.h"
#include "observables/observable.h"

/* One piece of a chain. The force is that on these links. */
struct tek_fields {
    int piece;
    const tek_series *link, *momentum, *force; /* [mu] */
    double weight; /* of this measurement in the row's mean; 1 at the other moments */
    const tek_complex *plaquettes; /* as tek_force_and_plaquettes leaves them, or NULL */
    int time; /* on flowed links, which have no momenta: its number among the flow times */
};

/* What the update knows about the trajectory. */
typedef struct {
    double energy_violation[TEK_MAX_ORDER + 1];
    bool accepted;
    int64_t links_row; /* in place of those, on saved links: the row that ended on them */
} tek_outcome;

struct tek_probe {
    const tek_dataset *dataset;
    const tek_model *model; /* its scratch series may be overwritten */
    const tek_ring *ring;
    tek_arena *arena;
    MPI_Comm ranks;             /* of the chain, or MPI_COMM_NULL for a single one */
    const tek_outcome *outcome; /* for `finish` */
    void *workspace;            /* the observable's `workspace` bytes, zero at first */
    /* [entry]: the value at s = 0, which the sums must leave out. Zero unless `prepare` sets it. */
    tek_complex *vacuum;
    tek_complex *sums; /* [entry][ring->samples] */
    bool is_due;
    const tek_probe *unflowed; /* of a flowed dataset: it does the work, with this one's sums */
};

static inline tek_complex *tek_probe_sum(const tek_probe *probe, int entry)
{
    return probe->sums + (size_t)entry * (size_t)probe->ring->samples;
}

/* For `prepare`: gives every entry this vacuum value. */
void tek_probe_set_vacuum(tek_probe *probe, tek_complex value);

/* For `finish`: the order + 1 coefficients of an entry, and the whole of the default `finish`. */
void tek_probe_coefficients(const tek_probe *probe, int entry, tek_complex *coefficients);
void tek_probe_write(tek_probe *probe, double *values);

#endif
