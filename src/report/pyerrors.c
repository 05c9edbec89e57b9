/* Version 1.0 of the format, with an Array of observables for each result. That of the Wilson loops
 * is [loop][set of planes][order][re, im].
 *
 * pyerrors rebuilds a sample as value + delta, so deltas are taken from the mean over all replicas.
 * It knows replicas of one ensemble by the part of their names before "|", and refuses a replica of
 * fewer than five samples. Its schema wants a tag to be a string where its reader wants a list, so
 * there are no tags, and the description says what the arrays hold. */
#include "report/pyerrors.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <teknspt/version.h>
#include <unistd.h>
#include <zlib.h>

#include "analysis/control.h"
#include "base/error.h"
#include "input/keys.h"
#include "store/disk.h"

enum { FEWEST_SAMPLES = 5 };

typedef struct {
    gzFile out;
    const tek_pool *pool;
    const tek_analysis *analysis;
    char id[512];
    bool any_inexact;
    tek_arena arena;

    /* Of the array that is being written. */
    int dataset;
    double *means; /* [column] */
    tek_control_columns controls;
    int replicas;
    int64_t rows; /* written so far */
} export_job;

static bool ends_with(const char *text, const char *end)
{
    return strlen(text) >= strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}

/* The keys that fix the distribution of a row, so that files of one ensemble share an id. */
static void name_ensemble(char *id, size_t size, const tek_parameters *parameters)
{
    const int keys[] = {TEK_KEY(n),      TEK_KEY(flux),       TEK_KEY(algorithm),
                        TEK_KEY(lambda), TEK_KEY(integrator), TEK_KEY(steps),
                        TEK_KEY(length), TEK_KEY(gamma),      TEK_KEY(refresh)};
    snprintf(id, size, "TEK");
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
        if (tek_key_applies(keys[i], parameters)) {
            tek_value value;
            tek_key_format(keys[i], parameters, &value);
            size_t used = strlen(id);
            snprintf(id + used, size - used, "_%.16s%.32s",
                     value.type == TEK_TEXT ? "" : tek_key_name(keys[i]), value.text);
        }
    }
}

/* A dataset that is not measured in every row may have too few, although its chain has enough. */
static bool has_enough_samples(const tek_pooled_dataset *pooled)
{
    bool enough = pooled->chains > 0;
    for (int chain = 0; chain < pooled->chains; chain++) {
        enough = enough && pooled->replicas[chain].length >= FEWEST_SAMPLES;
    }
    return enough;
}

static bool is_exported(const tek_pooled_dataset *pooled)
{
    return tek_is_result(pooled->dataset) && pooled->component_count > 0 &&
           has_enough_samples(pooled);
}

/* The components of one loop: the whole, and its parts S1 and S2. */
static int count_parts(const tek_dataset_estimate *dataset)
{
    int parts = 1;
    while (parts < dataset->component_count && !tek_is_whole(dataset->components[parts].result)) {
        parts++;
    }
    return parts;
}

/* Lists the orders that are inexact, or those that an alarm concerns. Returns whether any is. */
static bool list_marked(gzFile out, const tek_component_estimate *estimate, bool inexact)
{
    bool any = false;
    for (int order = 0; order < estimate->parent->dataset->orders; order++) {
        const tek_marks marks = estimate->result->at[order].marks;
        if (marks & (inexact ? TEK_MARK_INEXACT : ~(tek_marks)TEK_MARK_INEXACT)) {
            if (!any) {
                gzprintf(out, " %s: %s at orders",
                         inexact ? "Inexact in the spectral ring" : "Under an alarm",
                         estimate->component.name);
            }
            gzprintf(out, " %d", order);
            any = true;
        }
    }
    gzputs(out, any ? "." : "");
    return any;
}

static void describe_array(export_job *job, const tek_dataset_estimate *dataset)
{
    const tek_component_estimate *first = dataset->components;
    int parts = count_parts(dataset);
    gzprintf(job->out,
             " %s, as an array [component, %s%sorder%s]. Components:", dataset->list->title,
             parts > 1 ? first->component.tags[1].field : "", parts > 1 ? ", " : "",
             dataset->dataset->observable->is_complex ? ", (re, im)" : "");
    for (int i = 0; i < dataset->component_count; i += parts) {
        gzprintf(job->out, "%s %s", i > 0 ? "," : "", first[i].component.name);
    }
    for (int i = 0; parts > 1 && i < parts; i++) {
        gzprintf(job->out, "%s %s", i > 0 ? "," : "; each over", first[i].component.tags[1].text);
    }
    gzputs(job->out, dataset->dataset->orders == 1 ? ". The one order holds the value itself."
                     : first->component.negated
                         ? ". Order j >= 1 holds -w_j of W = sum_j w_j lambda^(j/2); order 0 is 1."
                         : ". Order j holds the coefficient of lambda^(j/2).");
    if (dataset->dataset->every > 1) {
        gzprintf(job->out, " Each measurement is repeated for its %" PRId64 " rows.",
                 dataset->dataset->every);
    }
    for (int i = 0; i < dataset->component_count; i += parts) {
        job->any_inexact |= list_marked(job->out, &first[i], true);
        list_marked(job->out, &first[i], false);
    }
}

static const tek_coefficient *coefficient_of(const export_job *job, int column)
{
    const tek_pooled_dataset *pooled = &job->pool->datasets[job->dataset];
    const int number = column / tek_pooled_parts(pooled), orders = pooled->dataset->orders;
    return &job->analysis->datasets[job->dataset]
                .components[number / orders]
                .coefficients[number % orders];
}

static void write_deltas(const export_job *job, const tek_chunk *chunks, int64_t row)
{
    const tek_pooled_dataset *pooled = &job->pool->datasets[job->dataset];
    for (int column = 0; column < tek_pooled_columns(pooled); column++) {
        double delta = tek_chunk_column(&chunks[job->dataset], column)[row] - job->means[column];
        if (column % tek_pooled_parts(pooled) == 0) {
            delta -= tek_controlled_part(&job->controls, coefficient_of(job, column), chunks, row,
                                         job->rows);
        }
        gzprintf(job->out, ",%.16e", delta);
    }
}

/* A configuration's number is its row in the file, counted from 1. pyerrors refuses replicas whose
 * spacings, such as 2 and 5, are no multiples of the least. So a measurement that is made in every
 * n-th row stands for all n, which keeps its mean and its correlation with the loops. */
static void write_rows(const tek_chunk *chunks, void *context)
{
    export_job *job = context;
    const tek_chunk *chunk = &chunks[job->dataset];
    if (chunk->count == 0) {
        return;
    }
    const tek_pooled_dataset *pooled = &job->pool->datasets[job->dataset];
    const tek_replica *replica = &pooled->replicas[chunk->chain];
    if (chunk->offset == 0) {
        gzprintf(job->out, "%s\n{\"name\": \"%s|seed%" PRIu64 "_r%d\", \"deltas\": [",
                 job->replicas++ > 0 ? "," : "", job->id, job->analysis->parameters.seed,
                 replica->index);
    }
    for (int64_t row = 0; row < chunk->count; row++, job->rows++) {
        const int64_t rows_before = (replica->first + chunk->offset + row) * replica->every;
        for (int64_t i = 0; i < replica->every; i++) {
            gzprintf(job->out, "%s\n[%" PRId64, chunk->offset + row + i > 0 ? "," : "",
                     rows_before + i + 1);
            write_deltas(job, chunks, row);
            gzputc(job->out, ']');
        }
    }
    if (chunk->offset + chunk->count == chunk->length) {
        gzputs(job->out, "]}");
    }
}

static void write_layout(gzFile out, const tek_dataset_estimate *dataset)
{
    int parts = count_parts(dataset);
    gzprintf(out, "{\"type\": \"Array\", \"layout\": \"%d", dataset->component_count / parts);
    if (parts > 1) {
        gzprintf(out, ", %d", parts);
    }
    gzprintf(out, ", %d%s\",\n", dataset->dataset->orders,
             dataset->dataset->observable->is_complex ? ", 2" : "");
}

static tek_status write_array(export_job *job, tek_error *error)
{
    const tek_pooled_dataset *pooled = &job->pool->datasets[job->dataset];
    const tek_dataset_estimate *dataset = &job->analysis->datasets[job->dataset];
    int columns = tek_pooled_columns(pooled), parts = tek_pooled_parts(pooled);
    job->replicas = 0;
    job->rows = 0;
    job->means = tek_arena_take(&job->arena, (size_t)columns, sizeof *job->means);
    tek_control_columns_list(&job->controls, job->pool, job->analysis, job->dataset, &job->arena);
    if (job->arena.failed) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    write_layout(job->out, dataset);
    for (int column = 0; column < columns; column++) {
        const tek_coefficient *c = coefficient_of(job, column);
        job->means[column] = column % parts ? c->imag.value : tek_reported_best(c).value;
        gzprintf(job->out, "%s%.16e", column > 0 ? "," : "\"value\": [", job->means[column]);
    }
    gzprintf(job->out, "],\n\"data\": [{\"id\": \"%s\", \"replica\": [", job->id);
    tek_reading reading = {0};
    tek_control_columns_want(&job->controls, &reading);
    tek_status status = tek_pool_read(job->pool, reading, write_rows, job, error);
    gzputs(job->out, "]}]}");
    return status;
}

static tek_status write_arrays(export_job *job, tek_error *error)
{
    gzprintf(job->out,
             "{\"program\": \"teknspt %s\", \"version\": \"1.0\",\n"
             "\"description\": \"%s rows of the TEK model.",
             tek_version(), job->analysis->options.plain ? "Plain" : "Controlled");
    for (int i = 0; i < job->pool->dataset_count; i++) {
        if (is_exported(&job->pool->datasets[i])) {
            describe_array(job, &job->analysis->datasets[i]);
        }
    }
    gzputs(job->out, "\",\n\"obsdata\": [");
    tek_status status = TEK_OK;
    for (int i = 0; i < job->pool->dataset_count && status == TEK_OK; i++) {
        if (is_exported(&job->pool->datasets[i])) {
            gzputs(job->out, i > 0 ? ",\n" : ""); /* the Wilson loops come first, and always */
            job->dataset = i;
            status = write_array(job, error);
        }
    }
    return status;
}

static tek_status write_file(export_job *job, const char *output, tek_error *error)
{
    char suffix[32];
    snprintf(suffix, sizeof suffix, ".%ld.part", (long)getpid());
    tek_path draft = tek_path_with(output, suffix);
    job->out = gzopen(draft.text, ends_with(output, ".json") ? "wxT" : "wx1");
    if (!job->out) {
        return tek_fail(error, TEK_BAD_INPUT, "cannot write %s: %s", output, strerror(errno));
    }
    tek_status status = write_arrays(job, error);
    bool written = gzputs(job->out, "]}\n") > 0; /* zlib remembers any earlier failure */
    if ((gzclose(job->out) != Z_OK || !written) && status == TEK_OK) {
        status = tek_fail(error, TEK_FAILURE, "cannot write %s; is the disk full?", output);
    }
    if (status == TEK_OK) {
        status = tek_disk_publish(draft.text, output, error);
    }
    if (status != TEK_OK) {
        remove(draft.text);
    }
    return status;
}

static void give_warnings(const export_job *job, const char *output, void (*warn)(const char *text))
{
    tek_error line;
    if (*job->pool->ignored.message) {
        warn(job->pool->ignored.message);
    }
    if (job->pool->unused_chains > 0) {
        tek_error_format(&line, "left out %d of the chains, since pyerrors needs %d rows in each",
                         job->pool->unused_chains, FEWEST_SAMPLES);
        warn(line.message);
    }
    for (int i = 0; i < job->pool->dataset_count; i++) {
        const tek_pooled_dataset *pooled = &job->pool->datasets[i];
        if (tek_is_result(pooled->dataset) && !is_exported(pooled)) {
            tek_error_format(&line,
                             "left out %s, since pyerrors needs %d measurements in each chain",
                             pooled->dataset->name, FEWEST_SAMPLES);
            warn(line.message);
        }
    }
    for (int i = 0; tek_analysis_alarm(job->analysis, i); i++) {
        warn(tek_analysis_alarm(job->analysis, i));
    }
    if (job->any_inexact) {
        warn("the description lists coefficients that are inexact");
    }
    /* pyerrors' load_json() adds .json to a name that ends in neither this nor .gz, and then,
     * unless it is told gz=False, .gz to one that lacks it. */
    if (!ends_with(output, ".gz")) {
        tek_error_format(&line,
                         ends_with(output, ".json")
                             ? "%s is not compressed, so open it with load_json(name, gz=False)"
                             : "pyerrors will not find %s until you add .json.gz to its name",
                         output);
        warn(line.message);
    }
}

tek_status tek_export_pyerrors(const char *path, const char *output,
                               const tek_analysis_options *options, void (*warn)(const char *text),
                               tek_error *error)
{
    if (!*output || strlen(output) >= TEK_MAX_PATH) {
        return tek_fail(error, TEK_BAD_INPUT, "the name of the output is empty or too long");
    }
    if (tek_path_exists(output)) {
        return tek_fail(error, TEK_BAD_INPUT, "%s exists; remove it or choose another name",
                        output);
    }
    tek_pool pool;
    tek_status status = tek_pool_open(&pool, &path, 1, options->skip, FEWEST_SAMPLES, error);
    if (status != TEK_OK) {
        return status;
    }
    tek_analysis *analysis = NULL;
    status = tek_analysis_of_pool(&analysis, &pool, options, error);
    export_job job = {.pool = &pool, .analysis = analysis};
    if (status == TEK_OK) {
        name_ensemble(job.id, sizeof job.id, &analysis->parameters);
        status = write_file(&job, output, error);
    }
    if (status == TEK_OK) {
        give_warnings(&job, output, warn);
    }
    tek_arena_destroy(&job.arena);
    tek_analysis_destroy(analysis);
    tek_pool_close(&pool);
    return status;
}
