"""Rebuilds derived numbers from the rows, with none of the program's algorithms: a formula is
evaluated on a circle in the complex coupling, whose Fourier transform gives its coefficients, and
Wynn's epsilon algorithm gives the Pade approximants. Every array has the value in its first row
and the jackknife samples after it.

Usage: check_formulas.py CHECK RESULTS.h5..., with the program in $TEKNSPT
"""
import csv
import json
import os
import re
import subprocess
import sys

import h5py
import numpy as np

BIN = 6
PLAIN = ["--plain", "--bin", str(BIN)]
LOOPS = ["1x1", "2x1", "2x2"]
PLANES = {"all": range(6), "S1": [0, 2, 3, 5], "S2": [1, 4]}
FLOW_TIME, FLOW_EVERY = 0.25, 3
RADIUS, POINTS = 0.4, 64
CIRCLE = RADIUS * np.exp(2j * np.pi * np.arange(POINTS) / POINTS)

FORMULAS = {
    "V": "log(W(2x1)/W(2x2))",
    "power": "W(2x2)^-1.5 + W(2x1,S2)^3 - W(1x1)^W(2x1,S1)",
    "quotient": "(1 - W(2x2))/(1 - W(1x1))",
    "root": "sqrt(V/lambda) * exp(-W(2x1))",
    "mixed": "N*t2E(t=0.25,clover)/W(1x1) - L*t2E(t=0.25,plaquette) + V/10",
    "square": "V^2",
}
LOSE_AN_ORDER = "quotient", "root"
COUPLINGS = {
    "boosted": "lambda/W(1x1)",
    "energy": "(1 - W(1x1))/w1",
    "msbar": "1/(1/lambda - 0.16995599 - 0.0079101185*lambda)",
    "lambda*exp(V/2)": "lambda*exp(V/2)",
}


def output(*arguments):
    return subprocess.run([os.environ["TEKNSPT"], *arguments], check=True, stdout=subprocess.PIPE,
                          encoding="utf-8").stdout


def run(*arguments):
    return json.loads(output(*arguments, "--covariance"))


def derive(formulas):
    return [word for pair in formulas.items() for word in ("--derive", " = ".join(pair))]


def select(entries, name, **fields):
    return [entry for entry in entries if entry["component"] == name and
            all(entry[key] == value for key, value in fields.items())]


def jackknife(rows, size):
    bins = rows.reshape(-1, size, *rows.shape[1:]).mean(axis=1)
    return np.concatenate([[bins.mean(axis=0)], (bins.sum(axis=0) - bins) / (len(bins) - 1)])


def covariance(samples):
    changes = samples[1:] - samples[0]
    return changes.T @ changes * (1 - 1 / len(changes))


def error(samples):
    return np.sqrt(np.diag(covariance(samples)))


class Ensemble:
    def __init__(self, path):
        with h5py.File(path) as file:
            first = int(file.attrs["thermalization"])
            self.n = int(file.attrs["N"])
            self.loops = jackknife(np.concatenate(file["wilson"][:, first:]).real, BIN)[..., ::2]
            self.flow = jackknife(np.concatenate(file["flow_energy"][:, first // FLOW_EVERY:]),
                                  BIN // FLOW_EVERY)[:, 0, :, ::2] * FLOW_TIME**2
        self.terms = self.loops.shape[-1]
        if self.terms > 1:
            self.loops[..., 0], self.flow[..., 0] = 1, 0

    def at(self, formula, coupling, **names):
        """With every series summed at the coupling, which is [sample, point] or fits that."""

        def summed(series):
            return sum(series[:, [ell]] * coupling**ell for ell in range(self.terms))

        def loop(name, planes="all"):
            return summed(self.loops[:, LOOPS.index(name), PLANES[planes]].mean(axis=1))

        text = formula.replace("V", FORMULAS["V"]).replace("^", "**").replace("lambda", "coupling")
        text = re.sub(r"(\dx\d|S\d|t=[^)]*)", r"'\1'", text)
        return eval(text, {
            "log": np.log, "exp": np.exp, "sqrt": np.sqrt, "N": self.n, "L": self.n**0.5,
            "coupling": coupling, "W": loop, "w1": -self.loops[:, 0, :, 1:2].mean(axis=1),
            "t2E": lambda name: summed(self.flow[:, int("clover" in name)]), **names})

    def series(self, formula, x="lambda"):
        coupling = CIRCLE + np.zeros((len(self.loops), 1))
        for _ in range(40):
            coupling = coupling - (self.at(x, coupling) - CIRCLE)
        coefficients = np.fft.fft(self.at(formula, coupling)).real / POINTS
        return coefficients[:, :self.terms] / RADIUS ** np.arange(self.terms)


def assert_same(entries, samples, value="value", spread="error"):
    """The circle's round-off is 1e-13 at most, and the smallest error 1e-7."""
    assert len(entries) == samples.shape[1], (entries, samples[0])
    np.testing.assert_allclose([e[value] for e in entries], samples[0], rtol=1e-9, atol=1e-12)
    np.testing.assert_allclose([e[spread] for e in entries], error(samples), rtol=1e-7, atol=1e-12)


def check_series(path):
    data, found = Ensemble(path), run("analyze", path, *PLAIN, *derive(FORMULAS))
    expected = {name: -data.series(f"W({name})") for name in LOOPS}
    for name, formula in FORMULAS.items():
        expected[name] = data.series(formula)[:, :data.terms - (name in LOSE_AN_ORDER)]
        assert_same(select(found["derived"], name), expected[name])
    entries = found["covariance"]["entries"]
    assert {entry["component"] for entry in entries} == set(expected)
    samples = np.array([expected[e["component"]][:, e["order"] // 2] for e in entries]).T
    scale = np.outer(error(samples) + 1e-6, error(samples) + 1e-6)
    assert np.abs((found["covariance"]["matrix"] - covariance(samples)) / scale).max() < 1e-6


def check_finite(path):
    data, found = Ensemble(path), run("analyze", path, *PLAIN, *derive(FORMULAS))
    for name, formula in FORMULAS.items():
        assert_same(select(found["derived"], name, order=0), data.at(formula, 1.5))


def check_couplings(path):
    """The relation of msbar ends at three loops, which is enough for four of a square."""
    data = Ensemble(path)
    for coupling, x in COUPLINGS.items():
        found = run("analyze", path, *PLAIN, *derive(FORMULAS), "--coupling", coupling)
        for name, formula in FORMULAS.items():
            is_cut = name in LOSE_AN_ORDER or (coupling == "msbar" and name != "square")
            assert_same(select(found["derived"], name), data.series(formula, x)[:, :5 - is_cut])
        assert (coupling == "msbar") == any(
            line["check"] == "coupling" and "withheld" in line["text"] for line in found["health"])


def wynn(sums):
    """[l - l/2, l/2] from the partial sums up to l."""
    before, column = np.zeros_like(sums), sums
    for _ in range((sums.shape[1] - 1) // 2 * 2):
        before, column = column, before[:, 1:column.shape[1]] + 1 / np.diff(column)
    return column[:, -1]


def check_pade(entry, series, x):
    ell = entry["order"] // 2
    m, n = ell - ell // 2, ell // 2
    equations = [[series[k - j] for j in range(n + 1)] for k in range(m + 1, ell + 1)]
    poles = np.roots(np.linalg.svd(equations)[2][-1][::-1])
    nearest = min(poles, key=abs)
    assert (entry["numerator"], entry["denominator"]) == (m, n)
    np.testing.assert_allclose([entry["pole"], entry["pole_real"], entry["pole_imag"]],
                               [abs(nearest), nearest.real, abs(nearest.imag)], rtol=1e-7)
    is_near = any(abs(pole - np.clip(pole.real, 0, x)) < x / 10 for pole in poles)
    assert is_near == ("pole" in entry["alarms"])
    return is_near


def check_sums(path):
    data, alarms = Ensemble(path), []
    formulas = {name: FORMULAS[name] for name in ("V", "power")}
    for coupling, x in {"lambda": "lambda", **COUPLINGS}.items():
        found = run("analyze", path, *PLAIN, *derive(formulas), "--sum", "b=0.4", "--sum",
                    "lambda=1,3", *(["--coupling", coupling] if coupling != "lambda" else []))
        for name, formula in formulas.items():
            series = data.series(formula, x)[:, :4 if coupling == "msbar" else 5]
            for value in 2.5, 1, 3:
                potential = data.series("V") @ value ** np.arange(5.0)[:, None]
                at = data.at(x.replace("V", "summed"), value, summed=potential) + 0 * potential
                sums = np.cumsum(series * at ** np.arange(series.shape[1]), axis=1)
                entries = select(found["sums"], name, **{"lambda": value})
                assert_same(entries, sums)
                assert_same(entries[:1], at, "coupling", "coupling_error")
                entries = select(found["pades"], name, **{"lambda": value})
                assert_same(entries, np.transpose(
                    [wynn(sums[:, :end]) for end in range(3, sums.shape[1] + 1)]))
                alarms += [check_pade(entry, series[0], at[0, 0]) for entry in entries]
    assert any(alarms) and not all(alarms)


def limit_weights(sizes, errors):
    return np.linalg.pinv(np.transpose([1 / errors, 1 / (errors * sizes**2)]))[0] / errors


def check_limit(*paths):
    """Noisy weights widen the error by less than 3/dof of it, and all its samples alike."""
    ensembles = [Ensemble(path) for path in paths]
    sizes, dof = np.array([data.n for data in ensembles]), len(ensembles[0].loops) - 2
    formulas = {name: FORMULAS[name] for name in ("V", "mixed")}
    for coupling in "lambda", "boosted":
        found = run("extrapolate", "--in", "N", "--all-sizes", *paths, *PLAIN, *derive(formulas),
                    "--coupling", coupling)
        changes = {}
        for name, formula in formulas.items():
            points = [data.series(formula, COUPLINGS.get(coupling, coupling)) for data in ensembles]
            for ell in range(1, ensembles[0].terms):
                (entry,) = select(found["derived"], name, order=2 * ell)
                values = np.array([point[0, ell] for point in points])
                errors = np.array([error(point)[ell] for point in points])
                weights = limit_weights(sizes, errors)
                shift = limit_weights(sizes[1:], errors[1:]) @ values[1:] - weights @ values
                np.testing.assert_allclose([entry["value"], entry["systematic"]],
                                           [weights @ values, abs(shift)], rtol=1e-7, atol=1e-11)
                widening = entry["error"] / np.linalg.norm(weights * errors)
                assert 1 < widening < 1 + 3 / dof, widening
                changes[name, 2 * ell] = widening * np.concatenate(
                    [w * (p[1:, ell] - p[0, ell]) for w, p in zip(weights, points)])
        keys = [(e["component"], e["order"]) for e in found["covariance"]["entries"]]
        places = [keys.index(key) for key in changes]
        rows = np.array(list(changes.values()))
        np.testing.assert_allclose(np.array(found["covariance"]["matrix"])[np.ix_(places, places)],
                                   rows @ rows.T * dof / (dof + 1), rtol=1e-5)


def assert_shown(table, label, entry):
    """Some line begins with the label and the order, and has the number as in 0.123(45)."""
    start = rf"^ *{re.escape(label)} +{entry['order'] // 2} +"
    for value, power, digits in re.findall(start + r"(-?\d+\.(\d+))\((\d+)\)", table, re.M):
        unit = 10.0 ** -len(power)
        if max(abs(float(value) - entry["value"]), abs(int(digits) * unit - entry["error"])) <= unit:
            return
    raise AssertionError(entry)


def check_one_error(*paths):
    """With the default bins and controls, in both commands."""
    options = derive({name: FORMULAS[name] for name in ("V", "mixed")})
    options += derive({"flowed": "t2E(t=0.25,clover)", "loop": "-W(2x2)"})
    for command, creutz in ((["analyze", paths[0]], "creutz_ratios"),
                            (["extrapolate", "--in", "N", "--all-sizes", *paths], "creutz")):
        found = run(*command, *options)
        best = [{**e, "value": e.get("controlled", e["value"]),
                 "error": e.get("controlled_error", e["error"])}
                for e in found["coefficients"] + found["flow"] + found["derived"]]
        table = output(*command, *options)
        lines = list(csv.DictReader(output(*command, *options, "--csv").splitlines()))
        entries, matrix = found["covariance"]["entries"], np.array(found["covariance"]["matrix"])
        for entry, variance in zip(entries, np.diag(matrix)):
            name, order = entry["component"], entry["order"]
            (listed,) = select(best, name, order=order)
            line = select(lines, name, order=str(order))[0]
            assert listed["value"] == entry["value"] and listed["error"] == entry["error"]
            assert float(line.get("controlled_error") or line["error"]) == entry["error"]
            np.testing.assert_allclose(variance**0.5, entry["error"], rtol=1e-12)
            if entry["error"] > 0:
                assert_shown(table, name, entry)
        for order in 4, 6:
            for name, own in ("loop", "2x2"), ("flowed", "t=0.25 clover"):
                (derived,) = select(found["derived"], name, order=order)
                (measured,) = select(best, own, order=order)
                np.testing.assert_allclose([derived["value"], derived["error"]],
                                           [measured["value"], measured["error"]], rtol=1e-9)
        signs = np.array([{"1x1": 1, "2x1": -2, "2x2": 1}.get(e["component"], 0) * (e["order"] == 2)
                          for e in entries])
        (ratio,) = select(found[creutz], "2x2", order=2)
        np.testing.assert_allclose(
            [ratio["value"], ratio["error"]],
            [signs @ [e["value"] for e in entries], (signs @ matrix @ signs)**0.5], rtol=1e-9)
        assert select(found["derived"], "V", order=2)[0]["error"] == 0


def check_marks(*paths):
    """A fit's chi2 is its own. One loop is exact, and passes on no mark."""
    def marks(entry):
        return set(entry["alarms"]) - {"chi2"} | ({"inexact"} if entry["inexact"] else set())

    options = derive({"a": "log(W(1x1))", "b": "(1 - W(1x1))/lambda", "c": "lambda*W(1x1)"})
    for command in ["analyze", paths[0]], ["extrapolate", "--in", "N", *paths]:
        found = run(*command, *options)
        loop = [marks(e) if e["order"] > 2 else set()
                for e in select(found["coefficients"], "1x1") if e["order"] % 2 == 0]
        loop = [set()] * (7 - len(loop)) + loop
        assert "inexact" in loop[-1] and "inexact" not in loop[2], loop
        for name, expected in (("a", [set().union(*loop[:ell + 1]) for ell in range(7)]),
                               ("b", loop[1:]), ("c", [set()] + loop[:-1])):
            assert [marks(e) for e in select(found["derived"], name)] == expected, (name, command)


def check_msbar(path):
    """With lambda = X + l0 X^2 + (l0^2 + l1) X^3, and the lattice's third coefficient as in
    limits/running.c, whose last digit allows for 0.05."""
    found = run("analyze", path, "--derive", "bare = lambda", "--coupling", "msbar")
    _, first, l0, third = [entry["value"] for entry in found["derived"]]
    k = 16 * np.pi**2
    b0, b1, b2 = 11 / 3 / k, 34 / 3 / k**2, -366.2 / k**3
    assert first == 1 and abs(np.exp(-l0 / (2 * b0)) - 38.85) < 0.005
    assert abs((b2 + b1 * l0 - b0 * (third - l0**2)) * k**3 - 2857 / 54) < 0.05


globals()["check_" + sys.argv[1]](*sys.argv[2:])
