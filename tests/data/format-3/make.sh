#!/usr/bin/env bash
# Makes the files that tests/cli/test_resume.c resumes: for each ring a run with its checkpoint, the
# same run two rows longer, and its links. tests/cli/test_measure.c takes those named lines.
# They stand for users' files, so a failing test means that the program must be mended, not that
# this should be run again.
# Usage: tests/data/format-3/make.sh [PROGRAM]
set -euo pipefail
program=$(realpath "${1:-build/teknspt}")
cd "$(dirname "$0")"

common=(N=4 k=1 integrator=omf4 steps=4 length=1 'loops=1x1,1x2' paths=+1+2+3-1-2-3 thermalization=2
    seed=7 'flow=0,0.1' flow_step=0.1 flow_every=2)
nspt=(algorithm=nspt order=4 gamma=5 refresh=step alpha=0.5 measurements=2 controls=yes)

make_files() {
    local ring=$1
    shift
    rm -f "$ring".*
    "$program" run "${common[@]}" "$@" trajectories=2 "output=$ring.h5"
    "$program" run "${common[@]}" "$@" trajectories=4 "output=$ring.whole.h5"
    "$program" export "$ring.h5" --links "$ring.links.h5"
    rm "$ring.h5.checkpoint.previous" "$ring".whole.h5.checkpoint*
}

make_files direct "${nspt[@]}" series=direct
make_files spectral "${nspt[@]}" series=spectral points=8 radius=0.2
make_files real algorithm=ghmc lambda=1 start=hot gamma=1

common=(N=4 k=1 steps=4 'loops=1x1,1x2' winding=yes 'open_paths=+1,+1-2' thermalization=2 seed=7
    'flow=0,0.1' flow_every=1 'flowed=loops,winding,open_paths')
make_files lines order=4 series=direct measurements=1 fourier=no
"$program" measure lines.links.h5 output=lines.measured.h5

common=(N=4 k=1 'loops=1x1,1x2' thermalization=2 seed=7)
make_files overrelax algorithm=overrelax lambda=2 sweeps=3
make_files twin order=4 series=direct steps=4 substeps=2 fourier=yes measurements=2 fill_control=yes
rm overrelax.links.h5 twin.links.h5

# A finished study, which tests/cli/test_study_jobs.c extends.
rm -rf study
"$program" study N=4 order=2 loops=1x1 'derive=a = 2*W(1x1)' goal=a twins=none trajectories=20 seed=7
rm -r study/report study/result.json study/*.previous
