"""The JSON fields and CSV columns that scripts may rely on.

    check_fields.py PROGRAM         prints those of this program
    check_fields.py PROGRAM LIST    fails unless it still has all of the list's

A line of the list is "cases | place | names". The fits take their files from the working folder,
where test_old_scripts.c makes them. Columns keep their positions.
"""
import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

DATA = Path(__file__).resolve().parents[1] / "data"
CASES = {
    **{ring: [["analyze", path] for path in sorted(DATA.glob(f"format-*/{ring}.whole.h5"))]
       for ring in ("direct", "spectral", "real", "lines")},
    **{case: [arguments.split()] for case, arguments in {
        "flow": "analyze a.h5",
        "scales": "analyze weak.h5",
        "steps": "extrapolate --in steps a.h5 fine.h5",
        "N": "extrapolate --in N a.h5 fine.h5 large.h5",
        "running": "extrapolate --in N --model running a.h5 fine.h5 large.h5",
        "k": "extrapolate --in k a.h5 flux.h5",
        "lambda": "extrapolate --in lambda a.h5 weak.h5 strong.h5"}.items()}}


def walk(node, place, found):
    if isinstance(node, list):
        for item in node:
            walk(item, place, found)
    elif isinstance(node, dict):
        found[place].update(node)
        for name, item in node.items():
            walk(item, f"{place.rstrip('.')}.{name}", found)


def names_of(program, commands):
    found = defaultdict(set)
    for command in commands:
        walk(json.loads(subprocess.check_output([program, *command, "--covariance"])), ".", found)
    text = subprocess.check_output([program, *commands[0], "--csv"], text=True)
    return {**{place: sorted(names) for place, names in found.items()},
            "csv": text.splitlines()[0].split(",")}


def main(program, listed=None):
    found = {case: names_of(program, commands) for case, commands in CASES.items()}
    if not listed:
        lines = defaultdict(list)
        for case, places in found.items():
            for place, names in places.items():
                lines[f"{place} | {' '.join(names)}"].append(case)
        print(*(f"{' '.join(lines[line])} | {line}" for line in sorted(lines)), sep="\n")
        return 0
    lost = []
    for line in Path(listed).read_text().splitlines():
        cases, (place,), names = (part.split() for part in line.split("|"))
        for case in cases:
            now = found[case].get(place, [])
            lost += [f"{case}: {place} {name}" for i, name in enumerate(names)
                     if name not in (now[i:i + 1] if place == "csv" else now)]
    return "\n".join(["lost:", *lost]) if lost else 0


sys.exit(main(*sys.argv[1:]))
