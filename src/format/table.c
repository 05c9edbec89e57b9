#include "format/table.h"

#include <math.h>
#include <string.h>

#include "format/escape.h"
#include "stats/notation.h"

enum { SHORT_TABLE = 25 }; /* rows, with the headings */

static void add_cell(tek_table *table, const char *text)
{
    int column = table->next_column;
    tek_cell *cells = tek_arena_grow(table->arena, table->cells, table->count, sizeof *cells);
    if (!cells || column == TEK_MAX_COLUMNS) {
        table->arena->failed = true;
        return;
    }
    table->cells = cells;
    cells[table->count++] = (tek_cell){text, table->next_column++};
    table->rows += column == 0;
    table->columns += column == table->columns;
    if (tek_count_characters(text) > table->widths[column]) {
        table->widths[column] = tek_count_characters(text);
    }
}

void tek_table_cell(tek_table *table, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_cell(table, tek_arena_vtext(table->arena, format, arguments));
    va_end(arguments);
}

void tek_table_blank(tek_table *table)
{
    add_cell(table, "");
}

void tek_table_number(tek_table *table, int digits, double value)
{
    tek_table_cell(table, isnan(value) ? "-" : "%.*g", digits, value);
}

void tek_table_estimate(tek_table *table, tek_estimate estimate, unsigned marks)
{
    const char *text = tek_arena_text(table->arena, "%s", tek_notate(estimate).text);
    for (int i = 0; table->marks[i].sign; i++) {
        if (marks >> i & 1) {
            text = tek_arena_text(table->arena, "%s%s", text, table->marks[i].sign);
        }
    }
    table->marks_used |= marks;
    add_cell(table, text);
}

void tek_table_headings(tek_table *table, ...)
{
    va_list texts;
    va_start(texts, table);
    for (const char *text; (text = va_arg(texts, const char *));) {
        tek_table_cell(table, "%s", text);
    }
    va_end(texts);
    tek_table_end_row(table);
}

void tek_table_end_row(tek_table *table)
{
    table->next_column = 0;
}

tek_cells tek_table_row(const tek_table *table, int begin)
{
    int end = begin + 1;
    while (end < table->count && table->cells[end].column > 0) {
        end++;
    }
    return (tek_cells){begin, end};
}

tek_cells tek_table_piece(const tek_table *table, int begin, int most)
{
    bool by_group = table->style & TEK_GROUPED && table->rows > SHORT_TABLE;
    int end = begin;
    for (int rows = 0; rows < most && end < table->count; rows++) {
        if (by_group && strcmp(table->cells[end].text, table->cells[begin].text) != 0) {
            break;
        }
        end = tek_table_row(table, end).end;
    }
    return (tek_cells){begin, end};
}
