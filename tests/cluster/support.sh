# shellcheck shell=bash disable=SC2154 # run.sh sets $top, $work and $program
# What the tests of both batch systems share. A test fails with its first command that fails.

fail() {
    echo "$*" >&2
    exit 1
}

expect() {
    [[ $1 == "$2" ]] || fail "expected \"$2\", found \"$1\""
}

logs_say() {
    grep -q -e "$1" ./*.out || fail "no job's log says \"$1\""
}

wait_until() {
    local deadline=$((SECONDS + 150))
    until "$@"; do
        ((SECONDS < deadline)) || fail "gave up waiting for: $*"
        sleep 0.2
    done
}

# configure SCRIPT [NAME=VALUE ...] copies a job script to ./job and edits it as a user would, in
# its site block alone: a minute, and one rank on each node.
configure() {
    local setting edits=(-e 's/12:00:00/00:01:00/' -e 's/=32/=1/g')
    for setting in "TEKNSPT=$program" "${@:2}"; do
        edits+=(-e "s|^${setting%%=*}=.*|$setting|")
    done
    sed -e '/^# ---- Site settings/,/^# ---- End of site settings/{' "${edits[@]}" -e '}' \
        "$top/jobscripts/$1" >job
}

rows_in() {
    "$program" status --json "$1" | jq '.completed | min' || true
}

has_rows() {
    [[ -e $1 ]] && (($(rows_in "$1") > 0))
}

# One uninterrupted run. Its length in rows takes several jobs of 5 s on any machine.
make_reference() {
    printf '%s\n' 'N = 16' 'order = 4' 'chains = 1' 'thermalization = 0' 'trajectories = 1e9' \
        'checkpoint = 1s' >"$work/run.ini"
    "$program" run "$work/run.ini" output="$work/reference.h5" walltime=12s &>"$work/reference.txt" ||
        fail "$(cat "$work/reference.txt")"
    reference_rows=$(rows_in "$work/reference.h5")
}

set_trajectories() {
    sed -i "s/^trajectories = .*/trajectories = $1/" run.ini
}

# expect_reference_rows FILE TOLERANCE compares the rows that both files have. The tolerance is in
# units of the spectral ring's round-off, which at order j is epsilon / radius^j.
expect_reference_rows() {
    /usr/bin/python3 - "$1" "$work/reference.h5" "$2" <<'END'
import sys, h5py, numpy
files = [h5py.File(path) for path in sys.argv[1:3]]
rows = min(file["completed"][0] for file in files)
first, second = (file["wilson"][0, :rows] for file in files)
round_off = sys.float_info.epsilon / files[0].attrs["radius"] ** numpy.arange(first.shape[-1])
difference = (abs(first - second) / round_off).max()
print("largest difference:", difference)
assert difference <= float(sys.argv[3]), f"{rows} rows differ by up to {difference}"
END
}

# The checks below take the batch system's way to run ./job, and those it submits, to their end.

check_resubmission() {
    set_trajectories "$reference_rows"
    "$1"
    (($(count_jobs) > 1)) || fail "the job did not resubmit itself"
    logs_say "the run is finished"
    expect "$(rows_in run.h5)" "$reference_rows"
    expect_reference_rows run.h5 0
}

# Its rows take several jobs of 5 s, as those of the reference do.
check_study() {
    printf '%s\n' 'N = 9 16' 'order = 4' "trajectories = $((2 * reference_rows))" >study.ini
    "$1"
    (($(count_jobs) > 1)) || fail "the job did not resubmit itself"
    logs_say "the study is finished"
    "$program" status study.ini
    "$program" extrapolate --json study | cmp - study/result.json
    expect "$(jq -c "[.ensembles[].rows >= $((2 * reference_rows))]" study/result.json)" "[true,true]"
}

check_reasons_to_give_up() {
    configure "$2" MARGIN=0
    touch run.h5.stop
    "$1"
    logs_say "run.h5.stop exists"
    [[ ! -e run.h5 ]]
    rm run.h5.stop

    configure "$2" MARGIN=0 INPUT=missing.ini
    "$1"
    logs_say "the run failed"

    # A launcher that starts nothing stands for a job too short for one trajectory.
    "$program" run run.ini output=run.h5 walltime=3s
    configure "$2" MARGIN=0 'LAUNCHER=(true)'
    "$1"
    logs_say "made no progress"

    configure "$2" MARGIN=0
    (wait_until has_more_rows "$(rows_in run.h5)" && touch run.h5.stop) &
    "$1"
    wait $!
    expect "$(grep -l "run.h5.stop exists" ./*.out | wc -l)" 2
    expect "$(count_jobs)" 4
}

has_more_rows() {
    (($(rows_in run.h5) > $1))
}

count_jobs() {
    find . -name '*.out' | wc -l
}

check_scan() {
    set_trajectories 20
    "$1"
    for steps in 4 6 8; do
        expect "$(rows_in "scan_steps$steps.h5")" 20
    done
    expect_reference_rows scan_steps6.h5 0
    "$program" extrapolate --in steps scan_steps*.h5
}
