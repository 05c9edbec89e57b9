"""Checks of what a command prints for scripts. Usage: check_outputs.py CHECK PROGRAM ARGUMENT..."""
import csv
import json
import math
import subprocess
import sys

check, *command = sys.argv[1:]


def printed(*more):
    return subprocess.check_output([*command, *more], text=True)


def lines():
    """The CSV is rectangular, has the JSON's derived numbers, and has b wherever it has lambda."""
    top = json.loads(printed("--json"))
    for form in "--csv", "--spreadsheet":
        rows = list(csv.DictReader(printed(form).splitlines(), strict=True))
        for row in rows:
            assert None not in row and None not in row.values(), row
            assert not row["lambda"] or math.isclose(float(row["lambda"]) * float(row["b"]), 1), row
        for name, kind in ("derived", "derived"), ("sums", "sum"), ("pades", "pade"):
            found = [row for row in rows if row["dataset"] == name and row["kind"] == kind]
            assert len(found) == len(top[name]) > 0, name
            for row, entry in zip(found, top[name]):
                assert row["component"] == entry["name"], row
                assert all(float(row[key]) == entry[key] for key in ("order", "value", "error")), row
                assert name == "derived" or float(row["b"]) == entry["b"] == 1 / entry["lambda"], row


def loops():
    """--loops 2x2 hides the other loops, and changes no number of what is left."""
    whole, part = (json.loads(printed("--json", *more)) for more in ([], ["--loops", "2x2"]))
    creutz = "creutz" if "creutz" in whole else "creutz_ratios"
    for name in "coefficients", "ratios", creutz, "derived", "sums":
        kept = [entry for entry in whole[name] if entry.get("loop", "2x2") == "2x2"]
        assert kept and part[name] == kept, name
    assert len(part["coefficients"]) < len(whole["coefficients"])
    assert not any(line.split()[:1] == ["1x2"]
                   for line in printed("--details", "--loops", "2x2").splitlines())


def flow():
    """The limits are those of a weighted fit of a + b/N^2 to what `analyze` gives."""
    program, *files = command
    options = ["--json", "--flow-reference", "0.006"]
    *ensembles, limits = (json.loads(subprocess.check_output([program, *words, *options])) for words in
                          [*(["analyze", file] for file in files),
                           ["extrapolate", "--in", "N", "--all-sizes", *files]])
    for name, component in [("flow_scales", "t0 0.006 plaquette"), ("flow_scales", "w0 0.006 plaquette"),
                            ("flow_coupling", "t=0.1 clover")]:
        *points, limit = (next(entry for entry in top[name] if entry["component"] == component)
                          for top in [*ensembles, limits])
        w, wx, wxx, wy, wxy = (sum(top["N"] ** (-2 * i) * p["value"] ** j / p["error"] ** 2
                                   for top, p in zip(ensembles, points))
                               for i, j in [(0, 0), (1, 0), (2, 0), (0, 1), (1, 1)])
        value, error = (wxx * wy - wx * wxy) / (w * wxx - wx**2), math.sqrt(wxx / (w * wxx - wx**2))
        # The program widens errors that come from few bins, which also moves the weights a little.
        assert abs(limit["value"] - value) < 0.05 * error, (limit, value, error)
        assert 0.99 < limit["error"] / error < 1.3, (limit, value, error)


{"lines": lines, "loops": loops, "flow": flow}[check]()
