"""`databank mixture`."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

from databank.errors import NotEvaluable, UsageError
from databank.pipelines.cli import common
from databank.publish.text import text_table

if TYPE_CHECKING:
    from databank.mixture.mdata.mixture import Mixture
    from databank.mixture.simulator.parameters import SimulatorFit

MOST_DECIMALS = 7
# Each column's heading on the terminal, and the SI value of its unit.
SHOWN = {
    "t_k": ("T/K", 1.0),
    "p_pa": ("P/kPa", 1e3),
    "x1": ("x1", 1.0),
    "y1": ("y1", 1.0),
    "gamma1": ("γ1", 1.0),
    "gamma2": ("γ2", 1.0),
    "ge_j_mol": ("GE/(J/mol)", 1.0),
    "he_j_mol": ("HE/(J/mol)", 1.0),
    "ve_m3_mol": ("VE/(cm³/mol)", 1e-6),
}


def mixture(
    first: Annotated[str, typer.Argument(metavar="A")],
    second: Annotated[str, typer.Argument(metavar="B")],
    db: common.Db = None,
    t: common.Temperature = None,
    p: common.Pressure = None,
    x: Annotated[float | None, typer.Option("--x", help="A's mole fraction in the liquid.")] = None,
    y: Annotated[float | None, typer.Option("--y", help="A's in the vapor: a dew point.")] = None,
    four_constant: Annotated[
        bool, typer.Option("--four-constant", help="Use the four-constant form.")
    ] = False,
    simulator: Annotated[
        bool, typer.Option("--simulator", help="Print NRTL, Wilson and UNIQUAC parameters.")
    ] = False,
    as_json: common.Json = False,
) -> None:
    """A binary's correlated GE, HE, VE, activity coefficients and phase equilibrium.

    With --T or --P, the bubble point; with both, the liquid alone. With neither --x nor --y, a
    table and the azeotropes.

    Example: databank mixture ethanol water --T 323.15K --x 0.5
    """
    from databank.pipelines.bank.mixture import states_at

    if simulator and (four_constant or any(each is not None for each in (t, p, x, y))):
        raise UsageError("--simulator fits all the data: it takes no state and no other form")
    with common.open_bank(db) as bank:
        found = bank._mixture(first, second, four_constant)
        common.warn_if_stale(bank)
        result = _origin(found, first, second)
        if simulator:
            _say_models(result, bank._simulator_fits(first, second), as_json)
            return
    table = states_at(found, t, p, x, y)
    reasons, warnings = dict(table.reasons), list(table.warnings)
    if x is None and y is None:
        result["table"] = table.rows()
        result["azeotropes"] = _azeotropes(found, t, p, reasons, warnings)
    else:
        result |= table.rows()[0]
    for text in warnings:
        common.warn(text)
    if as_json:
        common.say_json(result | {"reasons": reasons, "warnings": warnings})
    else:
        _say_states(result, reasons)


def _origin(found: "Mixture | str", first: str, second: str) -> dict[str, Any]:
    if isinstance(found, str):
        return {"name1": first, "name2": second, "form": None, "constants": {}, "used_mrl": []}
    return {
        "name1": found.compounds[0].name,
        "name2": found.compounds[1].name,
        "form": found.correlation.form,
        "constants": found.correlation.constants,
        "t0_k": found.correlation.t0_k,
        "ranges": found.correlation.ranges,
        "vapor_model": found.correlation.vapor_model,
        "used_mrl": found.correlation.used_mrl,
        "not_used_mrl": found.correlation.not_used_mrl,
    }


def _azeotropes(
    found: "Mixture | str",
    t: str | None,
    p: str | None,
    reasons: dict[str, str],
    warnings: list[str],
) -> list[dict[str, Any]] | None:
    from databank.pipelines.bank.mixture import azeotropes_at

    try:
        azeotropes = azeotropes_at(found, t, p)
    except (NotEvaluable, UsageError) as reason:
        reasons["azeotropes"] = str(reason)
        return None
    warnings += [f"at an azeotrope, {text}" for text in azeotropes.warnings if text not in warnings]
    return azeotropes.rows()


def _say_states(result: Mapping[str, Any], reasons: Mapping[str, str]) -> None:
    common.say(f"{result['name1']}(1) + {result['name2']}(2)")
    if result["form"]:
        papers = ", ".join(map(str, result["used_mrl"]))
        common.say(f"{len(result['constants'])} constants, fitted to MRL {papers}")
        common.say("± is one standard uncertainty.\n")
    if "table" in result:
        common.say(_text(result["table"]))
        if result["azeotropes"]:
            common.say(f"\nAzeotropes:\n{_text(result['azeotropes'])}")
        elif result["azeotropes"] is not None:
            common.say("\nNo azeotrope.")
    else:
        cells = ((heading, _cell(result, name)) for name, (heading, _) in SHOWN.items())
        common.say(text_table(("property", "value"), (each for each in cells if each[1])))
    lacking = defaultdict(list)
    for name, reason in reasons.items():
        lacking[reason].append(SHOWN.get(name, (name,))[0].split("/")[0])
    for reason, names in lacking.items():
        common.say(f"No {', '.join(names)}: {reason}.")


def _say_models(origin: Mapping[str, Any], fits: Sequence["SimulatorFit"], as_json: bool) -> None:
    if as_json:
        names = {key: origin[key] for key in ("name1", "name2")}
        common.say_json(names | {"models": [asdict(each) for each in fits]})
        return
    first = fits[0]
    common.say(f"{origin['name1']}(1) + {origin['name2']}(2)")
    common.say(f"From {first.t_min_k:.2f} to {first.t_max_k:.2f} K; vapor: {first.vapor_model}")
    common.say(f"Units: {first.units}.")
    for fit in fits:
        common.say(f"\n{fit.model}: {fit.equation}")
        for name, value in fit.parameters.items():
            common.say(f"  {name:5} {value:.7g}")
        for what, deviation in (("P", fit.deviation_p), ("its largest |HE|", fit.deviation_he)):
            if deviation is not None:
                common.say(f"  The median set is given back within {deviation:.2%} of {what}.")
        for remark in fit.remarks:
            common.say(f"  Note: {remark}.")


def _text(rows: Sequence[Mapping[str, Any]]) -> str:
    cells = ([_cell(row, name) for name in SHOWN] for row in rows)
    return text_table([heading for heading, _ in SHOWN.values()], cells, drop_empty=True)


def _cell(row: Mapping[str, Any], name: str) -> str | None:
    """The value to the second digit of its uncertainty."""
    value, uncertainty, unit = row[name], row[f"u_{name}"], SHOWN[name][1]
    if value is None:
        return None
    if not uncertainty:
        return f"{value / unit + 0:.6g}"
    decimals = max(0, 1 - int(f"{uncertainty / unit:.1e}".split("e")[1]))
    if decimals > MOST_DECIMALS:
        return f"{value / unit:.3g} ± {uncertainty / unit:.2g}"
    return f"{value / unit:.{decimals}f} ± {uncertainty / unit:.{decimals}f}"


COMMANDS = (mixture,)
