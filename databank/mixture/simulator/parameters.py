"""A binary's parameters for process simulators, with how well they do and where they fail."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.answers import cautions
from databank.mixture.answers.azeotropes import azeotropes
from databank.mixture.answers.correlations import Correlations
from databank.mixture.answers.saturation import no_equilibrium
from databank.mixture.records import MixtureSet
from databank.mixture.simulator import comparison
from databank.mixture.simulator.comparison import Portrait
from databank.mixture.simulator.fitting import Surface, fit, surface_of
from databank.mixture.simulator.models import EQUATIONS, PENG_ROBINSON, UNITS, LocalComposition
from databank.mixture.simulator.span import Limits, Span, span_of
from databank.pure.molecule.sizes import uniquac_sizes

# Ours: beyond these a remark is made.
POOR_P, POOR_K12, POOR_LIQUIDS, VAPOR_MATTERS = 0.02, 0.08, 0.3, 0.02
AZEOTROPE = ("t_k", "p_pa", "y1", "heterogeneous")


@dataclass(frozen=True)
class SimulatorFit:
    """A deviation is from the measurements, and a misfit from MDATA: see `comparison`."""

    model: str
    parameters: Mapping[str, float]
    equation: str
    units: str
    t_min_k: float
    t_max_k: float
    vapor_model: str | None
    deviation_p: float | None = None
    deviation_he: float | None = None
    remarks: Sequence[str] = ()
    misfit_p: float | None = None
    largest_misfit_p: float | None = None
    misfit_y: float | None = None
    misfit_liquids: float | None = None
    splits_as_mdata: bool | None = None  # two liquids where MDATA has two, and nowhere else
    azeotropes: Sequence[Mapping[str, Any]] | None = None
    mdata_azeotropes: Sequence[Mapping[str, Any]] | None = None
    azeotropes_at: Mapping[str, float] | None = None  # t_k or p_pa


@dataclass(frozen=True)
class _Case:
    """One binary in its own order of components, so that both orders get the same numbers."""

    binary: Correlations
    span: Span
    surface: Surface
    mdata: Portrait
    azeotropes: list[dict[str, Any]] | None
    remarks: tuple[str, ...]


def simulator_fits(
    binary: Correlations,
    *,
    t: Limits | None = None,
    p: Limits | None = None,
    used: Sequence[MixtureSet] = (),
) -> list[SimulatorFit]:
    """Over a range of `t` or of `p`. `used` are the sets to take the deviations from."""
    (found,) = fit_many([binary], t=t, p=p, used=used)
    if isinstance(found, str):
        raise NotEvaluable(found)
    return found


def fit_many(
    binaries: Sequence[Correlations],
    *,
    t: Limits | None = None,
    p: Limits | None = None,
    used: Sequence[MixtureSet] = (),
) -> Iterator[list[SimulatorFit] | str]:
    """Each binary's parameters, or why it has none. The fits are made in one batch."""
    cases: list[_Case | str] = []
    for binary in binaries:
        try:
            cases.append(_case(binary, t, p))
        except NotEvaluable as reason:
            cases.append(str(reason))
    surfaces = [each.surface for each in cases if isinstance(each, _Case)]
    fitted = {name: iter(fit(name, surfaces)) for name in EQUATIONS if surfaces}
    for binary, case in zip(binaries, cases, strict=True):
        k12 = list(_peng_robinson(binary))
        if isinstance(case, str):
            yield k12 or case
            continue
        found = [_judged(case, next(each), used) for each in fitted.values()]
        swapped = binary.mixture and binary.mixture.swapped
        yield [*(map(_reversed, found) if swapped else found), *k12]


def _peng_robinson(binary: Correlations) -> Iterator[SimulatorFit]:
    """Fitted with the equation of state, to the measurements, and so over their own range."""
    if not (binary.eos and (line := binary.eos.correlation.k12)):
        return
    names = {"tc_k": "tc{}_k", "pc_pa": "pc{}_pa", "omega": "omega{}"}
    pure = {name.format(i + 1): line[key][i] for key, name in names.items() for i in (0, 1)}
    poor = "one k12 follows these data poorly: `databank mixture` gives better values"
    yield SimulatorFit(
        PENG_ROBINSON,
        {"a": line["a"], "b": line["b"], **pure},
        "k12 = a + b T;  a12 = (1 − k12) √(a1 a2), with the 1976 α(T)",
        "T in K, b in 1/K and P in Pa",
        binary.eos.correlation.t_min_k,
        binary.eos.correlation.t_max_k,
        PENG_ROBINSON,
        deviation_p=line["deviation"],
        remarks=[poor] * (line["deviation"] > POOR_K12),
    )


def _case(binary: Correlations, t: Limits | None, p: Limits | None) -> _Case:
    if reason := no_equilibrium(binary):
        raise NotEvaluable(reason)
    if binary.mixture and binary.mixture.swapped:
        binary = binary.reversed()
    model, span = binary.gamma_phi, span_of(binary, t, p)
    assert model
    surface = surface_of(model, span.t_min, span.t_max, uniquac_sizes(binary.compounds)[0])
    if not len(surface.t):
        raise NotEvaluable("the mixture has no bubble point in that range")
    mdata, remarks = Portrait.of(model, span), list(span.remarks)
    if binary.is_predicted("vle"):
        remarks += cautions.of_prediction(binary, ["vle"])
    elif (source := binary.ranges["vle"]["from"]) != "vle":
        remarks.append(f"MDATA's GE rests on {cautions.SOURCES[source]} data, with no VLE")
    elif "he" not in binary.ranges and span.t_max > span.t_min:
        remarks.append("the data give no dependence on temperature: it is that of MDATA's prior")
    if (error := comparison.ideal_vapor_error(model, mdata.bubble)) > VAPOR_MATTERS:
        remarks.append(
            f"use them with a real vapor, as they were fitted: an ideal one moves P by up to"
            f" {100 * error:.0f} %"
        )
    try:
        rows = azeotropes(binary, t=span.t, p=span.p).rows()
        found = [{name: row[name] for name in (*AZEOTROPE, "probability")} for row in rows]
    except NotEvaluable:
        found = None
    return _Case(binary, span, surface, mdata, found, tuple(remarks))


def _judged(case: _Case, fitted: LocalComposition, used: Sequence[MixtureSet]) -> SimulatorFit:
    mdata, span, name = case.binary.gamma_phi, case.span, fitted.name
    assert mdata
    about = EQUATIONS[name], UNITS, span.t_min, span.t_max, mdata.mixture.correlation.vapor_model
    if name == "uniquac" and np.isnan(fitted.sizes).any():
        why = "not fitted: the bank has neither r and q nor a critical volume"
        return SimulatorFit(name, {}, *about, remarks=[why])
    model = replace(mdata, single_liquid=fitted.single_liquid, liquids=fitted.liquids)
    portrait = Portrait.of(model, span)
    misfits = comparison.misfits(portrait, case.mdata)
    of_split = list(comparison.split_remarks(name, portrait, case.mdata))
    found = comparison.azeotropes_of(model, span)
    remarks = [*case.remarks, *of_split]
    if (misfits["misfit_p"] or np.inf) > POOR_P:
        remarks.append("it follows MDATA's pressures poorly: try a narrower range or another model")
    if (misfit := misfits["misfit_liquids"] or 0) > POOR_LIQUIDS:
        remarks.append(f"its solubilities differ from MDATA's by a factor of {np.exp(misfit):.2g}")
    if case.azeotropes is not None and len(found) != len(case.azeotropes):
        counts = (str(len(each) or "none") for each in (found, case.azeotropes))
        remarks.append(
            "it differs from MDATA in the number of azeotropes: {} against {}".format(*counts)
        )
    if name == "uniquac":
        remarks += filter(None, [uniquac_sizes(case.binary.compounds)[1]])
    numbers: dict[str, Any] = misfits | comparison.set_deviations(fitted, model, used, span)
    return SimulatorFit(
        name,
        fitted.named(),
        *about,
        **numbers,
        remarks=remarks,
        splits_as_mdata=not of_split,
        azeotropes=found,
        mdata_azeotropes=case.azeotropes,
        azeotropes_at={"p_pa": span.p} if span.p else {"t_k": span.t or 0.0},
    )


def _reversed(found: SimulatorFit) -> SimulatorFit:
    """With the other compound as component 1."""

    def mirrored(rows: Sequence[Mapping[str, Any]] | None) -> list[dict[str, Any]] | None:
        return None if rows is None else [{**row, "y1": 1 - row["y1"]} for row in rows[::-1]]

    other = str.maketrans("12", "21")
    return replace(
        found,
        parameters={name: found.parameters[name.translate(other)] for name in found.parameters},
        azeotropes=mirrored(found.azeotropes),
        mdata_azeotropes=mirrored(found.mdata_azeotropes),
    )
