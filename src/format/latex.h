#ifndef TEK_FORMAT_LATEX_H
#define TEK_FORMAT_LATEX_H

#include "format/document.h"

typedef struct {
    FILE *out;
    const char *name;    /* the floats are labelled tab:NAME-1, tab:NAME-2 and so on */
    const char *subject; /* of every caption */
    int floats;          /* written so far */
} tek_latex_file;

/* As floats that fit a page of the class article and need no package. The caption is its title, the
 * subject and the meaning of its marks. Numbers such as -1.2(3)e-9 are set as formulas. */
void tek_write_latex_table(tek_latex_file *file, const tek_table *table);

#endif
