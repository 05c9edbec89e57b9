#!/usr/bin/env bash
# Usage: bash submit.sh SIZE, for the input NSIZE.ini beside this script, such as 289.
# Submits the 35-loop run of that size from the current folder, as Slurm jobs of 35 ranks that
# follow each other until it is finished. Put your site's settings in resubmit.slurm first.
set -euo pipefail
here=$(dirname "$0")
name=N${1:?give the size, such as 289}
cp "$here/$name.ini" .
sed -e "s/--job-name=.*/--job-name=$name/" -e 's/--ntasks-per-node=.*/--ntasks-per-node=35/' \
    -e "s/^INPUT=.*/INPUT=$name.ini/" -e "s/^OUTPUT=.*/OUTPUT=$name.h5/" \
    "$here/../../jobscripts/slurm/resubmit.slurm" >"$name.slurm"
sbatch "$name.slurm"
