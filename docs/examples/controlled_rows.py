"""Usage: controlled_rows.py FILE.h5 ELL

The rows of the first loop's coefficient of lambda^ELL, less their controls.
"""
import sys

import h5py
import numpy as np


def controlled_rows(path: str, ell: int, loop: int = 0) -> np.ndarray:
    with h5py.File(path, "r") as file:
        first, ends = file.attrs["thermalization"], list(enumerate(file["completed"]))
        w = np.concatenate([file["wilson"][c, first:end, loop, :, 2 * ell] for c, end in ends])
        x = np.concatenate([file["controls"][c, first:end, :, :ell] for c, end in ends])
    y, x = -w.real.mean(axis=1), x.reshape(len(x), -1)
    result = y.copy()
    for fold in np.array_split(np.arange(len(y)), 5):
        # The weights come from the other four fifths, summed over 5 successive rows.
        others = np.delete(np.column_stack([x, y]), fold, axis=0)
        sums = np.lib.stride_tricks.sliding_window_view(others, 5, axis=0).sum(axis=2)
        sums -= sums.mean(axis=0)
        scale = sums[:, :-1].std(axis=0) + 1e-300
        a = sums[:, :-1] / scale
        weights = np.linalg.solve(a.T @ a + np.eye(len(scale)), a.T @ sums[:, -1]) / scale
        result[fold] -= x[fold] @ weights
    return result


if __name__ == "__main__":
    print(*controlled_rows(sys.argv[1], int(sys.argv[2])), sep="\n")
