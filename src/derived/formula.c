/* A recursive descent that computes as it reads:
 *
 *     sum     = product {(+ | -) product}
 *     product = factor {(* | /) factor}
 *     factor  = (+ | -) factor | operand [^ factor]
 *     operand = number | (sum) | function(sum) | name [[text]] [(text)]
 */
#include "derived/formula.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "base/values.h"

static const struct {
    const char *name;
    const char *(*apply)(const tek_algebra *algebra, tek_expansion *argument);
} functions[] = {
    {"log", tek_expansion_log}, {"exp", tek_expansion_exp}, {"sqrt", tek_expansion_sqrt}};

enum { FUNCTIONS = sizeof functions / sizeof *functions };

typedef struct {
    tek_formula_scope *scope;
    const char *text, *at;
    int depth;
    tek_error *cause;
} parser;

static int find_function(const char *name, size_t length)
{
    int i = 0;
    while (i < FUNCTIONS &&
           (strlen(functions[i].name) != length || strncmp(functions[i].name, name, length) != 0)) {
        i++;
    }
    return i;
}

bool tek_is_reserved(const char *name)
{
    return find_function(name, strlen(name)) < FUNCTIONS || strcmp(name, "lambda") == 0 ||
           strcmp(name, "N") == 0 || strcmp(name, "L") == 0;
}

/* True if there is no fault. A minus sign that was copied from a paper looks right, and is not. */
static bool check(const parser *in, const char *place, const char *fault)
{
    if (fault && *place) {
        int character = 1;
        for (const char *byte = in->text; byte < place; byte++) {
            character += (*byte & 0xc0) != 0x80;
        }
        tek_error_format(in->cause, "at character %d, %s%s", character, fault,
                         *place & 0x80 ? ", and this character is not ASCII" : "");
    } else if (fault) {
        tek_error_format(in->cause, "at the end, %s", fault);
    }
    return !fault;
}

static char peek(parser *in)
{
    while (isspace((unsigned char)*in->at)) {
        in->at++;
    }
    return *in->at;
}

static bool operate(const parser *in, const char *place, tek_expansion *a, char sign,
                    const tek_expansion *b)
{
    return !in->scope->table ||
           check(in, place, tek_expansion_operate(&in->scope->algebra, a, sign, b));
}

static bool read_number(parser *in, tek_expansion *value)
{
    const char *start = in->at;
    in->at += strspn(in->at, "0123456789.");
    if (tolower((unsigned char)*in->at) == 'e') {
        in->at += in->at[1] == '+' || in->at[1] == '-' ? 2 : 1;
        in->at += strspn(in->at, "0123456789");
    }
    char text[TEK_LONGEST_FORMULA + 1];
    snprintf(text, sizeof text, "%.*s", (int)(in->at - start), start);
    double number = 0;
    const bool is_number = !tek_parse_number(text, &number);
    tek_expansion_of_constant(&in->scope->algebra, value, number, 0);
    return check(in, start, is_number ? NULL : "this is not a finite number");
}

/* The bracket that closes this one, or NULL. */
static const char *find_closing(const char *open)
{
    int depth = 0;
    for (const char *at = open; *at; at++) {
        depth += (*at == *open) - (*at == (*open == '(' ? ')' : ']'));
        if (depth == 0) {
            return at;
        }
    }
    return NULL;
}

/* What its brackets hold is a part of the name. */
static bool read_name(parser *in, const char *start, tek_expansion *value)
{
    for (const char *bracket = "[("; *bracket; bracket++) {
        if (peek(in) != *bracket) {
            continue;
        }
        const char *end = find_closing(in->at);
        if (!check(in, in->at, end ? NULL : "this bracket is not closed")) {
            return false;
        }
        in->at = end + 1;
    }
    char name[TEK_LONGEST_FORMULA + 1];
    snprintf(name, sizeof name, "%.*s", (int)(in->at - start), start);
    tek_error reason;
    return !in->scope->table || tek_look_up(in->scope, name, value, &reason) == TEK_OK ||
           check(in, start, reason.message);
}

// NOLINTBEGIN(misc-no-recursion): read_factor() limits the depth.
static bool read_sum(parser *in, tek_expansion *value);

static bool read_brackets(parser *in, tek_expansion *value)
{
    const char *open = in->at++;
    if (!read_sum(in, value)) {
        return false;
    }
    if (peek(in) != ')') {
        return check(in, *in->at ? in->at : open,
                     *in->at ? "expected one of + - * / ^ or a closing bracket"
                             : "this bracket is not closed");
    }
    in->at++;
    return true;
}

static bool read_operand(parser *in, tek_expansion *value)
{
    const unsigned char first = (unsigned char)peek(in);
    const char *start = in->at;
    if (first == '(' || first == '.' || isdigit(first)) {
        return (first == '(' ? read_brackets : read_number)(in, value);
    }
    while (isalnum((unsigned char)*in->at) || *in->at == '_') {
        in->at++;
    }
    const int function = find_function(start, (size_t)(in->at - start));
    if (function == FUNCTIONS) {
        return check(in, start, in->at > start ? NULL : "expected a number, a name or a bracket") &&
               read_name(in, start, value);
    }
    return check(in, start, peek(in) == '(' ? NULL : "this function needs brackets") &&
           read_brackets(in, value) &&
           (!in->scope->table ||
            check(in, start, functions[function].apply(&in->scope->algebra, value)));
}

static bool read_factor(parser *in, tek_expansion *value)
{
    const char sign = peek(in), *place = in->at;
    tek_expansion other;
    if (!check(in, place,
               in->depth <= TEK_DEEPEST_FORMULA ? NULL
                                                : "the formula is nested more than 32 deep")) {
        return false;
    }
    in->depth++;
    bool is_read;
    if (sign == '+' || sign == '-') {
        in->at++;
        tek_expansion_of_constant(&in->scope->algebra, &other, sign == '-' ? -1 : 1, 0);
        is_read = read_factor(in, value) && operate(in, place, value, '*', &other);
    } else if ((is_read = read_operand(in, value)) && peek(in) == '^') {
        place = in->at++;
        is_read = read_factor(in, &other) && operate(in, place, value, '^', &other);
    }
    in->depth--;
    return is_read;
}

/* Operands that `read` takes, with one of these signs between them. */
static bool read_chain(parser *in, tek_expansion *value, const char *signs,
                       bool (*read)(parser *, tek_expansion *))
{
    bool is_read = read(in, value);
    while (is_read && peek(in) && strchr(signs, *in->at)) {
        const char *place = in->at++;
        tek_expansion next;
        is_read = read(in, &next) && operate(in, place, value, *place, &next);
    }
    return is_read;
}

static bool read_product(parser *in, tek_expansion *value)
{
    return read_chain(in, value, "*/", read_factor);
}

static bool read_sum(parser *in, tek_expansion *value)
{
    return read_chain(in, value, "+-", read_product);
}
// NOLINTEND(misc-no-recursion)

tek_formula_scope tek_formula_scope_of(const tek_result_table *table, tek_arena *scratch)
{
    tek_formula_scope scope = {{table->sampling, table->order > 0}, .table = table};
    scope.algebra.sampling.arena = scratch;
    return scope;
}

tek_status tek_evaluate(tek_formula_scope *scope, const char *text, size_t start,
                        tek_expansion *value, tek_error *cause)
{
    if (strlen(text) > TEK_LONGEST_FORMULA) {
        return tek_fail(cause, TEK_BAD_INPUT, "it is longer than %d characters; name its parts",
                        TEK_LONGEST_FORMULA);
    }
    parser in = {scope, text, text + start, 0, cause};
    const bool is_read =
        read_sum(&in, value) && check(&in, peek(&in) ? in.at : text,
                                      !*in.at         ? NULL
                                      : *in.at == ')' ? "this bracket was not opened"
                                                      : "expected one of + - * / ^");
    return is_read ? TEK_OK : TEK_BAD_INPUT;
}
