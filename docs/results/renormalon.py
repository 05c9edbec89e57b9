"""The tables and figures of the static self-energy in results.md."""
import shutil

from common import HERE, Json, ask, study, write

SHIFTS = ("shift_without_smallest", "shift_with_square", "shift_without_resonance", "shift_with_best_fluxes",
          "shift_with_energy_coupling")
ERRORS = ("value", "error", "systematic", *(shift + end for shift in SHIFTS for end in ("", "_error")))


def write_lists(name: str, answer: Json, lists: tuple[str, ...], fields: tuple[str, ...]) -> None:
    write(name, "list ell " + " ".join(fields) + " alarms",
          [(key, e["order"] // 2, *map(e.get, fields), " ".join(e["alarms"])) for key in lists for e in answer[key]])


def self_energy() -> None:
    folder = study("self_energy")
    answer = ask("extrapolate", folder)
    rows = {e["N"]: e["rows"] for e in answer["ensembles"]}
    write("self_energy", "N k rows ell value error alarms",
          [(p["N"], p["k"], rows[p["N"]], e["order"] // 2, p["value"], p["error"], " ".join(p["alarms"]))
           for e in answer["self_energy"] for p in e["points"]])
    write_lists("self_energy_limit", answer, ("self_energy",), (*ERRORS, "slope", "slope_error", "chi2", "dof"))
    write_lists("renormalon", answer, ("renormalon", "beta_size"), (*ERRORS, "significance"))
    for figure in ("renormalon", "ratios"):
        shutil.copy(folder / f"report/{figure}-self_energy.svg", HERE / f"self_energy_{figure}.svg")


def flowed() -> None:
    """A renormalon that is the same in both lines drops out of their difference."""
    answer = ask("extrapolate", study("self_energy_flowed"), "--coupling", "boosted", "--derive", "m = self_energy",
                 "--derive", "difference = self_energy(t=0.1) - self_energy")
    for name in ("m", "difference"):
        answer[name] = [e for e in answer["derived"] if e["name"] == name and e["order"] > 0]
    write_lists("renormalon_flowed", answer, ("flowed_renormalon", "renormalon", "m", "difference"), ERRORS)
