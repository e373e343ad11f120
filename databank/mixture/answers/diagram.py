"""A P-x-y or T-x-y diagram with its band and its gap, and the γ at infinite dilution."""

from dataclasses import dataclass

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.answers.azeotropes import Azeotropes, azeotropes
from databank.mixture.answers.correlations import Correlations
from databank.mixture.answers.gamma_phi import SEARCH_GRID
from databank.mixture.answers.gap import Gap
from databank.mixture.answers.liquids import liquids
from databank.mixture.answers.phi_phi import bubble_curve
from databank.mixture.answers.states import STEPS, states, whole_range
from databank.mixture.answers.table import States
from databank.mixture.mdata.terms import P0
from databank.numerics.arrays import Floats

BRANCH = np.linspace(0, 1, 13)  # shares of a liquid's branch, which may be very short
GAP_DEPTH_K, GAP_POINTS = 60.0, 61


@dataclass(frozen=True)
class Diagram:
    """`azeotropes` and `liquids` are None where that cannot be told, and `reasons` says why."""

    curve: States  # bubble points in order of x1; their y1 draw the dew curve
    azeotropes: Azeotropes | None
    liquids: States | None
    gap: Gap | None  # of an isobar: the two liquids against T, up to the bubble curve
    reasons: dict[str, str]

    @property
    def warnings(self) -> tuple[str, ...]:
        """Each once. The curve holds the other states, and so their warnings, but not doubts."""
        doubts = self.azeotropes.doubts if self.azeotropes is not None else ()
        of_liquids = self.liquids.warnings if self.liquids is not None else ()
        if np.isfinite(self.curve.columns["gamma1"]).any():
            of_liquids = ()
        return tuple(dict.fromkeys([*self.curve.warnings, *doubts, *of_liquids]))


def phase_diagram(
    binary: Correlations, *, t: float | None = None, p: float | None = None, smooth: bool = True
) -> Diagram:
    """At `t` or at `p`. A `smooth` curve is for drawing; else it has steps of 0.05 in x1."""
    reasons, found, split = {}, None, None
    grid = None if t and p else bubble_curve(binary, t, p)
    try:
        if t and p:
            raise NotEvaluable("an azeotrope takes T or P, not both")
        found = azeotropes(binary, t=t, p=p, curve=grid)
    except NotEvaluable as reason:
        reasons["azeotropes"] = str(reason)
    try:
        split = liquids(binary, t=t, p=p, curve=grid)
    except NotEvaluable as reason:
        reasons["liquids"] = str(reason)
    x1 = _for_drawing(found, split) if smooth else STEPS
    curve = whole_range(binary, t=t, p=p, x1=x1)
    return Diagram(
        curve, found, split, _gap_below(binary, curve) if smooth and not t else None, reasons
    )


def infinite_dilution(binary: Correlations, t: float) -> States:
    """One row, with γ1∞ as `gamma1` and γ2∞ as `gamma2`."""
    ends = states(binary, t=t, p=P0, x1=np.array([0.0, 1.0]), about=["vle"])
    columns = {"t_k": np.array([t])}
    for row, name in enumerate(("gamma1", "gamma2")):
        columns |= {each: ends.columns[each][[row]] for each in (name, f"u_{name}")}
    reasons = {name: text for name, text in ends.reasons.items() if name in columns}
    predicted = tuple(name for name in ends.predicted if name in columns)
    return States(columns, reasons, ends.warnings, predicted=predicted)


def _for_drawing(found: States | None, split: States | None) -> Floats:
    parts = [SEARCH_GRID] if found is None else [SEARCH_GRID, found.columns["x1"]]
    if split is not None:
        parts.append(np.outer(split.columns["x1"], BRANCH).ravel())
        parts.append(1 - np.outer(1 - split.columns["x1_second"], BRANCH).ravel())
    x1 = np.unique(np.concatenate(parts))
    return np.asarray(x1[np.isfinite(x1)])


def _gap_below(binary: Correlations, curve: States) -> Gap | None:
    boiling = curve.columns["t_k"]
    if np.isnan(boiling).all():
        return None
    three_phase = boiling[curve.columns["two_liquids"]]
    top = three_phase[0] if three_phase.size else np.nanmin(boiling)
    t = np.linspace(top - GAP_DEPTH_K, top, GAP_POINTS)
    if cloud := binary.cloud_curve:
        # A gap closes abruptly, so its last step is drawn closely.
        ends = [(each.t_k, sign) for each, sign in ((cloud.upper, -1), (cloud.lower, 1)) if each]
        close = [end + sign * step for end, sign in ends for step in (1e-4, 0.05, 0.3)]
        t = np.union1d(t, [each for each in close if t[0] < each < top])
    gap = binary.gap(t)
    return gap.take(gap.splits) if gap.splits.any() else None
