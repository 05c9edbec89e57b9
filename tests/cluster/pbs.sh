# shellcheck shell=bash disable=SC2154 # run.sh sets $top
# The PBS scripts, without a real PBS: qsub only queues a copy of the script, and pbs_run starts it
# in the environment that the qsub manuals of PBS Pro and Torque describe.

make_pbs_commands() {
    mkdir -p pbs/bin pbs/queue pbs/home
    cat >pbs/bin/qsub <<END
#!/bin/sh
[ \$# = 1 ] && [ "\$PWD" = "$PWD" ] && cp "\$1" "\$(mktemp "$PWD/pbs/queue/XXXXXX")"
END
    cat >pbs/bin/qstat <<'END'
#!/bin/sh
[ "$*" = "-f $PBS_JOBID" ] || exit 1
printf 'Job Id: %s\n    resources_used.walltime = 00:00:00\n' "$PBS_JOBID"
printf '    Resource_List.nodect = 1\n    Resource_List.walltime = 00:01:00\n'
END
    chmod +x pbs/bin/*
    [[ $flavour == pro ]] || rm pbs/bin/qstat # Torque's nodes need none
}

# start_pbs_job SCRIPT [INDEX]. A job starts in the home directory.
start_pbs_job() {
    local here=$PWD id index=${2:-} own=()
    id=$(count_jobs)${index:+[$index]}.node1
    if [[ $flavour == pro ]]; then
        own=(${index:+"PBS_ARRAY_INDEX=$index"})
    else
        own=(PBS_WALLTIME=60 ${index:+"PBS_ARRAYID=$index"})
    fi
    sed -n 's/^#PBS -l select=//p' "$1" | awk -F '[:=]' '{ for (i = 0; i < $1 * $5; i++) print "node1" }' >pbs/nodes
    env --chdir pbs/home PATH="$here/pbs/bin:$PATH" PBS_ENVIRONMENT=PBS_BATCH PBS_JOBID="$id" \
        PBS_JOBNAME=teknspt PBS_QUEUE=workq PBS_O_HOST=node1 PBS_O_WORKDIR="$here" \
        PBS_NODEFILE="$here/pbs/nodes" "${own[@]}" bash "$here/$1" >"$id.out" 2>&1 </dev/null ||
        echo "job $id exited with $?"
}

pbs_run() {
    local script range index
    make_pbs_commands
    pbs/bin/qsub job
    while script=$(find pbs/queue -type f | grep -m 1 .); do
        (($(count_jobs) < 20)) || fail "the jobs do not end"
        range=$(sed -n 's/^#PBS -J \(.*\)-/\1 /p' "$script")
        if [[ $range ]]; then
            for index in $(seq "${range% *}" "${range#* }"); do
                start_pbs_job "$script" "$index"
            done
        else
            start_pbs_job "$script"
        fi
        rm "$script"
    done
}

test_pbs_pro_resubmits_until_finished() {
    configure pbs/resubmit.pbs MARGIN=55
    flavour=pro check_resubmission pbs_run
}

test_pbs_torque_resubmits_until_finished() {
    configure pbs/resubmit.pbs MARGIN=55
    flavour=torque check_resubmission pbs_run
}

test_pbs_resubmits_a_study_until_finished() {
    configure pbs/study.pbs MARGIN=55
    flavour=pro check_study pbs_run
}

test_pbs_resubmits_only_when_it_should() {
    flavour=pro check_reasons_to_give_up pbs_run pbs/resubmit.pbs
}

test_pbs_array_scans_the_step_size() {
    configure pbs/array.pbs MARGIN=0
    for flavour in pro torque; do
        rm -f scan_*
        check_scan pbs_run
    done
}

test_pbs_runs_many_chains_and_one_large_chain() {
    set_trajectories 10
    for flavour in pro torque; do
        configure pbs/chains.pbs MARGIN=0 "OUTPUT=chains-$flavour.h5"
        pbs_run
        expect_reference_rows "chains-$flavour.h5" 0
        configure pbs/large.pbs MARGIN=0 ORDER_BLOCKS=1 GRID=1x2 "OUTPUT=large-$flavour.h5"
        pbs_run
        expect_reference_rows "large-$flavour.h5" 10
    done
}
