"""The table of study.md: whether a study's errors are honest, and what it spends on them."""
import itertools
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from common import Json, ask, core_hours, study, write

EXACT = -0.0051069297  # the coefficient of lambda^2 in the plaquette, from hep-lat/9801003


def seconds_of_rows(folders: list[Path], goals: list[Json], error: float) -> tuple[float, float]:
    """Of a study's rows, and of those that reach this error in the best fixed sharing. That is chosen
    with hindsight, from the variances of all seeds together. It has the same twins, and thermalizes
    only the sizes that it uses."""
    analyses = [ask("analyze", folder) for folder in folders]
    sizes = np.array([part["N"] for part in analyses[0]["parts"]])
    variances = np.mean([[e["controlled_error"] ** 2 * e["rows"] for e in answer["coefficients"]
                          if e["order"] == 4 and e["planes"] == "all"] for answer in analyses], 0)
    plans = [{e["name"]: e for e in ask("plan", folder)["ensembles"]} for folder in folders]
    row, settling = (np.median([[plan[f"N{n}"][key] for n in sizes] for plan in plans], 0)
                     for key in ("seconds_per_row", "thermalization"))
    twins = np.mean([3600 * sum(e["core_hours"] for e in plan.values() if e["substeps"] > 1) for plan in plans])
    allowed = error**2 - np.mean([goal["twin_error"] ** 2 for goal in goals])
    terms = np.array([np.ones(len(sizes)), 1.0 / sizes**2])
    costs = []
    for parts in itertools.product(range(41), repeat=len(sizes)):
        if sum(parts) == 40 and np.count_nonzero(parts) > 1:
            shares = np.array(parts) / 40
            variance = np.linalg.inv(terms * (shares / row / variances) @ terms.T)[0, 0]
            costs.append(variance / allowed + (row * settling)[shares > 0].sum() + twins)
    rows = np.mean([[plan[f"N{n}"]["rows"] for n in sizes] for plan in plans], 0)
    return float((row * (rows + settling)).sum() + twins), float(min(costs))


def seeds() -> None:
    table = []
    for percent, count in ((0.2, 100), (0.05, 16)):
        with ThreadPoolExecutor(2) as pool:
            keys = [(f"error={percent}%", f"seed={1000 * count + seed}") for seed in range(count)]
            folders = list(pool.map(lambda own: study("study_seeds", *own), keys))
            goals = [json.loads((folder / "result.json").read_text())["derived"][-1] for folder in folders]
            # The rows are timed on both cores at once, as the studies were.
            of_rows, best = np.mean(list(pool.map(seconds_of_rows, [folders] * 2, [goals] * 2,
                                                  [-EXACT * percent / 100] * 2)), 0)
        pulls = np.array([(goal["value"] - EXACT) / goal["error"] for goal in goals])
        seconds = 3600 * np.array([core_hours(folder) for folder in folders])
        table.append((percent, count, float(np.mean(abs(pulls) < 1)), float(np.mean(abs(pulls) < 2)),
                      float(pulls.mean()), float(pulls.std(ddof=1)), float(seconds.mean()),
                      float(of_rows), float(best)))
    write("study_seeds", "percent seeds within_one within_two mean_pull spread_of_pulls "
          "core_seconds seconds_of_rows seconds_of_best_fixed_rows", table)
