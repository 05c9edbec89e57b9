"""Usage: check_controlled.py RESULTS.h5 ANALYSIS.json EXPORT.json.gz

The controlled rows of the export and of the documented recipe, beside what analyze found. Bins of
20 rows give an error to about 10%.
"""
import gzip
import json
import sys
from pathlib import Path

import numpy as np

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "docs/examples"))
from controlled_rows import controlled_rows


def error_of(rows):
    bins = rows.reshape(-1, 20).mean(axis=1)
    return bins.std(ddof=1) / np.sqrt(len(bins))


controlled = json.loads(Path(sys.argv[2]).read_text())["controlled"]
with gzip.open(sys.argv[3]) as file:
    array = json.load(file)["obsdata"][0]
shape = [int(size) for size in array["layout"].split(",")]
deltas = np.concatenate([replica["deltas"] for replica in array["data"][0]["replica"]])[:, 1:]
rows = (deltas + array["value"]).reshape([-1] + shape)

for loop, entry in enumerate(controlled):
    exported = rows[:, loop, 0, entry["order"], 0]
    assert abs(exported.mean() - entry["value"]) < 1e-6 * entry["error"], entry
    assert 0.6 < error_of(exported) / entry["error"] < 1.5, entry
    recipe = controlled_rows(sys.argv[1], entry["order"] // 2, loop)
    assert abs(recipe.mean() - entry["value"]) < 3 * entry["error"], entry
    assert 0.5 < error_of(recipe) / entry["error"] < 1.5, entry
