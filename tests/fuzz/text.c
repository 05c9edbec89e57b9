/* For libFuzzer: takes any bytes as an input file, and as the value of every key. Besides what the
 * sanitizers see, a refusal must be one printable line, and an accepted value must come back the
 * same from the text that a results file would store. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/printable.h"
#include "input/keys.h"
#include "input/resolve.h"
#include "observables/observable.h"

static void require(bool holds, const char *what, const char *text)
{
    if (!holds) {
        fprintf(stderr, "%s: %s\n", what, text);
        abort();
    }
}

static bool is_accepted(tek_status status, const tek_error *error)
{
    if (status != TEK_OK) {
        const char *message = error->message;
        require(status == TEK_BAD_INPUT && *message &&
                    !strcmp(message, tek_printable(message).text),
                "a poor refusal", message);
    }
    return status == TEK_OK;
}

static bool load_from(const char *name, tek_value *value, void *parameters)
{
    tek_key_format(tek_key_find(name), parameters, value);
    return true;
}

static void resolve_and_store(const tek_input *input)
{
    static tek_parameters given, stored;
    tek_error error;
    if (!is_accepted(tek_input_resolve(input, NULL, 0, &given, &error), &error)) {
        return;
    }
    require(tek_keys_load(&stored, load_from, &given, &error) == TEK_OK,
            "an accepted run would not open again", error.message);
    for (int key = 0; key < tek_key_count(); key++) {
        require(!tek_key_differs(key, &given, &stored), "changed by storing", tek_key_name(key));
    }
    static tek_row_format format;
    tek_row_format_of(&format, &stored);
}

static void try_as_file(const uint8_t *bytes, size_t size)
{
    int file = memfd_create("input", 0);
    require(write(file, bytes, size) == (ssize_t)size, "cannot write", "the input");
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    tek_input *input = tek_input_create();
    tek_error error;
    if (is_accepted(tek_input_read(input, path, &error), &error)) {
        resolve_and_store(input);
    }
    tek_input_destroy(input);
    close(file);
}

static void try_as_value(int key, const char *text)
{
    static tek_parameters first, second;
    tek_error error;
    if (!is_accepted(tek_key_parse(key, text, &first, &error), &error)) {
        return;
    }
    tek_value value;
    tek_key_format(key, &first, &value);
    require(tek_key_parse(key, value.text, &second, &error) == TEK_OK &&
                !tek_key_differs(key, &first, &second),
            "does not read back", value.text);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    try_as_file(bytes, size);
    char *text = strndup((const char *)bytes, size);
    for (int key = 0; key < tek_key_count(); key++) {
        try_as_value(key, text);
    }
    free(text);
    return 0;
}
