#ifndef TEK_FORMAT_GNUPLOT_H
#define TEK_FORMAT_GNUPLOT_H

#include "format/folder.h"

/* Runs the gnuplot on the PATH on NAME.gp, inside the folder, without a shell and without the
 * user's ~/.gnuplot. A failure's message holds gnuplot's last words, or says that it is missing. */
tek_status tek_run_gnuplot(const tek_folder *folder, const char *name, tek_error *error);

#endif
