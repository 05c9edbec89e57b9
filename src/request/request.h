/* What is asked of an analysis or an extrapolation, from options as people type them. The command
 * line and the library read the same table of options. */
#ifndef TEK_REQUEST_REQUEST_H
#define TEK_REQUEST_REQUEST_H

#include "limits/extrapolation.h"

/* Starts as {0}. An analysis takes fit.analysis. */
typedef struct {
    tek_arena arena; /* has copies of the texts */
    tek_extrapolation_options fit;
} tek_request;

enum { TEK_FOR_ANALYZE = 1, TEK_FOR_EXTRAPOLATE = 2, TEK_FOR_LIBRARY = 4 };

typedef struct {
    const char *name;     /* "--bin" */
    const char *argument; /* "ROWS", or NULL for a flag */
    const char *help;
    unsigned takers;
    bool is_repeated; /* it may be given several times */
    /* Gets a copy of the argument, which it may change and keep. */
    tek_status (*read)(tek_request *request, char *text, tek_error *error);
    size_t field; /* without `read`: of the text or the flag, in tek_extrapolation_options */
} tek_request_option;

enum { TEK_MOST_REQUEST_OPTIONS = 24 };

/* Ends with {0}. */
extern const tek_request_option tek_request_options[];

tek_status tek_request_set(tek_request *request, const tek_request_option *option, const char *text,
                           tek_error *error);

#endif
