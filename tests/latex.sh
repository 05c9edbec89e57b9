#!/usr/bin/env bash
# Compiles the tables of every kind of report as one paper. `make check-latex` calls it.
#   latex.sh PROGRAM
set -euo pipefail
program=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1

quietly() {
    "$@" >log 2>&1 || { cat log >&2 && exit 1; }
}

run() {
    quietly "$program" run output="$1.h5" "${@:2}"
}

# Without a PATH there is no gnuplot, which would take most of the time.
report() {
    quietly env PATH= "$program" "${@:2}" --report "$1"
    echo "\\input{$1/table}" >>inputs
}

loops=loops=1x1,1x2,1x3,1x4,2x2,2x3,2x4,3x3,3x4,4x4
long=$(for step in +1 +2 -1 -2; do for _ in {1..16}; do printf %s "$step"; done; done)
many=("$loops" "paths=+1+2+3-1-2-3,$long" 'flow=0.1,0.2,0.3,0.4' flow_every=3 order=6 trajectories=40)
for n in 4 9 16; do
    run "N$n" N=$n steps=3 measurements=1 "${many[@]}"
    run "high$n" N=$n steps=3 measurements=1 loops=1x1 winding=yes order=44 trajectories=20 thermalization=10
done
run steps N=9 steps=4 measurements=1 "${many[@]}"
run flux N=9 k=2 steps=3 measurements=1 "${many[@]}"
for lambda in 0.{2..9} 1.{0..2}; do
    run "hmc$lambda" N=9 algorithm=hmc lambda="$lambda" "${many[@]:0:3}" thermalization=20 trajectories=40
done

report series analyze N9.h5
report high analyze high9.h5
report coupling analyze hmc1.0.h5
report in_steps extrapolate --in steps N9.h5 steps.h5
report in_N extrapolate --in N N*.h5 steps.h5
report running extrapolate --in N --model running high*.h5
report in_k extrapolate --in k N9.h5 flux.h5
report in_lambda extrapolate --in lambda hmc*.h5 N9.h5

derive=(--derive 'V_2_ = log(W(1x2)/W(2x2))' --derive 'a_name_that_is_as_long_as_names_may_ever = W(1x1)')
report derived analyze N9.h5 "${derive[@]}" --coupling 'lambda/W(1x1)^2' --sum b=0.36,3
report derived_high analyze high9.h5 --coupling energy --sum b=0.36,0.4
report derived_coupling analyze hmc1.0.h5 "${derive[@]}" --flow-reference 0.005
report derived_in_steps extrapolate --in steps N9.h5 steps.h5 --loops 1x1,2x2 --coupling boosted --sum b=1
report derived_in_lambda extrapolate --in lambda hmc*.h5 N9.h5 "${derive[@]}" --loops 1x1 --sum b=2

printf '%s\n' '\documentclass{article}\begin{document}' "$(cat inputs)" '\end{document}' >paper.tex
for _ in 1 2; do # the second pass compares the labels
    pdflatex -interaction=nonstopmode paper.tex >/dev/null || true
done
tables=$(cat ./*/table.tex | grep -c '^\\begin{table}')
faults=$(grep -A1 -E '^!|^Overfull|too large|multiply' paper.log || true)
unknown=$(grep -F '?' ./*/table.tex || true) # a character that the writer cannot set
if [[ $faults$unknown || ! -s paper.pdf || $(grep -c '^\\newlabel' paper.aux) != "$tables" ]]; then
    printf '%s\n' "FAIL  $tables LaTeX tables" "$faults" "$unknown" | head -n 40
    exit 1
fi
echo "ok    $tables LaTeX tables"
