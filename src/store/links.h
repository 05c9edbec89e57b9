/* The links of a run's last checkpoint as coefficients of lambda^(j/2), for `export --links`. */
#ifndef TEK_STORE_LINKS_H
#define TEK_STORE_LINKS_H

#include "store/links_format.h"

/* Writes a file of links to `output`, which must not exist. On success, warning->message is
 * empty or says that the newest checkpoint was passed over. Calls no MPI. */
tek_status tek_export_links(const char *results_path, const char *output, double slab_bytes,
                            tek_error *warning, tek_error *error);

#endif
