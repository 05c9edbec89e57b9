#!/usr/bin/env python3
"""Usage: twins.py TWINS FOLDER settling|step_bias

Runs the program of twins.c for each line of input/results/NAME.txt whose rows are not yet in
FOLDER, and writes NAME.csv beside this script.
"""
import csv
import math
import subprocess
import sys
from pathlib import Path
from typing import Any, Iterator

import numpy as np

HERE = Path(__file__).resolve().parent
TWINS, FOLDER, NAME = sys.argv[1], Path(sys.argv[2]), sys.argv[3]
DEFAULTS = {"integrator": "omf4", "steps": "6", "gamma": "5", "refresh": "step"}
INTEGRATOR_ORDER = {"omf4": 4, "omf2": 2, "leapfrog": 2}
Keys = dict[str, str]


def runs(mode: str) -> Iterator[tuple[Keys, np.ndarray]]:
    """The keys of each run, and its coefficients as [row, twin, loop, ell - 1]."""
    FOLDER.mkdir(parents=True, exist_ok=True)
    for line in (HERE / f"../../input/results/{NAME}.txt").read_text().splitlines():
        if line.startswith("#"):
            continue
        path = FOLDER / "_".join([mode, *line.split()])
        if not path.exists():
            print("running", line, flush=True)
            command = [TWINS, mode, *line.split(), "controls=no"]
            command += [] if "refresh=" in line else ["measurements=3"]
            path.write_bytes(subprocess.check_output(command))
        keys = DEFAULTS | dict(word.split("=") for word in line.split())
        values = np.loadtxt(path)[:, 3:]
        yield keys, values.reshape(-1, 2, len(keys["loops"].split(",")), values.shape[1])


def slowest_rate(keys: Keys) -> float:
    """The kappa of algorithm.md."""
    dt = 1 / int(keys["steps"])
    half = math.tanh(float(keys["gamma"]) * dt / 2) / dt
    omega_squared = 8 * math.sin(math.pi / math.sqrt(int(keys["N"]))) ** 2
    return half - math.sqrt(max(0, half**2 - omega_squared))


def settling() -> Iterator[list[Any]]:
    """The rows until the twins stay within a share of the spread, in every loop and every order up
    to the one listed. The entry is empty if they did not get there."""
    yield "N gamma pairs order kappa rows_to_10_percent rows_to_1_percent".split()
    for keys, values in runs("settle"):
        rows = int(keys["trajectories"])
        difference = (values[:, 0] - values[:, 1]).reshape(-1, rows, *values.shape[2:])
        share = np.sqrt((difference**2).mean(0)) / values[:, 1].std(0)
        for order in (8, 16, 32, 50, 70, 100, 128):
            if order <= int(keys["order"]):
                worst = share[:, :, : order // 2].max((1, 2))
                needed = [np.nonzero(worst > limit)[0][-1] + 1 for limit in (0.1, 0.01)]
                yield [keys["N"], keys["gamma"], keys["chains"], order, f"{slowest_rate(keys):.3f}",
                       *(count if count < rows else "" for count in needed)]


def step_bias() -> Iterator[list[Any]]:
    """Half steps leave 2^-order of the bias. Its error is from ten bins."""
    yield ["N", *DEFAULTS, "loop", "ell", "value", "bias", "error"]
    for keys, values in runs("steps"):
        bias = (values[:, 0] - values[:, 1]) / (1 - 2.0 ** -INTEGRATOR_ORDER[keys["integrator"]])
        bins = bias.reshape(10, -1, *bias.shape[1:]).mean(1)
        mean, error = values[:, 0].mean(0), bins.std(0, ddof=1) / math.sqrt(10)
        for i, loop in enumerate(keys["loops"].split(",")):
            for ell in (1, 2, 3, 4, 5, 6, 8, 12, 16, 25, 35):
                if 2 * ell <= int(keys["order"]):
                    yield [*(keys[key] for key in ("N", *DEFAULTS)), loop, ell,
                           f"{mean[i, ell - 1]:.3e}", f"{bins.mean(0)[i, ell - 1]:.3e}",
                           f"{error[i, ell - 1]:.1e}"]


table = list({"settling": settling, "step_bias": step_bias}[NAME]())
with open(HERE / f"{NAME}.csv", "w", newline="", encoding="utf-8") as file:
    csv.writer(file, lineterminator="\n").writerows(table)
