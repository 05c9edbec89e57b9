"""The tables of twins.md and nonperturbative.md, and the step-size bias of algorithm.md."""
import csv
import math
import subprocess
from pathlib import Path
from typing import Any

import numpy as np

from common import HERE, INPUTS, PROGRAM, Entries, ask, entries, run, write


def with_twin(name: str, keys: str, rows: int, substeps: int, twin_rows: int) -> tuple[Path, Path]:
    return (run(name, *keys.split(), f"trajectories={rows}"),
            run(name, *keys.split(), f"trajectories={twin_rows}", f"substeps={substeps}"))


def at_zero_step(files: tuple[Path, Path], *options: Any) -> Entries:
    return entries(ask("extrapolate", "--in", "steps", *files, *options))


def products(name: str, *keys: str) -> float:
    """Of a trajectory. They stand for its time, and are the same on every machine."""
    speed = subprocess.check_output([PROGRAM, "bench", "--quick", INPUTS / f"{name}.ini", *keys], text=True)
    return float(next(words for words in map(str.split, speed.splitlines()) if words and words[0].isdigit())[3])


def step_bias() -> None:
    three = "N=16 order=16 loops=1x1,2x2,3x3"
    long = "order=70 loops=1x1,2x2"
    runs = [(f"N=25 {long}", 150), (three, 300), ("N=49 order=8", 40), (f"{three} steps=3", 300),
            (f"{three} gamma=2", 300), (f"{three} gamma=inf refresh=trajectory", 300),
            (f"{three} integrator=omf2 steps=12", 300), (f"N=16 {long} integrator=omf2 steps=12", 100),
            (f"{three} integrator=leapfrog steps=24", 300), (f"N=16 {long} integrator=leapfrog steps=24", 100)]
    shown = ("N", "integrator", "steps", "gamma", "refresh")
    table = []
    for keys, rows in runs:
        answer = ask("extrapolate", "--in", "steps", *with_twin("step_bias", keys, rows, 2, rows))
        ensemble = answer["ensembles"][0]
        for (loop, order), e in entries(answer).items():
            if order / 2 in (1, 2, 3, 4, 5, 6, 8, 12, 16, 25, 35):
                term = e["step_terms"][0]
                scale = ensemble["step_size"] ** term["step_power"]
                table.append((*(ensemble[key] for key in shown), loop, order // 2, f"{e['value']:.3e}",
                              f"{term['value'] * scale:.3e}", f"{term['error'] * scale:.1e}"))
    write("step_bias", " ".join(shown) + " loop ell value bias error", table)


def twin_cost() -> None:
    """Each twin takes 5% of its partner's matrix products, with the thermalization of both."""
    table = []
    for keys, rows, substeps in (("steps=6", 4000, 2), ("steps=3 gamma=7", 8000, 4)):
        own = keys.split()
        settling = ask("plan", INPUTS / "twin_cost.ini", *own)["keys"]["thermalization"]
        dearer = products("twin_cost", *own, f"substeps={substeps}") / products("twin_cost", *own)
        twin_rows = int(0.05 * (rows + settling) / dearer) - settling
        files = with_twin("twin_cost", keys, rows, substeps, twin_rows)
        biased = entries(ask("analyze", files[0]))
        table += [(keys, rows, substeps, twin_rows, key[1] // 2,
                   (biased[key]["controlled"] - e["value"]) / e["error"],
                   e["error"] / biased[key]["controlled_error"] - 1, biased[key]["gain"])
                  for key, e in at_zero_step(files).items() if key[1] % 2 == 0]
    write("twin_cost", "keys rows substeps twin_rows ell bias_in_errors raise_of_error gain", table)


def twin_seeds() -> None:
    with open(HERE / "two_loop.csv", encoding="utf-8") as file:
        exact = {f"{e['R']}x{e['R']}": float(e["re"]) for e in csv.DictReader(file) if e["planes"] == "all"}
    table = []
    for keys, substeps in (("steps=3 gamma=7", 4), ("integrator=omf2 steps=6", 6)):
        pairs = [with_twin("twin_seeds", f"{keys} seed={seed}", 1000, substeps, 20) for seed in range(1, 51)]
        limits = [at_zero_step(pair) for pair in pairs]
        biased = [entries(ask("analyze", pair[0])) for pair in pairs]
        for loop in ("1x1", "2x2"):
            values = np.array([limit[loop, 4]["value"] for limit in limits])
            pulls = (values - exact[loop]) / np.array([limit[loop, 4]["error"] for limit in limits])
            table.append((keys, len(pairs), loop, exact[loop],
                          float(np.mean([e[loop, 4]["controlled"] for e in biased])), float(values.mean()),
                          float(values.std(ddof=1) / math.sqrt(len(pairs))), float(np.mean(abs(pulls) < 1))))
    write("twin_seeds", "keys seeds loop exact without_twin with_twin error covered", table)


def scan() -> None:
    """Squared error x matrix products of the plaquette's top coefficient at zero step size, when the
    run and its twin share the products in the best way."""
    usual = ["steps=6", "steps=4", "steps=3", "steps=3 gamma=7"]
    more = ["steps=3 gamma=3.5", "steps=3 fourier=no", "integrator=omf2 steps=6"]
    scans = [("N=25 order=8", 6000, usual + more + ["steps=3 gamma=10", "integrator=omf2 steps=4",
                                                    "integrator=leapfrog steps=8"]),
             ("N=49 order=8", 3000, usual + more), ("N=25 order=32", 3000, usual)]
    table = []
    for common, rows, variants in scans:
        for variant in variants:
            keys, substeps = f"{common} {variant}", 8 if "integrator" in variant else 4
            files = with_twin("scan", keys, rows, substeps, 40)
            answer = ask("analyze", files[0], "--bin", 20)
            top = "1x1", answer["order"]
            own, twin = entries(answer)[top], at_zero_step(files)[top]["twin_error"]
            parts = [own["controlled_error"] * math.sqrt(rows * products("scan", *keys.split())),
                     twin * math.sqrt(40 * products("scan", *keys.split(), f"substeps={substeps}"))]
            table.append((answer["N"], answer["order"], variant, sum(parts) ** 2, math.sqrt(2 / own["bins"]),
                          parts[1] / sum(parts), *(entries(answer)["1x1", order]["gain"] for order in (4, 6, 8))))
    write("scan", "N order keys cost relative_error share_of_twin gain_2 gain_3 gain_4", table)


def overrelax() -> None:
    """The variances are those of long runs, and the times those of one `bench`."""
    table = []
    for n, rows, more in ((49, (12000, 16000), []), (121, (2500, 3000), []), (289, (400, 400), ["thermalization=60"])):
        answers = [entries(ask("analyze", run("updates", f"N={n}", f"algorithm={algorithm}",
                                              f"trajectories={count}", *more)))
                   for algorithm, count in zip(("hmc", "overrelax"), rows)]
        speed = subprocess.check_output([PROGRAM, "bench", "--quick", f"N={n}", "b=0.36", "algorithm=hmc"], text=True)
        times = [float(next(words for words in map(str.split, speed.splitlines()) if words[1:2] == [name])[3])
                   for name in ("hmc", "overrelax")]
        for loop in ("1x1", "2x2"):
            both = [answer[loop, 0] for answer in answers]
            costs = [e["gamma_error"] ** 2 * e["rows"] * time for e, time in zip(both, times)]
            table.append((n, loop, *(e[field] for e in both for field in ("value", "gamma_error", "tau_int")),
                          times[0] / times[1], costs[0] / costs[1],
                          math.hypot(*(e["tau_int_error"] / e["tau_int"] for e in both))))
    write("overrelax", "N loop hmc hmc_error hmc_tau overrelax overrelax_error overrelax_tau "
          "time_ratio cost_ratio relative_error", table)
