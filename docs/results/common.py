"""Running the inputs of input/results, asking the program about them, and writing tables here."""
import csv
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Iterable, Sequence

import h5py

HERE = Path(__file__).resolve().parent
INPUTS = HERE / "../../input/results"
PROGRAM, FOLDER = sys.argv[1], Path(sys.argv[2])
Json = dict[str, Any]
Entries = dict[tuple[str, int], Json]

used: dict[Path, None] = {}


def run(name: str, *keys: str) -> Path:
    """The finished results file of an input."""
    path = FOLDER / ("_".join([name, *keys]) + ".h5")
    if subprocess.run([PROGRAM, "status", path], capture_output=True, check=False).returncode != 0:
        print("running", path.stem, flush=True)
        subprocess.run([HERE / "run.sh", PROGRAM, INPUTS / f"{name}.ini", FOLDER, *keys], check=True)
    used[path] = None
    return path


def study(name: str, *keys: str) -> Path:
    """The folder of a finished study."""
    folder = FOLDER / "_".join([name, *keys])
    arguments = [INPUTS / f"{name}.ini", *keys, f"output={folder}"]
    if subprocess.run([PROGRAM, "status", *arguments], capture_output=True, check=False).returncode != 0:
        FOLDER.mkdir(parents=True, exist_ok=True)
        subprocess.run([PROGRAM, "study", *arguments], check=True)
        subprocess.run([PROGRAM, "status", *arguments], capture_output=True, check=True)
    if not keys:
        used[folder] = None
    return folder


def ask(*arguments: Any) -> Json:
    return json.loads(subprocess.check_output([PROGRAM, *map(str, arguments), "--json"]))


def entries(answer: Json, key: str = "coefficients") -> Entries:
    """Those over all planes, by loop and order."""
    return {(e["loop"], e["order"]): e for e in answer[key] if e.get("planes", "all") == "all"}


def draw(name: str, figure: str, *arguments: Any) -> None:
    """Keeps one figure of a command's report."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([PROGRAM, *map(str, arguments), "--report", folder], check=True, capture_output=True)
        shutil.copy(f"{folder}/{figure}.svg", HERE / f"{name}.svg")


def core_hours(path: Path) -> float:
    if path.is_dir():
        return float(json.loads((path / "study.json").read_text())["core_seconds"]) / 3600
    return sum(map(float, path.with_suffix(".seconds").read_text().split())) / 3600


def write(name: str, header: str, rows: Iterable[Sequence[Any]]) -> None:
    with open(HERE / f"{name}.csv", "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header.split())
        writer.writerows([f"{x:.8g}" if isinstance(x, float) else x for x in row] for row in rows)


def record_runs(target: str) -> None:
    """Replaces this target's lines in runs.csv: what it ran, and with which commits."""
    table = HERE / "runs.csv"
    lines = table.read_text().splitlines()[1:] if table.exists() else []
    rows: list[Sequence[Any]] = [row for row in csv.reader(lines) if row[0] != target]
    analysed_by = subprocess.check_output([PROGRAM, "--version"], text=True).split()[-1].strip(")")
    for path in used:
        production = 0
        for results in sorted(path.glob("*.h5")) if path.is_dir() else [path]:
            with h5py.File(results) as file:
                production += file.attrs["trajectories"] * file.attrs["chains"]
                commit = file.attrs["commit"]
        rows.append((target, path.stem, production, f"{core_hours(path):.3f}",
                     commit.decode() if isinstance(commit, bytes) else commit, analysed_by))
    write("runs", "target run rows core_hours run_by analysed_by", sorted(rows, key=lambda row: row[0]))
