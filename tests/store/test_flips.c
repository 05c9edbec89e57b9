/* One flipped bit, anywhere in a file, is refused as damage or changes nothing that is read. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "input/keys.h"
#include "store/checksum.h"
#include "store/links_reader.h"
#include "store/results.h"
#include "support/command.h"
#include "support/results_fixture.h"
#include "support/suite.h"

/* With 1, every bit is tried, which takes minutes. */
#ifndef STRIDE
#define STRIDE 211
#endif

typedef tek_status reading(uint64_t *digest, tek_error *error);

static void mix(uint64_t *digest, uint64_t word)
{
    *digest = tek_checksum_seed(0, (int64_t)(*digest + word));
}

static tek_status read_results(uint64_t *digest, tek_error *error)
{
    tek_results *results = NULL;
    tek_status status = tek_results_open(&results, "a.h5", error);
    if (status != TEK_OK) {
        return status;
    }
    for (int key = 0; key < tek_key_count(); key++) {
        tek_value value;
        tek_key_format(key, tek_results_parameters(results), &value);
        mix(digest, tek_text_checksum(value.text));
    }
    tek_unknown unknown;
    status = tek_results_find_unknown(results, &unknown, error);
    mix(digest, (uint64_t)unknown.count);
    mix(digest, (uint64_t)tek_results_run_id(results));
    mix(digest, tek_results_guard_failure(results) != NULL);
    for (int64_t index = 0; status == TEK_OK && index < tek_results_completed(results, 0);
         index++) {
        double row[1024];
        status = tek_results_read_row(results, 0, index, row, error);
        mix(digest, tek_measurement_checksum(0, index, row, tek_results_format(results)->width));
    }
    tek_results_close(results);
    return status;
}

static tek_status read_links(uint64_t *digest, tek_error *error)
{
    static tek_parameters parameters;
    if (parameters.n == 0) {
        parameters = fixture_parameters("N=4 k=1 order=4 trajectories=1 start=a.h5");
    }
    tek_links_reader reader;
    tek_status status = tek_links_open(&reader, parameters.start_file, &parameters, error);
    if (status == TEK_OK) {
        status = tek_links_verify(&reader, 0, error);
        mix(digest, (uint64_t)reader.label.run_id);
    }
    for (int mu = 0; mu < TEK_DIM; mu++) {
        for (tek_link_slab slab = {0, mu, 0, 0}; tek_links_next(&reader, &slab, &status, error);) {
            mix(digest, tek_measurement_checksum(0, 0, (double *)reader.coefficients, 2 * 5 * 16));
        }
    }
    tek_links_close(&reader);
    return status;
}

static void flip(long bit)
{
    FILE *file = fopen("a.h5", "r+b");
    fseek(file, bit / 8, SEEK_SET);
    const int byte = fgetc(file);
    fseek(file, bit / 8, SEEK_SET);
    fputc(byte ^ 1 << bit % 8, file);
    fclose(file);
}

/* Flips every `stride`-th bit of some bytes in turn, and returns how many flips were refused. */
static int try_flips(reading *read, long first, long end, long stride, bool must_be_same)
{
    tek_error error;
    uint64_t right = 0;
    assert_ok(read(&right, &error));
    int refused = 0;
    for (long bit = 8 * first; bit < 8 * end; bit += stride) {
        flip(bit);
        uint64_t found = 0;
        const tek_status status = read(&found, &error);
        if (status == TEK_OK) {
            ck_assert_msg(!must_be_same || found == right, "bit %ld goes unnoticed", bit);
        } else {
            ck_assert_msg(status == TEK_BAD_INPUT && strstr(error.message, "a.h5") &&
                              !strstr(error.message, "cannot read"),
                          "bit %ld: %s", bit, error.message);
            refused++;
        }
        flip(bit);
    }
    return refused;
}

static long python(const char *expression)
{
    return strtol(shell_ok("/usr/bin/python3 -c \"import h5py; f = h5py.File('a.h5'); "
                           "raw = open('a.h5', 'rb').read(); print(%s)\"",
                           expression)
                      .out,
                  NULL, 10);
}

START_TEST(no_flipped_bit_changes_what_is_read)
{
    shell_ok("cat \"$SOURCE\"/tests/data/format-3/spectral%s.h5 > a.h5", _i ? ".links" : "");
    struct stat facts;
    ck_assert_int_eq(stat("a.h5", &facts), 0);
    ck_assert_int_gt(try_flips(_i ? read_links : read_results, 0, facts.st_size, STRIDE, true),
                     facts.st_size / STRIDE);
}

START_TEST(every_bit_of_the_count_of_rows_is_checked)
{
    shell_ok("cat \"$SOURCE\"/tests/data/format-3/real.h5 > a.h5");
    const long at = python("f['completed'].id.get_offset()");
    ck_assert_int_eq(try_flips(read_results, at, at + 8, 1, true), 64);
}

/* HDF5 itself spins or crashes on some of these. The older formats have no checksums of texts. */
START_TEST(no_flipped_bit_among_the_texts_hangs_a_reader_of_any_format)
{
    shell_ok("cat \"$SOURCE\"/tests/data/format-%d/real.h5 > a.h5", _i);
    const long heap = python("raw.index(b'GCOL')");
    ck_assert_int_gt(try_flips(read_results, heap, heap + 480, _i == 3 ? 3 : 11, _i == 3), 0);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, no_flipped_bit_changes_what_is_read, 0, 2);
    tcase_add_test(tests, every_bit_of_the_count_of_rows_is_checked);
    tcase_add_loop_test(tests, no_flipped_bit_among_the_texts_hangs_a_reader_of_any_format, 1, 4);
}
