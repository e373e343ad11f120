"""A mixture's states, with its properties and their uncertainties."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from databank.mixture.answers import cautions
from databank.mixture.answers.correlations import Correlations
from databank.mixture.answers.gamma_phi import is_inside
from databank.mixture.answers.phi_phi import is_phi_phi, isotherm, saturation
from databank.mixture.answers.properties import DATA_SHARES, PROPERTIES, liquid_properties
from databank.mixture.answers.saturation import NO_GE, Saturation
from databank.mixture.answers.table import States
from databank.mixture.mdata.terms import P0
from databank.numerics.arrays import Floats

STEPS = np.linspace(0, 1, 21).round(2)
STATE = ("t_k", "p_pa", "x1", "y1")
VALUES = (*STATE, *(name for _, names in PROPERTIES.values() for name in names))
NUMBERS = (*VALUES, *(f"u_{name}" for name in VALUES), *DATA_SHARES.values())
LACKING = {
    "vle": NO_GE,
    "he": "no well-rated HE data support it",
    "ve": "no well-rated VE data support it",
}
NOT_SATURATED = "T and P are both given, so the liquid is not at its bubble point"
BY_PHI_PHI = "an equation of state describes both phases here"
TOO_FAR = "the correlation gives no finite value so far from its data"


def states(
    binary: Correlations,
    *,
    t: float | None = None,
    p: float | None = None,
    x1: Floats | None = None,
    y1: Floats | None = None,
    about: Collection[str] = (),
) -> States:
    """Bubble points (x1) or dew points (y1) at `t` or at `p`; with both, the liquid alone.

    The warnings are `about` some of "vle", "he" and "ve". By default they are about the phase
    equilibrium if there is one, and else about every property that has values.
    """
    fractions = y1 if x1 is None else x1
    assert fractions is not None
    if t and p:
        found = Saturation.unsolved(len(fractions), NOT_SATURATED)
    else:
        found = saturation(binary, t, p, fractions, dew=x1 is None)
    return tabulate(binary, found, {"t_k": t, "p_pa": p, "x1": x1, "y1": y1}, about)


def whole_range(
    binary: Correlations, *, t: float | None = None, p: float | None = None, x1: Floats = STEPS
) -> States:
    """The states at `x1`; but an isotherm of the equation of state has its own, up to its end."""
    if t and not p and is_phi_phi(binary, t) and len((found := isotherm(binary, t)).t):
        return tabulate(binary, found, {"t_k": t, "x1": found.x1})
    return states(binary, t=t, p=p, x1=x1)


def tabulate(
    binary: Correlations, found: Saturation, given: dict[str, Any], about: Collection[str] = ()
) -> States:
    """`given` has what was asked for, by the name of its column, and None for the rest."""
    columns = _state_columns(found, given)
    t, p, x1 = columns["t_k"], np.nan_to_num(columns["p_pa"], nan=P0), columns["x1"]
    is_liquid_alone = bool(given.get("t_k") and given.get("p_pa"))
    by_eos = found.phi_phi
    if given.get("t_k") and not is_liquid_alone:
        by_eos = by_eos | is_phi_phi(binary, given["t_k"])
    distinct, place = np.unique(np.where(by_eos, np.nan, t), return_inverse=True)
    gap = binary.gap(distinct, given["p_pa"] if is_liquid_alone else P0).take(place)
    # GE would be a second answer for a state that the equation of state has given. Above a
    # critical temperature HE and VE go too, having no pure liquid to be measured from.
    left_out = dict.fromkeys(PROPERTIES, by_eos & (t > binary.lowest_tc))
    left_out["vle"] = by_eos
    properties = liquid_properties(binary, t, p, x1, gap.liquids)
    for measured in (each for each in PROPERTIES if each in binary.ranges):
        names = PROPERTIES[measured][1]
        for name in (*names, *(f"u_{each}" for each in names), DATA_SHARES[measured]):
            columns[name] = np.where(left_out[measured], np.nan, properties[name])
    columns |= {"two_liquids": is_inside(x1, gap.liquids), "phi_phi": found.phi_phi}

    known = np.isfinite(t + x1)
    said: dict[str, list[str]] = {measured: [] for measured in PROPERTIES}
    for measured, texts in said.items():
        if measured in binary.ranges and (rows := known & ~left_out[measured]).any():
            at_p = p[rows] if is_liquid_alone or measured != "vle" else None
            texts += cautions.of_property(binary, measured, t[rows], at_p, x1[rows])
    said["vle"] += _of_equilibrium(binary, found)
    about = about or (["vle"] if found.is_solved.any() else PROPERTIES)
    guessed = [
        each
        for each in PROPERTIES
        if binary.is_predicted(each) and not (len(t) and left_out[each].all())
    ]
    warnings = [
        *cautions.of_prediction(binary, guessed),
        *(text for each in about for text in said[each]),
        *cautions.of_split(gap.take(known), x1[known]),
    ]
    notes = [text for texts in said.values() for text in texts if text not in warnings]
    predicted = [name for each in guessed for name in PROPERTIES[each][1]]
    if "vle" in guessed and (found.is_solved & ~found.phi_phi).any():
        predicted += [name for name in STATE if given.get(name) is None]
    return States(
        columns,
        _reasons(
            binary,
            columns,
            found.reason,
            BY_PHI_PHI if by_eos.any() else TOO_FAR if known.all() else found.reason,
        ),
        tuple(dict.fromkeys(warnings)),
        tuple(dict.fromkeys(notes)),
        tuple(predicted),
        tuple(_models(binary, found)),
        found.critical and dict(zip(("x1", "p_pa"), found.critical, strict=True)),
    )


def _state_columns(found: Saturation, given: dict[str, Any]) -> dict[str, Any]:
    """Every column, with the state filled in. What was given has no uncertainty."""
    columns: dict[str, Any] = {name: np.full(len(found.t), np.nan) for name in NUMBERS}
    solved = zip(
        STATE,
        (found.t, found.p, found.x1, found.y1),
        (found.u_t, found.u_p, found.u_x1, found.u_y1),
        strict=True,
    )
    for name, values, uncertainty in solved:
        if given.get(name) is None:
            columns |= {name: values, f"u_{name}": uncertainty}
        else:
            columns[name][:] = given[name]
    return columns


def _reasons(
    binary: Correlations, columns: dict[str, Any], unsolved: str, supported: str
) -> dict[str, str]:
    """`supported` is why a property that has data may yet be missing."""
    reasons = dict.fromkeys(STATE, unsolved)
    for measured, (_, names) in PROPERTIES.items():
        reasons |= dict.fromkeys(
            names, supported if measured in binary.ranges else LACKING[measured]
        )
    if columns["phi_phi"].any():
        reasons |= dict.fromkeys(PROPERTIES["vle"][1], BY_PHI_PHI)
    return {name: reason for name, reason in reasons.items() if np.isnan(columns[name]).any()}


def _of_equilibrium(binary: Correlations, found: Saturation) -> Iterator[str]:
    if binary.mixture and (rows := found.is_solved & ~found.phi_phi).any():
        yield from cautions.of_vapor_pressures(binary.mixture, found.t[rows], found.x1[rows])
    yield from found.warnings


def _models(binary: Correlations, found: Saturation) -> Iterator[str]:
    if binary.mixture and (found.is_solved & ~found.phi_phi).any():
        yield f"γ-φ: MDATA's GE, with the {binary.mixture.correlation.vapor_model} vapor"
    if binary.eos and found.phi_phi.any():
        yield f"φ-φ: {binary.eos.description}"
