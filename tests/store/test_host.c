/* The store within a program that has its own use for HDF5, on a machine that can fail. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <unistd.h>

#include "store/links.h"
#include "store/results.h"
#include "support/command.h"
#include "support/runs.h"
#include "support/suite.h"

static void copy_run(void)
{
    enter_scratch_folder();
    shell_ok(
        "for s in h5 h5.checkpoint; do cat \"$SOURCE\"/tests/data/format-3/real.$s > a.$s; done");
}

static tek_status read_a_row(tek_error *error)
{
    tek_results *results = NULL;
    double row[256];
    tek_status status = tek_results_open(&results, "a.h5", error);
    if (status == TEK_OK) {
        status = tek_results_read_row(results, 0, 1, row, error);
    }
    tek_results_close(results);
    return status;
}

static herr_t count_failure(hid_t stack, void *count)
{
    (void)stack;
    return ++*(int *)count;
}

START_TEST(the_callers_handler_is_kept_and_hears_only_of_its_own_failures)
{
    int failures = 0;
    H5Eset_auto2(H5E_DEFAULT, count_failure, &failures);
    unsetenv("HDF5_USE_FILE_LOCKING");
    tek_error warning;
    tek_error error;
    assert_ok(tek_export_links("a.h5", "links.h5", 1e6, &warning, &error));
    damage_byte("a.h5", 100);
    ck_assert_int_eq(read_a_row(&error), TEK_BAD_INPUT);
    ck_assert_int_eq(failures, 0);
    H5Fopen("missing.h5", H5F_ACC_RDONLY, H5P_DEFAULT);
    ck_assert_int_eq(failures, 1);
    ck_assert_ptr_null(getenv("HDF5_USE_FILE_LOCKING"));
}

START_TEST(a_file_that_the_caller_has_open_can_be_read)
{
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fclose_degree(access, _i == 2 ? H5F_CLOSE_STRONG : H5F_CLOSE_DEFAULT);
    hid_t file = H5Fopen("a.h5", _i == 1 ? H5F_ACC_RDWR : H5F_ACC_RDONLY, access);
    tek_error error;
    assert_ok(read_a_row(&error));

    hid_t attribute = H5Aopen(file, "algorithm", H5P_DEFAULT);
    char *text = NULL;
    ck_assert_int_ge(H5Aread(attribute, H5Aget_type(attribute), &text), 0);
    ck_assert_str_eq(text, "ghmc");
}

static void use_up_descriptors(void)
{
    const rlim_t next = (rlim_t)open("/dev/null", O_RDONLY) + 1;
    struct rlimit limit;
    getrlimit(RLIMIT_NOFILE, &limit);
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){next, limit.rlim_max});
}

static void lock_the_file(void)
{
    setenv("HDF5_USE_FILE_LOCKING", "TRUE", 1);
    ck_assert_int_eq(flock(open("a.h5", O_RDONLY), LOCK_EX), 0);
}

static void use_a_filter_of_h5py(void)
{
    shell_ok("/usr/bin/python3 -c \"import h5py; f = h5py.File('a.h5', 'r+'); "
             "f.create_dataset('wilson', data=f.pop('wilson')[:], compression='lzf', "
             "chunks=(1, 4, 2, 6, 1)); f['wilson'][0, 0] = 0\"");
}

static void lose_the_file_with_the_rows(void)
{
    shell_ok("/usr/bin/python3 -c \"import h5py; f = h5py.File('a.h5', 'r+'); "
             "f.create_dataset('wilson', data=f.pop('wilson')[:], external='rows')\" && rm rows");
}

static const struct {
    void (*arrange)(void);
    tek_status status;
    const char *cause;
} hindrances[] = {{use_up_descriptors, TEK_FAILURE, "Too many open files"},
                  {lock_the_file, TEK_BAD_INPUT, "has locked it"},
                  {use_a_filter_of_h5py, TEK_BAD_INPUT, "filter 'lzf'"},
                  {lose_the_file_with_the_rows, TEK_BAD_INPUT, "external"}};

START_TEST(a_failure_that_is_not_damage_is_named_by_its_cause)
{
    struct rlimit before;
    getrlimit(RLIMIT_NOFILE, &before);
    hindrances[_i].arrange();
    tek_error error;
    const tek_status status = read_a_row(&error);
    setrlimit(RLIMIT_NOFILE, &before);
    ck_assert_int_eq(status, hindrances[_i].status);
    assert_contains(error.message, "cannot read a.h5: ");
    assert_contains(error.message, hindrances[_i].cause);
    ck_assert_ptr_null(strstr(error.message, "damaged"));
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, copy_run, leave_scratch_folder);
    tcase_add_test(tests, the_callers_handler_is_kept_and_hears_only_of_its_own_failures);
    tcase_add_loop_test(tests, a_file_that_the_caller_has_open_can_be_read, 0, 3);
    tcase_add_loop_test(tests, a_failure_that_is_not_damage_is_named_by_its_cause, 0,
                        sizeof hindrances / sizeof *hindrances);
}
