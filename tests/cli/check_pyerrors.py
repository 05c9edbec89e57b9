"""Reads an export as pyerrors does, and compares it with the results file as h5py reads it.

The schema is examples/json_schema.json of https://github.com/fjosw/pyerrors.
"""
import argparse
import gzip
import json

import h5py
import numpy as np

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("results")
parser.add_argument("export")
parser.add_argument("--skip", type=int, default=0)
parser.add_argument("--schema")
given = parser.parse_args()

with gzip.open(given.export) as file:
    export = json.load(file)
if given.schema:
    import jsonschema

    with open(given.schema, encoding="utf-8") as file:
        jsonschema.validate(export, json.load(file))

(array,) = export["obsdata"]
(ensemble,) = array["data"]
assert array["type"] == "Array" and "tag" not in array
shape = [int(size) for size in array["layout"].split(",")]
value = np.array(array["value"])

with h5py.File(given.results) as file:
    first = int(file.attrs["thermalization"]) + given.skip
    chains = [file["wilson"][c, first:end] for c, end in enumerate(file["completed"])]
chains = [rows for rows in chains if len(rows) >= 5]
names = [replica["name"] for replica in ensemble["replica"]]
assert len(set(names)) == len(chains)
assert all(name.split("|")[0] == ensemble["id"] for name in names)

deltas = []
for replica, rows in zip(ensemble["replica"], chains):
    numbers = [entry[0] for entry in replica["deltas"]]
    assert numbers == list(range(first + 1, first + 1 + len(rows)))
    assert all(isinstance(number, int) for number in numbers)
    deltas.append(np.array(replica["deltas"])[:, 1:])
    samples = (deltas[-1] + value).reshape([-1] + shape)
    sets = [[0, 1, 2, 3, 4, 5], [0, 2, 3, 5], [1, 4]]
    expected = np.stack([rows[:, :, planes].mean(axis=2) for planes in sets], axis=2)
    expected[..., 1:] *= -1
    assert np.allclose(samples[..., 0] + 1j * samples[..., 1], expected, rtol=0, atol=1e-14)
assert np.abs(np.concatenate(deltas).mean(axis=0)).max() < 1e-14
