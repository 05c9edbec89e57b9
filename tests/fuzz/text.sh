#!/usr/bin/env bash
# Runs the fuzzer of text from the shipped inputs, the values in values.txt and the names of the keys.
#   text.sh FUZZER SEED RUNS
set -euo pipefail
corpus=$1.corpus
rm -rf "$corpus"
mkdir "$corpus"
cp input/*.ini "$corpus"
sed -n 's/^\(# \)\?\([a-zA-Z_]* = [^ ][^#]*\).*/\2/p' input/template.ini >"$corpus/every-key"
awk -v corpus="$corpus" '{ printf "%s", $0 > (corpus "/" NR) }' tests/fuzz/values.txt
sed 's/\(.*\) = .*/"\\x0A\1 = "/' "$corpus/every-key" >"$1.words"

if "$1" -seed="$2" -runs="$3" -max_len=1024 -timeout=60 -reload=0 -detect_leaks=0 \
    -dict="$1.words" -artifact_prefix="$1." "$corpus" 2>"$1.log"; then
    grep '^Done' "$1.log"
else
    tail -n 60 "$1.log"
    exit 1
fi
