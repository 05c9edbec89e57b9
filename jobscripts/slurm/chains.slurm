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

# The time left is [D-][HH:]MM:SS, or UNLIMITED.
walltime=$(squeue --noheader --jobs "$SLURM_JOB_ID" --format %L |
    awk -F '[-:]' -v margin="$MARGIN" '
        $1 == "UNLIMITED" { print "none"; next }
        { for (i = 1; i <= NF; i++) left = left * (i == NF - 2 ? 24 : 60) + $i; print left - margin "s" }')

exec "${LAUNCHER[@]}" "$TEKNSPT" run "$INPUT" output="$OUTPUT" walltime="$walltime"
