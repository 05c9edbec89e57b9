#ifndef TEK_FORMAT_LATEX_H
#define TEK_FORMAT_LATEX_H

#include "format/document.h"

/* As floats that fit a page and need no package. The caption is its title, the subject and the
 * meaning of its marks. Numbers such as -1.2(3)e-9 are set as formulas. */
void tek_write_latex_table(FILE *out, const tek_table *table, const char *subject);

#endif
