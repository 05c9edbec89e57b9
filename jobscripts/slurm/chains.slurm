#!/bin/bash
# Many independent chains, one per rank. Submit it again to resume.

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
INPUT=run.ini
OUTPUT=run.h5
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
        echo "squeue does not tell the time left, so the run goes on until Slurm ends it." >&2
        echo none
    fi
}
walltime=$(find_walltime)
if [[ $walltime == -* || $walltime == 0s ]]; then
    echo "The job has less time than MARGIN=$MARGIN, so it ends here. Ask for more." >&2
    exit 1
fi

exec "${LAUNCHER[@]}" "$TEKNSPT" run "$INPUT" output="$OUTPUT" walltime="$walltime"
