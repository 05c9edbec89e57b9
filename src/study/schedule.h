/* Dealing out a round's rows. The ranks are split into lanes of equal width, which work side by
 * side, each on one results file at a time. A round lasts as long as its busiest lane. */
#ifndef TEK_STUDY_SCHEDULE_H
#define TEK_STUDY_SCHEDULE_H

#include "study/study.h"

enum { TEK_MOST_LANES = 64 };

typedef struct {
    int ranks;
    double rank_bytes; /* the memory that each may take */
} tek_machine;

/* One run of one file. */
typedef struct {
    int lane, ensemble, file;
    int chains;
    int64_t trajectories;
    tek_layout layout;
    double bytes;   /* per rank */
    double seconds; /* as forecast */
} tek_turn;

/* Starts as {0}. */
typedef struct {
    int lanes, width;
    int count;
    tek_turn *turns;
    double seconds; /* as forecast */
    double longest; /* after which it is cut short, since the budget is spent */
} tek_round;

/* The shortest round that gives each ensemble its aim, with more rows wherever a lane would be
 * idle. If that takes over `longest` seconds, the aims shrink, but never below `least`. */
tek_status tek_schedule(tek_round *round, const tek_study *study, tek_machine machine,
                        double longest, tek_error *error);

/* A round that finishes the files which a stopped job has left, with as few rows as it can. */
tek_status tek_schedule_closing(tek_round *round, const tek_study *study, tek_machine machine,
                                tek_error *error);

void tek_round_clear(tek_round *round);

/* The keys of a turn's run. */
tek_parameters tek_turn_keys(const tek_study *study, const tek_turn *turn);

#endif
