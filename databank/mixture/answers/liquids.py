"""The two liquids at a temperature, or those that boil at a pressure, with their vapor."""

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.answers import cautions
from databank.mixture.answers.correlations import Correlations
from databank.mixture.answers.gap import Gap
from databank.mixture.answers.phi_phi import bubble_curve, is_phi_phi
from databank.mixture.answers.saturation import NO_GE, Saturation
from databank.mixture.answers.states import BY_PHI_PHI, states
from databank.mixture.answers.table import States
from databank.mixture.mdata.terms import P0

THREE_PHASE = ("t_k", "p_pa", "y1", "u_t_k", "u_p_pa", "u_y1")
SOURCES = np.array(["GE", "the cloud curve and GE", "the cloud curve"], dtype=object)
SAME_T = 0.05  # K: between two points of one three-phase line


def liquids(
    binary: Correlations,
    *,
    t: float | None = None,
    p: float | None = None,
    curve: Saturation | None = None,
) -> States:
    """A row for each pair of liquids, and none if the liquid is whole.

    `x1` is the liquid that is poorer in component 1, and `x1_second` the richer. With T or P alone
    the row is the three-phase point. NotEvaluable if it cannot be told whether the liquid splits.
    `curve` spares the `bubble_curve` of an isobar.
    """
    if t is None:
        gap, doubts = _boiling_liquids(binary, curve or bubble_curve(binary, None, p))
    else:
        gap = binary.gap(np.array([t]), p or P0)
        _require_support(binary, gap)
        doubts = list(cautions.of_split(gap))
    gap = gap.take(gap.splits)
    middle = gap.liquids.mean(axis=0)
    vapor = states(binary, t=t, p=p, x1=middle)
    columns = {
        "t_k": gap.t,
        "x1": gap.x1[0],
        "x1_second": gap.x1[1],
        "u_x1": gap.u_x1[0],
        "u_x1_second": gap.u_x1[1],
        **{name: vapor.columns[name] for name in THREE_PHASE[1:]},
        "probability": gap.probability,
        "source": np.where(np.isfinite(middle), SOURCES[gap.measured.sum(axis=0)], SOURCES[-1]),
    }
    reasons = {name: vapor.reasons[name] for name in THREE_PHASE if name in vapor.reasons}
    if np.isnan(middle).any():
        missing = (
            name for name in ("x1", "x1_second", "p_pa", "y1") if np.isnan(columns[name]).any()
        )
        reasons = dict.fromkeys(missing, "only one of the two liquids has been measured")
    # What is measured needs no warning about GE; that there is no split rests on GE alone.
    resting = vapor if len(vapor) else states(binary, t=t, p=p, x1=np.array([0.5]), about=["vle"])
    is_measured = len(vapor) and (gap.measured | np.isnan(gap.x1)).all()
    return States(
        columns,
        reasons,
        tuple(dict.fromkeys([*(() if is_measured else resting.warnings), *doubts])),
        predicted=("x1", "x1_second", "y1") if "gamma1" in resting.predicted else (),
    )


def _require_support(binary: Correlations, gap: Gap) -> None:
    curve = binary.cloud_curve
    if gap.measured.any() or (curve and curve.is_whole(gap.t).all()):
        return
    if is_phi_phi(binary, gap.t[0]):
        raise NotEvaluable(BY_PHI_PHI)
    if gap.t[0] >= binary.lowest_tc:
        raise NotEvaluable("a component is above its critical temperature, where GE tells nothing")
    if not binary.gamma_phi:
        raise NotEvaluable("no LLE was measured near this state" if curve else NO_GE)


def _boiling_liquids(binary: Correlations, curve: Saturation) -> tuple[Gap, list[str]]:
    by_ge = curve.take(curve.is_solved & ~curve.phi_phi)
    if not len(by_ge.t):
        raise NotEvaluable(BY_PHI_PHI if curve.phi_phi.any() else curve.reason)
    gap = binary.gap(by_ge.t)
    lines = gap.take(by_ge.is_split)
    first = np.abs(np.diff(lines.t, prepend=0)) > SAME_T
    return lines.take(first), list(cautions.of_split(gap, by_ge.x1))
