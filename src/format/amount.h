/* Amounts for people, to about three digits and with a unit that suits them. */
#ifndef TEK_FORMAT_AMOUNT_H
#define TEK_FORMAT_AMOUNT_H

typedef struct {
    char text[40];
} tek_amount;

/* The first two take bytes and seconds. */
tek_amount tek_in_bytes(double value);
tek_amount tek_in_time(double value);
tek_amount tek_in_core_hours(double value);

#endif
