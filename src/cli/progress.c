#include "cli/progress.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"

enum { BAR_WIDTH = 20, FIRST_LINE_SECONDS = 5, MOST_SECONDS_BETWEEN_LINES = 900 };

static bool parent_link_has(const char *link, const char *word)
{
    char path[64];
    char target[512] = "";
    snprintf(path, sizeof path, "/proc/%ld/%s", (long)getppid(), link);
    return readlink(path, target, sizeof target - 1) > 0 && strstr(target, word);
}

/* Under mpirun a rank writes to a pipe, and it is the launcher that has the terminal. */
static bool writes_to_terminal(void)
{
    const char *kind = getenv("TERM");
    if (kind && strcmp(kind, "dumb") == 0) {
        return false;
    }
    bool launched = parent_link_has("exe", "/orterun") || parent_link_has("exe", "/prte");
    return isatty(STDERR_FILENO) || (launched && (parent_link_has("fd/2", "/dev/pts/") ||
                                                  parent_link_has("fd/2", "/dev/tty")));
}

tek_meter tek_meter_start(void)
{
    double now = tek_seconds();
    return (tek_meter){
        .is_terminal = writes_to_terminal(), .began = now, .next_line = now + FIRST_LINE_SECONDS};
}

const char *tek_reason_for(tek_run_ending ending)
{
    static const char *const reasons[] = {[TEK_RUN_STOP_REQUESTED] = "by a signal",
                                          [TEK_RUN_STOP_FILE] = "by the stop file",
                                          [TEK_RUN_OUT_OF_TIME] = "for the walltime"};
    return reasons[ending];
}

tek_rough_time tek_rough_time_of(double seconds)
{
    tek_rough_time rough;
    char *text = rough.text;
    double s = round(seconds);
    if (s < 60) {
        snprintf(text, sizeof rough.text, "%.0f s", s);
    } else if (s < 3600) {
        snprintf(text, sizeof rough.text, "%.0f min %02.0f s", floor(s / 60), fmod(s, 60));
    } else if (s < 86400) {
        snprintf(text, sizeof rough.text, "%.0f h %02.0f min", floor(s / 3600),
                 floor(fmod(s, 3600) / 60));
    } else {
        snprintf(text, sizeof rough.text, "%.0f d %.0f h", floor(s / 86400),
                 floor(fmod(s, 86400) / 3600));
    }
    return rough;
}

static void describe(char *text, size_t size, const tek_progress *progress)
{
    bool is_known = progress->seconds_left >= 0;
    snprintf(text, size, "%3.0f%%  %.0f of %.0f rows%s%s%s",
             floor(100 * progress->rows_done / progress->rows_wanted), progress->rows_done,
             progress->rows_wanted, is_known ? ", " : "",
             is_known ? tek_rough_time_of(progress->seconds_left).text : "",
             is_known ? " left" : "");
}

/* The lines of a log grow rarer as the job goes on. */
void tek_meter_show(tek_meter *meter, const tek_progress *progress)
{
    meter->latest = *progress;
    char text[128];
    describe(text, sizeof text, progress);
    double now = tek_seconds();
    if (meter->is_terminal) {
        char bar[BAR_WIDTH + 1] = "";
        memset(bar, '#',
               (size_t)(BAR_WIDTH * fmin(1, progress->rows_done / progress->rows_wanted)));
        fprintf(stderr, "\r[%-*s] %.56s\033[K", BAR_WIDTH, bar, text);
        meter->bar_is_shown = true;
    } else if (now >= meter->next_line) {
        fprintf(stderr, "%s, after %s\n", text, tek_rough_time_of(now - meter->began).text);
        meter->next_line = now + fmin(now - meter->began, MOST_SECONDS_BETWEEN_LINES);
    }
}

void tek_meter_clear(tek_meter *meter)
{
    if (meter->bar_is_shown) {
        fputs("\r\033[K", stderr);
        meter->bar_is_shown = false;
    }
}
