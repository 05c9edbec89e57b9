/* The results files of a study's ensembles. */
#ifndef TEK_STUDY_FILES_H
#define TEK_STUDY_FILES_H

#include "study/study.h"

/* FOLDER/N25.h5, and then N25_2.h5 and so on. */
tek_path tek_study_file_path(const tek_study *study, const tek_study_ensemble *ensemble, int file);

/* The ensemble's keys with this file's name and seed. */
tek_parameters tek_study_file_keys(const tek_study *study, const tek_study_ensemble *ensemble,
                                   int file);

/* Finds the files and their rows. Refuses one that is not this study's, or that cannot go on. */
tek_status tek_survey_files(tek_study *study, tek_error *error);

/* Whether a stopped job has left it short of its `trajectories`, and it can go on. */
static inline bool tek_is_left_open(const tek_study_file *file)
{
    return file->chains > 0 && !file->is_finished && !file->is_sealed;
}

/* Sets ensemble->rows from its files. */
void tek_count_rows(tek_study_ensemble *ensemble);

#endif
