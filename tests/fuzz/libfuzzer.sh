# shellcheck shell=bash
# For a script with the arguments FUZZER SEED RUNS. It fills $corpus, which starts empty, and the
# dictionary $words, and then calls fuzz with any further options of libFuzzer.
fuzzer=$1 seed=$2 runs=$3
corpus=$fuzzer.corpus words=$fuzzer.words
rm -rf "$corpus"
mkdir "$corpus"

fuzz() {
    if "$fuzzer" -seed="$seed" -runs="$runs" -timeout=60 -reload=0 "$@" \
        -dict="$words" -artifact_prefix="$fuzzer." "$corpus" 2>"$fuzzer.log"; then
        grep '^Done' "$fuzzer.log"
    else
        tail -n 60 "$fuzzer.log"
        exit 1
    fi
}
