#!/usr/bin/env bash
# Checks the includes under src/, or under the folder given: a layer may use only those before it in
# this list, and no module, which is a .c file with its header, may include its way back to itself.
set -euo pipefail
layers='base parallel linalg series model observables chain input store run stats numbers derived
    analysis limits request format report plan study cli'

cd "${1:-src}"
includes=$(grep -H -n '^# *include "' ./*/*.[ch] | sed -E 's|^\./||; s|:# *include "([^"]*)".*|:\1|')
status=0

awk -F '[:/]' -v layers="${layers//$'\n'/ }" '
    function refuse(cause) { print $1 "/" $2 ":" $3 ": " cause; wrong = 1 }
    BEGIN { for (i = split(layers, names, " "); i > 0; i--) place[names[i]] = i }
    !($1 in place) { refuse("the folder " $1 " is not among the layers of tests/layers.sh"); next }
    !($4 in place) { refuse("name a header with its folder, as in \"base/error.h\""); next }
    place[$4] > place[$1] { refuse($1 " may not use the later layer " $4 " (" $5 ")") }
    END { exit wrong }' <<<"$includes" >&2 || status=1

# tsort names the modules of every circle.
sed -E 's/\.[ch]:[0-9]+:/ /; s/\.h$//' <<<"$includes" | tsort >/dev/null || status=1
exit "$status"
