"""What a cluster campaign would need to see the renormalon. All of it is a forecast.

The running fit is linear, so its error follows from the covariance of the points alone. That is the
one measured at N = 49, scaled to other sizes and run lengths. Today's runs go through the same
forecast, as a check beside the error that the program finds for them.
"""
import functools
import itertools
import math
from pathlib import Path

import numpy as np

from physics import high_runs
from study import ask, entries, write

LOOPS = 35
ELLS = np.arange(1, LOOPS + 1)
X = 16 * math.pi**2
B0, B1, B2 = 11 / (3 * X), 34 / (3 * X**2), -366.2 / X**3
RAISE = [np.eye(LOOPS, k=-k) for k in (1, 2, 3)]  # times lambda, lambda^2 and lambda^3
START = 100  # the f_j are those at this N: near the data, no digits cancel, and the limit is the same
CAMPAIGNS = [(25, 49, 121), (49, 121, 169), (121, 169, 289), (121, 289, 529)]
Rows = dict[int, float]


def running(ratio: float, b2: float) -> np.ndarray:
    """The powers j of the coupling after N has grown by this ratio, as [ell, j]."""
    derivative = (B0 * RAISE[0] + B1 * RAISE[1] + b2 * RAISE[2]) * ELLS * math.log(ratio)
    return sum(np.linalg.matrix_power(derivative, k) / float(math.factorial(k)) for k in range(LOOPS))


@functools.cache
def finite_size(n: int, b2: float) -> np.ndarray:
    """What f_j adds to W_ell at size n, as [ell, j]."""
    return -np.linalg.solve(np.eye(LOOPS) + (B1 * RAISE[0] + b2 * RAISE[1]) / B0, running(n / START, b2)) / n**2


class Model:
    def __init__(self, paths: list[Path]) -> None:
        self.runs = {a["N"]: a for a in (ask("analyze", p, "--covariance") for p in paths) if a["steps"] == 3}
        top = {n: a["covariance"]["matrix"][-1][-1] * a["rows"] for n, a in self.runs.items()}
        self.power, at_one = np.polyfit(np.log(list(top)), np.log(list(top.values())), 1)
        self.row_covariance = np.array(self.runs[49]["covariance"]["matrix"])
        self.row_covariance *= math.exp(at_one) / self.row_covariance[-1, -1]

    def response(self, rows: Rows, b2: float) -> list[np.ndarray]:
        """For each size, the weights of its orders in the limit of the top order. f_1 is known."""
        spread = np.sqrt(np.diag(self.row_covariance))
        errors = np.concatenate([spread * math.sqrt(n**self.power / count) for n, count in rows.items()])
        design = np.vstack([np.hstack([np.eye(LOOPS), finite_size(n, b2)[:, 1:]]) for n in rows]) / errors[:, None]
        norms = np.linalg.norm(design, axis=0)
        return np.split(np.linalg.pinv(design / norms)[LOOPS - 1] / norms[LOOPS - 1] / errors, len(rows))

    def error(self, rows: Rows) -> float:
        return math.sqrt(sum(weights @ self.row_covariance @ weights * n**self.power / count
                             for weights, (n, count) in zip(self.response(rows, B2), rows.items())))

    def shift_without_b2(self, rows: Rows, limits: np.ndarray) -> float:
        """On exact data with these limits, and with f = W, as at one loop and for a renormalon."""
        f = running(START, B2) @ limits
        return float(sum(weights @ (limits + finite_size(n, B2) @ f - finite_size(n, 0)[:, 0] / 8)
                         for weights, n in zip(self.response(rows, 0), rows)) - limits[-1])

    def cheapest(self, sizes: tuple[int, ...], limits: np.ndarray, error: float) -> Rows:
        """The rows that reach this error, b2's included. No size gets fewer than 3N, which is about 50 tau_int."""
        choices = [{n: 3.0 * n * 2**k for n, k in zip(sizes, doublings)}
                   for doublings in itertools.product(range(8), repeat=len(sizes))]
        choices.sort(key=lambda rows: sum(count * n**3 for n, count in rows.items()))
        return next(rows for rows in choices
                    if math.hypot(self.error(rows), self.shift_without_b2(rows, limits)) <= error)


def core_hours(n: int, rows: float, seconds_at_121: float) -> float:
    settling = int(ask("plan", f"N={n}", "order=70", "steps=3", "trajectories=1")["keys"]["thermalization"])
    return (rows + settling) * seconds_at_121 * (n / 121) ** 3 / 3600


def forecast() -> None:
    """Supposes that the renormalon dominates from ell = 28 on, which is as early as it can. The signal is by
    how much that lifts the top order above the series of the largest size."""
    paths = high_runs()
    model = Model(paths)
    fit = entries(ask("extrapolate", "--in", "N", "--model", "running", *paths))
    limits, growth = (np.array([fit["1x1", 2 * ell][key] for ell in ELLS]) for key in ("value", "renormalon_growth"))
    limits[28:] = limits[27] * growth[28:] / growth[27]
    signal = float(limits[-1] - entries(model.runs[121])["1x1", 2 * LOOPS]["controlled"])
    seconds = ask("plan", "N=121", "order=70", "steps=3", "loops=1x1", "trajectories=1")["seconds_per_trajectory"]
    studies = {"today": {n: float(a["rows"]) for n, a in model.runs.items()}}
    studies |= {f"campaign {i}": model.cheapest(sizes, limits, signal / 5) for i, sizes in enumerate(CAMPAIGNS, 1)}
    write("forecast", "study sizes rows core_hours error shift_without_b2 signal variance_power error_found",
          [(name, " ".join(map(str, rows)), " ".join(f"{count:g}" for count in rows.values()),
            sum(core_hours(n, count, seconds) for n, count in rows.items()), model.error(rows),
            model.shift_without_b2(rows, limits), signal, float(model.power),
            fit["1x1", 2 * LOOPS]["error"] if name == "today" else "") for name, rows in studies.items()])
