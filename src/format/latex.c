#include "format/latex.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "format/escape.h"

enum { ROWS_ON_A_PAGE = 40 };

static void write_cell(FILE *out, const char *text)
{
    size_t length = strspn(text, "+-0123456789.()/");
    const char *rest = text + length;
    char *end = NULL;
    long exponent = *rest == 'e' ? strtol(rest + 1, &end, 10) : 0;
    if (!isdigit((unsigned char)text[*text == '-' || *text == '+'])) {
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

static void write_rows(FILE *out, const tek_table *table, tek_cells rows)
{
    for (int i = rows.begin; i < rows.end; i++) {
        write_cell(out, table->cells[i].text);
        fputs(i + 1 < rows.end && table->cells[i + 1].column > 0 ? " & " : " \\\\\n", out);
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

void tek_write_latex_table(FILE *out, const tek_table *table, const char *subject)
{
    tek_cells headings = tek_table_row(table, 0);
    for (tek_cells piece = headings; piece.end < table->count;) {
        piece = tek_table_piece(table, piece.end, ROWS_ON_A_PAGE);
        fprintf(out,
                "\n\\begin{table}[!htbp]\n\\footnotesize\\setlength{\\tabcolsep}{3pt}"
                "\\renewcommand{\\arraystretch}{1.15}\n"
                "\\centerline{%%\n\\begin{tabular}{*{%d}{r}}\n\\hline\n",
                table->columns);
        write_rows(out, table, headings);
        write_rows(out, table, piece);
        fputs("\\end{tabular}\n}\n", out);
        write_caption(out, table, subject);
        fputs("\\end{table}\n", out);
    }
}
