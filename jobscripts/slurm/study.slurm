#!/bin/bash
# A study that queues its own next job until it is finished. It gives up after a failure, after a
# job without progress, and while OUTPUT.stop exists: create that file to end the study cleanly.

# ---- Site settings: edit only this block --------------------------------------
#SBATCH --job-name=teknspt
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=32
#SBATCH --time=12:00:00
##SBATCH --account=ACCOUNT
##SBATCH --partition=PARTITION
# module load openmpi hdf5 openblas scalapack
LAUNCHER=(srun --mpi=pmix --kill-on-bad-exit) # or (mpirun)
TEKNSPT=teknspt
MARGIN=120 # seconds of the job kept back for starting and ending
INPUT=study.ini
OUTPUT=study # its folder
# ---- End of site settings -----------------------------------------------------

set -euo pipefail

# Defaults for squeue that came along from the login shell could hide this job.
unset "${!SQUEUE_@}"

# The time left is [D-][HH:]MM:SS or UNLIMITED. A busy squeue may fail, or say NOT_SET or INVALID.
find_walltime() {
    local pause left
    for pause in 0 1 2 4; do
        sleep "$pause"
        left=$(squeue --noheader --jobs "$SLURM_JOB_ID" --format %L) || continue
        if [[ $left == UNLIMITED ]]; then
            echo none
            return
        elif [[ $left =~ ^([0-9]+-)?[0-9]+(:[0-9]+){1,2}$ ]]; then
            awk -F '[-:]' -v margin="$MARGIN" <<<"$left" '
                { for (i = 1; i <= NF; i++) left = left * (i == NF - 2 ? 24 : 60) + $i; print left - margin "s" }'
            return
        fi
    done
    if [[ ${SLURM_JOB_END_TIME:-} =~ ^[1-9][0-9]*$ ]]; then
        echo "$((SLURM_JOB_END_TIME - $(date +%s) - MARGIN))s"
    else
        echo "squeue does not tell the time left, so the study goes on until Slurm ends it." >&2
        echo none
    fi
}
walltime=$(find_walltime)
if [[ $walltime == -* || $walltime == 0s ]]; then
    echo "The job has less time than MARGIN=$MARGIN, so it ends here. Ask for more." >&2
    exit 1
fi

rows_done() {
    "$TEKNSPT" status --json "$OUTPUT" 2>/dev/null | tr -d ' \n' | grep -o '"completed":[^]]*' || true
}

leave() {
    echo "No further job: $2."
    exit "$1"
}

[[ ! -e $OUTPUT.stop ]] || leave 0 "$OUTPUT.stop exists"
before=$(rows_done)

# The trap waits for the study, which so keeps the time to write its checkpoints.
trap 'leave 1 "the job was cancelled or ran out of time"' TERM
"${LAUNCHER[@]}" "$TEKNSPT" study "$INPUT" output="$OUTPUT" walltime="$walltime" ||
    leave $? "the study failed"

status=0
"$TEKNSPT" status "$OUTPUT" || status=$?
((status != 0)) || leave 0 "the study is finished"
((status == 3)) || leave "$status" "the results cannot be read"
[[ ! -e $OUTPUT.stop ]] || leave 0 "$OUTPUT.stop exists"
after=$(rows_done)
[[ $after != "$before" && $after == *[1-9]* ]] || leave 1 "this job made no progress"
sbatch "$0" || leave $? "sbatch failed; submit the script again to go on"
