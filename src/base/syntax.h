/* How the value of a key is written. A key with a syntax of its own defines one of these beside the
 * code that uses the value, and names it in its row of input/key_table.c. */
#ifndef TEK_BASE_SYNTAX_H
#define TEK_BASE_SYNTAX_H

#include <teknspt/status.h>

#include "base/parameters.h"

typedef enum { TEK_TEXT, TEK_INTEGER, TEK_UNSIGNED, TEK_NUMBER } tek_value_type;

/* A value as a user would type it. Files and JSON hold the member that `type` names. */
typedef struct {
    tek_value_type type;
    int64_t integer;
    uint64_t unsigned_integer;
    double number;
    char text[TEK_MAX_PATH];
} tek_value;

typedef struct tek_key_row tek_key_row; /* for a syntax that serves several keys */

typedef struct {
    /* Sets the key's fields, or returns TEK_BAD_INPUT and only the cause. */
    tek_status (*parse)(const tek_key_row *row, const char *text, tek_parameters *parameters,
                        tek_error *cause);
    /* Fills in a value that starts empty. Its text must parse back to the same fields. Two runs
     * agree in a key when these texts are equal. NULL for a list that base/own_keys.h keeps. */
    void (*format)(const tek_key_row *row, const tek_parameters *parameters, tek_value *value);
    tek_value_type type;
    bool is_list;      /* parse() then gets items between single spaces, however they were typed */
    bool is_file_name; /* a leading ~ is then expanded, and a # inside starts no comment */
} tek_syntax;

#endif
