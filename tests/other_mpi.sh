#!/usr/bin/env bash
# Runs a build with another compiler and MPI on two ranks, and compares its rows with those of the
# usual build. `make check-mpich` calls it.
#   other_mpi.sh PROGRAM LAUNCHER USUAL_PROGRAM
set -euo pipefail
program=$1 usual=$3
read -ra launcher <<<"$2 -np 2"
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

keys=(N=9 order=4 thermalization=0 chains=2)
"$usual" run "${keys[@]}" trajectories=20 output=usual.h5 &>log

expect_usual_rows() {
    /usr/bin/python3 - "$1" usual.h5 <<'END'
import sys, h5py
ours, usual = (h5py.File(path) for path in sys.argv[1:])
assert list(ours["completed"]) == [20, 20]
difference = abs(ours["wilson"][:, :20] - usual["wilson"][:, :20]).max()
round_off = sys.float_info.epsilon / usual.attrs["radius"] ** usual.attrs["order"]
assert difference < 100 * round_off, (difference, round_off)
END
}

# Half the rows in one job, and the rest in the next.
resume_with() {
    "${launcher[@]}" "$program" run "${keys[@]}" "$1" trajectories=10 output="$1.h5" |& tee "$1.log"
    grep -q 'ranks *= 2,' "$1.log"
    "${launcher[@]}" "$program" run trajectories=20 output="$1.h5"
    expect_usual_rows "$1.h5"
    "$program" analyze "$1.h5"
}

test_two_chains() { resume_with seed=1; }
test_order_blocks() { resume_with order_blocks=2; }
test_a_scalapack_grid() { resume_with grid=1x2; }

# This build asks for -Ofast, under which such a run once finished over rows of NaN.
test_a_chain_that_blows_up_is_a_failure() {
    local status=0
    "$program" run N=4 order=2 series=spectral radius=2 gamma=0.5 thermalization=1000 \
        trajectories=10 output=nan.h5 || status=$?
    ((status == 1))
}

passed=0 failed=0
for test in $(compgen -A function test_); do
    "$test" &>log </dev/null &
    if wait $!; then
        echo "ok    ${test#test_}"
        passed=$((passed + 1))
    else
        printf 'FAIL  %s\n%s\n' "${test#test_}" "$(cat log)"
        failed=$((failed + 1))
    fi
done
echo "$passed passed, $failed failed"
((failed == 0))
