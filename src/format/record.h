/* What a command gives to scripts: records of named, typed fields, which may hold further records
 * and lists of them. They are built once, and then written as JSON or as CSV. Fields keep the order
 * in which they were put. No call that builds them fails; the writers report a lack of memory.
 *
 *     tek_records records;
 *     tek_record top = tek_records_begin(&records);
 *     tek_record entry = tek_put_entry(top, "means");
 *     tek_put_estimate(entry, "value", "error", mean);
 *     status = tek_write_csv(stdout, &records, "means", "value,error", false, &error);
 *     tek_records_clear(&records);
 */
#ifndef TEK_FORMAT_RECORD_H
#define TEK_FORMAT_RECORD_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <teknspt/status.h>

#include "stats/estimate.h"

typedef struct {
    struct json_t *top;
    bool failed;
} tek_records;

/* A record or a list. To add an item to a list, put it with a NULL name. */
typedef struct {
    struct json_t *node;
    tek_records *owner;
} tek_record;

tek_record tek_records_begin(tek_records *records);
void tek_records_clear(tek_records *records);

/* A number that is not finite is null. A text may hold any bytes, such as a file's name. */
void tek_put_number(tek_record record, const char *name, double value);
void tek_put_integer(tek_record record, const char *name, int64_t value);
void tek_put_flag(tek_record record, const char *name, bool value);
void tek_put_text(tek_record record, const char *name, const char *text);
void tek_put_estimate(tek_record record, const char *name, const char *error_name,
                      tek_estimate estimate);

tek_record tek_put_record(tek_record record, const char *name);

/* An empty list, in place of any field of this name. */
tek_record tek_put_new_list(tek_record record, const char *name);

/* The list of this name, which is begun if there is none yet. */
tek_record tek_put_list(tek_record record, const char *name);

/* A new record at the end of the list of this name. */
tek_record tek_put_entry(tek_record record, const char *list);

/* Makes one of the records of several parts, such as the fits at several couplings. A field on
 * which they agree stays. Their lists of records are joined, and each entry gains its part's other
 * plain fields; for CSV, its lists of words and numbers too. The list `parts` has the fields that
 * differ, part by part. The caller clears all the records. */
void tek_join_records(tek_records *joined, tek_records *const *parts, int count, bool for_csv);

tek_status tek_write_json(FILE *out, const tek_records *records, tek_error *error);

/* The same into a file, which a kill or a full disk leaves either old or new. */
tek_status tek_publish_json(const char *path, const tek_records *records, tek_error *error);

/* A line for each entry of the top record's `lists`. Both they and the `columns` are names between
 * commas. A column is a field of the entry or, if that has none, of the top record. The column
 * "heading=fit.errors.2" shows item 2 of the list "errors" in the record "fit".
 *
 * A flag is 0 or 1, a list of words or numbers has spaces between them, and anything else is empty.
 * For a spreadsheet, a text that begins like a formula gets an apostrophe in front. */
tek_status tek_write_csv(FILE *out, const tek_records *records, const char *lists,
                         const char *columns, bool for_spreadsheet, tek_error *error);

#endif
