/* Writing any bytes, such as a file's name, so that each format reads them as plain text. A byte
 * that is not UTF-8, or is a control character, comes out as '?'. */
#ifndef TEK_FORMAT_ESCAPE_H
#define TEK_FORMAT_ESCAPE_H

#include <stdbool.h>
#include <stdio.h>

/* For an element's content. The indices in Ŵ_ℓ, λ^ℓ and τ_int are set as such. */
void tek_write_html_text(FILE *out, const char *text);

/* For text mode, without packages. It knows the few symbols that the tables use. */
void tek_write_latex_text(FILE *out, const char *text);

/* With its quotes, inside which gnuplot substitutes nothing. */
void tek_write_gnuplot_string(FILE *out, const char *text);

/* For a cell, which the caller puts in quotes if it holds a comma or a quote. */
void tek_write_csv_text(FILE *out, const char *text);

/* Whether a spreadsheet would try to compute a cell with this text. */
bool tek_begins_like_formula(const char *text);

/* One line of valid UTF-8, for a terminal, a comment or JSON. */
void tek_write_plain_text(FILE *out, const char *text);

/* Of UTF-8 text. */
int tek_count_characters(const char *text);

#endif
