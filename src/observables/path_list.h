/* The keys that list paths such as +1+2+3-1-2-3, or none: `paths`, whose paths must close, and
 * `open_paths`. The functions are for an observable whose `key` is one of the two. */
#ifndef TEK_OBSERVABLES_PATH_LIST_H
#define TEK_OBSERVABLES_PATH_LIST_H

#include "base/syntax.h"
#include "observables/observable.h"

enum { TEK_MOST_PATHS = 256 };

extern const tek_syntax tek_paths_syntax, tek_open_paths_syntax;

/* A `describe`, with an entry for each path. */
bool tek_describe_paths(tek_dataset *dataset);

/* A `contour`. A step that is at once taken back drops out, also across the path's ends. */
void tek_listed_path(const tek_dataset *dataset, int entry, tek_contour *path);

/* Names a component by its path as it was given. */
void tek_tag_path(const tek_dataset *dataset, int entry, tek_component *component);

#endif
