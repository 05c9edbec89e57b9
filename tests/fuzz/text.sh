#!/usr/bin/env bash
# Runs the fuzzer of text from the shipped inputs, the values in values.txt and the names of the keys.
#   text.sh FUZZER SEED RUNS
set -euo pipefail
# shellcheck source=tests/fuzz/libfuzzer.sh
source tests/fuzz/libfuzzer.sh
cp input/*.ini "$corpus"
sed -n 's/^\(# \)\?\([a-zA-Z_]* = [^ ][^#]*\).*/\2/p' input/template.ini >"$corpus/every-key"
awk -v corpus="$corpus" '{ printf "%s", $0 > (corpus "/" NR) }' tests/fuzz/values.txt
sed 's/\(.*\) = .*/"\\x0A\1 = "/' "$corpus/every-key" >"$words"

fuzz -max_len=1024 -detect_leaks=0
