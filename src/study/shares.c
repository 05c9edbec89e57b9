#include "study/shares.h"

#include "plan/zero_step.h"

/* With fewer, an ensemble's variance is too uncertain to share the time by. */
enum { FIRST_ROWS = 100, FIRST_FLOWS = 20 };

enum { PASSES = 40 }; /* after which a better sharing would gain about a percent */

/* The least error would leave all but two sizes without time. This share of it goes equally to all
 * sizes in the fit, so that its chi2 and its systematic error mean something. */
static const double equal_share = 0.2;

/* A round multiplies the time by at most this, since the variances are still uncertain. It goes
 * only a part of the way to an end that is far off, and a little beyond one that is near. */
static const double most_growth = 4, part_of_the_way = 0.75, beyond = 1.03;

/* The most that a twin can have: it only follows rows that all chains of a partner's file have. */
static double rows_to_follow(const tek_study_ensemble *twin)
{
    double rows = 0;
    for (int i = 0; i < twin->partner->file_count; i++) {
        const tek_study_file *lead = &twin->partner->files[i];
        const double of_a_chain = fmax(0, (double)(lead->fewest - twin->parameters.thermalization));
        rows += twin->files[i].is_sealed ? twin->files[i].rows : of_a_chain * lead->chains;
    }
    return rows;
}

static double least_rows(const tek_study *study, const tek_study_ensemble *ensemble)
{
    tek_parameters run = ensemble->parameters;
    const double first = fmax(FIRST_ROWS, FIRST_FLOWS * (double)run.flow_every) +
                         (double)study->request.fit.analysis.skip;
    if (!ensemble->partner) {
        return tek_study_is_adaptive(study) ? fmax(first, study->rows) : fmin(first, study->rows);
    }
    run.chains = 1;
    run.trajectories = (int64_t)(tek_study_is_adaptive(study) ? first : study->rows);
    const double rows =
        (double)(tek_twin_for(&run).trajectories + study->request.fit.analysis.skip);
    return ensemble->is_wanted ? fmin(rows, rows_to_follow(ensemble)) : 0;
}

bool tek_lacks_first_rows(tek_study *study)
{
    bool lacks = false;
    TEK_EACH_ENSEMBLE (ensemble, study) {
        ensemble->least = least_rows(study, ensemble);
        lacks |= ensemble->rows < ensemble->least;
    }
    return lacks;
}

static void set_aim(const tek_study *study, tek_study_ensemble *ensemble, double aim)
{
    ensemble->aim = aim;
    if (ensemble->partner) {
        ensemble->most = rows_to_follow(ensemble);
    } else {
        ensemble->most = tek_study_is_adaptive(study) ? 1e12 : study->rows;
    }
}

double tek_rows_at(const tek_study_ensemble *ensemble, double scale)
{
    const double rows = fmin(ceil(scale * ensemble->aim), ensemble->most);
    return fmax(rows, fmax(ensemble->least, ensemble->rows));
}

void tek_share_first_round(tek_study *study)
{
    study->to_come = 0;
    const double seconds = 1e-6; /* the schedule scales this up while ranks would be idle */
    TEK_EACH_ENSEMBLE (ensemble, study) {
        set_aim(study, ensemble, ensemble->partner ? 0 : seconds / tek_row_cost(ensemble));
    }
}

static double rows_at(const tek_study_ensemble *ensemble, double scale)
{
    return fmax(ensemble->rows, scale * ensemble->aim);
}

static bool counts(const tek_study_ensemble *ensemble, int coupling)
{
    return ensemble->coupling == coupling && ensemble->row_variance > 0;
}

/* The squared error if each ensemble had its aim times `scale`. Those that count put their parts of
 * it in `parts`, one after the other. The self-energy's fit is taken as a + b/L. */
static double find_parts(const tek_study *study, int coupling, double scale, double *parts)
{
    const bool winds = study->limits[coupling].winds_box;
    tek_curve curve = {0};
    TEK_EACH_ENSEMBLE (ensemble, study) {
        if (counts(ensemble, coupling) && !ensemble->partner) {
            curve.points[curve.point_count++] =
                (tek_point){.x = pow(ensemble->parameters.n, winds ? -0.5 : -2),
                            .y = {0, sqrt(ensemble->row_variance / rows_at(ensemble, scale))},
                            .dof = INFINITY};
        }
    }
    const int degree = (int)fmax(1, study->request.fit.degree);
    for (int power = 0; power <= degree && power < curve.point_count; power++) {
        tek_curve_add_power(&curve, power);
    }
    if (curve.point_count > 0) {
        tek_curve_fit(&curve);
    }
    double sum = 0;
    int point = 0;
    TEK_EACH_ENSEMBLE (ensemble, study) {
        if (counts(ensemble, coupling)) {
            const double weight = ensemble->partner ? 1 : curve.response[0][point++];
            sum += *parts++ = weight * weight * ensemble->row_variance / rows_at(ensemble, scale);
        }
    }
    return sum;
}

static double variance_at(const tek_study *study, int coupling, double scale)
{
    double parts[2 * TEK_MOST_LISTED];
    return find_parts(study, coupling, scale, parts);
}

double tek_variance_of_rows(const tek_study *study, int coupling)
{
    return variance_at(study, coupling, 0);
}

/* What that is to fall to. Beside a rest that does not fall, it ends at a tenth of the rest.
 */
static double wanted_variance(const tek_study *study, int coupling)
{
    const tek_study_limit *limit = &study->limits[coupling];
    return fmax(pow(tek_wanted_error(study, limit), 2) - limit->rest, limit->rest / 10);
}

static bool is_known(const tek_study_limit *limit)
{
    return isfinite(limit->goal.value + limit->goal.error);
}

tek_study_state tek_state_of(const tek_study *study, double left)
{
    bool has_rows = true, is_met = true, can_fall = false;
    TEK_EACH_ENSEMBLE (ensemble, study) {
        has_rows &= ensemble->partner || ensemble->rows >= study->rows;
        is_met &= !ensemble->is_too_short;
        can_fall |= ensemble->is_too_short;
    }
    if (!tek_study_is_adaptive(study)) {
        return has_rows ? TEK_ROWS_ARE_DONE : TEK_GOES_ON;
    }
    for (int coupling = 0; coupling < study->coupling_count; coupling++) {
        const tek_study_limit *limit = &study->limits[coupling];
        const bool is_there = limit->goal.error <= tek_wanted_error(study, limit);
        is_met &= is_there;
        can_fall |= !is_known(limit) || (!is_there && tek_variance_of_rows(study, coupling) >
                                                          wanted_variance(study, coupling));
    }
    return is_met                        ? TEK_ERROR_IS_MET
           : !can_fall                   ? TEK_ERROR_IS_OUT_OF_REACH
           : left < 0.03 * study->budget ? TEK_BUDGET_IS_SPENT
                                         : TEK_GOES_ON;
}

/* One pass of the rule, for so long a time that the rows so far do not matter. */
static void improve_shares(tek_study *study, int coupling)
{
    const double seconds = 1e30;
    double weights[2 * TEK_MOST_LISTED] = {0}, sum = 0, sizes = 0;
    find_parts(study, coupling, seconds, weights);
    double *weight = weights;
    TEK_EACH_ENSEMBLE (ensemble, study) {
        if (counts(ensemble, coupling)) {
            *weight = sqrt(*weight * ensemble->aim * tek_row_cost(ensemble));
            sum += *weight++;
            sizes += !ensemble->partner;
        }
    }
    weight = weights;
    TEK_EACH_ENSEMBLE (ensemble, study) {
        if (counts(ensemble, coupling)) {
            const double least = ensemble->partner ? 0 : equal_share / sizes;
            ensemble->aim = fmax(*weight++ / sum, least) / tek_row_cost(ensemble);
        }
    }
}

/* Sets the aims to the rows that about one core-second buys, when it is shared in the best way. */
static void share_a_second(tek_study *study, int coupling)
{
    TEK_EACH_ENSEMBLE (ensemble, study) {
        ensemble->aim = counts(ensemble, coupling) ? 1 / tek_row_cost(ensemble) : ensemble->aim;
    }
    for (int pass = 0; pass < PASSES; pass++) {
        improve_shares(study, coupling);
    }
}

/* The x from 1e-9 to 1e21 at which a function that rises with x reaches a value. */
static double solve(double (*function)(const tek_study *, int, double), const tek_study *study,
                    int coupling, double value)
{
    double low = 1e-9, high = 1e21;
    while (high > 1.0001 * low) {
        const double middle = sqrt(low * high);
        *(function(study, coupling, middle) < value ? &low : &high) = middle;
    }
    return high;
}

static double precision_at(const tek_study *study, int coupling, double scale)
{
    return 1 / variance_at(study, coupling, scale);
}

/* The aims that meet the error. A budget alone is shared so that all couplings get the same
 * relative error, and a goal that has no error yet gets more rows of every size. */
static void aim_at_the_error(tek_study *study, int coupling)
{
    const tek_study_limit *limit = &study->limits[coupling];
    share_a_second(study, coupling);
    const double variance =
        study->error > 0 ? wanted_variance(study, coupling) : pow(1e-6 * limit->goal.value, 2);
    const double seconds = beyond * solve(precision_at, study, coupling, 1 / variance);
    TEK_EACH_ENSEMBLE (ensemble, study) {
        if (ensemble->coupling == coupling) {
            const bool doubles = ensemble->is_too_short || (!is_known(limit) && !ensemble->partner);
            ensemble->aim = fmax(ensemble->aim * seconds, doubles ? 2 * ensemble->rows : 0);
        }
    }
}

/* Of all production rows, in core-seconds. */
static double time_at(const tek_study *study, int every_coupling, double scale)
{
    (void)every_coupling;
    double seconds = 0;
    TEK_EACH_ENSEMBLE (ensemble, study) {
        seconds += rows_at(ensemble, scale) * tek_row_cost(ensemble);
    }
    return seconds;
}

void tek_share_round(tek_study *study, double left)
{
    TEK_EACH_ENSEMBLE (ensemble, study) {
        set_aim(study, ensemble,
                ensemble->partner || tek_study_is_adaptive(study) ? 0 : study->rows);
    }
    for (int c = 0; tek_study_is_adaptive(study) && c < study->coupling_count; c++) {
        aim_at_the_error(study, c);
    }
    TEK_EACH_ENSEMBLE (ensemble, study) {
        ensemble->aim = fmax(ensemble->aim, ensemble->twin ? ensemble->twin->aim : 0);
    }
    const double so_far = time_at(study, 0, 0), needed = time_at(study, 0, 1);
    const double end = fmin(needed, so_far + left);
    study->to_come = end - so_far;
    const double next =
        end > 1.5 * so_far ? fmin(most_growth * so_far, part_of_the_way * end) : end;
    const double scale = next < needed ? solve(time_at, study, 0, next) : 1;
    TEK_EACH_ENSEMBLE (ensemble, study) {
        ensemble->aim *= scale;
    }
}
