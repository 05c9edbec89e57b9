#include "plan/plan.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "analysis/estimates.h"
#include "base/error.h"
#include "chain/bias.h"
#include "input/keys.h"
#include "linalg/backend.h"
#include "parallel/topology.h"
#include "plan/steps.h"
#include "run/sizes.h"
#include "store/disk.h"
#include "store/links_start.h"
#include "store/results.h"

/* With fewer production rows than this, a pilot knows the variance better than the file. */
enum { FEWEST_USEFUL_ROWS = 200 };

static bool can_tell_noise(const tek_results *results)
{
    return tek_results_production(results) >= FEWEST_USEFUL_ROWS &&
           tek_measures_loop(tek_results_parameters(results), (tek_loop){1, 1});
}

/* Every order but the second, whose bias is known exactly, is held against the error that it has
 * when the highest has the wanted one. */
static int steps_for_every_order(const tek_plan *plan)
{
    const tek_noise_level *noise = &plan->noise;
    int most = plan->steps_needed;
    for (int order = 4; order <= plan->parameters.order; order += 2) {
        double error = plan->request.error * sqrt(noise->of_order[order] / noise->variance);
        most = (int)fmax(most, tek_steps_for_error(&plan->parameters, order, error));
    }
    return (int)fmin(most, TEK_MAX_STEPS);
}

static tek_status find_needs(tek_plan *plan, const tek_results *results, tek_error *error)
{
    const tek_parameters *parameters = &plan->parameters;
    const double wanted = plan->request.error;
    if (parameters->order == 1) {
        return tek_fail(error, TEK_BAD_INPUT, "--error needs order = 2 or more: order 1 vanishes");
    }
    tek_status status =
        results && can_tell_noise(results)
            ? tek_noise_of_results(parameters->output, &plan->noise, error)
            : tek_noise_of_pilot(parameters, plan->request.progress, &plan->noise, error);
    if (status != TEK_OK) {
        return status;
    }
    const double rows = tek_rows_for_error(&plan->noise, wanted);
    if (rows > tek_key_table[TEK_KEY(trajectories)].most) {
        return tek_fail(error, TEK_BAD_INPUT, "--error %g is out of reach: it takes %.1e rows",
                        wanted, rows);
    }
    if (!tek_has_momenta(parameters)) {
        return TEK_OK;
    }
    plan->steps_needed =
        tek_steps_for_error(parameters, tek_highest_coefficient(parameters), wanted);
    if (plan->steps_needed > TEK_MAX_STEPS) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "--error %g is out of reach: with this integrator and length, the "
                        "step-size bias is larger even at steps = %d",
                        wanted, TEK_MAX_STEPS);
    }
    plan->steps_for_every_order = steps_for_every_order(plan);
    return TEK_OK;
}

double tek_rank_bytes_for(const tek_plan_request *request, int ranks)
{
    const double on_node = fmin(ranks, (double)sysconf(_SC_NPROCESSORS_ONLN));
    return request->rank_bytes > 0 ? request->rank_bytes
                                   : fmin(tek_node_bytes() / on_node, tek_process_bytes());
}

static tek_status resolve(tek_plan *plan, const tek_input *input, const tek_results *results,
                          tek_error *error)
{
    const tek_parameters *stored = results ? tek_results_parameters(results) : NULL;
    const tek_plan_request *request = &plan->request;
    tek_status status = tek_input_resolve(input, stored, request->ranks, &plan->parameters, error);
    if (status == TEK_OK && !stored && plan->parameters.start == TEK_FROM_LINKS) {
        status = tek_start_links_check(&plan->parameters, error);
    }
    if (status != TEK_OK) {
        return status;
    }
    plan->ranks = request->ranks > 0 ? request->ranks : tek_layout_ranks(&plan->parameters.layout);
    plan->rank_bytes = tek_rank_bytes_for(request, plan->ranks);
    tek_input_warnings(input, stored, plan->ranks, &plan->parameters, &plan->warnings);
    return TEK_OK;
}

/* Steps that were given, or that a run already has, stay as they are. */
static tek_status meet_error(tek_plan *plan, tek_input *input, const tek_results *results,
                             tek_error *error)
{
    tek_status status = find_needs(plan, results, error);
    if (status == TEK_OK && plan->steps_needed > plan->parameters.steps && !results &&
        !tek_input_has(input, "steps")) {
        char steps[32];
        snprintf(steps, sizeof steps, "steps=%d", plan->steps_needed);
        status = tek_input_set(input, steps, error);
        status = status == TEK_OK ? resolve(plan, input, results, error) : status;
    }
    plan->bias = tek_plaquette_bias(&plan->parameters, tek_highest_coefficient(&plan->parameters));
    return status;
}

static tek_status forecast(tek_plan *plan, tek_outlook *outlook, bool has_trajectories,
                           tek_error *error)
{
    tek_parameters *parameters = &plan->parameters;
    tek_status status = tek_time_trajectory(parameters, &plan->timing, error);
    if (status != TEK_OK) {
        return status;
    }
    if (plan->request.error > 0) {
        outlook->rows_needed = tek_rows_for_error(&plan->noise, plan->request.error);
    }
    outlook->timing = plan->timing;
    plan->for_error = tek_forecast_of(parameters, outlook);
    if (plan->request.ranks > 0) {
        plan->best = tek_best_layout(parameters, outlook);
    }
    if (!has_trajectories) {
        parameters->trajectories = plan->for_error.trajectories;
    }
    outlook->rows_needed = 0;
    plan->forecast = tek_forecast_of(parameters, outlook);
    return TEK_OK;
}

/* Other keys have another variance and time, so they get a pilot and a timing of their own. */
static tek_status plan_zero_step(tek_plan *plan, tek_outlook outlook, tek_error *error)
{
    tek_parameters *run = &plan->zero_step.run;
    tek_noise_level noise = plan->noise;
    tek_status status = TEK_OK;
    *run = plan->parameters;
    if (!plan->resumes) {
        tek_choose_cheapest_update(run);
    }
    if (tek_keys_forbid_pooling(run, &plan->parameters) >= 0) {
        status = tek_time_trajectory(run, &outlook.timing, error);
        if (status == TEK_OK && plan->request.error > 0) {
            status = tek_noise_of_pilot(run, plan->request.progress, &noise, error);
        }
    }
    if (status == TEK_OK) {
        outlook.rows_needed =
            plan->request.error > 0 ? tek_rows_for_error(&noise, plan->request.error) : 0;
        tek_plan_zero_step(&plan->zero_step, outlook);
    }
    return status;
}

static tek_status plan_from(tek_plan *plan, tek_input *input, const tek_results *results,
                            tek_error *error)
{
    bool has_trajectories = results || tek_input_has(input, "trajectories");
    tek_status status = TEK_OK;
    if (!has_trajectories && plan->request.error > 0) {
        status = tek_input_set(input, "trajectories=1", error);
    }
    if (status == TEK_OK) {
        status = resolve(plan, input, results, error);
    }
    if (status == TEK_OK && plan->request.error > 0) {
        status = meet_error(plan, input, results, error);
    }
    if (status != TEK_OK) {
        return status;
    }

    int chains = results ? tek_results_parameters(results)->chains : 0;
    int64_t *done = calloc((size_t)chains + 1, sizeof *done);
    if (!done) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    for (int chain = 0; chain < chains; chain++) {
        done[chain] = tek_results_completed(results, chain);
        plan->rows_done += (double)done[chain];
    }
    tek_outlook outlook = {.ranks = plan->ranks,
                           .rank_bytes = plan->rank_bytes,
                           .chains_are_set = results || tek_input_has(input, "chains"),
                           .done = done,
                           .done_chains = chains};
    status = forecast(plan, &outlook, has_trajectories, error);
    if (status == TEK_OK && tek_is_perturbative(&plan->parameters)) {
        status = plan_zero_step(plan, outlook, error);
    }
    free(done);
    return status;
}

tek_status tek_make_plan(tek_plan *plan, tek_input *input, const tek_plan_request *request,
                         tek_error *error)
{
    const char *output = tek_input_output(input);
    *plan = (tek_plan){.request = *request, .resumes = tek_path_exists(output)};
    tek_results *results = NULL;
    tek_status status = tek_backend_start(error);
    if (status == TEK_OK && plan->resumes) {
        status = tek_results_open(&results, output, error);
    }
    if (status == TEK_OK) {
        status = plan_from(plan, input, results, error);
    }
    tek_results_close(results);
    return status;
}

bool tek_next_one_loop(const tek_row_format *format, tek_one_loop_line *line)
{
    for (; line->dataset < format->count; line->dataset++, line->next = 0) {
        const tek_dataset *dataset = &format->datasets[line->dataset];
        while (dataset->observable->role == TEK_RESULT && line->next < dataset->components) {
            const int index = line->next++;
            line->component = tek_component_of(dataset, index);
            line->exact = line->component.whole == index
                              ? tek_component_one_loop(dataset, index, NULL, NULL)
                              : NAN;
            if (!isnan(line->exact)) {
                line->with_bias = tek_component_one_loop_with_bias(dataset, index);
                return true;
            }
        }
    }
    return false;
}
