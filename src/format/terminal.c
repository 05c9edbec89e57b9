/* A document as plain text. */
#include "base/error.h"
#include "format/document.h"
#include "format/escape.h"

static void write_line(FILE *out, const char *before, const char *text)
{
    fputs(before, out);
    tek_write_plain_text(out, text);
    fputc('\n', out);
}

/* Columns are aligned on the right. */
static void write_table(FILE *out, const tek_table *table)
{
    write_line(out, "", table->title);
    for (tek_cells row = {0}; row.end < table->count;) {
        row = tek_table_row(table, row.end);
        int blanks = 0; /* held back, so that no line ends in them */
        for (const tek_cell *cell = &table->cells[row.begin]; cell < &table->cells[row.end];
             cell++) {
            blanks += 2 + table->widths[cell->column] - tek_count_characters(cell->text);
            if (*cell->text) {
                fprintf(out, "%*s", blanks, "");
                tek_write_plain_text(out, cell->text);
                blanks = 0;
            }
        }
        fputc('\n', out);
    }
}

static void explain_marks(FILE *out, const tek_mark *marks, unsigned used)
{
    for (int i = 0; marks[i].sign; i++) {
        if (used >> i & 1) {
            fprintf(out, "  %s %s\n", marks[i].sign, marks[i].meaning);
        }
    }
}

tek_status tek_write_terminal(FILE *out, const tek_document *document, bool details,
                              tek_error *error)
{
    static const char *const verdicts[] = {[TEK_PARAGRAPH] = "",
                                           [TEK_OK_LINE] = "  ok     ",
                                           [TEK_NOTE_LINE] = "  note   ",
                                           [TEK_ALARM_LINE] = "  ALARM  "};
    if (document->arena.failed) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    const tek_block *previous = NULL;
    const char *heading = NULL;
    unsigned explained = 0;
    for (int i = 0; i < document->count; i++) {
        const tek_block *block = &document->blocks[i];
        if (block->kind == TEK_SECTION) {
            heading = block->text;
        }
        if (block->kind >= TEK_SECTION ||
            !tek_document_shows(document, i, details ? TEK_IN_DETAIL : TEK_IN_BRIEF)) {
            continue;
        }
        if (previous && (heading || block->table || previous->table)) {
            fputc('\n', out);
        }
        if (block->table) {
            write_table(out, block->table);
            explain_marks(out, document->marks, block->table->marks_used & ~explained);
            explained |= block->table->marks_used;
        } else {
            if (heading) {
                write_line(out, "", heading);
            }
            write_line(out, verdicts[block->kind], block->text);
        }
        previous = block;
        heading = NULL;
    }
    return TEK_OK;
}
