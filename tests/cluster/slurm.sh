# shellcheck shell=bash disable=SC2154 # run.sh sets $program
# The Slurm scripts, under slurmctld and slurmd.

queue_is_empty() {
    [[ -z $(squeue --noheader) ]]
}

slurm_run() {
    sbatch job
    wait_until queue_is_empty
}

state_of() {
    squeue --noheader --states all --jobs "$1" --format %T
}

test_slurm_resubmits_until_finished_by_srun() {
    configure slurm/resubmit.slurm MARGIN=55
    check_resubmission slurm_run
}

test_slurm_resubmits_until_finished_by_mpirun() {
    configure slurm/resubmit.slurm MARGIN=55 'LAUNCHER=(mpirun)'
    check_resubmission slurm_run
}

test_slurm_resubmits_a_study_on_two_nodes_until_finished() {
    configure slurm/study.slurm MARGIN=55 '#SBATCH --nodes=2'
    check_study slurm_run
    logs_say "on 2 ranks"
}

test_slurm_resubmits_only_when_it_should() {
    check_reasons_to_give_up slurm_run slurm/resubmit.slurm
}

test_slurm_array_scans_the_step_size() {
    configure slurm/array.slurm MARGIN=0
    check_scan slurm_run
}

test_slurm_runs_a_chain_per_rank_for_the_time_it_is_given() {
    sed -i /chains/d run.ini
    set_trajectories 20
    configure slurm/chains.slurm
    local limit
    for limit in 2-03:00:00=183480 1:30:00=5280 UNLIMITED=inf; do
        rm -f run.h5*
        SQUEUE_STATES=PENDING SQUEUE_PARTITION=other sbatch --nodes 2 --ntasks-per-node 2 --time "${limit%=*}" job
        wait_until queue_is_empty
        /usr/bin/python3 - "${limit#*=}" <<'END'
import sys, h5py
file = h5py.File("run.h5")
assert list(file["completed"]) == [20] * 4
assert float(sys.argv[1]) - 30 <= file.attrs["walltime"] <= float(sys.argv[1])
END
    done
    expect_reference_rows run.h5 0
    ! grep warning ./*.out || fail "the script's own keys draw a warning"
}

# A rank that fails before it joins the others would leave them waiting until the time limit.
test_slurm_ends_the_job_when_one_rank_fails() {
    local job
    # shellcheck disable=SC2016 # the rank's shell expands it
    printf '%s\n' '#!/bin/sh' '[ "$SLURM_PROCID" = 1 ] && exit 1' 'exec sleep 500' >one_fails
    chmod +x one_fails
    configure slurm/chains.slurm MARGIN=0 "TEKNSPT=$PWD/one_fails"
    job=$(sbatch --parsable --nodes 2 --time 10 job)
    wait_until queue_is_empty
    expect "$(state_of "$job")" FAILED
}

test_slurm_spreads_one_chain_over_two_nodes_by_tcp() {
    local launcher blocks grid before
    set_trajectories 10
    while read -r blocks grid launcher; do
        rm -f run.h5*
        configure slurm/large.slurm MARGIN=0 "ORDER_BLOCKS=$blocks" "GRID=$grid" "LAUNCHER=($launcher)"
        before=$(bytes_on_cable)
        slurm_run
        expect "$(rows_in run.h5)" 10
        expect_reference_rows run.h5 10
        # Starting a job takes some 100 kB; only a grid's matrices can make megabytes.
        [[ $grid == 1x1 ]] || (($(bytes_on_cable) - before > 5000000)) || fail "the cable was idle"
    done <<<$'1 1x2 srun --mpi=pmix\n1 2x1 mpirun\n2 1x1 srun --mpi=pmix'
}

# With a negative margin the run overstays, and Slurm ends it.
test_slurm_time_limit_loses_nothing() {
    local -A launchers=([srun]='srun --mpi=pmix' [mpirun]=mpirun) jobs
    local name rows
    for name in "${!launchers[@]}"; do
        configure slurm/resubmit.slurm MARGIN=-600 "OUTPUT=$name.h5" "LAUNCHER=(${launchers[$name]})"
        jobs[$name]=$(sbatch --parsable job)
    done
    wait_until queue_is_empty
    expect "$(count_jobs)" 2

    for name in "${!launchers[@]}"; do
        expect "$(state_of "${jobs[$name]}")" TIMEOUT
        has_rows "$name.h5"
        rows=$(($(rows_in "$name.h5") + 10))
        "$program" run output="$name.h5" walltime=none &
        wait_until reaches "$name.h5" "$rows"
        kill -USR1 $!
        wait $!
        expect_reference_rows "$name.h5" 0
    done
}

reaches() {
    (($(rows_in "$1") >= $2))
}

test_slurm_signals_end_a_run_with_a_checkpoint() {
    local launcher options job
    while IFS=: read -r launcher options; do
        echo "$launcher, scancel $options"
        rm -f run.h5*
        configure slurm/chains.slurm MARGIN=-600 "LAUNCHER=($launcher)"
        job=$(sbatch --parsable --nodes 2 --time 10 job)
        wait_until has_rows run.h5
        # shellcheck disable=SC2086 # several options
        scancel $options "$job"
        wait_until queue_is_empty
        grep "Stopped.*with a checkpoint" "slurm-$job.out"
        expect_reference_rows run.h5 0
    done <<'END'
srun --mpi=pmix:--signal=USR1
srun --mpi=pmix:
mpirun:--signal=USR1 --batch
END
}
