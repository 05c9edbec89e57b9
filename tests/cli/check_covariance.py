"""Rebuilds the output of analyze --covariance --plain --bin 10 from the rows, for two chains of 200
and 157 rows, whose bins therefore differ in length.

Usage: check_covariance.py RESULTS.h5 ANALYSIS.json
"""
import json
import sys

import h5py
import numpy as np

with open(sys.argv[2], encoding="utf-8") as file:
    found = json.load(file)["covariance"]
entries = [(entry["loop"], entry["order"]) for entry in found["entries"]]
assert entries == [("1x1", 2), ("1x1", 4), ("4x4", 4)], entries

with h5py.File(sys.argv[1]) as file:
    first = int(file.attrs["thermalization"])
    rows = np.concatenate([file["wilson"][c, first:end] for c, end in enumerate(file["completed"])])
rows = -rows.real.mean(axis=2)[:, [0, 0, 1], [2, 4, 4]]

weights = np.array(found["weights"])
lengths = np.rint((1 - weights) * len(rows)).astype(int)
assert lengths.sum() == 357 and set(lengths) == {10, 11} and 200 in lengths.cumsum()
bins = np.split(rows, lengths.cumsum()[:-1])
samples = np.array([(rows.sum(0) - b.sum(0)) / (len(rows) - len(b)) for b in bins])
changes = samples - rows.mean(0)
assert np.allclose([entry["value"] for entry in found["entries"]], rows.mean(0), rtol=1e-12, atol=0)
assert np.allclose(found["samples"], samples, rtol=1e-12, atol=0)
assert np.allclose(found["matrix"], changes.T * weights @ changes, rtol=1e-6, atol=0)
