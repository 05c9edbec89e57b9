#include "report/common.h"

#include <string.h>
#include <teknspt/version.h>

#include "input/keys.h"

enum { INEXACT = 1, ALARMED = 2 };

const tek_mark tek_report_marks[] = {
    {"*", "The spectral ring's leak or round-off is not negligible in this number.", "inexact"},
    {"!", "An alarm of the health checks concerns this number.", "alarm"},
    {0}};

/* The ring's own alarm says no more than the star does. */
unsigned tek_signs_of(tek_marks marks)
{
    const bool inexact = marks & TEK_MARK_INEXACT;
    marks &= inexact ? ~tek_alarm_mark("spectral") : marks;
    return (inexact ? INEXACT : 0) | (tek_next_alarm(&marks) ? ALARMED : 0);
}

void tek_put_alarms(tek_record record, const char *name, tek_marks marks)
{
    tek_record list = tek_put_new_list(record, name);
    for (const char *check; (check = tek_next_alarm(&marks));) {
        tek_put_text(list, NULL, check);
    }
}

void tek_put_marks(tek_record record, tek_marks marks)
{
    tek_put_flag(record, "inexact", marks & TEK_MARK_INEXACT);
    tek_put_alarms(record, "alarms", marks);
}

void tek_show_health(tek_document *document, unsigned shown, const tek_health *health)
{
    static const tek_block_kind kinds[] = {
        [TEK_HEALTHY] = TEK_OK_LINE, [TEK_NOTE] = TEK_NOTE_LINE, [TEK_ALARM] = TEK_ALARM_LINE};
    tek_document_section(document, shown, "Health");
    for (int i = 0; i < health->count; i++) {
        tek_document_add(document, kinds[health->lines[i].verdict], "%s", health->lines[i].text);
    }
}

void tek_put_health(tek_record record, const tek_health *health)
{
    static const char *const verdicts[] = {
        [TEK_HEALTHY] = "ok", [TEK_NOTE] = "note", [TEK_ALARM] = "alarm"};
    tek_record list = tek_put_list(record, "health");
    for (int i = 0; i < health->count; i++) {
        tek_record entry = tek_put_record(list, NULL);
        tek_put_text(entry, "check", health->lines[i].check);
        tek_put_text(entry, "verdict", verdicts[health->lines[i].verdict]);
        tek_put_text(entry, "text", health->lines[i].text);
    }
}

/* Takes names off the list until one is that of a key that applies. Returns the key, or -1. */
static int next_key(const char **names, const tek_parameters *parameters)
{
    while (**names) {
        char name[32];
        size_t length = strcspn(*names, " ");
        snprintf(name, sizeof name, "%.*s", (int)length, *names);
        *names += length + strspn(*names + length, " ");
        int key = tek_key_find(name);
        if (key >= 0 && tek_key_applies(key, parameters)) {
            return key;
        }
    }
    return -1;
}

const char *tek_describe_keys(tek_document *document, const tek_parameters *parameters,
                              const char *names)
{
    const char *text = "";
    for (int key; (key = next_key(&names, parameters)) >= 0;) {
        tek_value value;
        tek_key_format(key, parameters, &value);
        text = tek_arena_text(&document->arena, "%s%s%s = %s", text, *text ? ", " : "",
                              tek_key_name(key), value.text);
        if (key == TEK_KEY(lambda)) {
            text = tek_arena_text(&document->arena, "%s (b = %g)", text, 1 / parameters->lambda);
        }
    }
    return text;
}

const char *tek_describe_ensemble(tek_document *document, const tek_analysis *analysis)
{
    const tek_parameters *parameters = &analysis->parameters;
    tek_value algorithm, integrator;
    tek_key_format(TEK_KEY(algorithm), parameters, &algorithm);
    tek_key_format(TEK_KEY(integrator), parameters, &integrator);
    const char *coupling = tek_is_perturbative(parameters)
                               ? ""
                               : tek_arena_text(&document->arena, ", λ = %g (b = %g)",
                                                parameters->lambda, 1 / parameters->lambda);
    const char *update =
        tek_has_momenta(parameters)
            ? tek_arena_text(&document->arena, "%d steps of %s",
                             parameters->steps * parameters->substeps, integrator.text)
            : tek_arena_text(&document->arena, "%d sweeps", parameters->sweeps);
    return tek_arena_text(&document->arena, "N = %d, k = %d%s; %s, %s; %lld rows", parameters->n,
                          parameters->flux, coupling, algorithm.text, update,
                          (long long)analysis->rows);
}

/* What JSON has no number for, an infinity or a seed from 2^63 on, is text as it would be typed. */
static void put_key(tek_record record, const char *name, int key, const tek_parameters *parameters)
{
    tek_value value;
    tek_key_format(key, parameters, &value);
    if (value.type == TEK_INTEGER) {
        tek_put_integer(record, name, value.integer);
    } else if (value.type == TEK_UNSIGNED && value.unsigned_integer <= INT64_MAX) {
        tek_put_integer(record, name, (int64_t)value.unsigned_integer);
    } else if (value.type == TEK_NUMBER && isfinite(value.number)) {
        tek_put_number(record, name, value.number);
    } else {
        tek_put_text(record, name, value.text);
    }
}

void tek_put_keys(tek_record record, const tek_parameters *parameters, const char *names)
{
    for (int key = 0; !names && key < tek_key_count(); key++) {
        if (tek_key_applies(key, parameters)) {
            put_key(record, tek_key_name(key), key, parameters);
        }
    }
    for (int key; names && (key = next_key(&names, parameters)) >= 0;) {
        put_key(record, tek_key_name(key), key, parameters);
        if (key == TEK_KEY(lambda)) {
            tek_put_number(record, "b", 1 / parameters->lambda);
        }
    }
}

void tek_put_source(tek_record record, const tek_analysis *analysis)
{
    tek_record files = tek_put_list(record, "files");
    for (int i = 0; i < analysis->path_count; i++) {
        tek_put_text(files, NULL, analysis->paths[i]);
    }
    tek_put_integer(record, "rows", analysis->rows);
    tek_put_keys(record, &analysis->parameters, "algorithm integrator steps substeps sweeps");
}

void tek_put_provenance(tek_record record, const tek_analysis *analysis)
{
    tek_put_keys(record, &analysis->parameters, "length refresh gamma alpha fourier series seed");
    tek_record seeds = tek_put_list(record, "seeds");
    tek_parameters of_file = analysis->parameters;
    for (int i = 0; i < analysis->path_count; i++) {
        of_file.seed = analysis->seeds[i];
        put_key(seeds, NULL, TEK_KEY(seed), &of_file);
    }
    tek_put_integer(record, "skip", analysis->options.skip);
    tek_put_text(record, "version", tek_version());
}
