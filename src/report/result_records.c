/* Results for scripts. */
#include <stdio.h>
#include <string.h>

#include "base/values.h"
#include "report/results.h"

static void put_plain_number(tek_record entry, const char *name, double number)
{
    if (number == round(number) && fabs(number) < 1e9) {
        tek_put_integer(entry, name, (int64_t)number);
    } else {
        tek_put_number(entry, name, number);
    }
}

static void put_field(tek_record entry, const tek_field *field, int order)
{
    if (field->text) {
        tek_put_text(entry, field->name, field->text);
    } else if (field->is_flag) {
        tek_put_flag(entry, field->name, field->number != 0);
    } else if (field->is_count) {
        put_plain_number(entry, field->name, field->at[order].value);
    } else {
        tek_put_number(entry, field->name, field->at ? field->at[order].value : field->number);
    }
    if (field->at && field->has_error) {
        char name[64];
        snprintf(name, sizeof name, "%s_error", field->name);
        tek_put_number(entry, name, field->at[order].error);
    }
}

static void put_names(tek_record entry, const tek_component *component)
{
    if (!component->tags[0].field) {
        tek_put_text(entry, "name", component->name);
    }
    for (const tek_tag *tag = component->tags; tag < component->tags + TEK_MAX_TAGS && tag->field;
         tag++) {
        double number = 0;
        if (!tag->is_number || tek_parse_number(tag->text, &number)) {
            tek_put_text(entry, tag->field, tag->text);
        } else {
            put_plain_number(entry, tag->field, number);
        }
    }
}

tek_record tek_put_result(tek_record entry, const tek_result *result, int order)
{
    const tek_number *number = &result->at[order];
    put_names(entry, result->component);
    tek_put_integer(entry, "order", order);
    tek_put_estimate(entry, "value", "error", number->estimate);
    tek_put_marks(entry, number->marks);
    tek_put_text(entry, "dataset", result->dataset ? result->dataset->name : result->list->name);
    tek_put_text(entry, "component", result->component->name);
    if (result->list->coupling) {
        tek_put_text(entry, "expanded_in", result->list->coupling);
    }
    for (const tek_field *field = result->fields; field && field->name; field++) {
        if (!field->is_of_ensemble || !result->fits) {
            put_field(entry, field, order);
        }
    }
    if (!result->list->is_measured && !result->fits) {
        tek_put_flag(entry, "resolved", !(number->marks & TEK_MARK_UNRESOLVED));
    }
    if (result->list->table->is_fit) {
        tek_put_number(entry, "systematic", tek_systematic(&result->list->table->sampling, number));
    }
    return entry;
}

void tek_put_derived(tek_record top, const tek_result_table *table, const char *lines)
{
    for (const tek_result_list *list = table->lists; list; list = list->next) {
        if (list->is_measured || (list->is_fitted && table->is_fit) || (lines && !list->kind)) {
            continue;
        }
        const tek_record entries = tek_put_list(top, lines ? lines : list->name);
        for (const tek_result *result = NULL; (result = tek_next_shown(list, result));) {
            for (int order = 0; order <= result->orders.highest; order++) {
                if (!tek_is_main_order(result, order)) {
                    continue;
                }
                const tek_record entry =
                    tek_put_result(tek_put_record(entries, NULL), result, order);
                if (lines) {
                    tek_put_text(entry, "kind", list->kind);
                    tek_put_estimate(entry, "plain", "plain_error", result->at[order].estimate);
                    tek_put_estimate(entry, "controlled", "controlled_error",
                                     result->at[order].estimate);
                }
            }
        }
    }
}

typedef struct {
    int count;
    const tek_number **numbers;
} entry_list;

/* Derived quantities that a user asked for are entries too, whether or not they are exact. */
static void add_entries(tek_record record, const tek_result_list *list, entry_list *entries,
                        tek_arena *arena)
{
    for (const tek_result *result = NULL; (result = tek_next_shown(list, result));) {
        for (int order = 0; order <= result->orders.highest; order++) {
            const tek_number *number = &result->at[order];
            if (tek_is_main_order(result, order) && (number->changes || !list->is_measured) &&
                (entries->numbers = tek_arena_grow(arena, entries->numbers, entries->count,
                                                   sizeof(const tek_number *)))) {
                tek_put_result(tek_put_entry(record, "entries"), result, order);
                entries->numbers[entries->count++] = number;
            }
        }
    }
}

static void put_samples(tek_record record, const tek_sampling *sampling, entry_list entries)
{
    tek_record matrix = tek_put_list(record, "matrix");
    for (int i = 0; i < entries.count; i++) {
        tek_record row = tek_put_list(matrix, NULL);
        for (int j = 0; j < entries.count; j++) {
            tek_put_number(row, NULL,
                           tek_covariance(sampling, entries.numbers[i], entries.numbers[j]));
        }
    }
    tek_record samples = tek_put_list(record, "samples"), weights = tek_put_list(record, "weights");
    for (int s = 0; s < sampling->samples; s++) {
        if (sampling->weights[s] > 0) {
            tek_record row = tek_put_list(samples, NULL);
            for (int i = 0; i < entries.count; i++) {
                const tek_number *number = entries.numbers[i];
                tek_put_number(row, NULL,
                               number->value + (number->changes ? number->changes[s] : 0));
            }
            tek_put_number(weights, NULL, sampling->weights[s]);
        }
    }
}

/* The list whose record has this one's entries, or NULL. */
static const tek_result_list *leader_of(const tek_result_list *list)
{
    return strcmp(list->name, TEK_DERIVED_LIST) == 0 ? list->table->lists
           : !list->is_measured || !list->first      ? NULL
           : list->first->dataset->every > 1         ? list
                                                     : list->table->lists;
}

void tek_put_covariances(tek_record top, const tek_result_table *table)
{
    tek_arena arena = {0};
    for (const tek_result_list *leader = table->lists; leader; leader = leader->next) {
        if (leader_of(leader) != leader) {
            continue;
        }
        const tek_record record = tek_put_record(
            top, leader == table->lists
                     ? "covariance"
                     : tek_arena_text(&arena, "%s_covariance", leader->first->dataset->name));
        tek_put_list(record, "entries");
        entry_list entries = {0};
        for (const tek_result_list *list = leader; list; list = list->next) {
            if (leader_of(list) == leader) {
                add_entries(record, list, &entries, &arena);
            }
        }
        put_samples(record, &table->sampling, arena.failed ? (entry_list){0} : entries);
    }
    top.owner->failed |= arena.failed;
    tek_arena_destroy(&arena);
}
