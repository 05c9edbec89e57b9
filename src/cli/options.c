#include "cli/options.h"

#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/printable.h"
#include "input/keys.h"
#include "input/spelling.h"
#include "input/text.h"

static tek_status find_option(const tek_usage *usage, const char *word, const tek_option **found,
                              tek_error *error)
{
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    tek_guess guess = {.word = name};
    for (const tek_option *option = usage->options; option && option->name; option++) {
        if (strcmp(option->name, name) == 0) {
            *found = option;
            return TEK_OK;
        }
        tek_guess_consider(&guess, option->name);
    }
    int key = tek_key_find(name + strspn(name, "-"));
    if (usage->takes_keys && key >= 0) {
        return tek_fail(error, TEK_BAD_INPUT, "%s has no option %s; write %s=VALUE", usage->command,
                        name, tek_key_name(key));
    }
    if (tek_guess_is_close(&guess)) {
        return tek_fail(error, TEK_BAD_INPUT, "%s has no option %s; did you mean %s?",
                        usage->command, name, guess.nearest);
    }
    return tek_fail(error, TEK_BAD_INPUT, "%s has no option %s; see teknspt %s --help",
                    usage->command, name, usage->command);
}

/* A shell leaves the ~ of --report=~/folder alone. The copy lasts as long as the program. */
static const char *with_home(const char *argument)
{
    const char *expanded = *argument == '~' ? tek_text_expand_home(argument) : NULL;
    return expanded ? expanded : argument;
}

/* Takes the option at argv[*at], and moves *at to its argument if that is a word of its own. */
static tek_status take_option(const tek_usage *usage, int argc, char **argv, int *at,
                              tek_error *error)
{
    const tek_option *option = NULL;
    tek_status status = find_option(usage, argv[*at], &option, error);
    if (status != TEK_OK) {
        return status;
    }
    const char **value = option->value;
    while (*value && value < option->value + option->repeats) {
        value++;
    }
    if (*value) {
        return tek_fail(error, TEK_BAD_INPUT,
                        option->repeats > 0 ? "%s is given more than %d times"
                                            : "%s is given twice",
                        option->name, option->repeats + 1);
    }
    const char *equals = strchr(argv[*at], '=');
    if (!option->argument) {
        *value = option->name;
        return equals ? tek_fail(error, TEK_BAD_INPUT, "%s takes no value", option->name) : TEK_OK;
    }
    if (equals) {
        *value = with_home(equals + 1);
    } else if (*at + 1 < argc && strncmp(argv[*at + 1], "--", 2) != 0) {
        *value = with_home(argv[++*at]);
    }
    if (!*value || !**value) {
        return tek_fail(error, TEK_BAD_INPUT, "%s needs a value: %s %s", option->name, option->name,
                        option->argument);
    }
    return TEK_OK;
}

tek_status tek_options_parse(const tek_usage *usage, int *argc, char **argv, tek_error *error)
{
    int operands = 0;
    bool only_operands = false;
    for (int i = 0; i < *argc; i++) {
        if (only_operands || argv[i][0] != '-') {
            argv[operands++] = access(argv[i], F_OK) == 0 ? argv[i] : (char *)with_home(argv[i]);
        } else if (strcmp(argv[i], "--") == 0) {
            only_operands = true;
        } else if (take_option(usage, *argc, argv, &i, error) != TEK_OK) {
            return TEK_BAD_INPUT;
        }
    }
    *argc = operands;
    return TEK_OK;
}

tek_status tek_options_input(tek_input **input, int argc, char **argv, tek_error *error)
{
    *input = tek_input_create();
    return *input ? tek_input_arguments(*input, argc, argv, error)
                  : tek_fail(error, TEK_FAILURE, "out of memory");
}

void tek_print_keys(FILE *stream, const tek_parameters *parameters)
{
    for (int key = 0; key < tek_key_count(); key++) {
        if (tek_key_applies(key, parameters)) {
            tek_value value;
            tek_key_format(key, parameters, &value);
            const char *quote = strpbrk(value.text, "#;") ? "\"" : "";
            fprintf(stream, "  %-14s = %s%s%s\n", tek_key_name(key), quote,
                    tek_printable(value.text).text, quote);
        }
    }
}
