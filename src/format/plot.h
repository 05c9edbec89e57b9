#ifndef TEK_FORMAT_PLOT_H
#define TEK_FORMAT_PLOT_H

#include "format/figure.h"
#include "format/folder.h"
#include "format/table.h"

/* Writes the figure's points to NAME.dat, and to NAME.gp the gnuplot script that draws them as
 * NAME.svg for the page and as NAME.pdf for one column of a journal. A NAME.pdf that is already
 * there is the user's, and is left alone. */
void tek_write_plot(tek_folder *folder, const tek_figure *figure, const tek_mark *marks);

#endif
