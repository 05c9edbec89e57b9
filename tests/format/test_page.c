#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "format/document.h"
#include "format/escape.h"
#include "format/latex.h"
#include "support/command.h"
#include "support/suite.h"

static void assert_written(void (*write)(FILE *, const char *), const char *text,
                           const char *expected)
{
    char buffer[256] = "";
    FILE *out = fmemopen(buffer, sizeof buffer, "w");
    write(out, text);
    fclose(out);
    ck_assert_str_eq(buffer, expected);
}

START_TEST(markup_in_a_name_stays_text)
{
    assert_written(tek_write_html_text, "<b>&'\"é", "&lt;b&gt;&amp;&#39;&quot;é");
    assert_written(tek_write_latex_text, "a_b%\\x{$}", "a\\_b\\%\\textbackslash{}x\\{\\$\\}");
    assert_written(tek_write_gnuplot_string, "it's\n`x`", "'it''s?`x`'");
    assert_written(tek_write_plain_text, "a\033b\xff\xc3 \xc0\x80\xed\xa0\x80λ", "a?b?? ?????λ");
}

static const tek_mark marks[] = {{"*", "Starred.", "star"}, {"!", "Doubtful.", "doubt"}, {0}};
static tek_error notice;

static tek_document new_document(void)
{
    return (tek_document){
        .title = "Title", .subject = "N = 4", .marks = marks, .shown = TEK_EVERYWHERE};
}

static const char *in_terminal(const tek_document *document, bool details)
{
    static char text[1024];
    FILE *out = fmemopen(text, sizeof text, "w");
    tek_error error;
    assert_ok(tek_write_terminal(out, document, details, &error));
    fclose(out);
    return text;
}

START_TEST(a_table_is_aligned_as_text_and_set_as_formulas_in_latex)
{
    tek_document document = new_document();
    tek_table *table = tek_document_table(&document, 0, "Means");
    tek_table_headings(table, "ℓ", "2x3", "", NULL);
    tek_table_cell(table, "10");
    tek_table_estimate(table, (tek_estimate){-1.2e-9, 4e-10}, 2);
    tek_table_number(table, 2, NAN);
    ck_assert_str_eq(in_terminal(&document, false),
                     "Means\n   ℓ          2x3\n  10  -1.2(4)e-9!  -\n  ! Doubtful.\n");
    char text[512] = "";
    FILE *out = fmemopen(text, sizeof text, "w");
    tek_write_latex_table(&(tek_latex_file){out, "./my_run/", document.subject, 0}, table);
    fclose(out);
    tek_document_clear(&document);
    assert_contains(text, "$\\ell$ & $2{\\times}$3 &  \\\\\n\\hline\n");
    assert_contains(text, "$10$ & $-1.2(4)\\times10^{-9}$! & - \\\\\n");
    assert_contains(text, "\\caption{Means. N = 4. !~Doubtful.}\n\\label{tab:my-run-1}");
}

START_TEST(each_part_is_shown_where_it_belongs_and_empty_ones_nowhere)
{
    tek_document document = new_document();
    tek_document_add(&document, TEK_PARAGRAPH, "It is -1.2(3)e-9 here.");
    tek_document_section(&document, TEK_AMONG_DETAILS, "Checks");
    tek_document_add(&document, TEK_ALARM_LINE, "Bad.");
    tek_document_section(&document, TEK_EVERYWHERE, "Hollow");
    tek_document_add(&document, TEK_FOLD, "Hollow");
    tek_table_headings(tek_document_table(&document, 0, "Hollow"), "heading", NULL);
    tek_document_figure(&document, (tek_axes){.x_label = "x", .y_label = "y"}, "Hollow");
    tek_document_end_fold(&document);
    tek_document_section(&document, TEK_ON_PAGE, "Page");
    tek_document_add(&document, TEK_PARAGRAPH, "Only there.");
    ck_assert_str_eq(in_terminal(&document, false), "It is -1.2(3)e-9 here.\n");
    ck_assert_str_eq(in_terminal(&document, true),
                     "It is -1.2(3)e-9 here.\n\nChecks\n  ALARM  Bad.\n");
    tek_error error;
    assert_ok(tek_write_page("report", &document, &notice, &error));
    tek_document_clear(&document);
    const char *page = shell_ok("cat report/index.html").out;
    assert_contains(page, "<p>It is <span>-1.2(3)e-9</span> here.</p>");
    assert_contains(page, "Only there.");
    ck_assert(!strstr(page, "Hollow") && !strstr(page, "</details>"));
}

START_TEST(a_long_table_is_cut_between_its_groups_and_to_fit_a_printed_page)
{
    tek_document document = new_document();
    tek_table *table = tek_document_table(&document, TEK_GROUPED | TEK_IN_LATEX, "Long");
    tek_table_headings(table, "loop", NULL);
    for (int row = 0; row < 60; row++) {
        tek_table_headings(table, row < 50 ? "first" : "second", NULL);
    }
    tek_error error;
    assert_ok(tek_write_page("report", &document, &notice, &error));
    tek_document_clear(&document);
    ck_assert_str_eq(
        shell_ok("grep -oE '^(loop|first|second)' report/table.tex | uniq -c | xargs").out,
        "1 loop 40 first 1 loop 10 first 1 loop 10 second\n");
    ck_assert_str_eq(shell_ok("grep '<summary>' report/index.html").out,
                     "<details><summary>loop second</summary>\n");
}

START_TEST(a_wide_table_goes_on_in_further_floats_that_name_the_rows_again)
{
    tek_document document = new_document();
    tek_table *table = tek_document_table(&document, TEK_IN_LATEX, "Wide");
    for (int row = 0; row < 2; row++) {
        tek_table_cell(table, "loop");
        tek_table_cell(table, "order");
        for (int column = 0; column < 100; column++) {
            tek_table_cell(table, "%d.%010d", row, column);
        }
        tek_table_end_row(table);
    }
    tek_error error;
    assert_ok(tek_write_page("report", &document, &notice, &error));
    tek_document_clear(&document);
    shell_ok("cd report && grep -o '1\\.[0-9]\\{10\\}' table.tex | cmp - <(seq -f 1.%%010g 0 99)");
    ck_assert_str_eq(shell_ok("cd report; for text in '^loop & order & $1' label clearpage; do "
                              "grep \"$text\" table.tex | sort -u | wc -l; done | xargs")
                         .out,
                     "20 20 1\n");
}

START_TEST(error_bars_that_would_meet_are_drawn_apart_with_ticks_at_the_points)
{
    tek_document document = new_document();
    tek_figure *figure = tek_document_figure(
        &document, (tek_axes){.x_label = "x", .y_label = "y", .whole_x = true}, "a/b");
    for (int i = 0; i < 2; i++) {
        tek_figure_series(figure, TEK_POINTS, i, "series");
        tek_figure_point(figure, 3, 1 + 0.1 * i, 0.1);
        tek_figure_point(figure, 13, 5 * i, 0.1);
    }
    figure = tek_document_figure(&document, figure->axes, "a b"); /* its files' name is taken */
    tek_figure_series(figure, TEK_POINTS, 0, "series");
    tek_figure_point(figure, 1, 1, 1);
    tek_error error;
    assert_ok(tek_write_page("report", &document, &notice, &error));
    tek_document_clear(&document);
    shell_ok("test -s report/a_b-1.pdf");
    ck_assert_str_eq(shell_ok("awk '/^[0-9]/ {print $1, $4}' report/a_b.dat | xargs").out,
                     "3 2.92 13 13 3 3.08 13 13\n");
    assert_contains(shell_ok("cat report/a_b.gp").out, "set xtics ('3' 3, '13' 13)");
    shell_ok("grep -q 'N = 4' report/a_b.svg");
}

/* The texts are those of either axis: its ticks, and what its label gains. */
static const struct {
    double from, to;
    const char *ticks, *factor;
} scales[] = {{3.5e-7, 5.5e-7, "3.5 4.0 4.5 5.0 5.5", " (×10-7)"},
              {0.00079581, 0.00079602, "7.9580 7.9585 7.9590 7.9595 7.9600", " (×10-4)"},
              {-4e12, 2e12, "-4 -2 0 2", " (×1012)"},
              {0, 0.00098, "0.0 0.2 0.4 0.6 0.8 1.0", " (×10-3)"},
              {0, 0.08, "0.00 0.02 0.04 0.06 0.08", ""},
              {0, 20000, "0 5000 10000 15000 20000", ""}};

/* The texts in report/plot.svg, on one line. */
static const char *drawn_texts(tek_document *document)
{
    tek_error error;
    assert_ok(tek_write_page("report", document, &notice, &error));
    tek_document_clear(document);
    return shell_ok("sed -n '/<text/,/<\\/g>/p' report/plot.svg | sed 's/<[^>]*>//g' | xargs").out;
}

START_TEST(very_small_and_very_large_numbers_are_labelled_in_a_power_of_ten)
{
    tek_document document = new_document();
    tek_figure *figure =
        tek_document_figure(&document, (tek_axes){.x_label = "x", .y_label = "y"}, "plot");
    tek_figure_series(figure, TEK_POINTS, 0, "series");
    tek_figure_point(figure, scales[_i].from, scales[_i].from, 0);
    tek_figure_point(figure, scales[_i].to, scales[_i].to, 0);
    char expected[256];
    snprintf(expected, sizeof expected, "%s %s y%s x%s ", scales[_i].ticks, scales[_i].ticks,
             scales[_i].factor, scales[_i].factor);
    const char *texts = drawn_texts(&document);
    assert_contains(texts, expected);
    snprintf(expected, sizeof expected, "\n%.12g %.12g 0 ", scales[_i].to, scales[_i].to);
    assert_contains(shell_ok("cat report/plot.dat").out, expected);
}

START_TEST(a_logarithmic_axis_and_one_with_its_own_ticks_get_no_factor)
{
    tek_document document = new_document();
    tek_figure *figure = tek_document_figure(
        &document, (tek_axes){.x_label = "x", .y_label = "y", .log_y = true}, "plot");
    tek_figure_series(figure, TEK_POINTS, 0, "series");
    tek_figure_point(figure, 1e-4, 2e-8, 0);
    tek_figure_point(figure, 4e-4, 3e-8, 0);
    tek_figure_tick(figure, 1e-4, "100");
    tek_figure_tick(figure, 4e-4, "50");
    const char *texts = drawn_texts(&document);
    assert_contains(texts, "10-8 10-7 100 50 y x series");
}

static tek_status write_page(const char *folder, const char *plot_name, tek_error *error)
{
    tek_document document = new_document();
    tek_table *table = tek_document_table(&document, TEK_IN_LATEX, "Caption");
    tek_table_headings(table, "heading", NULL);
    tek_table_cell(table, "cell");
    for (int copy = 0; copy < 2; copy++) {
        tek_axes axes = {.x_label = "abscissa", .y_label = "ordinate"};
        tek_figure *figure = tek_document_figure(&document, axes, "%s%d", plot_name, copy);
        tek_figure_series(figure, TEK_LINE, 0, "empty");
        tek_figure_point(figure, 1, NAN, 0);
        tek_figure_series(figure, copy ? TEK_BAND : TEK_POINTS, 1, "tiny");
        tek_figure_point(figure, 0, 1e-20, 1e-20);
        tek_figure_point(figure, 10, 8e-20, 2e-20);
    }
    tek_status status = tek_write_page(folder, &document, &notice, error);
    tek_document_clear(&document);
    return status;
}

START_TEST(a_page_holds_its_plots_with_unique_ids)
{
    tek_error error;
    assert_ok(write_page("a/b", "plot", &error));
    ck_assert_str_eq(notice.message, "");
    ck_assert_str_eq(shell_ok("grep -c '<svg' a/b/index.html").out, "2\n");
    ck_assert_str_eq(shell_ok("grep -o \" id=.[^ >]*\" a/b/index.html | sort | uniq -d").out, "");
    const char *script = shell_ok("cat a/b/plot0.gp").out;
    assert_contains(script, "set yrange [-5e-21:1.05e-19]");
    ck_assert_ptr_null(strstr(script, "empty"));
    ck_assert_str_eq(shell_ok("cd a/b && rm *.svg *.pdf && gnuplot *.gp && ls *.pdf *.svg").out,
                     "plot0.pdf\nplot0.svg\nplot1.pdf\nplot1.svg\n");
}

START_TEST(without_gnuplot_all_else_is_written)
{
    char *path = strdup(shell_ok("printf %%s \"$PATH\"").out);
    setenv("PATH", "/nonexistent", 1);
    tek_error error;
    assert_ok(write_page("report", "plot", &error));
    setenv("PATH", path, 1);
    free(path);
    assert_contains(notice.message, "gnuplot was not found");
    const char *page = shell_ok("cat report/index.html").out;
    assert_contains(page, "gnuplot was not found");
    assert_contains(page, "<th>heading</th>");
    shell_ok("cd report && test -s table.tex -a -s plot1.dat -a -s plot1.gp");
}

START_TEST(a_failing_gnuplot_is_quoted)
{
    shell_ok("mkdir -p report/plot0.svg");
    tek_error error;
    assert_ok(write_page("report", "plot", &error));
    assert_contains(notice.message, "gnuplot failed on plot0.gp");
    assert_contains(notice.message, "Is a directory");
}

START_TEST(a_second_report_replaces_the_first_and_nothing_else)
{
    tek_error error;
    assert_ok(write_page("report", "old", &error));
    shell_ok("cd report && cp old0.gp mine.gp && echo 1 | tee notes.dat >new1.pdf");
    assert_ok(write_page("report", "new", &error));
    assert_ok(write_page("report", "new", &error));
    ck_assert_str_eq(shell_ok("cat report/new1.pdf").out, "1\n");
    ck_assert_str_eq(shell_ok("cd report && LC_ALL=C && echo *").out,
                     "index.html mine.gp new0.dat new0.gp new0.pdf new0.svg new1.dat new1.gp "
                     "new1.pdf new1.svg notes.dat table.tex\n");
}

START_TEST(a_users_file_is_never_overwritten)
{
    const char *name = _i ? "table.tex" : "index.html";
    shell_ok("mkdir report && echo mine > report/%s", name);
    tek_error error;
    ck_assert_int_eq(write_page("report", "plot", &error), TEK_BAD_INPUT);
    assert_contains(error.message, name);
    ck_assert_str_eq(shell_ok("cat report/%s", name).out, "mine\n");
}

START_TEST(a_folder_that_cannot_be_made_is_bad_input)
{
    shell_ok("touch file");
    tek_error error;
    ck_assert_int_eq(write_page("file/report", "plot", &error), TEK_BAD_INPUT);
    assert_contains(error.message, "'file/report': Not a directory");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, markup_in_a_name_stays_text);
    tcase_add_test(tests, a_table_is_aligned_as_text_and_set_as_formulas_in_latex);
    tcase_add_test(tests, a_page_holds_its_plots_with_unique_ids);
    tcase_add_test(tests, without_gnuplot_all_else_is_written);
    tcase_add_test(tests, a_failing_gnuplot_is_quoted);
    tcase_add_test(tests, a_second_report_replaces_the_first_and_nothing_else);
    tcase_add_loop_test(tests, a_users_file_is_never_overwritten, 0, 2);
    tcase_add_test(tests, a_folder_that_cannot_be_made_is_bad_input);
    tcase_add_test(tests, each_part_is_shown_where_it_belongs_and_empty_ones_nowhere);
    tcase_add_test(tests, a_long_table_is_cut_between_its_groups_and_to_fit_a_printed_page);
    tcase_add_test(tests, a_wide_table_goes_on_in_further_floats_that_name_the_rows_again);
    tcase_add_test(tests, error_bars_that_would_meet_are_drawn_apart_with_ticks_at_the_points);
    tcase_add_loop_test(tests, very_small_and_very_large_numbers_are_labelled_in_a_power_of_ten, 0,
                        sizeof scales / sizeof *scales);
    tcase_add_test(tests, a_logarithmic_axis_and_one_with_its_own_ticks_get_no_factor);
}
