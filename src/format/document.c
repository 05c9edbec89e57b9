#include "format/document.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "format/folder.h"

void tek_document_clear(tek_document *document)
{
    tek_arena_destroy(&document->arena);
    *document = (tek_document){0};
}

static void add_block(tek_document *document, tek_block block)
{
    tek_block *blocks =
        tek_arena_grow(&document->arena, document->blocks, document->count, sizeof *blocks);
    if (blocks) {
        block.shown = document->shown;
        document->blocks = blocks;
        blocks[document->count++] = block;
    }
}

void tek_document_add(tek_document *document, tek_block_kind kind, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *text = tek_arena_vtext(&document->arena, format, arguments);
    va_end(arguments);
    add_block(document, (tek_block){.kind = kind, .text = text});
}

void tek_document_section(tek_document *document, unsigned shown, const char *title)
{
    document->shown = shown;
    tek_document_add(document, TEK_SECTION, "%s", title);
}

void tek_document_end_fold(tek_document *document)
{
    add_block(document, (tek_block){.kind = TEK_FOLD_END});
}

tek_table *tek_document_table(tek_document *document, unsigned style, const char *title_format, ...)
{
    tek_table *table = tek_arena_take(&document->arena, 1, sizeof *table);
    table = table ? table : &document->spare_table;
    va_list arguments;
    va_start(arguments, title_format);
    *table = (tek_table){.title = tek_arena_vtext(&document->arena, title_format, arguments),
                         .style = style,
                         .arena = &document->arena,
                         .marks = document->marks};
    va_end(arguments);
    add_block(document, (tek_block){.kind = TEK_TABLE, .table = table});
    return table;
}

tek_figure *tek_document_figure(tek_document *document, tek_axes axes, const char *name_format, ...)
{
    char name[TEK_MAX_NAME];
    va_list arguments;
    va_start(arguments, name_format);
    vsnprintf(name, sizeof name - 16, name_format, arguments);
    va_end(arguments);
    for (char *at = name; *at; at++) {
        if (!isalnum((unsigned char)*at) && !strchr(".+-", *at)) {
            *at = '_';
        }
    }
    for (int i = 0; i < document->count; i++) {
        if (document->blocks[i].figure && strcmp(document->blocks[i].figure->name, name) == 0) {
            snprintf(name + strlen(name), 16, "-%d", document->count);
        }
    }
    tek_arena *arena = &document->arena;
    axes.x_label = tek_arena_text(arena, "%s", axes.x_label);
    axes.y_label = tek_arena_text(arena, "%s", axes.y_label);
    tek_figure *figure = tek_arena_take(arena, 1, sizeof *figure);
    figure = figure ? figure : &document->spare_figure;
    *figure = (tek_figure){.name = tek_arena_text(arena, "%s", name),
                           .title = "",
                           .subject = document->subject,
                           .axes = axes,
                           .arena = arena,
                           .x_range = {HUGE_VAL, -HUGE_VAL},
                           .y_range = {HUGE_VAL, -HUGE_VAL}};
    add_block(document, (tek_block){.kind = TEK_FIGURE, .figure = figure});
    return figure;
}

static bool is_content(const tek_block *block, unsigned place)
{
    bool filled = block->kind == TEK_TABLE    ? block->table->rows > 1
                  : block->kind == TEK_FIGURE ? block->figure->point_count && place == TEK_ON_PAGE
                                              : block->kind < TEK_SECTION;
    return filled && block->shown & place;
}

bool tek_document_shows(const tek_document *document, int block, unsigned place)
{
    const tek_block *blocks = document->blocks;
    if (blocks[block].kind < TEK_SECTION) {
        return is_content(&blocks[block], place);
    }
    int step = blocks[block].kind == TEK_FOLD_END ? -1 : 1;
    tek_block_kind other_end = blocks[block].kind == TEK_SECTION ? TEK_SECTION
                               : blocks[block].kind == TEK_FOLD  ? TEK_FOLD_END
                                                                 : TEK_FOLD;
    for (int i = block + step; i >= 0 && i < document->count && blocks[i].kind != other_end;
         i += step) {
        if (is_content(&blocks[i], place)) {
            return true;
        }
    }
    return false;
}
