"""A file for each model, as `thermo.interaction_parameters` loads it."""

import json
from pathlib import Path

from databank.mixture.simulator.models import PENG_ROBINSON
from databank.publish.simulators.library import Library, Pair

# What `thermo` is to give for a pair that a table lacks, as a compound with itself is.
MISSING: dict[str, dict[str, float | None]] = {
    "nrtl": {"aij": 0.0, "bij": 0.0, "alphaij": 0.3},
    "wilson": {"aij": 0.0, "bij": 0.0},
    "uniquac": {"aij": 0.0, "bij": 0.0, "ri": None, "qi": None},
    PENG_ROBINSON: {"kij": 0.0, "aij": 0.0, "bij": 0.0},
}


def write_thermo(library: Library, out: Path) -> list[Path]:
    paths = []
    for model, missing in MISSING.items():
        if not (pairs := library.of_model(model)):
            continue
        metadata = {
            "symmetric": False,
            "source": str(library.stamp),
            "type": model,
            "equation": pairs[0].fit.equation,
            "T dependent": True,
            "P dependent": False,
            "components": 2,
            "necessary keys": list(missing),
            "missing": missing,
        }
        data = {
            f"{i.cas} {j.cas}": _entry(each, ij) for each in pairs for i, j, ij in each.directions()
        }
        paths.append(out / f"{model}.json")
        # `thermo` reads the file in the locale's encoding, so it is kept to ASCII.
        paths[-1].write_text(json.dumps({"metadata": metadata, "data": data}, indent=1) + "\n")
    return paths


def _entry(pair: Pair, ij: str) -> dict[str, object]:
    fit, values = pair.fit, pair.fit.parameters
    if fit.model == PENG_ROBINSON:
        middle = (fit.t_min_k + fit.t_max_k) / 2
        own = {"kij": values["a"] + values["b"] * middle, "aij": values["a"], "bij": values["b"]}
    else:
        names = {
            "aij": f"a{ij}",
            "bij": f"b{ij}",
            "alphaij": "alpha",
            "ri": f"r{ij[0]}",
            "qi": f"q{ij[0]}",
        }
        own = {key: values[name] for key, name in names.items() if name in values}
    return {
        "name": pair.name,
        **own,
        "Tmin": fit.t_min_k,
        "Tmax": fit.t_max_k,
        "remarks": pair.quality,
    }
