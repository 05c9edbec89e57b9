/* The polynomial through a few neighbouring points of a table, whose x rise. */
#ifndef TEK_STATS_INTERPOLATE_H
#define TEK_STATS_INTERPOLATE_H

enum { TEK_MOST_NODES = 4 };

/* The points from `first` on. */
typedef struct {
    int first, count;
} tek_stencil;

/* Up to `most` of the `count` points, around the interval that holds `at`. */
tek_stencil tek_stencil_around(const double *x, int count, double at, int most);

typedef struct {
    double value, slope;
} tek_interpolated;

/* Through `count` <= TEK_MOST_NODES points. */
tek_interpolated tek_interpolate(const double *x, const double *y, int count, double at);

#endif
