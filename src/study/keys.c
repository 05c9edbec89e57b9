#include "study/keys.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/values.h"
#include "input/spelling.h"
#include "store/disk.h"

const tek_study_key_row tek_study_key_table[] = {
    {"goal", "FORMULA", "Its highest order, in the limit, counts. By default the first loop."},
    {"error", "E", "The goal's statistical error to reach: 0.05%, or absolute."},
    {"budget", "TIME", "The core time to spend at most, such as 2h."},
    {"twins", "SIZES", "The values of N that get a twin, or none. By default as needed."},
    {0}};

static tek_phrase key_of_option(const tek_request_option *option)
{
    tek_phrase name;
    snprintf(name.text, sizeof name.text, "%s", option->name + strlen("--"));
    for (char *dash; (dash = strchr(name.text, '-'));) {
        *dash = '_';
    }
    return name;
}

/* The study chooses the variable, and `loops` is the key of its runs. */
const tek_request_option *tek_option_of_key(const char *name)
{
    if (strcasecmp(name, "in") == 0 || tek_input_key(name) >= 0) {
        return NULL;
    }
    for (const tek_request_option *option = tek_request_options; option->name; option++) {
        if (option->takers & TEK_FOR_EXTRAPOLATE &&
            strcasecmp(name, key_of_option(option).text) == 0) {
            return option;
        }
    }
    return NULL;
}

bool tek_is_key_of_job(const char *name)
{
    const int key = tek_input_key(name);
    return key >= 0 && tek_key_table[key].on_resume == TEK_MAY_CHANGE &&
           tek_key_table[key].on_measure == TEK_OF_THE_JOB;
}

static bool is_same_key(const char *a, const char *b)
{
    return strcasecmp(a, b) == 0 || (tek_input_key(a) >= 0 && tek_input_key(a) == tek_input_key(b));
}

const tek_study_key *tek_study_key_named(const tek_study_keys *keys, const char *name)
{
    for (int i = 0; i < keys->count; i++) {
        if (is_same_key(keys->of[i].name, name)) {
            return &keys->of[i];
        }
    }
    return NULL;
}

static void add(tek_study_keys *keys, const char *name, const char *value, tek_setting setting)
{
    char *spelled = tek_arena_copy(&keys->arena, name, strlen(name) + 1);
    tek_study_key *all = tek_arena_grow(&keys->arena, keys->of, keys->count, sizeof *all);
    if (!spelled || !all) {
        return;
    }
    for (char *c = spelled; *c; c++) {
        *c = (char)tolower((unsigned char)*c);
    }
    keys->of = all;
    all[keys->count++] = (tek_study_key){tek_input_key(name) == TEK_KEY(n) ? "N" : spelled,
                                         tek_arena_text(&keys->arena, "%s", value), setting};
}

/* Keeps those that the new setting neither overrides nor repeats. */
static tek_status make_room(tek_study_keys *keys, const tek_setting *setting, const char *name,
                            bool *is_overridden, tek_error *cause)
{
    const tek_request_option *option = tek_option_of_key(name);
    for (int i = keys->count - 1; i >= 0; i--) {
        const tek_setting *other = &keys->of[i].setting;
        if (!is_same_key(keys->of[i].name, name)) {
            continue;
        }
        if (other->source == setting->source && !(option && option->is_repeated)) {
            char where[32];
            snprintf(where, sizeof where, " on line %d", other->line);
            return tek_fail(cause, TEK_BAD_INPUT, "repeated key; it was given%s as %s",
                            other->source == TEK_FROM_FILE ? where : "", other->typed);
        }
        *is_overridden |= other->source > setting->source;
        if (other->source < setting->source) {
            memmove(&keys->of[i], &keys->of[i + 1], (size_t)(--keys->count - i) * sizeof *keys->of);
        }
    }
    return TEK_OK;
}

/* b = 0,36 is no list, but a mistake that the table of keys explains. */
static bool is_list(int key, const char *value)
{
    return tek_study_may_list(key) && strpbrk(value, " \t,[({\"'") &&
           !(key == TEK_KEY(lambda) && tek_may_have_decimal_comma(value));
}

static bool names_a_folder(int key, const char *value)
{
    return key == TEK_KEY(output) && *value &&
           (value[strlen(value) - 1] == '/' || tek_path_is_folder(value));
}

static tek_status look_at(void *context, const tek_setting *setting, const char *name,
                          const char *value, bool *is_taken, tek_error *cause)
{
    tek_study_keys *keys = context;
    tek_guess guess = {.word = name};
    *is_taken = tek_option_of_key(name) || is_list(tek_input_key(name), value) ||
                names_a_folder(tek_input_key(name), value);
    for (const tek_study_key_row *row = tek_study_key_table; row->name; row++) {
        *is_taken |= strcasecmp(name, row->name) == 0;
        tek_guess_consider(&guess, row->name);
    }
    if (!*is_taken && tek_input_key(name) < 0) {
        return tek_guess_is_close(&guess)
                   ? tek_fail(cause, TEK_BAD_INPUT, "unknown key; did you mean %s?", guess.nearest)
                   : TEK_OK;
    }
    if (!*value) {
        return tek_fail(cause, TEK_BAD_INPUT, "the value is missing");
    }
    keys->is_study |= *is_taken;
    bool is_overridden = false;
    const tek_status status = make_room(keys, setting, name, &is_overridden, cause);
    if (status == TEK_OK && !is_overridden) {
        add(keys, name, value, *setting);
    }
    return keys->arena.failed ? tek_fail(cause, TEK_FAILURE, "out of memory") : status;
}

tek_status tek_study_keys_create(tek_study_keys *keys, tek_error *error)
{
    *keys = (tek_study_keys){.input = tek_input_create()};
    if (!keys->input) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    keys->input->hook = look_at;
    keys->input->hook_context = keys;
    return TEK_OK;
}

tek_status tek_study_keys_read(tek_study_keys *keys, int count, char *const *operands,
                               tek_error *error)
{
    tek_status status = tek_study_keys_create(keys, error);
    const bool has_folder = count > 0 && tek_path_is_folder(operands[0]);
    if (status == TEK_OK && has_folder) {
        status =
            tek_input_set(keys->input, tek_arena_text(&keys->arena, "output=%s", *operands), error);
    }
    return status == TEK_OK
               ? tek_input_arguments(keys->input, count - has_folder, operands + has_folder, error)
               : status;
}

void tek_study_keys_destroy(tek_study_keys *keys)
{
    tek_input_destroy(keys->input);
    tek_arena_destroy(&keys->arena);
    *keys = (tek_study_keys){0};
}

void tek_study_keys_fill_in(tek_study_keys *keys, const tek_study_keys *stored)
{
    const int given = keys->count;
    for (const tek_study_key *key = stored->of; key < stored->of + stored->count; key++) {
        const tek_study_key *own = tek_study_key_named(keys, key->name);
        if (!own || own >= keys->of + given) {
            add(keys, key->name, key->value, key->setting);
        }
    }
}

tek_status tek_refuse_key(const tek_study_keys *keys, const tek_study_key *key, tek_error *error,
                          const char *format, ...)
{
    static const tek_setting none;
    tek_error cause;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause.message, sizeof cause.message, format, arguments);
    va_end(arguments);
    return tek_input_refuse(keys->input, key ? &key->setting : &none, cause.message, error);
}
