"""The tables and figures of results.md and nonperturbative.md."""
from pathlib import Path
from typing import Any

from common import HERE, ask, core_hours, draw, entries, run, write

PLAQUETTE = ("--loops", "1x1")


def high_runs(*keys: str) -> list[Path]:
    return [run(f"high_{name}", *keys) for name in ("N25", "N25_fine", "N49", "N64", "N121")]


def limit() -> None:
    """The first fit is the result, and the others show how it depends on the choices."""
    paths = [run(name) for name in ("gain_N25", "limit_N25", "gain_N49", "limit_N49")] + high_runs("order=8")
    fits = {"a + b/N^2": paths, "running": ["--model", "running", *paths], "without N = 25": ["--sizes", "49-", *paths],
            "with 1/N^4": ["--degree", "2", *paths], "plain means": ["--plain", *paths]}
    rows = []
    for name, arguments in fits.items():
        fit = entries(ask("extrapolate", "--in", "N", *PLAQUETTE, *arguments))
        rows += [(name, ell, *(e[key] for key in ("value", "error", "systematic", "chi2", "dof")),
                  " ".join(e["alarms"])) for ell in (1, 2, 3, 4) for e in [fit["1x1", 2 * ell]]]
    write("limit", "fit ell value error systematic chi2 dof alarms", rows)
    draw("limit", "N-1x1-order8-re", "extrapolate", "--in", "N", *PLAQUETTE, *paths)


def high() -> None:
    paths = high_runs()
    rows: list[tuple[Any, ...]] = []
    for path in paths:
        answer = ask("analyze", path)
        found, ratios = entries(answer), entries(answer, "ratios")
        rows += [(answer["N"], answer["steps"], ell, e["controlled"], e["controlled_error"],
                  ratio.get("value"), ratio.get("error"), " ".join(e["alarms"]))
                 for ell in range(1, 36) for e, ratio in [(found["1x1", 2 * ell], ratios.get(("1x1", 2 * ell), {}))]]
    write("high", "N steps ell value error ratio ratio_error alarms", rows)
    fit = entries(ask("extrapolate", "--in", "N", *paths))
    fields = ("value", "error", "systematic", "slope", "slope_error", "chi2", "dof")
    write("high_limit", "ell " + " ".join(fields),
          [(ell, *(fit["1x1", 2 * ell][key] for key in fields)) for ell in range(1, 36)])
    draw("high", "ratios-1x1", "analyze", paths[-1])


def series_sum() -> None:
    rows = []
    for n in (25, 49):
        series = [path for path in high_runs() if f"_N{n}" in path.stem]
        paths = [run(f"sum_N{n}_{b}") for b in ("0.36", "0.37")]
        rows += [(n, 1 / e["lambda"], e["order"] // 2,
                  *(e[key] for key in ("measured", "measured_error", "series", "series_error", "value", "error")),
                  " ".join(e["alarms"]))
                 for e in ask("extrapolate", "--in", "lambda", *paths, *series)["remainders"]
                 if e["order"] in (20, 40, 60, 70)]
    write("sum", "N b loops hmc hmc_error series series_error difference error alarms", rows)


def beta() -> None:
    paths = [run(f"flow_N{n}") for n in (25, 49, 81)]
    fields = ("slope", "slope_error", "chi2", "slope_with_spacing", "slope_with_spacing_error")
    write("beta", "quantity definition share N25 error N49 error N81 error " + " ".join(fields),
          [(e["quantity"], e["definition"], e["share"],
            *(point[key] for point in e["points"] for key in ("value", "error")), *(e[key] for key in fields))
           for e in ask("extrapolate", "--in", "N", *paths)["flow_sizes"]])
    draw("beta", "flow-sizes-clover-1", "extrapolate", "--in", "N", *paths)


def published(n: int, side: int, ell: int, kind: str) -> list[str]:
    for line in (HERE / "../../tests/data/published.csv").read_text().splitlines():
        row = line.split(",")
        if row[:1] + row[2:8] == [str(n), str(side), str(side), str(ell), "all", "re", kind]:
            return row[8:]
    return ["", ""]


def table() -> None:
    rows, hours = [], []
    for n in (16, 49, 121):
        path = run(f"table_N{n}")
        answer = ask("analyze", path)
        controlled = entries(answer, "controlled")
        hours.append((n, answer["rows"], core_hours(path)))
        for (loop, order), e in entries(answer).items():
            side, best = int(loop[0]), controlled.get((loop, order), {})
            if order % 2 == 0 and not e["trivial"]:
                rows.append((n, loop, order // 2, e["value"], e["error"], best.get("value"),
                             best.get("error"), *published(n, side, order // 2, "nspt"),
                             published(n, side, order // 2, "analytic")[0]))
    write("table", "N loop ell value error controlled controlled_error paper paper_error analytic", rows)
    write("table_cost", "N rows core_hours", hours)
    fluxes = [ask("analyze", run(name)) for name in ("flux_N49_k1", "table_N49", "flux_N49_k3")]
    write("flux", "k loop ell controlled error",
          [(answer["k"], loop, order // 2, e["value"], e["error"])
           for answer in fluxes for (loop, order), e in entries(answer, "controlled").items()])


def variance() -> None:
    paper, ours = (entries(ask("analyze", run(f"variance_{name}"))) for name in ("paper", "default"))
    write("variance", "order paper_parameters default_friction",
          [(j, paper["1x1", j]["variance"], ours["1x1", j]["variance"]) for j in range(2, 17)])
    draw("variance", "variance-order", "analyze", *PLAQUETTE, run("variance_default"))


def hmc() -> None:
    rows = []
    for n, series in ((16, "series_N16"), (49, "series_N49")):
        paths = [run(f"hmc_N{n}_{coupling}") for coupling in ("0.5", "1")]
        answer = ask("extrapolate", "--in", "lambda", "--degree", "2", *paths, run(series))
        rows += [(n, e["loop"], e["lambda"], e["value"], e["error"])
                 for e in answer["remainders"] if e["order"] == 16 and e.get("planes", "all") == "all"]
    write("hmc", "N loop lambda loop_minus_series error", rows)
    paths = [run(f"hmc_N16_{0.25 * i:g}") for i in range(1, 7)]
    fits = {degree: entries(ask("extrapolate", "--in", "lambda", "--degree", degree, "--fix",
                                "1x1:2=0.00505146", *paths))["1x1", 6] for degree in (3, 4, 5)}
    write("hmc_fit", "degree W3 error chi2 dof",
          [(degree, e["value"], e["error"], e["chi2"], e["dof"]) for degree, e in fits.items()])
