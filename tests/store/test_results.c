#include <stdlib.h>
#include <string.h>

#include "store/links.h"
#include "store/results_format.h"
#include "store/results_writer.h"
#include "support/command.h"
#include "support/results_fixture.h"
#include "support/runs.h"
#include "support/suite.h"

static void number_rows(const fixture_row *row, void *context)
{
    (void)context;
    row->wilson[5] = row->chain + I * (double)row->index;
    row->energy_violation[0] = 0.1;
    for (int mu = 0; mu < TEK_DIM; mu++) {
        row->polyakov[mu] = (double)(row->index + mu) / 512;
    }
}

static void write_sample(void)
{
    tek_parameters parameters =
        fixture_parameters("N=4 algorithm=ghmc lambda=0.7 loops=2x1 trajectories=400 chains=2");
    write_results("a.h5", &parameters, (int64_t[]){3, 300}, number_rows, NULL);
}

START_TEST(rows_and_keys_read_back_as_written)
{
    write_sample();
    tek_error error;
    tek_results *results = NULL;
    assert_ok(tek_results_open(&results, "a.h5", &error));
    ck_assert_double_eq(tek_results_parameters(results)->lambda, 0.7);
    ck_assert_int_eq(tek_results_parameters(results)->loops[0].r, 2);
    ck_assert_int_eq(tek_results_completed(results, 0), 3);
    ck_assert_ptr_null(tek_results_guard_failure(results));

    tek_complex wilson[2][TEK_PLANES];
    double polyakov[TEK_DIM];
    const tek_dataset *loops = tek_dataset_named(tek_results_format(results), "wilson");
    const tek_dataset *traces = tek_dataset_named(tek_results_format(results), "polyakov");
    assert_ok(tek_results_read_dataset(results, loops, 1, 298, 2, (double *)wilson, &error));
    assert_ok(tek_results_read_dataset(results, traces, 0, 2, 1, polyakov, &error));
    ck_assert(wilson[1][5] == 1 + I * 299.0);
    ck_assert_double_eq(polyakov[3], 5.0 / 512);
    ck_assert_int_eq(tek_results_read_dataset(results, loops, 0, 2, 2, (double *)wilson, &error),
                     TEK_BAD_INPUT);
    tek_results_close(results);
}

#define EDIT(code) "/usr/bin/python3 -c \"import h5py; f = h5py.File('a.h5', 'r+'); " code "\""

static const struct {
    const char *command, *cause;
} faults[] = {
    {"rm a.h5", "No such file"},
    {": > a.h5", "not a teknspt results file"},
    {"echo N = 16 > a.h5", "not a teknspt results file"},
    {"rm a.h5; mkdir a.h5", "a directory, not a teknspt results file"},
    {"rm a.h5; mkfifo a.h5", "not a teknspt results file"},
    {"cp \"$SOURCE\"/tests/data/format-1/real.h5.checkpoint a.h5", "not a teknspt results file"},
    {"truncate -s 20000 a.h5", "truncated"},
    {EDIT("f.attrs['format_version'] = 4"), "newer format 4"},
    {EDIT("f.attrs['chains'] = 3"), "/wilson"},
    {EDIT("f.attrs['N'] = [4, 4, 4]"), "damaged"},
    {EDIT("w = f.pop('wilson')[:]; f['wilson'] = w.view([('re', 'f8'), ('i', 'f8')])"), "/wilson"},
    {EDIT("w = f.pop('wilson')[:]; f['wilson'] = w.view([('r', 'f8'), ('im', 'f8')])"), "/wilson"},
    {EDIT("del f['checksums/polyakov']"), "/checksums/polyakov"},
    {EDIT("del f['checksums']"), "does not match its checksum"},
    {EDIT("del f['bounds']"), "/bounds/lower"},
    {EDIT("f['completed'][1] = 299"), "299 rows of chain 1, where /bounds wants more than 299"},
    {EDIT("f['completed'][0] = 4"), "4 rows of chain 0"},
    {EDIT("f['completed'][:] = f['bounds/lower'][:] = f['bounds/upper'][:] = 0"), "0 rows"},
    {EDIT("f['guard_failure'][0] = 64"), "/guard_failure does not match"},
    {EDIT("f.attrs['loops'] = '3x1'"), "its key loops = 3x1 does not match"},
    {EDIT("f.attrs.update(format_version=2, flow=[1, 2])"), "attribute flow cannot be read"},
    {EDIT("f.attrs['format_version'] = 2; f['completed'][1] = 301"), "/completed"},
    {EDIT("f.attrs['format_version'] = 2; f['completed'][0] = -1"), "/completed"},
};

START_TEST(a_bad_file_gets_one_line_that_names_it)
{
    write_sample();
    shell_ok("%s", faults[_i].command);
    tek_error error;
    tek_results *results = NULL;
    ck_assert_int_eq(tek_results_open(&results, "a.h5", &error), TEK_BAD_INPUT);
    assert_contains(error.message, "a.h5");
    assert_contains(error.message, faults[_i].cause);
    ck_assert_ptr_null(strchr(error.message, '\n'));
}

/* The first row of chain 1 that the reader refuses, or -1. It reads all rows at once. */
static int first_damaged_row(void)
{
    static double values[300 * 2 * TEK_PLANES];
    tek_error error;
    tek_results *results = NULL;
    assert_ok(tek_results_open(&results, "a.h5", &error));
    const tek_row_format *format = tek_results_format(results);
    int row = -1;
    for (int i = 0; row < 0 && i < format->count; i++) {
        if (tek_results_read_dataset(results, &format->datasets[i], 1, 0, 300, values, &error)) {
            assert_contains(error.message, "a.h5 is damaged");
            row = (int)strtol(strstr(error.message, "in row ") + 7, NULL, 10);
        }
    }
    tek_results_close(results);
    return row;
}

#define UNCHECKED(code) EDIT("del f['checksums']; f.attrs['format_version'] = 1; " code)

static const struct {
    const char *command;
    int row;
} damages[] = {
    {EDIT("f['accepted'][1, 299] = 0"), 299},
    {EDIT("f['polyakov'][1, 7, :2] *= -1"), 7},
    {EDIT("f['wilson'][1, 9] = f['wilson'][1, 9][:, ::-1]"), 9},
    {EDIT("f['wilson'][1, 8] = 0; f['checksums/wilson'][1, 8] = 0"), 8},
    {EDIT("[f[n].__setitem__((1, 5), f[n][1, 6]) for n in ('wilson', 'checksums/wilson')]"), 5},
    {EDIT("[f[n].__setitem__((1, 2), f[n][0, 2]) for n in ('wilson', 'checksums/wilson')]"), 2},
    {UNCHECKED("f['accepted'][1, 10:90] = 0; f['energy_violation'][1, 40:42] = 0"), -1},
    {UNCHECKED("f['energy_violation'][1, 40:104] = 0"), 40},
    {UNCHECKED("f['polyakov'][1, 50:66] = 0"), 50},
    {UNCHECKED("f['wilson'][1] = 0"), 0},
    {UNCHECKED("f['wilson'][1, 60, 0, 2] = 3e77"), 60},
    {UNCHECKED("f['accepted'][1, 70] = 0.5"), 70},
};

START_TEST(damage_is_found_in_the_row_where_it_begins)
{
    write_sample();
    ck_assert_int_eq(first_damaged_row(), -1);
    shell_ok("%s", damages[_i].command);
    ck_assert_int_eq(first_damaged_row(), damages[_i].row);
}

START_TEST(a_file_has_room_for_at_most_twice_its_rows_and_ends_exactly_full)
{
    tek_parameters parameters = fixture_parameters("N=4 trajectories=5e9 thermalization=1");
    int64_t capacity = tek_writer_capacity_for(&parameters, 0);
    ck_assert_int_lt(capacity, 128);
    while (capacity < 5000000001) {
        int64_t next = tek_writer_capacity_for(&parameters, capacity + 1);
        ck_assert(next >= 2 * capacity - 1 && next <= 2 * capacity);
        capacity = next;
    }
    ck_assert_int_eq(capacity, 5000000001);
}

/* Some bytes of a file are unused, and changing those must change nothing. */
START_TEST(no_flipped_bit_in_a_checkpoint_goes_unnoticed)
{
    shell_ok("cp \"$SOURCE\"/tests/data/format-1/real.h5* . && chmod u+w real*");
    tek_error warning;
    tek_error error;
    assert_ok(tek_export_links("real.h5", "good.h5", 1e6, &warning, &error));
    long size = strtol(shell_ok("stat -c %%s real.h5.checkpoint").out, NULL, 10);
    int noticed = 0;
    for (long offset = 0; offset < size; offset += 23) {
        damage_byte("real.h5.checkpoint", offset);
        if (tek_export_links("real.h5", "links.h5", 1e6, &warning, &error) == TEK_OK) {
            shell_ok("cmp links.h5 good.h5 && rm links.h5");
        } else {
            assert_contains(error.message, "no usable checkpoint");
            noticed++;
        }
        damage_byte("real.h5.checkpoint", offset);
    }
    ck_assert_int_gt(noticed, 8 * 16 * 16 / 23);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, rows_and_keys_read_back_as_written);
    tcase_add_loop_test(tests, a_bad_file_gets_one_line_that_names_it, 0,
                        sizeof faults / sizeof *faults);
    tcase_add_loop_test(tests, damage_is_found_in_the_row_where_it_begins, 0,
                        sizeof damages / sizeof *damages);
    tcase_add_test(tests, a_file_has_room_for_at_most_twice_its_rows_and_ends_exactly_full);
    tcase_add_test(tests, no_flipped_bit_in_a_checkpoint_goes_unnoticed);
}
