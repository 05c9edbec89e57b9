#include "input/input.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/error.h"
#include "base/values.h"
#include "input/text.h"
#include "input/unknown_key.h"

tek_input *tek_input_create(void)
{
    return calloc(1, sizeof(tek_input));
}

void tek_input_destroy(tek_input *input)
{
    for (int i = 0; input && i < input->link_count; i++) {
        free(input->links[i]);
    }
    free(input ? (void *)input->links : NULL);
    free(input);
}

tek_status tek_input_links(tek_input *input, const char *path, tek_error *error)
{
    if (!path || !*path) {
        return tek_fail(error, TEK_BAD_INPUT, "the name of a folder or file of links is empty");
    }
    char **links =
        (char **)realloc((void *)input->links, ((size_t)input->link_count + 1) * sizeof *links);
    input->links = links ? links : input->links;
    if (!links || !(links[input->link_count] = strdup(path))) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    input->link_count++;
    return TEK_OK;
}

static bool is_inverse_coupling(const char *name)
{
    return strcasecmp(name, "b") == 0;
}

int tek_input_key(const char *name)
{
    return is_inverse_coupling(name) ? TEK_KEY(lambda) : tek_key_find(name);
}

bool tek_study_may_list(int key)
{
    return key == TEK_KEY(n) || key == TEK_KEY(flux) || key == TEK_KEY(lambda);
}

const tek_setting *tek_input_setting(const tek_input *input, int key)
{
    const tek_setting *typed = &input->settings[TEK_FROM_COMMAND_LINE][key];
    return typed->given ? typed : &input->settings[TEK_FROM_FILE][key];
}

bool tek_input_has(const tek_input *input, const char *key)
{
    int number = tek_input_key(key);
    const tek_setting *setting = number < 0 ? NULL : tek_input_setting(input, number);
    return setting && setting->given && !setting->automatic;
}

const char *tek_input_output(const tek_input *input)
{
    const tek_setting *setting = tek_input_setting(input, TEK_KEY(output));
    return setting->given          ? input->values[setting->source].output
           : input->link_count > 0 ? "measured.h5"
                                   : tek_key_default(TEK_KEY(output));
}

tek_status tek_input_refuse(const tek_input *input, const tek_setting *setting, const char *cause,
                            tek_error *error)
{
    tek_error refusal;
    if (!setting->given) {
        tek_error_format(&refusal, "%s%s%s", input->path, *input->path ? ": " : "", cause);
    } else if (setting->source == TEK_FROM_FILE && setting->line == 0) {
        tek_error_format(&refusal, "%s: %s", setting->typed, cause);
    } else if (setting->source == TEK_FROM_FILE) {
        tek_error_format(&refusal, "%s:%d: %s: %s", input->path, setting->line, setting->typed,
                         cause);
    } else {
        tek_error_format(&refusal, "command line: %s: %s", setting->typed, cause);
    }
    *error = refusal;
    return TEK_BAD_INPUT;
}

tek_status tek_input_blame(const tek_input *input, const char *key, const char *cause,
                           tek_error *error)
{
    static const tek_setting none;
    int number = tek_input_key(key);
    return tek_input_refuse(input, number < 0 ? &none : tek_input_setting(input, number), cause,
                            error);
}

/* Keeps a message to one short line, cut between characters. */
static void quote_for_message(tek_setting *setting, const char *name, const char *value)
{
    char *typed = setting->typed;
    if (snprintf(typed, sizeof setting->typed, "%s = %s", name, value) >=
        (int)sizeof setting->typed) {
        size_t cut = sizeof setting->typed - sizeof "...";
        while (cut > 0 && (typed[cut] & 0xC0) == 0x80) {
            cut--;
        }
        memcpy(typed + cut, "...", sizeof "...");
    }
    for (char *c = typed; *c; c++) {
        if ((unsigned char)*c < ' ') {
            *c = ' ';
        }
    }
}

/* N as given so far, or 0. */
static int size_given(const tek_input *input)
{
    return input->values[tek_input_setting(input, TEK_KEY(n))->source].n;
}

static char *unquote(char *value)
{
    size_t length = strlen(value);
    if (length >= 2 && strchr("\"'", value[0]) && value[length - 1] == value[0]) {
        value[length - 1] = '\0';
        return tek_text_trim(value + 1);
    }
    return value;
}

static tek_status parse_value(int key, const char *name, const char *value, tek_parameters *values,
                              tek_error *cause)
{
    if (!*value) {
        return tek_fail(cause, TEK_BAD_INPUT, "the value is missing");
    }
    char *text =
        tek_key_table[key].syntax->is_file_name ? tek_text_expand_home(value) : strdup(value);
    tek_status status = text ? tek_key_parse(key, text, values, cause)
                             : tek_fail(cause, TEK_FAILURE, "out of memory");
    free(text);
    if (status == TEK_OK && is_inverse_coupling(name)) {
        values->lambda = 1 / values->lambda;
    }
    return status;
}

tek_status tek_input_assign(tek_input *input, tek_source source, int line, const char *name,
                            char *value, tek_error *error)
{
    tek_setting setting = {.given = true, .source = source, .line = line};
    quote_for_message(&setting, name, value);
    value = unquote(value);
    bool is_taken = false;
    if (input->hook &&
        input->hook(input->hook_context, &setting, name, value, &is_taken, error) != TEK_OK) {
        return tek_input_refuse(input, &setting, error->message, error);
    }
    if (is_taken) {
        return TEK_OK;
    }
    int key = tek_input_key(name);
    if (key < 0) {
        tek_describe_unknown_key(name, value, size_given(input), error);
        return tek_input_refuse(input, &setting, error->message, error);
    }

    tek_setting *slot = &input->settings[source][key];
    if (slot->given) {
        char where[32] = "";
        if (source == TEK_FROM_FILE) {
            snprintf(where, sizeof where, " on line %d", slot->line);
        }
        tek_error_format(error, "repeated key; it was given%s as %s", where, slot->typed);
        return tek_input_refuse(input, &setting, error->message, error);
    }

    double number = 0;
    setting.has_no_unit = !tek_parse_number(value, &number);
    setting.may_have_decimal_comma = tek_may_have_decimal_comma(value);
    if (tek_key_table[key].syntax->is_file_name && source == TEK_FROM_FILE &&
        !tek_text_is_utf8(value)) {
        return tek_input_refuse(input, &setting,
                                "the name's encoding is unknown; save the file as UTF-8", error);
    }
    setting.automatic = key != TEK_KEY(output) && strcasecmp(value, "auto") == 0;
    if (!setting.automatic &&
        parse_value(key, name, value, &input->values[source], error) != TEK_OK) {
        return tek_input_refuse(input, &setting, error->message, error);
    }
    *slot = setting;
    return TEK_OK;
}

void tek_input_give_all(tek_input *input, const tek_parameters *parameters)
{
    input->values[TEK_FROM_FILE] = *parameters;
    for (int key = 0; key < tek_key_count(); key++) {
        tek_setting *setting = &input->settings[TEK_FROM_FILE][key];
        tek_value value;
        *setting = (tek_setting){.given = tek_key_applies(key, parameters)};
        if (setting->given) {
            tek_key_format(key, parameters, &value);
            quote_for_message(setting, tek_key_name(key), value.text);
        }
    }
}

tek_status tek_input_set(tek_input *input, const char *assignment, tek_error *error)
{
    const char *equals = strchr(assignment, '=');
    if (!equals) {
        return tek_fail(error, TEK_BAD_INPUT, "\"%.200s\" is not key=value", assignment);
    }
    char *name = strdup(assignment);
    if (!name) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    char *value = name + (equals - assignment);
    *value++ = '\0';
    tek_status status = tek_input_assign(input, TEK_FROM_COMMAND_LINE, 0, tek_text_trim(name),
                                         tek_text_trim(value), error);
    free(name);
    return status;
}

/* The name of an input file may hold '=' too, as in N=16/run.ini. */
static bool is_assignment(const char *operand)
{
    return strchr(operand, '=') && (access(operand, F_OK) != 0 || !strpbrk(operand, "./"));
}

tek_status tek_input_measure_arguments(tek_input *input, int count, char *const *arguments,
                                       tek_error *error)
{
    tek_status status = TEK_OK;
    for (int i = 0; i < count && status == TEK_OK; i++) {
        const char *word = arguments[i];
        if (is_assignment(word)) {
            status = tek_input_set(input, word, error);
        } else if (i > 0 && is_assignment(arguments[i - 1]) && access(word, F_OK) != 0) {
            status = tek_fail(error, TEK_BAD_INPUT,
                              "command line: \"%.200s\" is neither links nor key=value; quote a "
                              "value that has spaces",
                              word);
        } else {
            status = tek_input_links(input, word, error);
        }
    }
    return status == TEK_OK && input->link_count == 0
               ? tek_fail(error, TEK_BAD_INPUT,
                          "measure needs a folder or files of links, such as teknspt.h5.links")
               : status;
}

tek_status tek_input_arguments(tek_input *input, int count, char *const *arguments,
                               tek_error *error)
{
    /* Followed by keys alone, that word may still be the name of an input file. */
    bool names_links = count > 0 && access(arguments[0], F_OK) != 0;
    for (int i = 1; i < count; i++) {
        names_links = names_links || !is_assignment(arguments[i]);
    }
    if (names_links && strcmp(arguments[0], "measure") == 0) {
        return tek_input_measure_arguments(input, count - 1, arguments + 1, error);
    }
    tek_status status = TEK_OK;
    bool has_file = false;
    for (int i = 0; i < count && status == TEK_OK; i++) {
        bool is_bare_key = tek_key_find(arguments[i]) >= 0 && access(arguments[i], F_OK) != 0;
        if (is_assignment(arguments[i])) {
            status = tek_input_set(input, arguments[i], error);
        } else if (has_file || is_bare_key) {
            status = tek_fail(error, TEK_BAD_INPUT,
                              "command line: \"%.200s\" is not key=value; give one input file at "
                              "most, and quote a value that has spaces",
                              arguments[i]);
        } else {
            has_file = true;
            status = tek_input_read(input, arguments[i], error);
        }
    }
    return status;
}
