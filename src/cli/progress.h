/* A run's progress on standard error: a bar on a terminal, occasional lines in a job's log. */
#ifndef TEK_CLI_PROGRESS_H
#define TEK_CLI_PROGRESS_H

#include <teknspt/run.h>

typedef struct {
    bool is_terminal, bar_is_shown;
    double began, next_line;
    tek_progress latest;
} tek_meter;

tek_meter tek_meter_start(void);
void tek_meter_show(tek_meter *meter, const tek_progress *progress);

/* Takes the bar away, before anything else is printed. */
void tek_meter_clear(tek_meter *meter);

/* Why a job has stopped, such as "by a signal". */
const char *tek_reason_for(tek_run_ending ending);

/* A rough duration for people: "42 s", "7 min 05 s", "3 h 20 min", "12 d 4 h". */
typedef struct {
    char text[32];
} tek_rough_time;
tek_rough_time tek_rough_time_of(double seconds);

#endif
