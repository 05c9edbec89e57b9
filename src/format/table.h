/* A table of a document, filled cell by cell. Its first row holds the headings, and a table that
 * has no other row is not shown. */
#ifndef TEK_FORMAT_TABLE_H
#define TEK_FORMAT_TABLE_H

#include "base/arena.h"
#include "stats/estimate.h"

/* A sign after a number, and the sentence that explains it under each table that uses it. A list of
 * marks ends with a null sign, and bit i of a set of marks stands for its entry i. */
typedef struct {
    const char *sign, *meaning;
    const char *word; /* for the title of a figure */
} tek_mark;

typedef struct {
    const char *text; /* UTF-8, with the signs of its marks */
    int column;
} tek_cell;

enum { TEK_MAX_COLUMNS = 160 };

/* A page shows a table unless it is folded, in which case a click on its title opens it. */
enum {
    TEK_FOLDED = 1,
    TEK_IN_LATEX = 2,
    TEK_GROUPED =
        4 /* rows with the same first cell belong together, and a long table is cut there */
};

typedef struct {
    const char *title;
    unsigned style;
    tek_arena *arena;
    const tek_mark *marks;
    unsigned marks_used;
    tek_cell *cells;
    int count, rows, columns;
    int next_column;
    int widths[TEK_MAX_COLUMNS]; /* in characters */
} tek_table;

/* Each of these adds a cell to the current row. */
void tek_table_cell(tek_table *table, const char *format, ...) TEK_FORMATTED(2);
void tek_table_blank(tek_table *table);
void tek_table_number(tek_table *table, int digits, double value); /* "-" for NaN */
void tek_table_estimate(tek_table *table, tek_estimate estimate, unsigned marks);

/* Adds cells from a list of texts that ends with NULL, and ends the row. */
void tek_table_headings(tek_table *table, ...) __attribute__((sentinel));

/* A row may be shorter than the others. */
void tek_table_end_row(tek_table *table);

/* For the writers: the cells from `begin` up to `end`, which are whole rows. */
typedef struct {
    int begin, end;
} tek_cells;

/* The row that begins at this cell. Row 0, the headings, begins at cell 0. */
tek_cells tek_table_row(const tek_table *table, int begin);

/* The rows from this cell on that are shown together. They are at most `most`, and in a grouped
 * table that is too long to show whole they are of one group. */
tek_cells tek_table_piece(const tek_table *table, int begin, int most);

#endif
