#include "format/latex.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "format/escape.h"

enum {
    LINES_ON_A_PAGE = 40,
    PAGE_WIDTH = 345, /* in points */
    STEPS_IN_A_LINE = 12,
    WAITING_FLOATS = 12 /* LaTeX gives up when 18 wait for a page, or 52 in newer versions */
};

/* The steps of a path such as +1+2-1-2, or 0 for any other text. */
static int count_steps(const char *text)
{
    int steps = 0;
    for (; (*text == '+' || *text == '-') && isdigit((unsigned char)text[1]); text += 2) {
        steps++;
    }
    return *text || steps < 2 ? 0 : steps;
}

static void write_path(FILE *out, const char *text)
{
    fputs("\\shortstack[r]{$", out);
    for (int step = 0; *text; step++, text += 2) {
        fprintf(out, "%s{%c}%c", step > 0 && step % STEPS_IN_A_LINE == 0 ? "$\\\\$" : "", text[0],
                text[1]);
    }
    fputs("$}", out);
}

/* In points, at \footnotesize. */
static double width_of(const char *text)
{
    if (count_steps(text) > 0) {
        return 10.9 * fmin(count_steps(text), STEPS_IN_A_LINE);
    }
    double width = 0;
    for (const char *c = text; *c; c++) {
        const bool is_exponent = *c == 'e' && c > text && c[1] && strchr("+-123456789", c[1]);
        width += is_exponent                  ? 19
                 : strchr(".,()! ", *c)       ? 3.1
                 : isdigit((unsigned char)*c) ? 4.3
                 : (*c & 0xc0) != 0x80        ? 5.5
                                              : 0;
    }
    return width;
}

static void write_cell(FILE *out, const char *text)
{
    size_t length = strspn(text, "+-0123456789.()/");
    const char *rest = text + length;
    char *end = NULL;
    long exponent = *rest == 'e' ? strtol(rest + 1, &end, 10) : 0;
    if (count_steps(text) > 0) {
        write_path(out, text);
    } else if (!isdigit((unsigned char)text[*text == '-' || *text == '+'])) {
        tek_write_latex_text(out, text);
    } else if (end && end > rest + 1 && !isalnum((unsigned char)*end)) {
        fprintf(out, "$%.*s\\times10^{%ld}$", (int)length, text, exponent);
        tek_write_latex_text(out, end);
    } else if (*rest == 'x' && isdigit((unsigned char)rest[1])) {
        fprintf(out, "$%.*s{\\times}$", (int)length, text);
        tek_write_latex_text(out, rest + 1);
    } else {
        fprintf(out, "$%.*s$", (int)length, text);
        tek_write_latex_text(out, rest);
    }
}

/* The columns of one float: the first `keys`, which name the rows, and `begin` up to `end`. */
typedef struct {
    int keys, begin, end;
} column_range;

static void write_rows(FILE *out, const tek_table *table, tek_cells rows, column_range columns)
{
    for (int i = rows.begin; i < rows.end; i++) {
        const int column = table->cells[i].column;
        if (column < columns.keys || (column >= columns.begin && column < columns.end)) {
            fputs(column > 0 ? " & " : "", out);
            write_cell(out, table->cells[i].text);
        }
        fputs(i + 1 < rows.end && table->cells[i + 1].column > 0 ? "" : " \\\\\n", out);
    }
    fputs("\\hline\n", out);
}

static void write_caption(FILE *out, const tek_table *table, const char *subject)
{
    fputs("\\caption{", out);
    tek_write_latex_text(out, table->title);
    fputs(". ", out);
    tek_write_latex_text(out, subject);
    fputs(*subject ? "." : "", out);
    for (int i = 0; table->marks[i].sign; i++) {
        if (table->marks_used >> i & 1) {
            fputc(' ', out);
            tek_write_latex_text(out, table->marks[i].sign);
            fputc('~', out);
            tek_write_latex_text(out, table->marks[i].meaning);
        }
    }
    fputs("}\n", out);
}

static void write_label(tek_latex_file *file)
{
    fputs("\\label{tab:", file->out);
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    for (const char *c = file->name; *c;) {
        const int length = (int)strspn(c, plain);
        fprintf(file->out, "%.*s%s", length, c, length > 0 ? "-" : "");
        c += length > 0 ? length : 1;
    }
    fprintf(file->out, "%d}\n", ++file->floats);
}

static void write_float(tek_latex_file *file, const tek_table *table, tek_cells rows,
                        column_range columns)
{
    FILE *out = file->out;
    fputs(file->floats > 0 && file->floats % WAITING_FLOATS == 0 ? "\n\\clearpage\n" : "", out);
    fprintf(out,
            "\n\\begin{table}[!htbp]\n\\centering\\footnotesize\\setlength{\\tabcolsep}{3pt}"
            "\\renewcommand{\\arraystretch}{1.15}\n"
            "\\begin{tabular}{*{%d}{r}}\n\\hline\n",
            columns.keys + columns.end - columns.begin);
    write_rows(out, table, tek_table_row(table, 0), columns);
    write_rows(out, table, rows, columns);
    fputs("\\end{tabular}\n", out);
    write_caption(out, table, file->subject);
    write_label(file);
    fputs("\\end{table}\n", out);
}

static void widen(double *widths, const tek_table *table, tek_cells rows)
{
    for (int i = rows.begin; i < rows.end; i++) {
        double *width = &widths[table->cells[i].column];
        *width = fmax(*width, width_of(table->cells[i].text) + 6);
    }
}

/* Columns that do not fit go on in the next float. That repeats the first column, and the second
 * if it is as narrow as an order or a time. */
static void write_piece(tek_latex_file *file, const tek_table *table, tek_cells rows)
{
    double widths[TEK_MAX_COLUMNS] = {0};
    widen(widths, table, tek_table_row(table, 0));
    widen(widths, table, rows);
    const int keys = table->columns > 1 && table->widths[1] <= 6 ? 2 : 1;
    column_range columns = {keys, keys, keys};
    do {
        double width = widths[0] + (keys == 2 ? widths[1] : 0);
        for (columns.begin = columns.end; columns.end < table->columns; columns.end++) {
            width += widths[columns.end];
            if (width > PAGE_WIDTH && columns.end > columns.begin) {
                break;
            }
        }
        write_float(file, table, rows, columns);
    } while (columns.end < table->columns);
}

void tek_write_latex_table(tek_latex_file *file, const tek_table *table)
{
    int lines = 1; /* of the tallest row */
    for (int i = 0; i < table->count; i++) {
        const int needed = (count_steps(table->cells[i].text) - 1) / STEPS_IN_A_LINE + 1;
        lines = needed > lines ? needed : lines;
    }
    for (tek_cells piece = tek_table_row(table, 0); piece.end < table->count;) {
        piece = tek_table_piece(table, piece.end, LINES_ON_A_PAGE / lines);
        write_piece(file, table, piece);
    }
}
