"""How often the error of a controlled estimate covers the truth, on real chains.

A long run is cut into pieces, and `analyze` sees each piece alone, through a scratch copy of the
file in which the chain ends with that piece. The truth is taken from the whole run.
"""
import math
import shutil
import tempfile
from pathlib import Path
from typing import Any, Callable, Iterator

import h5py
import numpy as np

Estimates = dict[tuple[str, int], dict[str, Any]]


def pieces(path: Path, rows: int, analyze: Callable[..., Estimates]) -> Iterator[Estimates]:
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(shutil.copy(path, folder))
        with h5py.File(path) as file:
            first, completed = file.attrs["thermalization"], file["completed"][:]
        for chain, end in enumerate(completed):
            for skip in range(0, end - first - rows + 1, rows):
                with h5py.File(copy, "r+") as file:
                    file["completed"][:] = (np.arange(len(completed)) == chain) * (first + skip + rows)
                    if "bounds" in file:
                        file["bounds/lower"][:-1] = -1
                yield analyze(copy, "--skip", skip)


def summary(found: list[Estimates], whole: Estimates, keys: list[tuple[str, int]]) -> list[float]:
    """Over these coefficients: the share of controlled and of plain estimates that are within one
    error, the true gain, and the mean miss in errors. A piece is a part of the whole, which makes
    its miss smaller by a known factor."""
    def misses(value: str, error: str) -> tuple[np.ndarray, np.ndarray]:
        miss = np.array([[piece[key][value] - whole[key][value] for key in keys] for piece in found])
        errors = np.array([[piece[key][error] for key in keys] for piece in found])
        return miss / math.sqrt(1 - 1 / len(found)), errors

    (best, best_error), (plain, plain_error) = misses("controlled", "controlled_error"), misses("plain", "plain_error")
    gain = np.exp(np.log((plain**2).mean(0) / (best**2).mean(0)).mean())
    return [float(x) for x in ((abs(best) < best_error).mean(), (abs(plain) < plain_error).mean(), gain,
                               (best.mean(0) / best.std(0)).mean())]
