#include "format/plot.h"

#include <math.h>

#include "format/escape.h"

/* Okabe and Ito's colours, which colour-blind readers can tell apart. */
static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                      "#e69f00", "#56b4e9", "#7f7f7f", "#000000"};

enum { EVEN_TICKS = 7, FEW_TICKS = 8, MOST_LABELS = 32, CROWDED = 24 };

static const double CHARACTER = 0.026; /* the share of the x axis that one takes */

/* Where a value lies on its axis, from 0 to 1. */
static double place_on_axis(double value, const double range[2], bool log_scale)
{
    double place = log_scale ? log(fmax(value, range[0]) / range[0]) / log(range[1] / range[0])
                             : (value - range[0]) / (range[1] - range[0]);
    return isfinite(place) ? place : 0.5;
}

static double x_place(const tek_figure *figure, double x)
{
    return place_on_axis(x, figure->x_range, figure->axes.log_x);
}

static bool has_bar(const tek_figure *figure, int point)
{
    return figure->series[figure->points[point].series].style <= TEK_OPEN_POINTS;
}

static bool bars_meet(const tek_figure *figure, int first, int second)
{
    const tek_figure_point_entry *a = &figure->points[first], *b = &figure->points[second];
    double top = fmin(a->y + fmax(a->error, 0), b->y + fmax(b->error, 0));
    double bottom = fmax(a->y - fmax(a->error, 0), b->y - fmax(b->error, 0));
    return place_on_axis(bottom, figure->y_range, figure->axes.log_y) <
           place_on_axis(top, figure->y_range, figure->axes.log_y) + 0.02;
}

/* The x at which a point is drawn. Points that share their x are spread around it if any two would
 * hide each other, but never as far as their neighbours. */
static double drawn_x(const tek_figure *figure, int point)
{
    double x = figure->points[point].x, room = 1;
    int sharing = 0, before = 0;
    bool hidden = false;
    for (int i = 0; has_bar(figure, point) && i < figure->point_count; i++) {
        if (has_bar(figure, i) && figure->points[i].x != x) {
            room = fmin(room, fabs(x_place(figure, figure->points[i].x) - x_place(figure, x)));
        } else if (has_bar(figure, i)) {
            sharing++;
            before += i < point;
            for (int j = 0; j < i && !hidden; j++) {
                hidden = has_bar(figure, j) && figure->points[j].x == x && bars_meet(figure, i, j);
            }
        }
    }
    double shift = hidden ? fmin(0.016, room / (sharing + 1)) * (before - (sharing - 1) / 2.0) : 0;
    const double *range = figure->x_range;
    if (range[0] == range[1]) {
        return x + 0.1 * shift * (x != 0 ? x : 10);
    }
    return figure->axes.log_x ? x * pow(range[1] / range[0], shift)
                              : x + shift * (range[1] - range[0]);
}

static void write_data(FILE *out, const tek_figure *figure)
{
    fprintf(out, "# %s\n# %s\n# columns: %s; %s; its error; the first column as it is drawn\n",
            figure->title, figure->subject, figure->axes.x_label, figure->axes.y_label);
    for (int i = 0; i < figure->point_count; i++) {
        const tek_figure_point_entry *point = &figure->points[i];
        if (i == 0 || point->series != point[-1].series) {
            const char *title = figure->series[point->series].title;
            fprintf(out, "%s# index %d: %s\n", i > 0 ? "\n\n" : "", point->series,
                    *title ? title : "untitled");
        }
        fprintf(out, "%.12g %.12g %.6g %.12g\n", point->x, point->y, point->error,
                drawn_x(figure, i));
    }
}

static bool labels_meet(const tek_figure *figure, const tek_figure_tick_entry *a,
                        const tek_figure_tick_entry *b)
{
    double characters = tek_count_characters(a->label) + tek_count_characters(b->label) + 1;
    return fabs(x_place(figure, a->x) - x_place(figure, b->x)) < CHARACTER * characters / 2;
}

static void write_ticks(FILE *out, const tek_figure *figure, const tek_figure_tick_entry *ticks,
                        int count)
{
    const tek_figure_tick_entry *labelled[MOST_LABELS];
    int labels = 0;
    fputs("set xtics (", out);
    for (int i = 0; i < count; i++) {
        bool repeated = false, crowded = labels == MOST_LABELS;
        for (int j = 0; j < labels; j++) {
            repeated |= labelled[j]->x == ticks[i].x;
            crowded |= labels_meet(figure, labelled[j], &ticks[i]);
        }
        if (!crowded) {
            labelled[labels++] = &ticks[i];
        }
        if (!repeated) {
            fputs(i > 0 ? ", " : "", out);
            tek_write_gnuplot_string(out, crowded ? "" : ticks[i].label);
            fprintf(out, " %.12g", ticks[i].x);
        }
    }
    fputs(")\n", out);
}

/* Where the points lie at only a few integers, the ticks are put there. */
static bool write_ticks_at_points(FILE *out, const tek_figure *figure)
{
    tek_figure_tick_entry ticks[FEW_TICKS];
    char labels[FEW_TICKS][32];
    int count = 0;
    for (int i = 0; i < figure->point_count; i++) {
        double x = figure->points[i].x;
        bool known = !has_bar(figure, i);
        for (int j = 0; j < count; j++) {
            known |= ticks[j].x == x;
        }
        if (!known && (count == FEW_TICKS || x != round(x))) {
            return false;
        }
        if (!known) {
            snprintf(labels[count], sizeof labels[count], "%.12g", x);
            ticks[count] = (tek_figure_tick_entry){x, labels[count]};
            count++;
        }
    }
    if (count > 0) {
        write_ticks(out, figure, ticks, count);
    }
    return count > 0;
}

/* False if the x axis has no ticks of its own. */
static bool write_own_x_ticks(FILE *out, const tek_figure *figure)
{
    if (figure->tick_count > 0) {
        write_ticks(out, figure, figure->ticks, figure->tick_count);
        return true;
    }
    return (figure->axes.whole_x || figure->axes.log_x) && write_ticks_at_points(out, figure);
}

/* About five ticks, at multiples of 1, 2 or 5 times a power of ten. Very small and very large
 * numbers are labelled in units of a power of ten, whose exponent is returned. */
static double write_even_ticks(FILE *out, char axis, double low, double high, bool whole)
{
    const double least = (high - low) / (EVEN_TICKS - 1);
    const double decade = pow(10, floor(log10(least)));
    const double spacing = fmax(whole, decade * (least <= 2 * decade   ? 2
                                                 : least <= 5 * decade ? 5
                                                                       : 10));
    const double first = ceil(low / spacing), last = floor(high / spacing);
    const double size = floor(log10(fmax(1, fmax(-first, last)) * spacing) + 1e-12);
    const double exponent = size < -2 || size > 4 ? size : 0;
    const double step = spacing / pow(10, exponent);
    const int decimals = (int)fmin(12, fmax(0, ceil(-log10(step) - 1e-6)));
    /* Where long labels would meet on the x axis, every second one is left out. */
    const bool crowded = axis == 'x' && CHARACTER * (decimals + 4) > spacing / (high - low);
    fprintf(out, "set %ctics (", axis);
    for (int i = 0; i < EVEN_TICKS && first + i <= last; i++) {
        fputs(i > 0 ? ", '" : "'", out);
        if (!crowded || i % 2 == 0) {
            fprintf(out, "%.*f", decimals, (first + i) * step);
        }
        fprintf(out, "' %.12g", (first + i) * spacing);
    }
    fputs(")\n", out);
    return exponent;
}

static void write_axis(FILE *out, const tek_figure *figure, char axis)
{
    const tek_axes *axes = &figure->axes;
    const bool is_x = axis == 'x', log = is_x ? axes->log_x : axes->log_y;
    const double *range = is_x ? figure->x_range : figure->y_range;
    double low = log ? log10(range[0]) : range[0];
    double high = log ? log10(range[1]) : range[1];
    double size = fmax(fabs(low), fabs(high));
    double margin = high - low > 1e-9 * size ? 0.05 * (high - low) : size > 0 ? 0.05 * size : 0.5;
    low -= margin;
    high += margin;
    if (log && is_x) {
        fputs("set logscale x 2\n", out);
    } else if (log) {
        if (high - low < 2) { /* or it might have no labelled tick */
            low = floor(low);
            high = ceil(high);
        }
        fprintf(out, "set logscale y\nset format y '10^{%%T}'\n%s",
                high - low > 7 ? "unset mytics\n" : "");
    }
    fprintf(out, "set %crange [%.12g:%.12g]\n", axis, log ? pow(10, low) : low,
            log ? pow(10, high) : high);
    const bool has_ticks = (is_x && write_own_x_ticks(out, figure)) || log;
    const double exponent =
        has_ticks ? 0 : write_even_ticks(out, axis, low, high, is_x && axes->whole_x);
    fprintf(out, "set %clabel ", axis);
    tek_write_gnuplot_string(out, is_x ? axes->x_label : axes->y_label);
    if (exponent != 0) {
        fprintf(out, " . '  (×10^{%.0f})'", exponent);
    }
    fputc('\n', out);
}

static void write_series(FILE *out, const tek_figure *figure, int index, bool crowded)
{
    static const int filled_symbols[] = {7, 5, 9, 11, 13, 15, 7, 13};
    const tek_figure_series_entry *series = &figure->series[index];
    int symbol = filled_symbols[series->colour];
    fprintf(out, "    '%s.dat' index %d ", figure->name, index);
    if (series->style <= TEK_OPEN_POINTS) {
        fprintf(out, "using 4:2:3 with yerrorbars pointtype %d pointsize %g*scale",
                symbol - (series->style == TEK_OPEN_POINTS),
                (crowded ? 0.4 : 0.65) * (symbol > 7 ? 1.4 : 1)); /* those are drawn smaller */
    } else if (series->style == TEK_BAND) {
        fputs("using 1:($2-$3):($2+$3) with filledcurves", out);
    } else {
        fprintf(out, "using 1:2 with lines dashtype %d", series->style == TEK_LINE ? 1 : 2);
    }
    fprintf(out, " linecolor rgb '%s' title ", colours[series->colour]);
    tek_write_gnuplot_string(out, series->title);
    fputs(index + 1 < figure->series_count ? ", \\\n" : "\n", out);
}

/* A line too long for the figure gets smaller letters. */
static void write_title(FILE *out, const tek_figure *figure, const tek_mark *marks)
{
    const double room = 46; /* in characters */
    int length = tek_count_characters(figure->title);
    fputs("heading = ", out);
    tek_write_gnuplot_string(out, figure->title);
    for (int i = 0; marks[i].sign; i++) {
        if (figure->marks >> i & 1) {
            fprintf(out, " . ' (%s)'", marks[i].word);
            length += tek_count_characters(marks[i].word) + 3;
        }
    }
    fputs("\nsubject = ", out);
    tek_write_gnuplot_string(out, figure->subject);
    fprintf(out, "\nset title '{/*%.2f ' . heading . \"}\\n{/*%.2f \" . subject . '}'\n",
            fmin(1, room / (length + 1)),
            fmin(0.85, room / (tek_count_characters(figure->subject) + 1)));
}

static void write_script(FILE *out, const tek_figure *figure, const tek_mark *marks)
{
    int bars = 0;
    for (int i = 0; i < figure->point_count; i++) {
        bars += has_bar(figure, i);
    }
    fputs("reset\nset encoding utf8\n", out);
    write_title(out, figure, marks);
    fprintf(
        out,
        "set key below Left reverse samplen 2 width 1 height 1\nset tics nomirror\nset rmargin 3\n"
        "set grid linetype 1 linecolor rgb '#e8e8e8'\nset zero 1e-300\n"
        "set style fill transparent solid 0.2 noborder\n"
        "set pointintervalbox 0.01\nset bars %g\nset xtics offset 0,0.3\n"
        "set xlabel offset 0,0.8\n",
        bars > CROWDED ? 0 : 0.7);
    write_axis(out, figure, 'x');
    write_axis(out, figure, 'y');
    fprintf(out,
            "set terminal svg size 560,420 enhanced font 'sans-serif,14' background 'white'\n"
            "set output '%s.svg'\nscale = 1\nplot \\\n",
            figure->name);
    for (int index = 0; index < figure->series_count; index++) {
        write_series(out, figure, index, bars > CROWDED);
    }
}

static void write_pdf_commands(FILE *out, const tek_figure *figure)
{
    fprintf(
        out,
        "if (strstrt(GPVAL_TERMINALS, 'pdfcairo')) {\n"
        "    set terminal pdfcairo size 8.6cm,6.8cm enhanced font 'sans-serif,10.5' linewidth 0.8\n"
        "    set output '%s.pdf'\n    scale = 0.6\n    replot\n}\n",
        figure->name);
}

void tek_write_plot(tek_folder *folder, const tek_figure *figure, const tek_mark *marks)
{
    FILE *data = tek_folder_create(folder, figure->name, "dat");
    if (data) {
        write_data(data, figure);
        tek_folder_finish(folder, data);
    }
    FILE *script = tek_folder_create(folder, figure->name, "gp");
    if (script) {
        write_script(script, figure, marks);
        FILE *users = tek_folder_read(folder, figure->name, "pdf");
        if (users) {
            fclose(users);
        } else {
            write_pdf_commands(script, figure);
        }
        fputs("unset output\n", script);
        tek_folder_finish(folder, script);
    }
}
