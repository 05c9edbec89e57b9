/* The syntaxes of keys: a value from its text, within the range of its row, and back. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/values.h"
#include "input/key_table.h"

#define FIELD(type) (*(type *)((char *)parameters + row->offset))
#define SET_TEXT(...) snprintf(value->text, sizeof value->text, __VA_ARGS__)

_Static_assert(sizeof(tek_algorithm) == sizeof(int), "a choice is read and written as an int");

static bool says_never(const tek_key_row *row, const char *text)
{
    return row->never && strcasecmp(text, row->never) == 0;
}

static tek_status parse_whole(const tek_key_row *row, const char *text, tek_parameters *parameters,
                              tek_error *cause)
{
    uint64_t value = 0;
    const char *fault = says_never(row, text) ? NULL : tek_parse_whole(text, &value);
    if (fault) {
        return tek_fail(cause, TEK_BAD_INPUT, "%s", fault);
    }
    if (row->syntax == &tek_seed_syntax) {
        FIELD(uint64_t) = value;
    } else if ((double)value < row->least || (double)value > row->most) {
        return tek_fail(cause, TEK_BAD_INPUT, "must be from %.0f to %.0f", row->least, row->most);
    } else if (row->syntax == &tek_rows_syntax) {
        FIELD(int64_t) = (int64_t)value;
    } else {
        FIELD(int) = (int)value;
    }
    return TEK_OK;
}

static void format_whole(const tek_key_row *row, const tek_parameters *parameters, tek_value *value)
{
    value->integer = row->syntax == &tek_rows_syntax ? FIELD(const int64_t) : FIELD(const int);
    if (row->never && value->integer == 0) {
        SET_TEXT("%s", row->never);
    } else {
        SET_TEXT("%" PRId64, value->integer);
    }
}

static void format_seed(const tek_key_row *row, const tek_parameters *parameters, tek_value *value)
{
    value->unsigned_integer = FIELD(const uint64_t);
    SET_TEXT("%" PRIu64, value->unsigned_integer);
}

const tek_syntax tek_int_syntax = {parse_whole, format_whole, .type = TEK_INTEGER};
const tek_syntax tek_rows_syntax = {parse_whole, format_whole, .type = TEK_INTEGER};
const tek_syntax tek_seed_syntax = {parse_whole, format_seed, .type = TEK_UNSIGNED};

static tek_status parse_real(const tek_key_row *row, const char *text, tek_parameters *parameters,
                             tek_error *cause)
{
    static const char *const endless[] = {"inf", "infinity", "infinite", "unlimited"};
    for (size_t i = 0; row->never && i < sizeof endless / sizeof *endless; i++) {
        if (says_never(row, text) || strcasecmp(text, endless[i]) == 0) {
            FIELD(double) = INFINITY;
            return TEK_OK;
        }
    }
    bool is_duration = row->syntax == &tek_duration_syntax;
    double value = 0;
    const char *fault =
        is_duration ? tek_parse_duration(text, &value) : tek_parse_number(text, &value);
    if (fault) {
        return tek_fail(cause, TEK_BAD_INPUT, "%s", fault);
    }
    if (value <= 0 && row->least > 0) {
        return tek_fail(cause, TEK_BAD_INPUT, "must be above 0");
    }
    if (value < row->least || value > row->most) {
        return tek_fail(cause, TEK_BAD_INPUT, "must be from %g to %g%s", row->least, row->most,
                        is_duration ? " seconds" : "");
    }
    FIELD(double) = value;
    return TEK_OK;
}

static void format_real(const tek_key_row *row, const tek_parameters *parameters, tek_value *value)
{
    value->number = FIELD(const double);
    if (row->never && isinf(value->number)) {
        SET_TEXT("%s", row->never);
    } else if (row->syntax == &tek_duration_syntax) {
        tek_format_duration(value->text, sizeof value->text, value->number);
    } else {
        tek_format_number(value->text, sizeof value->text, value->number);
    }
}

const tek_syntax tek_positive_syntax = {parse_real, format_real, .type = TEK_NUMBER};
const tek_syntax tek_duration_syntax = {parse_real, format_real, .type = TEK_NUMBER};

static tek_status parse_switch(const tek_key_row *row, const char *text, tek_parameters *parameters,
                               tek_error *cause)
{
    static const char *const words[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        if (strcasecmp(text, words[i]) == 0) {
            FIELD(bool) = i % 2 == 1;
            return TEK_OK;
        }
    }
    return tek_fail(cause, TEK_BAD_INPUT, "must be yes or no");
}

static void format_switch(const tek_key_row *row, const tek_parameters *parameters,
                          tek_value *value)
{
    SET_TEXT("%s", FIELD(const bool) ? "yes" : "no");
}

const tek_syntax tek_switch_syntax = {parse_switch, format_switch, .type = TEK_TEXT};

static tek_status parse_choice(const tek_key_row *row, const char *text, tek_parameters *parameters,
                               tek_error *cause)
{
    char list[256] = "";
    for (int i = 0; row->choice(i); i++) {
        if (strcasecmp(text, row->choice(i)) == 0) {
            FIELD(int) = i;
            return TEK_OK;
        }
        const char *joint = i == 0 ? "" : row->choice(i + 1) ? ", " : " or ";
        size_t used = strlen(list);
        snprintf(list + used, sizeof list - used, "%s%s", joint, row->choice(i));
    }
    return tek_fail(cause, TEK_BAD_INPUT, "must be %s", list);
}

static void format_choice(const tek_key_row *row, const tek_parameters *parameters,
                          tek_value *value)
{
    const char *choice = row->choice(FIELD(const int));
    SET_TEXT("%s", choice ? choice : "none");
}

const tek_syntax tek_choice_syntax = {parse_choice, format_choice, .type = TEK_TEXT};

static tek_status take_file_name(const char *text, char name[TEK_MAX_PATH], tek_error *cause)
{
    size_t length = strlen(text);
    if (length == 0 || length >= TEK_MAX_PATH || text[length - 1] == '/') {
        return tek_fail(cause, TEK_BAD_INPUT, "must name a file, in under %d bytes", TEK_MAX_PATH);
    }
    memcpy(name, text, length + 1);
    return TEK_OK;
}

static tek_status parse_file(const tek_key_row *row, const char *text, tek_parameters *parameters,
                             tek_error *cause)
{
    return take_file_name(text, &FIELD(char), cause);
}

static void format_file(const tek_key_row *row, const tek_parameters *parameters, tek_value *value)
{
    SET_TEXT("%s", &FIELD(const char));
}

const tek_syntax tek_file_syntax = {parse_file, format_file, .is_file_name = true};

static tek_status parse_start(const tek_key_row *row, const char *text, tek_parameters *parameters,
                              tek_error *cause)
{
    parameters->start_file[0] = '\0';
    if (parse_choice(row, text, parameters, cause) == TEK_OK) {
        return TEK_OK;
    }
    parameters->start = TEK_FROM_LINKS;
    return take_file_name(text, parameters->start_file, cause);
}

static void format_start(const tek_key_row *row, const tek_parameters *parameters, tek_value *value)
{
    bool from_links = parameters->start == TEK_FROM_LINKS;
    SET_TEXT("%s", from_links ? parameters->start_file : row->choice((int)parameters->start));
}

const tek_syntax tek_start_syntax = {parse_start, format_start, .is_file_name = true};

static bool sides_are_in_range(const tek_key_row *row, tek_loop pair)
{
    return fmin(pair.r, pair.t) >= row->least && fmax(pair.r, pair.t) <= row->most;
}

static tek_status parse_loops(const tek_key_row *row, const char *text, tek_parameters *parameters,
                              tek_error *cause)
{
    tek_loop loops[TEK_MAX_LOOPS] = {{0}};
    int count = 0;
    const char *fault = tek_parse_pairs(text, loops, TEK_MAX_LOOPS, &count);
    if (fault) {
        return tek_fail(cause, TEK_BAD_INPUT, "%s", fault);
    }
    if (count > TEK_MAX_LOOPS) {
        return tek_fail(cause, TEK_BAD_INPUT, "%d loops are more than the %d allowed", count,
                        TEK_MAX_LOOPS);
    }
    for (int i = 0; i < count; i++) {
        if (!sides_are_in_range(row, loops[i])) {
            return tek_fail(cause, TEK_BAD_INPUT, "the sides of loop %d must be from %.0f to %.0f",
                            i + 1, row->least, row->most);
        }
        for (int j = 0; j < i; j++) {
            if (loops[j].r == loops[i].r && loops[j].t == loops[i].t) {
                return tek_fail(cause, TEK_BAD_INPUT, "%dx%d is there twice", loops[i].r,
                                loops[i].t);
            }
        }
    }
    memcpy(parameters->loops, loops, sizeof loops);
    parameters->loop_count = count;
    return TEK_OK;
}

static void format_loops(const tek_key_row *row, const tek_parameters *parameters, tek_value *value)
{
    (void)row;
    for (int i = 0; i < parameters->loop_count; i++) {
        size_t used = strlen(value->text);
        snprintf(value->text + used, sizeof value->text - used, "%s%dx%d", i ? " " : "",
                 parameters->loops[i].r, parameters->loops[i].t);
    }
}

const tek_syntax tek_loops_syntax = {parse_loops, format_loops, .is_list = true};

static tek_status parse_grid(const tek_key_row *row, const char *text, tek_parameters *parameters,
                             tek_error *cause)
{
    tek_loop sides = {0};
    int count = 0;
    if (tek_parse_pairs(text, &sides, 1, &count) || count != 1 || !sides_are_in_range(row, sides)) {
        return tek_fail(cause, TEK_BAD_INPUT,
                        "must be rows x columns, like 2x4, each from %.0f to %.0f", row->least,
                        row->most);
    }
    parameters->layout.grid_rows = sides.r;
    parameters->layout.grid_columns = sides.t;
    return TEK_OK;
}

static void format_grid(const tek_key_row *row, const tek_parameters *parameters, tek_value *value)
{
    (void)row;
    SET_TEXT("%dx%d", parameters->layout.grid_rows, parameters->layout.grid_columns);
}

const tek_syntax tek_grid_syntax = {parse_grid, format_grid, .type = TEK_TEXT};
