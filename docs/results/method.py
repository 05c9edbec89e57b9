"""The tables of controls.md and rings.md."""
import math
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from pieces import pieces, summary
from common import Entries, ask, entries, run, write


def analyze(*arguments: Any) -> Entries:
    return entries(ask("analyze", *arguments))


def gain() -> None:
    rows = []
    for name in ("gain_N25", "gain_N49", "high_N25", "high_N25_fine", "high_N49"):
        rows += [(name, loop, order // 2, e["gain"], math.sqrt(4 / e["bins"]))
                 for (loop, order), e in analyze(run(name)).items() if order % 2 == 0]
    write("gain", "run loop ell gain relative_error", rows)


def winding() -> None:
    """The gain is that of the self-energy, so it counts what its exact one loop is worth."""
    rows = []
    for name in ("winding_N25", "winding_N49"):
        best, plain = (ask("analyze", run(name), "--bin", 40, *more) for more in ((), ("--plain",)))
        relative_error = math.sqrt(4 / best["winding"][-1]["bins"])
        rows += [(best["N"], best["k"], e["order"] // 2, e["value"], e["error"],
                  (without["error"] / e["error"]) ** 2, relative_error)
                 for e, without in zip(best["self_energy"], plain["self_energy"]) if e["order"] > 2]
    write("winding", "N k ell self_energy error gain relative_error_of_gain", rows)


def coverage() -> None:
    low, larger = [("1x1", 4), ("1x1", 6), ("1x1", 8)], [(f"{r}x{r}", j) for r in (2, 3, 4) for j in (4, 6, 8)]
    high = {f"1x1, {first} to {last}": [("1x1", 2 * ell) for ell in range(first, last + 1)]
            for first, last in ((9, 20), (21, 35))}
    studies = {"gain_N25": ((100, 1000), {"1x1, 1": [("1x1", 2)], "1x1, 2 to 4": low, "larger, 2 to 4": larger}),
               "high_N25": ((100, 500), high),
               "coverage_N4": ((10000,), {"1x1, 2": low[:1]})}
    rows = []
    for name, (lengths, groups) in studies.items():
        whole = analyze(run(name))
        for length in lengths:
            found = list(pieces(run(name), length, analyze))
            rows += [(name, length, len(found), group, *summary(found, whole, keys)) for group, keys in groups.items()]
    write("coverage", "run rows pieces loops_and_ell covered covered_plain true_gain bias_in_errors", rows)


def production_rows(path: Path) -> np.ndarray:
    with h5py.File(path) as file:
        return file["wilson"][0, file.attrs["thermalization"]:file["completed"][0]]


def rings() -> None:
    """The largest root mean square difference of two runs, in units of the coefficient's spread."""
    checks = [("ring_direct", ["series=direct"]), ("ring_N9", ["points=96", "radius=1.33"])]
    checks += [(f"ring_N{n}", ["points=80", "radius=1.38"]) for n in (16, 25, 49, 121)]
    rows = []
    for name, keys in checks:
        answer = ask("analyze", run(name))
        found, reference = production_rows(run(name)), production_rows(run(name, *keys))
        error = np.sqrt((abs(found - reference) ** 2).mean((0, 2)))[:, 2:]
        share = error / reference.std((0, 2))[:, 2:]
        rows.append((answer["N"], answer["order"], answer["rows"], " ".join(keys),
                     float(share[0].max()), float(share[1, 2:].max())))
    write("rings", "N order rows against plaquette largest_loop", rows)
