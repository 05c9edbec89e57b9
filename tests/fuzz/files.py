"""Damages results, checkpoints and links at random, and gives them to every command that reads them.

    files.py PROGRAM SEED CASES

A command may refuse a file, but must not crash, hang, or print a control character. Half of the cases
flip a single bit. Where bytes of a file of today's format were changed, every command must refuse
it, or give just what it gives for the whole file.
Each case depends only on the seed and its own number; `CASES` may be a range, like 17-17.
"""
import functools
import gzip
import os
import random
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import h5py
import numpy

PROGRAM = str(Path(sys.argv[1]).resolve())
DATA = Path(__file__).resolve().parents[1] / "data"
OLDER_FORMATS = ["format-1", "format-2"]
OLDER_KINDS = ["spectral", "direct", "real"]  # those that the older formats had
TINY = "N=4 loops=1x1,1x2 thermalization=2 trajectories=12 save_links=6"
KINDS = {
    "spectral": "order=4 chains=2",
    "direct": "order=3 series=direct controls=no",
    "real": "algorithm=hmc lambda=1",
    "sweeps": "algorithm=overrelax lambda=1",
}
ODD_VALUES = [
    0, 1, -1, 2, 3, 9, 129, 1000, 2**31, 2**63 - 1, -(2**63), 0.5, 1e300, 1e-300,
    numpy.nan, numpy.inf, "", "none", "auto", "yes", "no", "hmc", "direct", "spectral", "1x1",
    "256x256", "+1+2-1-2", "\x1b[2J\n", "%s%n", "x" * 5000, numpy.bytes_(b"nspt"), [1, 2],
    h5py.Empty("f8"), 1j,
]  # fmt: skip


def teknspt(folder, arguments):
    """Returns what is wrong, or None, and the output if the command succeeded."""
    sanitizers = "exitcode=99:detect_leaks=0:allocator_may_return_null=1:handle_abort=1"
    try:
        done = subprocess.run(
            [PROGRAM, *arguments.split()], cwd=folder, capture_output=True, timeout=60,
            env={**os.environ, "ASAN_OPTIONS": sanitizers, "UBSAN_OPTIONS": sanitizers},
            stdin=subprocess.DEVNULL, restore_signals=False)  # fmt: skip
    except subprocess.TimeoutExpired:
        return "it hangs", None
    said = done.stderr.decode(errors="replace")[-3000:]
    if done.returncode not in (0, 1, 2, 3):
        return f"exit {done.returncode}\n{said}", None
    if done.returncode == 2 and "teknspt: " not in said:
        return "a refusal without a message", None
    if re.search(rb"[\x00-\x09\x0b-\x1f\x7f]", done.stdout + done.stderr):
        return "a control character in the output", None
    return None, done.stdout if done.returncode == 0 else None


def make_samples(top):
    """A folder for each kind of run, with run.h5, its checkpoint and links.h5."""
    for kind, keys in KINDS.items():
        (top / kind).mkdir()
        steps = [(top / kind, f"run {TINY} {keys} output=run.h5")]
        for older in OLDER_FORMATS if kind in OLDER_KINDS else []:
            (top / f"{older}-{kind}").mkdir()
            for ending in (".h5", ".h5.checkpoint"):
                shutil.copyfile(DATA / older / (kind + ending), top / f"{older}-{kind}/run{ending}")
        steps += [(folder, "export run.h5 --links links.h5") for folder in top.glob(f"*{kind}")]
        for folder, command in steps:
            fault, output = teknspt(folder, command)
            assert output is not None, f"{command}: {fault}"
    return sorted(top.iterdir())


def outcome(folder, command):
    """Returns what is wrong, or None, and the results if the command gave any."""
    fault, output = teknspt(folder, command)
    if fault or output is None:
        return fault, None
    if command.startswith("run"):
        return teknspt(folder, f"analyze {re.search('output=([^ ]*)', command)[1]} --covariance")
    if command.startswith("export"):
        written = (folder / command.split()[-1]).read_bytes()
        return None, gzip.decompress(written) if command.endswith(".gz") else written
    return None, output


@functools.cache
def right_results(sample, command):
    with tempfile.TemporaryDirectory(prefix="teknspt-fuzz-") as top:
        fault, results = outcome(shutil.copytree(sample, Path(top) / "whole"), command)
    assert results is not None, f"{sample.name}: {command}: {fault}"
    return results


def flip_bit(path, dice):
    """Rows fill most of a file, so the small datasets and the texts are aimed at too."""
    data = bytearray(path.read_bytes())
    spans = []
    with h5py.File(path) as file:
        file.visititems(lambda _, it: spans.append((it.id.get_offset(), it.nbytes))
                        if isinstance(it, h5py.Dataset) and it.nbytes else None)  # fmt: skip
    if b"GCOL" in data:
        spans += [(data.index(b"GCOL"), 512)] * 3
    first, size = dice.choice(spans + [(0, len(data))] * 3)
    place, bit = first + dice.randrange(size), dice.randrange(8)
    data[place] ^= 1 << bit
    path.write_bytes(data)
    return f"bit {bit} of byte {place}"


def change_bytes(path, dice):
    data = bytearray(path.read_bytes())
    used = [place for place, byte in enumerate(data) if byte]
    place = min(dice.choice(used) + dice.randrange(4), len(data) - 1)
    how = dice.choice(["fill", "fill", "cut"])
    if how == "fill":
        count = len(data[place : place + dice.choice([1, 8, 512])])
        data[place : place + count] = dice.choice([b"\0", b"\xff"]) * count
    else:
        del data[place:]
    path.write_bytes(data)
    return f"{how} at byte {place}"


def drop_checksums(file, dice):
    """Without them, the changes reach the analysis."""
    if "checksums" in file and dice.random() < 0.5:
        del file["checksums"]
        file.attrs["format_version"] = 1


def change_attribute(path, dice):
    with h5py.File(path, "r+") as file:
        drop_checksums(file, dice)
        name, value = dice.choice(sorted(file.attrs)), dice.choice([None, *ODD_VALUES])
        del file.attrs[name]
        if value is not None:
            file.attrs[name] = value
    return f"attribute {name} = {value!r:.40}"


def change_dataset(path, dice):
    with h5py.File(path, "r+") as file:
        names = []
        file.visititems(lambda name, it: names.append(name) if isinstance(it, h5py.Dataset) else None)
        name = dice.choice(names)
        data = numpy.atleast_1d(file[name][()])
        axis = dice.randrange(data.ndim)
        entry = dice.choice([-1, 0, 2**40, numpy.nan, numpy.inf, 1e300])
        changed = data.copy()
        if data.size and data.dtype.kind in "iufc":
            with numpy.errstate(all="ignore"):
                changed.flat[dice.randrange(data.size)] = numpy.array(entry).astype(data.dtype)
        how, new = dice.choice(
            [(f"an entry {entry}", changed)] * 4
            + [
                ("missing", None),
                (f"axis {axis} shorter", data.take(range(data.shape[axis] - 1), axis)),
                (f"axis {axis} longer", numpy.concatenate([data, data], axis)),
                ("flat", data.ravel()),
                ("of small integers", numpy.ones(data.shape, "i1")),
                ("of text", numpy.full(data.shape, b"text")),
                ("of other members", numpy.ones(data.shape, [("a", "f8"), ("r", "i2")])),
                ("a link to itself", h5py.SoftLink("/" + name)),
            ]
        )
        del file[name]
        if new is not None:
            file[name] = new
        drop_checksums(file, dice)
    return f"dataset {name}: {how}"


def try_case(folder, samples, dice):
    """Returns what went wrong, or None."""
    sample = dice.choice(samples + [new for new in samples if new.name in KINDS] * 2)
    shutil.copytree(sample, folder)
    resume = "run output=run.h5 trajectories=14 walltime=20s"
    start = f"run {TINY} {KINDS[sample.name.split('-')[-1]]} start=links.h5 output=new.h5"
    name, commands = dice.choice(
        [("run.h5", ["analyze run.h5 --json", "analyze run.h5 --details", "status run.h5",
                     "export run.h5 --pyerrors rows.json.gz", resume])] * 3
        + [("run.h5.checkpoint", ["export run.h5 --links out.h5", resume]), ("links.h5", [start])]
    )  # fmt: skip
    change = dice.choice([flip_bit] * 3 + [change_bytes, change_attribute, change_dataset])
    what = change(folder / name, dice)
    for command in commands:
        fault, results = outcome(folder, command)
        is_checked = change in (flip_bit, change_bytes) and sample.name in KINDS
        if is_checked and results is not None and results != right_results(sample, command):
            fault = "other results, without a word"
        if fault:
            return f"{sample.name}/{name}, {what}: teknspt {command}: {fault}"
    return None


def main():
    resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 28, 1 << 28))
    first, _, last = sys.argv[3].rpartition("-")
    cases = range(int(first or 1), int(last) + 1)
    failed = 0
    with tempfile.TemporaryDirectory(prefix="teknspt-fuzz-") as top:
        samples = make_samples(Path(top))
        for case in cases:
            folder = Path(top) / "case"
            fault = try_case(folder, samples, random.Random(f"{sys.argv[2]} {case}"))
            shutil.rmtree(folder)
            if fault:
                print(f"FAIL  case {case}: {fault}", flush=True)
                failed += 1
    print(f"{len(cases) - failed} passed, {failed} failed")
    return failed > 0


sys.exit(main())
