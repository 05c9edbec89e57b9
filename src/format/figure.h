/* A figure of a document: series of points on two axes. A figure without points is not shown.
 * Labels are gnuplot's enhanced text, such as W_{2}^{1×1}, and never hold a file's name. */
#ifndef TEK_FORMAT_FIGURE_H
#define TEK_FORMAT_FIGURE_H

#include "base/arena.h"

enum { TEK_COLOURS = 7, TEK_BLACK = TEK_COLOURS };

/* A band is the area from y - error to y + error. Add it before the series that lie on it. */
typedef enum { TEK_POINTS, TEK_OPEN_POINTS, TEK_LINE, TEK_DASHES, TEK_BAND } tek_series_style;

typedef struct {
    const char *x_label, *y_label;
    bool log_x, log_y;
    bool whole_x;   /* ticks at integers only */
    bool from_zero; /* the x axis includes 0 */
} tek_axes;

typedef struct {
    tek_series_style style;
    int colour;
    const char *title;
} tek_figure_series_entry;

typedef struct {
    int series;
    double x, y, error;
} tek_figure_point_entry;

typedef struct {
    double x;
    const char *label;
} tek_figure_tick_entry;

typedef struct {
    const char *name, *title;
    const char *subject; /* a second line, which says what the data are of */
    unsigned marks;      /* those of its points, as in a table: the title names them */
    tek_axes axes;
    tek_arena *arena;
    tek_figure_series_entry open_series; /* is listed once it has a point */
    bool open_series_listed;
    tek_figure_series_entry *series;
    tek_figure_point_entry *points;
    tek_figure_tick_entry *ticks;
    int series_count, point_count, tick_count;
    double x_range[2], y_range[2]; /* of the points so far, with their error bars */
} tek_figure;

void tek_figure_title(tek_figure *figure, const char *format, ...) TEK_FORMATTED(2);

/* Replaces the document's subject, for a figure that shows only a part of it. */
void tek_figure_subject(tek_figure *figure, const char *format, ...) TEK_FORMATTED(2);

/* Begins a series. Colours count from 0, and a series with an empty title is not in the key. */
void tek_figure_series(tek_figure *figure, tek_series_style style, int colour,
                       const char *title_format, ...) TEK_FORMATTED(4);

/* A point that is not finite, or not positive on a log scale, is left out. Error bars that would
 * hide each other are drawn side by side. */
void tek_figure_point(tek_figure *figure, double x, double y, double error);

/* A dashed line at this height, across the points so far. */
void tek_figure_level(tek_figure *figure, const char *title, double y);

/* Puts a labelled tick on the x axis, which then has no others. Where labels would collide, the one
 * given first is kept. */
void tek_figure_tick(tek_figure *figure, double x, const char *format, ...) TEK_FORMATTED(3);

#endif
