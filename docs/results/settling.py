#!/usr/bin/env python3
"""Usage: settling.py PROGRAM FOLDER

Runs the program of settling.c for each line of input/results/settling.txt whose rows are not yet in
FOLDER, and writes settling.csv beside this script.
"""
import csv
import math
import subprocess
import sys
from pathlib import Path
from typing import Any, Iterator

import numpy as np

HERE = Path(__file__).resolve().parent
PROGRAM, FOLDER = sys.argv[1], Path(sys.argv[2])
DEFAULTS = {"steps": "6", "gamma": "5"}
Keys = dict[str, str]


def runs() -> Iterator[tuple[Keys, np.ndarray]]:
    """The keys of each run, and its coefficients as [row, chain, loop, ell - 1]."""
    FOLDER.mkdir(parents=True, exist_ok=True)
    for line in (HERE / "../../input/results/settling.txt").read_text().splitlines():
        if line.startswith("#"):
            continue
        path = FOLDER / "_".join(["settle", *line.split()])
        if not path.exists():
            print("running", line, flush=True)
            command = [PROGRAM, *line.split(), "controls=no"]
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
    """The rows until the two stay within a share of the spread, in every loop and every order up
    to the one listed. The entry is empty if they did not get there."""
    yield "N gamma pairs order kappa rows_to_10_percent rows_to_1_percent".split()
    for keys, values in runs():
        rows = int(keys["trajectories"])
        difference = (values[:, 0] - values[:, 1]).reshape(-1, rows, *values.shape[2:])
        share = np.sqrt((difference**2).mean(0)) / values[:, 1].std(0)
        for order in (8, 16, 32, 50, 70, 100, 128):
            if order <= int(keys["order"]):
                worst = share[:, :, : order // 2].max((1, 2))
                needed = [np.nonzero(worst > limit)[0][-1] + 1 for limit in (0.1, 0.01)]
                yield [keys["N"], keys["gamma"], keys["chains"], order, f"{slowest_rate(keys):.3f}",
                       *(count if count < rows else "" for count in needed)]


table = list(settling())
with open(HERE / "settling.csv", "w", newline="", encoding="utf-8") as file:
    csv.writer(file, lineterminator="\n").writerows(table)
