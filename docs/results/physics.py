"""The tables and figures of the plaquette and the β function in results.md, and of paper.md and nonperturbative.md."""
import json
import shutil

from common import HERE, ask, core_hours, draw, entries, run, study, write


def limit() -> None:
    """The first fit is the study's own, and the others show how it depends on the choices."""
    folder = study("limit")
    fits = {"running": [], "a + b/N^2": ["--model", "power"], "plain means": ["--plain"]}
    shifts = [f"shift_without_{name}" for name in ("smallest", "b2", "running")]
    write("limit", "fit ell value error systematic chi2 dof alarms " + " ".join(shifts),
          [(name, order // 2, *(e[key] for key in ("value", "error", "systematic", "chi2", "dof")),
            " ".join(e["alarms"]), *map(e.get, shifts))
           for name, options in fits.items()
           for (_, order), e in entries(ask("extrapolate", folder, *options)).items() if order % 2 == 0])
    shutil.copy(folder / "report/N-1x1-order8-re.svg", HERE / "limit.svg")


def high() -> None:
    folder = study("high")
    fit = entries(json.loads((folder / "result.json").read_text()))
    write("high", "N ell value error alarms",
          [(point["N"], ell, point["value"], point["error"], " ".join(point["alarms"]))
           for ell in range(1, 36) for point in fit["1x1", 2 * ell]["points"]])
    fields = ("value", "error", "systematic", "slope", "slope_error", "chi2", "dof")
    write("high_limit", "ell " + " ".join(fields),
          [(ell, *(fit["1x1", 2 * ell][key] for key in fields)) for ell in range(1, 36)])
    largest = sorted(folder.glob("N121*.h5"))
    write("high_ratios", "ell ratio error",
          [(order // 2, e["value"], e["error"]) for (_, order), e in entries(ask("analyze", *largest), "ratios").items()])
    draw("high", "ratios-1x1", "analyze", *largest)


def series_sum() -> None:
    folders = study("sum"), study("high")
    write("sum", "N b loops measured measured_error series series_error difference error alarms",
          [(n, 1 / e["lambda"], e["order"] // 2,
            *(e[key] for key in ("measured", "measured_error", "series", "series_error", "value", "error")),
            " ".join(e["alarms"]))
           for n in (25, 49)
           for e in ask("extrapolate", "--in", "lambda",
                        *(path for folder in folders for path in sorted(folder.glob(f"N{n}*.h5"))))["remainders"]
           if e["order"] in (20, 40, 60, 70)])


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
    draw("variance", "variance-order", "analyze", "--loops", "1x1", run("variance_default"))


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
