#include "numbers/table.h"

#include <stdio.h>
#include <string.h>

#include "observables/flowed.h"
#include "observables/wilson.h"

void tek_result_table_start(tek_result_table *table, const tek_parameters *parameters)
{
    table->sampling.arena = table->health.arena = &table->arena;
    table->parameters = parameters;
    table->order = parameters->order;
}

tek_result_list *tek_new_list(tek_result_table *table, tek_result_list like)
{
    tek_result_list *list = tek_arena_take(&table->arena, 1, sizeof like);
    like.table = table;
    like.first = like.last = NULL;
    like.next = NULL;
    return memcpy(list ? list : &table->spare_list, &like, sizeof like);
}

tek_result_list *tek_add_list(tek_result_table *table, tek_result_list like)
{
    tek_result_list **end = &table->lists, *list = tek_new_list(table, like);
    while (*end) {
        end = &(*end)->next;
    }
    *end = table->arena.failed ? NULL : list;
    return list;
}

tek_number *tek_new_numbers(tek_result_table *table, int highest)
{
    tek_number *numbers = tek_arena_take(&table->arena, (size_t)highest + 1, sizeof *numbers);
    for (int order = 0; numbers && order <= highest; order++) {
        numbers[order] = tek_exact(NAN);
    }
    return numbers ? numbers : table->spare_numbers;
}

tek_result *tek_add_result(tek_result_table *table, tek_result_list *list, tek_result like)
{
    tek_result *added = tek_arena_take(&table->arena, 1, sizeof like);
    tek_result *result = added ? added : &table->spare_result;
    *result = like;
    result->at = tek_new_numbers(table, like.orders.highest);
    result->imag = list->is_measured ? tek_new_numbers(table, like.orders.highest) : NULL;
    const bool is_part = list->is_measured && list->last && like.component->whole != like.index;
    result->whole = is_part ? list->last->whole : result;
    result->list = list;
    result->next = NULL;
    result->rows = NULL;
    result->fits = NULL;
    if (added) {
        *(list->last ? &list->last->next : &list->first) = added;
        list->last = added;
    }
    return result;
}

const tek_component *tek_new_name(tek_result_table *table, const char *format, ...)
{
    static const tek_component nameless;
    tek_component *component = tek_arena_take(&table->arena, 1, sizeof *component);
    if (!component) {
        return &nameless;
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(component->name, sizeof component->name, format, arguments);
    va_end(arguments);
    component->odd_orders_vanish = true;
    return component;
}

tek_result *tek_next_result(const tek_result_table *table, const tek_result *result)
{
    if (result && result->next) {
        return result->next;
    }
    const tek_result_list *list = result ? result->list->next : table->lists;
    while (list && !list->first) {
        list = list->next;
    }
    return list ? list->first : NULL;
}

tek_result_list *tek_list_named(const tek_result_table *table, const char *name)
{
    tek_result_list *list = table->lists;
    while (list && strcmp(list->name, name) != 0) {
        list = list->next;
    }
    return list;
}

tek_result *tek_same_result(const tek_result_table *table, const tek_result *result)
{
    for (const tek_result_list *list = table->lists; list; list = list->next) {
        for (tek_result *other = strcmp(list->name, result->list->name) == 0 ? list->first : NULL;
             other; other = other->next) {
            if (strcmp(other->component->name, result->component->name) == 0) {
                return other;
            }
        }
    }
    return NULL;
}

tek_result_list *tek_loops_in(const tek_result_table *table, bool flowed)
{
    tek_phrase name;
    snprintf(name.text, sizeof name.text, "%s%s", flowed ? TEK_FLOWED_PREFIX : "",
             tek_wilson_loops.list);
    return tek_list_named(table, name.text);
}

/* Reversing the order of the directions conjugates the twist and turns R x T into T x R. Over all
 * planes the two have the same real part. */
const tek_result *tek_loop_result(const tek_result_table *table, const tek_component *loop)
{
    const tek_result_list *loops = tek_loops_in(table, loop->is_flowed);
    const tek_result *turned = NULL;
    for (const tek_result *result = loops ? loops->first : NULL; result; result = result->next) {
        const tek_loop sides = result->component->extent, wanted = loop->extent;
        if (result->component->flow_time != loop->flow_time) {
            continue;
        }
        if (sides.r == wanted.r && sides.t == wanted.t) {
            return result;
        }
        turned = sides.r == wanted.t && sides.t == wanted.r ? result->whole : turned;
    }
    return turned;
}

bool tek_is_main_order(const tek_result *result, int order)
{
    const tek_orders orders = result->orders;
    return order >= orders.lowest && order <= orders.highest &&
           (order - orders.lowest) % orders.stride == 0 &&
           (order % 2 == 0 || !result->component->odd_orders_vanish);
}

tek_marks tek_shown_marks(const tek_result_table *table)
{
    tek_marks marks = 0;
    for (const tek_result *result = NULL; (result = tek_next_result(table, result));) {
        for (int order = 0; !result->is_hidden && order <= result->orders.highest; order++) {
            marks |= result->at[order].marks;
        }
    }
    return marks;
}

tek_phrase tek_name_order(int order)
{
    tek_phrase name;
    snprintf(name.text, sizeof name.text, "ℓ = %g", order / 2.0);
    return name;
}

tek_phrase tek_name_number(const tek_result *result, int order)
{
    tek_phrase name;
    snprintf(name.text, sizeof name.text, result->orders.highest > 0 ? "%s at %.24s" : "%s",
             result->component->name, tek_name_order(order).text);
    return name;
}
