#include "derived/expansion.h"

enum { HIGHEST_POWER = 1000, MOST_FACTORS = 16 };

static bool is_zero(const tek_number *number)
{
    return tek_is_exact(number) && number->value == 0;
}

void tek_expansion_trim(const tek_algebra *algebra, tek_expansion *a)
{
    int zeros = 0;
    while (algebra->is_series && zeros < a->count && is_zero(&a->c[zeros])) {
        zeros++;
    }
    a->low += zeros;
    a->count -= zeros;
    for (int i = 0; i < a->count; i++) {
        a->c[i] = a->c[i + zeros];
    }
}

void tek_expansion_of_constant(const tek_algebra *algebra, tek_expansion *a, double value,
                               int power)
{
    a->low = power;
    a->count = algebra->is_series ? TEK_MOST_TERMS : 1;
    for (int i = 0; i < a->count; i++) {
        a->c[i] = tek_exact(i == 0 ? value : 0);
    }
    tek_expansion_trim(algebra, a);
}

/* 'l', 'e' and 'p' stand for the logarithm, the exponential and a constant power. */
typedef struct {
    char sign;
    int count;
    double exponent;
} operation;

static void compute(const double *a, const void *context, double *result)
{
    const operation *op = context;
    const double *b = a + op->count;
    switch (op->sign) {
    case '*':
        tek_multiply_series(a, b, op->count, result);
        break;
    case '/':
        tek_divide_series(a, b, op->count, result);
        break;
    case 'l':
        tek_log_of_series(a, op->count, result);
        break;
    case 'e':
        tek_exp_of_series(a, op->count, result);
        break;
    case 'p':
        tek_power_of_series(a, op->exponent, op->count, result);
        break;
    default:
        for (int i = 0; i < op->count; i++) {
            result[i] = tek_add_cleanly(a[i], op->sign == '+' ? b[i] : -b[i]);
        }
    }
}

/* The arguments are read from the order `low` on if they are aligned, and else from their first
 * terms. The result begins at `low`. */
static const char *apply(const tek_algebra *algebra, operation op, tek_expansion *a,
                         const tek_expansion *b, bool aligned, double low)
{
    low = op.count > 0 ? low : fmin(low, HIGHEST_POWER); /* zero, as far as it is known */
    if (fabs(low) > HIGHEST_POWER) {
        return "the series would begin beyond lambda^1000 or before lambda^-1000";
    }
    tek_number arguments[2 * TEK_MOST_TERMS];
    op.count = op.count < 0 ? 0 : op.count < TEK_MOST_TERMS ? op.count : TEK_MOST_TERMS;
    for (int i = 0; i < op.count; i++) {
        arguments[i] = tek_expansion_term(a, (aligned ? (int)low : a->low) + i);
        arguments[op.count + i] =
            b ? tek_expansion_term(b, (aligned ? (int)low : b->low) + i) : tek_exact(0);
    }
    tek_apply(&algebra->sampling, compute, &op, arguments, 2 * op.count, a->c, op.count);
    a->low = (int)low;
    a->count = op.count;
    if (a->count > 0 && isinf(a->c->value)) {
        return "the result is too large for a number";
    }
    tek_expansion_trim(algebra, a);
    return NULL;
}

static int least(int a, int b)
{
    return a < b ? a : b;
}

static bool vanishes(const tek_expansion *a)
{
    return a->count == 0 || is_zero(a->c);
}

static bool is_negative(const tek_expansion *a)
{
    return a->count > 0 && tek_is_exact(a->c) && a->c->value < 0;
}

/* The logarithm of what may be zero has a harmless-looking error, but no meaning. */
const char *tek_expansion_log(const tek_algebra *algebra, tek_expansion *a)
{
    if (a->count > 0 && fabs(a->c->value) < 3 * a->c->error) {
        a->c->marks |= TEK_MARK_UNRESOLVED;
    }
    return vanishes(a) || a->low > 0
               ? algebra->is_series
                     ? "the logarithm of a series that starts at zero is no power series"
                     : "this is the logarithm of zero"
           : a->low < 0 ? "the logarithm of a series that starts with 1/lambda is no power series"
           : is_negative(a) ? "this is the logarithm of a negative number"
                            : apply(algebra, (operation){'l', a->count, 0}, a, NULL, true, 0);
}

const char *tek_expansion_exp(const tek_algebra *algebra, tek_expansion *a)
{
    return a->low < 0 ? "the exponential of a series that starts with 1/lambda is no power series"
                      : apply(algebra, (operation){'e', a->low + a->count, 0}, a, NULL, true, 0);
}

/* A small whole power is a product, which needs no division by a first term that may be small. */
static const char *raise_to_constant(const tek_algebra *algebra, tek_expansion *a, double exponent)
{
    if (exponent == round(exponent) && exponent >= 0 && exponent <= MOST_FACTORS) {
        const tek_expansion factor = *a;
        const char *fault = NULL;
        tek_expansion_of_constant(algebra, a, 1, 0);
        for (int i = 0; !fault && i < (int)exponent; i++) {
            fault = apply(algebra, (operation){'*', least(a->count, factor.count), 0}, a, &factor,
                          false, a->low + factor.low);
        }
        return fault;
    }
    const double low = a->count > 0 ? a->low * exponent : ceil(a->low * exponent);
    return vanishes(a) && exponent < 0
               ? "this divides by zero, or by a series that vanishes at every known order"
           : low != round(low) ? "the result would begin with a fractional power of lambda"
           : is_negative(a) && exponent != round(exponent)
               ? "this is a fractional power of a negative number"
               : apply(algebra, (operation){'p', a->count, exponent}, a, NULL, false, low);
}

const char *tek_expansion_sqrt(const tek_algebra *algebra, tek_expansion *a)
{
    return raise_to_constant(algebra, a, 0.5);
}

/* A constant is known as far as any series can be. */
static bool is_constant(const tek_algebra *algebra, const tek_expansion *b)
{
    bool constant = (b->count == 0 || b->low == 0) &&
                    (!algebra->is_series || b->low + b->count >= TEK_MOST_TERMS);
    for (int i = 0; i < b->count; i++) {
        constant &= i == 0 ? tek_is_exact(b->c) : is_zero(&b->c[i]);
    }
    return constant;
}

const char *tek_expansion_operate(const tek_algebra *algebra, tek_expansion *a, char sign,
                                  const tek_expansion *b)
{
    const operation product = {sign == '/' ? '/' : '*', least(a->count, b->count), 0};
    if (sign == '*') {
        return apply(algebra, product, a, b, false, a->low + b->low);
    }
    if (sign == '/') {
        return vanishes(b)
                   ? "this divides by zero, or by a series that vanishes at every known order"
                   : apply(algebra, product, a, b, false, a->low - b->low);
    }
    if (sign == '^' && is_constant(algebra, b)) {
        return raise_to_constant(algebra, a, b->count > 0 ? b->c->value : 0);
    }
    if (sign == '^') {
        const char *fault = tek_expansion_log(algebra, a);
        fault = fault ? fault
                      : apply(algebra, (operation){'*', least(a->count, b->count), 0}, a, b, false,
                              a->low + b->low);
        return fault ? fault : tek_expansion_exp(algebra, a);
    }
    const int low = least(a->low, b->low), end = least(a->low + a->count, b->low + b->count);
    return apply(algebra, (operation){sign, end - low, 0}, a, b, true, low);
}
