"""`databank mixture`."""

from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from databank.errors import NotEvaluable, UsageError
from databank.pipelines.cli import common

if TYPE_CHECKING:
    from databank.mixture.answers.correlations import Correlations
    from databank.mixture.answers.table import States

TRange = Annotated[
    tuple[str, str] | None,
    typer.Option("--T-range", metavar="LOW HIGH", help="Fit simulator parameters over these T."),
]
PRange = Annotated[
    tuple[str, str] | None,
    typer.Option("--P-range", metavar="LOW HIGH", help="Fit them where it boils at these P."),
]


def mixture(
    first: Annotated[str, typer.Argument(metavar="A")],
    second: Annotated[str, typer.Argument(metavar="B")],
    db: common.Db = None,
    t: common.Temperature = None,
    p: common.Pressure = None,
    x: Annotated[float | None, typer.Option("--x", help="A's mole fraction in the liquid.")] = None,
    y: Annotated[float | None, typer.Option("--y", help="A's in the vapor: a dew point.")] = None,
    predict: Annotated[
        bool, typer.Option("--predict", help="Predict what no data support, marked as such.")
    ] = False,
    four_constant: Annotated[
        bool, typer.Option("--four-constant", help="Use the four-constant form.")
    ] = False,
    simulator: Annotated[
        bool, typer.Option("--simulator", help="Print NRTL, Wilson, UNIQUAC and k12 parameters.")
    ] = False,
    t_range: TRange = None,
    p_range: PRange = None,
    as_json: common.Json = False,
) -> None:
    """A binary's correlated GE, HE, VE, activity coefficients and phase equilibrium.

    With --T or --P, the bubble point; with both, the liquid alone. With neither --x nor --y, a
    table, the azeotropes and any two liquids. `databank export` writes the simulator parameters
    for Aspen Plus, DWSIM and thermo.

    Example: databank mixture ethanol water --T 323.15K --x 0.5
    """
    from databank.pipelines.bank.mixture import conditions, middles
    from databank.publish import answer_text

    if simulator and (four_constant or any(each is not None for each in (t, p, x, y))):
        raise UsageError(
            "--simulator takes no state and no other form: name a range with --T-range or --P-range"
        )
    if (t_range or p_range) and not simulator:
        raise UsageError("--T-range and --P-range go with --simulator")
    near = middles(t_range, p_range) if simulator else conditions(t, p)
    with common.open_bank(db) as bank:
        binary = bank._correlations(first, second, four_constant, predict, near)
        common.warn_if_stale(bank)
        fits = bank._simulator_fits(binary, t_range, p_range) if simulator else None
    result: dict[str, Any] = {"name1": binary.compounds[0].name, "name2": binary.compounds[1].name}
    if fits is not None:
        result |= {"models": [asdict(each) for each in fits]}
    elif x is None and y is None:
        result |= _origin(binary) | _table(binary, t, p)
    else:
        result |= _origin(binary) | _state(binary, t, p, x, y)
    for text in result.get("warnings", ()):
        common.warn(text)
    if as_json:
        common.say_json(result)
    else:
        common.say("\n".join((answer_text.of_fits if fits else answer_text.of_states)(result)))


def _origin(binary: "Correlations") -> dict[str, Any]:
    more = {
        "prior": binary.prior,
        "phi_phi_mrl": binary.eos.correlation.used_mrl if binary.eos else [],
    }
    if not binary.mixture:
        return {"form": None, "constants": {}, "used_mrl": [], **more}
    names = ("form", "constants", "t0_k", "ranges", "vapor_model", "used_mrl", "not_used_mrl")
    return {name: getattr(binary.mixture.correlation, name) for name in names} | more


def _table(binary: "Correlations", T: str | None, P: str | None) -> dict[str, Any]:
    from databank.mixture.answers.diagram import phase_diagram
    from databank.pipelines.bank.mixture import conditions

    t, p = conditions(T, P)
    found = phase_diagram(binary, t=t, p=p, smooth=False)
    curve, azeotropes = found.curve, found.azeotropes
    return {
        "table": curve.rows(),
        "azeotropes": _rows(azeotropes),
        "azeotrope_probability": None if azeotropes is None else azeotropes.probability,
        "liquids": _rows(found.liquids),
        **replace(
            curve, reasons={**curve.reasons, **found.reasons}, warnings=found.warnings
        ).about(),
    }


def _state(
    binary: "Correlations", T: str | None, P: str | None, x: float | None, y: float | None
) -> dict[str, Any]:
    from databank.mixture.answers.liquids import liquids
    from databank.pipelines.bank.mixture import conditions, states_at

    found, (t, p) = states_at(binary, T, P, x, y), conditions(T, P)
    try:
        split = liquids(binary, t=t, p=p).rows()
    except NotEvaluable:
        split = None
    return {**found.rows()[0], "liquids": split, **found.about()}


def _rows(found: "States | None") -> list[dict[str, Any]] | None:
    return None if found is None else found.rows()


COMMANDS = (mixture,)
