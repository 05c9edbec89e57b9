#!/usr/bin/env bash
# Runs the fuzzer of formulas from the lines of formula.txt, in which ; stands for a new line.
#   formula.sh FUZZER SEED RUNS
set -euo pipefail
# shellcheck source=tests/fuzz/libfuzzer.sh
source tests/fuzz/libfuzzer.sh
awk -v corpus="$corpus" '{ gsub(";", "\n"); printf "%s", $0 > (corpus "/" NR) }' tests/fuzz/formula.txt
printf '"%s"\n' 'W(1x1)' 'W(4x4)' '(1-W(1x1))' 'creutz(2x2)' 'log(' 'exp(' 'sqrt(' lambda '/lambda' \
    '^-1' '^0.5' '^99' '*N' '*0' 1e300 '\x0A@boosted' '\x0A@energy' '\x0A@msbar' '\x0A\x241' \
    '\x0Aq=' >"$words"

fuzz -max_len=1100 -len_control=0
