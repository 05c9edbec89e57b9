/* The folder of a report. Each file's first line names the file and says that teknspt wrote it.
 * A later report removes just those, so a user's files and renamed copies are never touched. */
#ifndef TEK_FORMAT_FOLDER_H
#define TEK_FORMAT_FOLDER_H

#include <stdio.h>
#include <teknspt/status.h>

enum { TEK_MAX_NAME = 96 };

/* The first failure is kept, and no file is created after it. */
typedef struct {
    const char *path;
    int descriptor;
    tek_status status;
    tek_error error;
} tek_folder;

/* Creates the folder and its parents, and removes an earlier report. The path is not copied. */
tek_status tek_folder_open(tek_folder *folder, const char *path, tek_error *error);

/* Returns the first failure since it was opened. */
tek_status tek_folder_close(tek_folder *folder, tek_error *error);

/* A new file NAME.EXTENSION (html, tex, dat or gp) with its first line, or NULL. */
FILE *tek_folder_create(tek_folder *folder, const char *name, const char *extension);

/* Closes a file that was created here, and notes a failed write. */
void tek_folder_finish(tek_folder *folder, FILE *file);

/* NAME.EXTENSION for reading, or NULL. */
FILE *tek_folder_read(const tek_folder *folder, const char *name, const char *extension);

/* Notes a failure, unless there was an earlier one. */
void tek_folder_fail(tek_folder *folder, tek_status status, const char *reason);

#endif
