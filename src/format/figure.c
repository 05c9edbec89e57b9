#include "format/figure.h"

#include <math.h>

void tek_figure_title(tek_figure *figure, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    figure->title = tek_arena_vtext(figure->arena, format, arguments);
    va_end(arguments);
}

void tek_figure_subject(tek_figure *figure, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    figure->subject = tek_arena_vtext(figure->arena, format, arguments);
    va_end(arguments);
}

void tek_figure_series(tek_figure *figure, tek_series_style style, int colour,
                       const char *title_format, ...)
{
    va_list arguments;
    va_start(arguments, title_format);
    figure->open_series = (tek_figure_series_entry){
        style, colour % (TEK_BLACK + 1), tek_arena_vtext(figure->arena, title_format, arguments)};
    va_end(arguments);
    figure->open_series_listed = false;
}

static void list_open_series(tek_figure *figure)
{
    tek_figure_series_entry *series =
        tek_arena_grow(figure->arena, figure->series, figure->series_count, sizeof *series);
    if (series) {
        figure->series = series;
        series[figure->series_count++] = figure->open_series;
        figure->open_series_listed = true;
    }
}

static void widen(double range[2], double low, double high)
{
    range[0] = fmin(range[0], low);
    range[1] = fmax(range[1], high);
}

void tek_figure_point(tek_figure *figure, double x, double y, double error)
{
    const tek_axes *axes = &figure->axes;
    if (!isfinite(x) || !isfinite(y) || (axes->log_x && x <= 0) || (axes->log_y && y <= 0)) {
        return;
    }
    if (!figure->open_series_listed) {
        list_open_series(figure);
    }
    tek_figure_point_entry *points =
        tek_arena_grow(figure->arena, figure->points, figure->point_count, sizeof *points);
    if (points) {
        figure->points = points;
        points[figure->point_count++] =
            (tek_figure_point_entry){figure->series_count - 1, x, y, error};
    }
    double bar = isfinite(error) ? error : 0;
    widen(figure->x_range, axes->from_zero ? 0 : x, x);
    widen(figure->y_range, axes->log_y && bar > 0.99 * y ? y : y - bar, y + bar);
}

void tek_figure_level(tek_figure *figure, const char *title, double y)
{
    tek_figure_series(figure, TEK_DASHES, TEK_BLACK, "%s", title);
    tek_figure_point(figure, figure->x_range[0], y, 0);
    tek_figure_point(figure, figure->x_range[1], y, 0);
}

void tek_figure_tick(tek_figure *figure, double x, const char *format, ...)
{
    tek_figure_tick_entry *ticks =
        tek_arena_grow(figure->arena, figure->ticks, figure->tick_count, sizeof *ticks);
    if (ticks) {
        va_list arguments;
        va_start(arguments, format);
        figure->ticks = ticks;
        ticks[figure->tick_count++] =
            (tek_figure_tick_entry){x, tek_arena_vtext(figure->arena, format, arguments)};
        va_end(arguments);
    }
}
