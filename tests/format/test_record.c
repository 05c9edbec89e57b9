#include <math.h>
#include <string.h>

#include "format/record.h"
#include "support/command.h"
#include "support/suite.h"

START_TEST(the_same_records_are_json_and_csv)
{
    tek_records records;
    tek_record top = tek_records_begin(&records);
    tek_put_integer(top, "N", 16);
    tek_put_integer(top, "order", 8);
    tek_record entry = tek_put_entry(top, "first");
    tek_put_integer(entry, "order", 2);
    tek_put_estimate(entry, "value", "error", (tek_estimate){0.1, NAN});
    tek_put_flag(entry, "fixed", true);
    tek_put_text(tek_put_list(entry, "alarms"), NULL, "drift");
    tek_put_text(tek_put_list(entry, "alarms"), NULL, "tails");
    tek_record powers = tek_put_list(tek_put_record(entry, "fit"), "powers");
    tek_put_number(powers, NULL, 1);
    tek_put_number(powers, NULL, 2.5);
    tek_put_text(tek_put_entry(top, "second"), "name", "a,\"b\"\033\x7f\xc2\x9b");

    char csv[512] = "", json[1024] = "";
    tek_error error;
    FILE *out = fmemopen(csv, sizeof csv, "w");
    assert_ok(tek_write_csv(out, &records, "first,absent,second",
                            "order,value,error,fixed,alarms,p=fit.powers.1,name,N", false, &error));
    fclose(out);
    out = fmemopen(json, sizeof json, "w");
    assert_ok(tek_write_json(out, &records, &error));
    fclose(out);
    tek_records_clear(&records);
    ck_assert_str_eq(csv, "order,value,error,fixed,alarms,p,name,N\n"
                          "2,0.1,,1,drift tails,2.5,,16\n"
                          "8,,,,,,\"a,\"\"b\"\"????\",16\n");
    assert_contains(json, "\"error\": null,\n   \"fixed\": true,");
    assert_contains(json, "\"a,\\\"b\\\"\\u001B\\u007f\\u009b\"");
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_same_records_are_json_and_csv);
}
