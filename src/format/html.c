/* A document as one page that needs no other file, with its figures and LaTeX tables beside it. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <teknspt/version.h>

#include "base/error.h"
#include "format/document.h"
#include "format/escape.h"
#include "format/gnuplot.h"
#include "format/latex.h"
#include "format/plot.h"

enum { LONGEST_NUMBER = 32 }; /* characters; anything longer may be broken across lines */

static const char style[] =
    "body{font:15px/1.45 system-ui,sans-serif;color:#1b1b1b;background:#fff;max-width:1140px;"
    "margin:1.5em auto;padding:0 1em;overflow-wrap:break-word}\n"
    "h1{font-size:1.5em}h2{font-size:1.2em;margin-top:1.6em;border-bottom:1px solid #ccc}\n"
    "h3{font-size:1em;margin:1em 0 0}\n"
    "nav a{margin-right:1em}a{color:#0b5cad}nav a,span{white-space:nowrap}\n"
    "p{max-width:60em;margin:.5em 0}\n"
    "table{border-collapse:collapse;font-variant-numeric:tabular-nums;font-size:14px;"
    "margin:.6em 0}\n"
    "th,td{padding:1px 7px;text-align:right;white-space:nowrap}\n"
    "td.long{white-space:normal;overflow-wrap:anywhere}\n"
    "tr:first-child{border-bottom:1px solid #555}tr:nth-child(even){background:#f3f5f7}\n"
    ".fine,.note,.alarm{border-left:4px solid #2e7d32;padding:.1em .6em;margin:.25em 0}\n"
    ".note{border-color:#999}.alarm{border-color:#c62828;background:#fdecea}\n"
    "summary{cursor:pointer;color:#0b5cad;margin:.3em 0}details details{margin-left:.5em}\n"
    "figure{display:inline-block;vertical-align:top;margin:.5em 0;width:560px;max-width:100%}\n"
    "svg{width:100%;height:auto}.mark{font-size:13px;color:#555}\n"
    "figcaption,footer{font-size:12px;color:#555;text-align:center}footer{margin-top:3em}\n";

static void write_element(FILE *out, const char *before, const char *text, const char *after)
{
    fputs(before, out);
    tek_write_html_text(out, text);
    fputs(after, out);
}

/* A browser would break a line inside -1.2(3)e-9, unless it is told not to. */
static void write_prose(FILE *out, const char *before, const char *text, const char *after)
{
    fputs(before, out);
    while (*text) {
        char word[PATH_MAX];
        size_t length = *text == ' ' ? 1 : strcspn(text, " ");
        length = length < sizeof word ? length : sizeof word - 1;
        snprintf(word, sizeof word, "%.*s", (int)length, text);
        bool number =
            length <= LONGEST_NUMBER && strpbrk(word, "0123456789") && strpbrk(word, "-+(/");
        write_element(out, number ? "<span>" : "", word, number ? "</span>" : "");
        text += length;
    }
    fputs(after, out);
}

/* On a screen too narrow for the table, each row goes on over several lines, and so do the
 * headings. To scroll sideways instead would show the first digits of a number as if it were all.
 */
static void write_narrow_style(FILE *out, const tek_table *table, int block)
{
    enum { CHARACTER = 9, PADDING = 14, MARGINS = 64, WIDEST_PAGE = 1140 }; /* in pixels */
    int width = MARGINS;
    for (int i = 0; i < table->columns; i++) {
        width += CHARACTER * table->widths[i] + PADDING;
    }
    fprintf(out,
            "@media(max-width:%dpx){.t%d tr{display:flex;flex-wrap:wrap}.t%d th{font-size:12px}",
            width > WIDEST_PAGE + MARGINS ? INT_MAX : width, block, block);
    for (int i = 0; i < table->columns; i++) {
        int characters = table->widths[i] < LONGEST_NUMBER ? table->widths[i] : LONGEST_NUMBER;
        fprintf(out, ".t%d tr>:nth-child(%d){width:%dpx}", block, i + 1, CHARACTER * characters);
    }
    fputs("}\n", out);
}

static void write_rows(FILE *out, const tek_table *table, tek_cells rows)
{
    const char *tag = rows.begin == 0 ? "th" : "td";
    for (int i = rows.begin; i < rows.end; i++) {
        const tek_cell *cell = &table->cells[i];
        fprintf(out, "%s<%s%s>", cell->column == 0 ? "<tr>" : "", tag,
                tek_count_characters(cell->text) > LONGEST_NUMBER ? " class=\"long\"" : "");
        tek_write_html_text(out, cell->text);
        fprintf(out, "</%s>%s", tag, i + 1 == rows.end || cell[1].column == 0 ? "</tr>\n" : "");
    }
}

/* Of a long table's groups, all but the first are folded. */
static void write_table(FILE *out, const tek_table *table, int block)
{
    bool folded = table->style & TEK_FOLDED;
    write_prose(out, folded ? "<details><summary>" : "<h3>", table->title,
                folded ? "</summary>\n" : "</h3>\n");
    tek_cells headings = tek_table_row(table, 0);
    for (tek_cells piece = headings; piece.end < table->count;) {
        piece = tek_table_piece(table, piece.end, INT_MAX);
        bool later = piece.begin > headings.end;
        if (later) {
            write_element(out, "<details><summary>", table->cells[0].text, " ");
            write_prose(out, "", table->cells[piece.begin].text, "</summary>\n");
        }
        fprintf(out, "<table class=\"t%d\">\n", block);
        write_rows(out, table, headings);
        write_rows(out, table, piece);
        fputs(later ? "</table></details>\n" : "</table>\n", out);
    }
    for (int i = 0; table->marks[i].sign; i++) {
        if (table->marks_used >> i & 1) {
            write_element(out, "<p class=\"mark\">", table->marks[i].sign, " ");
            write_element(out, "", table->marks[i].meaning, "</p>\n");
        }
    }
    fputs(folded ? "</details>\n" : "", out);
}

/* Every picture of gnuplot's uses the same ids, which must be unique within a page. */
static void copy_with_own_ids(FILE *out, const char *svg, int figure)
{
    static const char *const marks[] = {" id='", " id=\"", "href='#", "href=\"#", "url(#"};
    for (const char *at = svg; *at; at++) {
        fputc(*at, out);
        for (size_t i = 0; i < sizeof marks / sizeof *marks; i++) {
            size_t length = strlen(marks[i]);
            if (*at == marks[i][length - 1] && (size_t)(at - svg) >= length &&
                strncmp(at + 1 - length, marks[i], length) == 0) {
                fprintf(out, "f%d-", figure);
            }
        }
    }
}

static void write_figure(FILE *out, const tek_folder *folder, const char *name, int block)
{
    char *text = NULL;
    size_t size = 0;
    FILE *file = tek_folder_read(folder, name, "svg");
    const char *svg = file && getdelim(&text, &size, '\0', file) > 0 ? strstr(text, "<svg") : NULL;
    fputs("<figure>", out);
    if (svg && strstr(svg, "</svg>")) {
        copy_with_own_ids(out, svg, block);
    }
    fprintf(out, "<figcaption>%s (.pdf, .dat, .gp)</figcaption></figure>\n", name);
    free(text);
    if (file) {
        fclose(file);
    }
}

static void write_block(FILE *out, const tek_folder *folder, const tek_block *block, int number)
{
    static const char *const openings[] = {[TEK_PARAGRAPH] = "<p>",
                                           [TEK_OK_LINE] = "<p class=\"fine\">",
                                           [TEK_NOTE_LINE] = "<p class=\"note\">",
                                           [TEK_ALARM_LINE] = "<p class=\"alarm\"><b>Alarm:</b> "};
    switch (block->kind) {
    case TEK_TABLE:
        write_table(out, block->table, number);
        break;
    case TEK_FIGURE:
        write_figure(out, folder, block->figure->name, number);
        break;
    case TEK_SECTION:
        fprintf(out, "<h2 id=\"section-%d\">", number);
        write_element(out, "", block->text, "</h2>\n");
        break;
    case TEK_FOLD:
        write_prose(out, "<details><summary>", block->text, "</summary>\n");
        break;
    case TEK_FOLD_END:
        fputs("</details>\n", out);
        break;
    default:
        write_prose(out, openings[block->kind], block->text, "</p>\n");
    }
}

static bool is_shown(const tek_document *document, int block, tek_block_kind kind)
{
    return document->blocks[block].kind == kind && tek_document_shows(document, block, TEK_ON_PAGE);
}

/* Up to the end of the style, which may be added to. */
static void write_head(FILE *out, const char *title)
{
    fputs("<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
          out);
    write_element(out, "<title>", title, "</title>\n<style>\n");
    fputs(style, out);
}

static void write_index(FILE *out, const tek_folder *folder, const tek_document *document,
                        const char *notice)
{
    write_head(out, document->title);
    for (int i = 0; i < document->count; i++) {
        if (is_shown(document, i, TEK_TABLE)) {
            write_narrow_style(out, document->blocks[i].table, i);
        }
    }
    write_element(out, "</style>\n</head>\n<body>\n<h1>", document->title, "</h1>\n<nav>");
    for (int i = 0; i < document->count; i++) {
        if (is_shown(document, i, TEK_SECTION)) {
            fprintf(out, "<a href=\"#section-%d\">", i);
            write_element(out, "", document->blocks[i].text, "</a> ");
        }
    }
    fputs("</nav>\n", out);
    if (*notice) {
        write_element(out, "<p class=\"alarm\">", notice, "</p>\n");
    }
    for (int i = 0; i < document->count; i++) {
        if (tek_document_shows(document, i, TEK_ON_PAGE)) {
            write_block(out, folder, &document->blocks[i], i);
        }
    }
    write_element(out, "<footer>teknspt ", tek_version(), "</footer>\n</body>\n</html>\n");
}

/* After gnuplot has failed once, the other figures get only their data and scripts. */
static void draw_figures(tek_folder *folder, const tek_document *document, tek_error *notice)
{
    *notice->message = '\0';
    for (int i = 0; i < document->count; i++) {
        if (!is_shown(document, i, TEK_FIGURE)) {
            continue;
        }
        const tek_figure *figure = document->blocks[i].figure;
        tek_write_plot(folder, figure, document->marks);
        tek_error cause;
        if (folder->status == TEK_OK && !*notice->message &&
            tek_run_gnuplot(folder, figure->name, &cause) != TEK_OK) {
            tek_error_format(notice,
                             "%s, so the report lacks plots; its tables are whole, and `gnuplot "
                             "*.gp` in its folder draws each plot from its data",
                             cause.message);
        }
    }
}

tek_status tek_write_page(const char *folder, const tek_document *document, tek_error *notice,
                          tek_error *error)
{
    tek_folder opened;
    tek_status status = document->arena.failed ? tek_fail(error, TEK_FAILURE, "out of memory")
                                               : tek_folder_open(&opened, folder, error);
    if (status != TEK_OK) {
        return status;
    }
    tek_latex_file latex = {tek_folder_create(&opened, "table", "tex"), folder, document->subject,
                            0};
    for (int i = 0; latex.out && i < document->count; i++) {
        if (is_shown(document, i, TEK_TABLE) && document->blocks[i].table->style & TEK_IN_LATEX) {
            tek_write_latex_table(&latex, document->blocks[i].table);
        }
    }
    if (latex.out) {
        tek_folder_finish(&opened, latex.out);
    }
    draw_figures(&opened, document, notice);
    FILE *index = tek_folder_create(&opened, "index", "html");
    if (index) {
        write_index(index, &opened, document, notice->message);
        tek_folder_finish(&opened, index);
    }
    return tek_folder_close(&opened, error);
}

tek_status tek_write_contents(const char *folder, const char *title, const char *const *subfolders,
                              int count, tek_error *error)
{
    tek_folder opened;
    const tek_status status = tek_folder_open(&opened, folder, error);
    FILE *index = status == TEK_OK ? tek_folder_create(&opened, "index", "html") : NULL;
    if (index) {
        write_head(index, title);
        write_element(index, "</style>\n</head>\n<body>\n<h1>", title, "</h1>\n");
        for (int i = 0; i < count; i++) {
            fprintf(index, "<p><a href=\"%s/index.html\">%s</a></p>\n", subfolders[i],
                    subfolders[i]);
        }
        fputs("</body>\n</html>\n", index);
        tek_folder_finish(&opened, index);
    }
    return status == TEK_OK ? tek_folder_close(&opened, error) : status;
}
