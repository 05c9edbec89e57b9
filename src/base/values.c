#include "base/values.h"

#include <inttypes.h>
#include <limits.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

#define DIGITS "0123456789"

enum { LONGEST_NUMBER = 100, MINUTE = 60, HOUR = 3600, DAY = 86400 };

/* sign * digits * 10^exponent */
typedef struct {
    bool negative;
    char digits[LONGEST_NUMBER + 1];
    long exponent;
} decimal;

/* Returns the end of the number that starts the text, or NULL when none does. */
static const char *scan_decimal(const char *text, const char *exponent_marks, decimal *number)
{
    number->negative = *text == '-';
    text += *text == '-' || *text == '+';
    size_t whole = strspn(text, DIGITS);
    const char *fraction = text + whole + (text[whole] == '.');
    size_t places = strspn(fraction, DIGITS);
    if (whole + places == 0 || whole + places > LONGEST_NUMBER) {
        return NULL;
    }
    snprintf(number->digits, sizeof number->digits, "%.*s%.*s", (int)whole, text, (int)places,
             fraction);
    number->exponent = -(long)places;

    const char *end = fraction + places;
    if (*end && strchr(exponent_marks, *end)) {
        const char *power = end + 1 + (end[1] == '-' || end[1] == '+');
        size_t length = strspn(power, DIGITS);
        if (length > 0 && length <= 4) {
            number->exponent += strtol(end + 1, NULL, 10);
            end = power + length;
        }
    }
    return end;
}

/* Written without a decimal point, the number reads the same in every locale. */
static double decimal_value(const decimal *number)
{
    char text[2 * LONGEST_NUMBER];
    snprintf(text, sizeof text, "%se%ld", number->digits, number->exponent);
    double size = strtod(text, NULL);
    return number->negative && size > 0 ? -size : size;
}

const char *tek_parse_number(const char *text, double *value)
{
    decimal number;
    const char *end = scan_decimal(text, "eEdD", &number);
    if (!end || *end) {
        return end && *end == ',' ? "write decimals with a point, as in 0.5, not with a comma"
                                  : "not a number";
    }
    *value = decimal_value(&number);
    return isfinite(*value) ? NULL : "too large";
}

static bool append_digit(uint64_t *value, unsigned digit)
{
    bool fits = *value <= (UINT64_MAX - digit) / 10;
    *value = *value * 10 + digit;
    return fits;
}

const char *tek_parse_whole(const char *text, uint64_t *value)
{
    decimal number;
    const char *end = scan_decimal(text, "eEdD", &number);
    /* 10.000 is ten to some people and ten thousand to others. */
    bool grouped = end && end - text > 4 && end[-4] == '.' && number.exponent == -3;
    if (!end || *end || grouped) {
        return grouped || (end && strchr(",.'_ ", *end))
                   ? "write one whole number without separators, as in 10000 or 1e4"
                   : "not a whole number";
    }
    long count = (long)strlen(number.digits);
    long before_point = count + number.exponent;
    *value = 0;
    for (long i = 0; i < count || i < before_point; i++) {
        unsigned digit = i < count ? (unsigned)(number.digits[i] - '0') : 0;
        if (i >= before_point && digit != 0) {
            return "not a whole number";
        }
        if (i < before_point && !append_digit(value, digit)) {
            return "too large";
        }
    }
    return number.negative && *value > 0 ? "must not be negative" : NULL;
}

/* Slurm's forms. Without days, two fields are minutes and seconds to Slurm but hours and minutes to
 * most people, so they are refused. */
static const char *parse_clock(const char *text, double *seconds)
{
    static const char fault[] = "write a time with colons in full, as HH:MM:SS or D-HH:MM:SS";
    static const double units[] = {DAY, HOUR, MINUTE, 1};
    bool has_days = strchr(text, '-') != NULL;
    *seconds = 0;
    for (int field = has_days ? 0 : 1; field < 4; field++) {
        size_t length = strspn(text, DIGITS);
        long value = strtol(text, NULL, 10);
        if (length == 0 || length > 9 || (field > 1 && value >= 60)) {
            return fault;
        }
        *seconds += (double)value * units[field];
        text += length;
        if (!*text) {
            return has_days || field == 3 ? NULL : fault;
        }
        if (*text++ != (field == 0 ? '-' : ':')) {
            return fault;
        }
    }
    return fault;
}

/* The seconds in the unit that starts the text, or 0 if none does. */
static double take_unit(const char **text)
{
    static const struct {
        const char *names;
        double seconds;
    } units[] = {{" s sec secs second seconds ", 1},
                 {" m min mins minute minutes ", MINUTE},
                 {" h hr hrs hour hours ", HOUR},
                 {" d day days ", DAY}};
    *text += strspn(*text, " \t");
    int length = (int)strcspn(*text, DIGITS " \t");
    char word[16];
    snprintf(word, sizeof word, " %.*s ", length, *text);
    *text += length;
    *text += strspn(*text, " \t");
    for (size_t i = 0; i < sizeof units / sizeof *units; i++) {
        if (strcasestr(units[i].names, word)) {
            return units[i].seconds;
        }
    }
    return 0;
}

/* Terms in falling units, of which only the last may have a fraction. The d of 1d2h is a day, and
 * not Fortran's exponent. */
static bool parse_terms(const char *text, double *seconds)
{
    *seconds = 0;
    double last_unit = INFINITY;
    do {
        decimal number;
        bool is_first = isinf(last_unit);
        text = is_first || strspn(text, DIGITS) > 0 ? scan_decimal(text, "eE", &number) : NULL;
        double unit = text ? take_unit(&text) : 0;
        if (!text || unit == 0 || unit >= last_unit ||
            (*text && (number.exponent != 0 || number.negative))) {
            return false;
        }
        *seconds += decimal_value(&number) * unit;
        last_unit = unit;
    } while (*text);
    return true;
}

const char *tek_parse_duration(const char *text, double *seconds)
{
    size_t digits = strspn(text, DIGITS);
    if (strchr(text, ':') || (digits > 0 && text[digits] == '-')) {
        return parse_clock(text, seconds);
    }
    if (tek_parse_number(text, seconds) && !parse_terms(text, seconds)) {
        return "not a duration like 90s, 10min, 1.5h, 1h30m, HH:MM:SS, D-HH or D-HH:MM:SS";
    }
    return isfinite(*seconds) ? NULL : "too large";
}

const char *tek_tidy_list(char *text)
{
    static const char opening[] = "[({";
    static const char closing[] = "])}";
    const char *bracket = *text ? strchr(opening, *text) : NULL;
    if (bracket) {
        char *last = text + strlen(text) - 1;
        if (*last != closing[bracket - opening]) {
            return "the list's bracket must close at its end, on the same line";
        }
        *text = *last = ' ';
    }
    static const char between[] = " \t\r\n,\"'";
    char *to = text;
    for (const char *from = text + strspn(text, between); *from; from += strspn(from, between)) {
        if (to > text) {
            *to++ = ' ';
        }
        size_t length = strcspn(from, between);
        memmove(to, from, length);
        to += length;
        from += length;
    }
    *to = '\0';
    return NULL;
}

bool tek_may_have_decimal_comma(const char *list)
{
    for (size_t length = 0; *list; list += length + strspn(list + length, " \t")) {
        length = strcspn(list, " \t");
        for (size_t i = 0; i < length && !memchr(list, '.', length); i++) {
            if (list[i] == ',' && strspn(list + i + 1, DIGITS) > 0) {
                return true;
            }
        }
    }
    return false;
}

static bool take_side(const char **text, int *side)
{
    *text += strspn(*text, " \t");
    size_t length = strspn(*text, DIGITS);
    *side = length > 9 ? INT_MAX : (int)strtol(*text, NULL, 10);
    *text += length;
    return length > 0;
}

static bool take_times_sign(const char **text)
{
    /* The last two are the multiplication sign in UTF-8 and in Latin-1. */
    static const char *const signs[] = {"x", "X", "\xC3\x97", "\xD7"};
    *text += strspn(*text, " \t");
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++) {
        if (strncmp(*text, signs[i], strlen(signs[i])) == 0) {
            *text += strlen(signs[i]);
            return true;
        }
    }
    return false;
}

const char *tek_parse_pairs(const char *text, tek_loop *pairs, int capacity, int *count)
{
    *count = 0;
    do {
        tek_loop pair;
        if (!take_side(&text, &pair.r) || !take_times_sign(&text) || !take_side(&text, &pair.t)) {
            return "write rectangles like 1x1 2x3, between spaces or commas";
        }
        if (*count < capacity) {
            pairs[*count] = pair;
        }
        ++*count;
        text += strspn(text, " \t,");
    } while (*text);
    return NULL;
}

void tek_format_number(char *text, size_t size, double value)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    locale_t before = uselocale(plain);
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, size, "%.*g", digits, value);
        if (strtod(text, NULL) == value) {
            break;
        }
    }
    uselocale(before);
    if (plain) {
        freelocale(plain);
    }
}

void tek_format_duration(char *text, size_t size, double seconds)
{
    bool hours = seconds > 0 && fmod(seconds, HOUR) == 0;
    bool minutes = seconds > 0 && fmod(seconds, MINUTE) == 0;
    char number[32];
    tek_format_number(number, sizeof number, seconds / (hours ? HOUR : minutes ? MINUTE : 1));
    snprintf(text, size, "%s%s", number, hours ? "h" : minutes ? "min" : "s");
}

tek_status tek_option_integer(const char *name, const char *text, int64_t least, int64_t most,
                              int64_t *value, tek_error *error)
{
    if (!text) {
        return TEK_OK;
    }
    uint64_t whole = 0;
    if (tek_parse_whole(text, &whole) || whole > (uint64_t)most || (int64_t)whole < least) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "%s %.60s: must be a whole number from %" PRId64 " to %" PRId64, name, text,
                        least, most);
    }
    *value = (int64_t)whole;
    return TEK_OK;
}

tek_status tek_option_positive(const char *name, const char *text, double *value, tek_error *error)
{
    if (!text) {
        return TEK_OK;
    }
    const char *fault = tek_parse_number(text, value);
    if (fault || *value <= 0) {
        return tek_fail(error, TEK_BAD_INPUT, "%s %.60s: %s", name, text,
                        fault ? fault : "must be above 0");
    }
    return TEK_OK;
}
