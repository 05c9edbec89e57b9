/* What a command shows to people: sections of sentences, tables and figures. It is built once, and
 * then written to a terminal or as a page. No call that builds it fails; the writers report a lack
 * of memory.
 *
 *     tek_document document = {.title = "A study", .subject = "", .marks = marks};
 *     tek_document_section(&document, TEK_EVERYWHERE, "Results");
 *     tek_table *table = tek_document_table(&document, TEK_IN_LATEX, "Means");
 *     tek_table_headings(table, "mean", NULL);
 *     tek_table_estimate(table, mean, 0);
 *     tek_figure *figure = tek_document_figure(&document, (tek_axes){"x", "y"}, "history");
 *     tek_figure_series(figure, TEK_POINTS, 0, "rows");
 *     tek_figure_point(figure, x, y, error);
 *     status = tek_write_terminal(stdout, &document, false, &error);
 *     tek_document_clear(&document);
 */
#ifndef TEK_FORMAT_DOCUMENT_H
#define TEK_FORMAT_DOCUMENT_H

#include <stdio.h>
#include <teknspt/status.h>

#include "format/figure.h"
#include "format/table.h"

/* Where a part of a document is shown. A terminal shows no figures. */
enum {
    TEK_IN_BRIEF = 1,  /* a terminal, without the details */
    TEK_IN_DETAIL = 2, /* a terminal, with them */
    TEK_ON_PAGE = 4,
    TEK_IN_TERMINAL = TEK_IN_BRIEF | TEK_IN_DETAIL,
    TEK_AMONG_DETAILS = TEK_IN_DETAIL | TEK_ON_PAGE,
    TEK_EVERYWHERE = TEK_IN_TERMINAL | TEK_ON_PAGE
};

typedef enum {
    TEK_PARAGRAPH,
    TEK_OK_LINE, /* these three are paragraphs with a verdict in front */
    TEK_NOTE_LINE,
    TEK_ALARM_LINE,
    TEK_TABLE,
    TEK_FIGURE,
    TEK_SECTION,
    TEK_FOLD, /* on a page, a click on its text shows what lies between it and the next end */
    TEK_FOLD_END
} tek_block_kind;

typedef struct {
    tek_block_kind kind;
    unsigned shown;
    const char *text;
    tek_table *table;
    tek_figure *figure;
} tek_block;

typedef struct {
    const char *title;   /* of the page */
    const char *subject; /* what the data are of: every figure and LaTeX caption repeats it */
    const tek_mark *marks;
    unsigned shown; /* where the next blocks are shown; it may be changed at any point */

    tek_arena arena;
    tek_block *blocks;
    int count;
    tek_table spare_table; /* handed out when memory has run out */
    tek_figure spare_figure;
} tek_document;

void tek_document_clear(tek_document *document);

/* A heading, which also sets document->shown. Sections and folds with nothing in them are not
 * shown. A terminal leaves the heading out when a table follows, which has a title of its own. */
void tek_document_section(tek_document *document, unsigned shown, const char *title);

/* A paragraph, a line with a verdict, or the start of a fold. */
void tek_document_add(tek_document *document, tek_block_kind kind, const char *format, ...)
    TEK_FORMATTED(3);
void tek_document_end_fold(tek_document *document);

/* `style` is a sum of TEK_FOLDED, TEK_IN_LATEX and TEK_GROUPED. */
tek_table *tek_document_table(tek_document *document, unsigned style, const char *title_format, ...)
    TEK_FORMATTED(3);

/* The name is that of its files, so characters other than letters, digits and ".+-" become '_'.
 * A name that is taken gets a number. The labels are copied. */
tek_figure *tek_document_figure(tek_document *document, tek_axes axes, const char *name_format, ...)
    TEK_FORMATTED(3);

/* For the writers: whether this block has anything to show in this place. */
bool tek_document_shows(const tek_document *document, int block, unsigned place);

tek_status tek_write_terminal(FILE *out, const tek_document *document, bool details,
                              tek_error *error);

/* Writes index.html, table.tex and each figure's files into the folder, which it creates. Figures
 * that cannot be drawn are no failure: `notice` then holds a line for the user, and is otherwise
 * empty. */
tek_status tek_write_page(const char *folder, const tek_document *document, tek_error *notice,
                          tek_error *error);

/* An index.html that only leads to the pages in these subfolders, whose names are plain words. */
tek_status tek_write_contents(const char *folder, const char *title, const char *const *subfolders,
                              int count, tek_error *error);

#endif
