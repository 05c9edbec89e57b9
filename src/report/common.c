#include "report/common.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <teknspt/version.h>

#include "base/values.h"
#include "input/keys.h"

enum { INEXACT = 1, ALARMED = 2 };

const tek_mark tek_report_marks[] = {
    {"*", "The spectral ring's leak or round-off is not negligible in this number.", "inexact"},
    {"!", "An alarm of the health checks concerns this number.", "alarm"},
    {0}};

int tek_spread(int place, int most, int count)
{
    if (place >= most || place >= count) {
        return -1;
    }
    return count <= most || most == 1 ? place : (place * (count - 1) + (most - 1) / 2) / (most - 1);
}

tek_order_range tek_shown_orders_of(const tek_dataset *dataset, const tek_component *component)
{
    int stride = component->odd_orders_vanish ? 2 : 1;
    int first = component->lowest_order + component->lowest_order % stride;
    return (tek_order_range){first, stride, (dataset->orders - first + stride - 1) / stride};
}

int tek_order_to_plot(tek_order_range orders, int place, int most)
{
    int index = tek_spread(place, most, orders.count);
    return index < 0 ? -1 : orders.first + index * orders.stride;
}

const char *tek_dataset_title(tek_document *document, const tek_dataset *dataset)
{
    const tek_observable *observable = dataset->observable;
    return observable->instances > 1
               ? tek_arena_text(&document->arena, "%s (%s)", observable->title, dataset->name)
               : observable->title;
}

const char *tek_component_label(tek_document *document, const tek_component *component)
{
    enum { LONGEST = 24 };
    const char *label = "", *name = component->name;
    for (int i = 0; name[i] && i < LONGEST; i++) {
        bool times = name[i] == 'x' && i > 0 && isdigit((unsigned char)name[0]);
        const char *escape = strchr("_^@&~{}\\", name[i]) ? "\\" : "";
        label = times ? tek_arena_text(&document->arena, "%s×", label)
                      : tek_arena_text(&document->arena, "%s%s%c", label, escape, name[i]);
    }
    return strlen(name) > LONGEST ? tek_arena_text(&document->arena, "%s…", label) : label;
}

const char *tek_component_symbol(tek_document *document, const tek_dataset *dataset,
                                 const tek_component *component, int order)
{
    const char *label = tek_component_label(document, component);
    if (dataset->orders == 1) {
        return tek_arena_text(&document->arena, component->negated ? "W(%s)" : "%s", label);
    }
    return component->negated
               ? tek_arena_text(&document->arena, "Ŵ_{%g}(%s)", order / 2.0, label)
               : tek_arena_text(&document->arena, "%s at ℓ = %g", label, order / 2.0);
}

void tek_put_names(tek_record record, const tek_component *component, int order)
{
    for (const tek_tag *tag = component->tags; tag < component->tags + TEK_MAX_TAGS && tag->field;
         tag++) {
        double number = 0;
        if (!tag->is_number || tek_parse_number(tag->text, &number)) {
            tek_put_text(record, tag->field, tag->text);
        } else if (number == round(number) && fabs(number) < 1e9) {
            tek_put_integer(record, tag->field, (int64_t)number);
        } else {
            tek_put_number(record, tag->field, number);
        }
    }
    tek_put_integer(record, "order", order);
}

/* The ring's own alarm says no more than the star does. */
unsigned tek_marks_of(bool inexact, const tek_alarms *alarms)
{
    int others = alarms->count - (inexact && tek_alarms_have(alarms, "spectral"));
    return (inexact ? INEXACT : 0) | (others > 0 ? ALARMED : 0);
}

void tek_put_alarms(tek_record record, const tek_alarms *alarms)
{
    tek_record list = tek_put_list(record, "alarms");
    for (int i = 0; i < alarms->count; i++) {
        tek_put_text(list, NULL, alarms->checks[i]);
    }
}

tek_record tek_put_result(tek_record record, const char *list, const tek_component *component,
                          int order, tek_estimate estimate, bool inexact, const tek_alarms *alarms)
{
    tek_record entry = tek_put_entry(record, list);
    tek_put_names(entry, component, order);
    tek_put_estimate(entry, "value", "error", estimate);
    tek_put_flag(entry, "inexact", inexact);
    tek_put_alarms(entry, alarms);
    return entry;
}

void tek_put_origin(tek_record entry, const tek_component_estimate *estimate)
{
    tek_put_text(entry, "dataset", estimate->parent->dataset->name);
    tek_put_text(entry, "component", estimate->component.name);
}

void tek_show_health(tek_document *document, unsigned shown, const tek_health_line *lines,
                     int count)
{
    static const tek_block_kind kinds[] = {
        [TEK_HEALTHY] = TEK_OK_LINE, [TEK_NOTE] = TEK_NOTE_LINE, [TEK_ALARM] = TEK_ALARM_LINE};
    tek_document_section(document, shown, "Health");
    for (int i = 0; i < count; i++) {
        tek_document_add(document, kinds[lines[i].verdict], "%s", lines[i].text);
    }
}

void tek_put_health(tek_record record, const tek_health_line *lines, int count)
{
    static const char *const verdicts[] = {
        [TEK_HEALTHY] = "ok", [TEK_NOTE] = "note", [TEK_ALARM] = "alarm"};
    tek_record list = tek_put_list(record, "health");
    for (int i = 0; i < count; i++) {
        tek_record entry = tek_put_record(list, NULL);
        tek_put_text(entry, "check", lines[i].check);
        tek_put_text(entry, "verdict", verdicts[lines[i].verdict]);
        tek_put_text(entry, "text", lines[i].text);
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
                               : tek_arena_text(&document->arena, ", λ = %g", parameters->lambda);
    return tek_arena_text(&document->arena, "N = %d, k = %d%s; %s, %d steps of %s; %lld rows",
                          parameters->n, parameters->flux, coupling, algorithm.text,
                          parameters->steps, integrator.text, (long long)analysis->rows);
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
    }
}

void tek_put_source(tek_record record, const tek_analysis *analysis)
{
    tek_record files = tek_put_list(record, "files");
    for (int i = 0; i < analysis->path_count; i++) {
        tek_put_text(files, NULL, analysis->paths[i]);
    }
    tek_put_integer(record, "rows", analysis->rows);
    tek_put_keys(record, &analysis->parameters, "algorithm integrator steps");
}

void tek_put_provenance(tek_record record, const tek_analysis *analysis)
{
    tek_put_keys(record, &analysis->parameters, "length refresh gamma alpha series seed");
    tek_record seeds = tek_put_list(record, "seeds");
    tek_parameters of_file = analysis->parameters;
    for (int i = 0; i < analysis->path_count; i++) {
        of_file.seed = analysis->seeds[i];
        put_key(seeds, NULL, TEK_KEY(seed), &of_file);
    }
    tek_put_integer(record, "skip", analysis->options.skip);
    tek_put_text(record, "version", tek_version());
}
