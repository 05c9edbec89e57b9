/* One row: Algorithms 1 and 2 of arXiv:1902.09847 and the Metropolis test, or over-relaxation. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "chain/engine.h"
#include "chain/noise.h"
#include "chain/overrelax.h"

/* From a cold or hot start Delta H grows like N^2, and the test would reject for ever. So this many
 * rows, but at most half of the thermalization, go without it. */
enum { MOST_UNTESTED_ROWS = 20 };

static void copy_state(const tek_state *copy, const tek_state *state, double momentum_sign)
{
    for (int mu = 0; mu < TEK_DIM; mu++) {
        tek_series_sum(copy->link[mu], {1, state->link[mu]});
        tek_series_sum(copy->momentum[mu], {momentum_sign, state->momentum[mu]});
        tek_series_sum(copy->force[mu], {1, state->force[mu]});
    }
    memcpy(copy->plaquettes, state->plaquettes,
           TEK_PLANES * (size_t)state->link->ring->samples * sizeof *state->plaquettes);
}

static void add_action(const tek_chain *chain, double factor)
{
    const tek_engine *engine = chain->engine;
    for (int i = 0; i < engine->ring.local_pieces; i++) {
        tek_add_action_of_plaquettes(&engine->ring, engine->energy, factor,
                                     chain->states[i].plaquettes);
    }
}

/* With one refresh and a fixed length, a mode with omega length near pi would hardly ever relax.
 * So the number of steps is drawn evenly from 1 to 2 steps - 1. */
static int steps_of(const tek_parameters *parameters, const tek_stream *stream)
{
    if (!tek_has_momenta(parameters) || parameters->refresh == TEK_REFRESH_STEP) {
        return tek_mean_steps(parameters);
    }
    return 1 + (int)(tek_uniform(stream, TEK_DRAW_STEPS) * (2 * parameters->steps - 1));
}

int tek_trajectory_steps(const tek_parameters *parameters, int chain, int64_t row_index)
{
    const tek_stream stream = tek_stream_of(parameters, chain, row_index);
    return steps_of(parameters, &stream);
}

/* P <- c P + sqrt(1 - c^2) s eta / sqrt(N) */
static void refresh(const tek_engine *engine, tek_state *state)
{
    const tek_parameters *parameters = &engine->parameters;
    double interval = tek_refresh_interval(parameters);
    double keep = exp(-parameters->gamma * interval);
    double fresh = sqrt(-expm1(-2 * parameters->gamma * interval) / parameters->n);
    for (int mu = 0; mu < TEK_DIM; mu++) {
        tek_series_mix_linear(state->momentum[mu], state->piece, keep, fresh, engine->noise[mu]);
    }
}

/* Whether a measurement falls after this step, counted from 1. They are spread evenly. */
static bool measures_after(int step, int steps, int measurements)
{
    return (int64_t)step * measurements / steps > (int64_t)(step - 1) * measurements / steps;
}

static void measure(tek_engine *engine, tek_moment moment, const tek_state *state)
{
    const double weight = moment == TEK_AT_MEASUREMENT ? 1.0 / engine->parameters.measurements : 1;
    const tek_complex *plaquettes = tek_has_momenta(&engine->parameters) ? state->plaquettes : NULL;
    const tek_fields fields = {
        state->piece, state->link, state->momentum, state->force, weight, plaquettes, 0};
    tek_recorder_measure(&engine->recorder, moment, &fields);
}

static void measure_pieces(tek_chain *chain, tek_moment moment)
{
    for (int i = 0; i < chain->engine->ring.local_pieces; i++) {
        measure(chain->engine, moment, &chain->states[i]);
    }
}

/* Leaves this rank's share of the change in energy. All pieces take one step before any takes the
 * next, since they share its noise. */
static void integrate(tek_chain *chain, const tek_stream *stream)
{
    tek_engine *engine = chain->engine;
    const tek_parameters *parameters = &engine->parameters;
    const bool kramers = parameters->refresh == TEK_REFRESH_STEP;
    const int steps = steps_of(parameters, stream);
    memset(engine->energy, 0, (size_t)engine->ring.samples * sizeof *engine->energy);
    add_action(chain, -1);
    for (int step = 1; step <= steps; step++) {
        const bool refreshes = kramers || step == 1;
        for (int mu = 0; refreshes && mu < TEK_DIM; mu++) {
            tek_noise(&engine->ring.space, engine->noise[mu], stream, step, TEK_DRAW_MOMENTUM, mu);
        }
        if (refreshes) {
            tek_recorder_see_noise(&engine->recorder, engine->noise);
        }
        for (int i = 0; i < engine->ring.local_pieces; i++) {
            tek_state *state = &chain->states[i];
            if (refreshes) {
                measure(engine, TEK_AT_REFRESH, state);
                refresh(engine, state);
                tek_add_kinetic_energy(engine->energy, -1, state);
            }
            if (step == 1 && tek_has_metropolis_test(parameters)) {
                copy_state(&engine->before, state, 1);
            }
            tek_step(&engine->model, state, &engine->dynamics, step == steps);
            if (kramers || step == steps) {
                tek_add_kinetic_energy(engine->energy, 1, state);
            }
            if (tek_is_perturbative(parameters) &&
                measures_after(step, steps, parameters->measurements)) {
                measure(engine, TEK_AT_MEASUREMENT, state);
            }
        }
    }
    add_action(chain, 1);
}

static void finish_energy(tek_chain *chain)
{
    tek_engine *engine = chain->engine;
    const tek_parameters *parameters = &engine->parameters;
    tek_sum_over(engine->ranks, engine->energy, engine->ring.samples);
    tek_complex coefficients[TEK_MAX_ORDER + 1];
    tek_ring_coefficients(&engine->ring, 0, engine->energy, coefficients);
    double scale = tek_is_perturbative(parameters) ? 1 : parameters->n / parameters->lambda;
    for (int order = 0; order <= parameters->order; order++) {
        engine->recorder.outcome.energy_violation[order] = scale * creal(coefficients[order]);
    }
}

static bool is_accepted(const tek_engine *engine, const tek_stream *stream)
{
    const tek_parameters *parameters = &engine->parameters;
    if (!tek_has_metropolis_test(parameters) ||
        (stream->row < MOST_UNTESTED_ROWS && stream->row < parameters->thermalization / 2)) {
        return true;
    }
    return log(tek_uniform(stream, TEK_DRAW_METROPOLIS)) <
           -engine->recorder.outcome.energy_violation[0];
}

static void move_by_dynamics(tek_chain *chain, const tek_stream *stream)
{
    tek_engine *engine = chain->engine;
    integrate(chain, stream);
    finish_energy(chain);
    engine->recorder.outcome.accepted = is_accepted(engine, stream);
    if (!engine->recorder.outcome.accepted) {
        copy_state(&chain->states[0], &engine->before, -1);
    }
}

/* Only the flow needs the force of the new links. */
static void move_by_sweeps(tek_chain *chain, const tek_stream *stream)
{
    const tek_engine *engine = chain->engine;
    tek_overrelax(&engine->model, chain->states[0].link, &engine->parameters, stream);
    if (engine->recorder.flow_times > 0) {
        tek_update_force(&engine->model, &chain->states[0]);
    }
}

static tek_status refuse_row(const tek_chain *chain, int64_t row_index, const tek_dataset *spoilt,
                             tek_error *error)
{
    static const char *const cure[] = {
        [TEK_DIRECT] = "more steps, a larger gamma or a lower order",
        [TEK_SPECTRAL] = "a smaller radius, more steps, a larger gamma or series = direct",
        [TEK_REAL] = "more steps"};
    const tek_engine *engine = chain->engine;
    /* The first dataset and the energy are finite as long as the links and momenta are. */
    if (spoilt != engine->recorder.format.datasets && spoilt->observable->role == TEK_RESULT) {
        return tek_fail(error, TEK_FAILURE,
                        "the observable %s is not finite in row %" PRId64
                        " of chain %d, although the chain is%s",
                        spoilt->name, row_index, chain->index,
                        engine->parameters.series == TEK_DIRECT
                            ? "; or a pole or a cut near zero coupling hides its series, so "
                              "measure its parts and combine their series"
                            : "");
    }
    return tek_fail(error, TEK_FAILURE,
                    "chain %d turned non-finite in row %" PRId64 "; start a new run with %s",
                    chain->index, row_index, cure[engine->parameters.series]);
}

static void begin_row(tek_chain *chain, int64_t row_index)
{
    tek_engine *engine = chain->engine;
    for (int i = 0; !chain->has_force && i < engine->ring.local_pieces; i++) {
        tek_update_force(&engine->model, &chain->states[i]);
    }
    chain->has_force = true;
    tek_recorder_begin(&engine->recorder, row_index);
}

const tek_dataset *tek_chain_measure(tek_chain *chain, int64_t row_index, int64_t links_row,
                                     tek_row *row)
{
    tek_recorder *recorder = &chain->engine->recorder;
    begin_row(chain, row_index);
    measure_pieces(chain, TEK_AT_MEASUREMENT);
    measure_pieces(chain, TEK_AT_ROW_END);
    recorder->outcome.links_row = links_row;
    row->values = recorder->row;
    return tek_recorder_finish(recorder);
}

tek_status tek_chain_advance(tek_chain *chain, int64_t row_index, tek_row *row, tek_error *error)
{
    tek_engine *engine = chain->engine;
    tek_recorder *recorder = &engine->recorder;
    const tek_stream stream = tek_stream_of(&engine->parameters, chain->index, row_index);
    begin_row(chain, row_index);
    measure_pieces(chain, TEK_AT_ROW_START);

    if (tek_has_momenta(&engine->parameters)) {
        move_by_dynamics(chain, &stream);
    } else {
        move_by_sweeps(chain, &stream);
    }

    if (!tek_is_perturbative(&engine->parameters)) {
        measure_pieces(chain, TEK_AT_MEASUREMENT);
    }
    measure_pieces(chain, TEK_AT_ROW_END);
    const tek_dataset *spoilt = tek_recorder_finish(recorder);
    row->values = recorder->row;
    return spoilt ? refuse_row(chain, row_index, spoilt, error) : TEK_OK;
}
