"""The liquids of an LLE set, each as ln(x1/x2), and the branch that each lies on.

Papers number their liquids as they please, so a branch is assigned from the values.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.records import MixtureSet
from databank.mixture.trend.curves import Values
from databank.mixture.trend.faults import mass_shift
from databank.mixture.trend.reduction import stored_values
from databank.numerics.arrays import Flags, Floats, Ints, PointArrays
from databank.pure.compound import PureCompound

TIE_LINES, CLOUD_POINTS = "tie lines", "cloud points"
CONSOLUTE_POINTS, THREE_PHASES = "consolute points", "three-phase points"

POOR, RICH, CONSOLUTE = range(3)  # poor or rich in the binary's component 1
# Ours: an error of 10 K, or of 5 MPa, is as bad as one of 1 in ln x. A consolute point's value is
# its temperature in that measure.
K_PER_LN_X, PA_PER_LN_X = 10.0, 5e6
# Ours, all in ln(x1/x2).
JUMP = 0.7  # between neighbouring liquids, it may be the gap itself
WIDE_JUMP = 2.0  # it is, if it spans the expected consolute composition
CONSOLUTE_DOUBT = 1.5  # how far that composition may lie from equal masses
LIKE_T_K = 5.0
HELD_K, HELD_PA = 0.05, 1e5  # a condition that varies by less was held
SOLID_K = 50.0  # no solvent keeps a compound liquid this far below its melting point
LEAST_K = 200.0  # below it, the unit of T is the likelier fault
NARROW_TIE = 0.2  # of the set's range: such a pair may be two measurements of one liquid


@dataclass(frozen=True)
class Liquids(PointArrays):
    """One row for each liquid, so a tie line gives two. x1 is in the binary's order."""

    point_no: Ints
    t_k: Floats
    p_pa: Floats  # NaN if it is not given
    x1: Floats
    rich: Flags  # on the branch that is richer in component 1
    x1_other: Floats  # the other end of its tie line, or NaN
    near_consolute: Flags  # where no analytic GE has the gap's shape


def liquids_of(data: MixtureSet) -> Liquids:
    """The liquids that a reduced set's curve rests on."""
    assert data.reduction
    values, points = stored_values(data), data.points
    given = data.order.fraction(points.x1[values.row])
    x1 = np.where(values.branch == CONSOLUTE, given, fraction(values.value))
    rich, ends = values.branch == RICH, np.full((2, len(points.t_k)), np.nan)
    ends[rich.astype(int), values.row] = x1
    other = ends[(~rich).astype(int), values.row]
    near = np.isin(values.row, data.reduction.details["near_consolute"])
    found = Liquids(
        points.point_no[values.row], values.t_k, points.p_pa[values.row], x1, rich, other, near
    )
    return found.take(np.isfinite(x1))


def ln_ratio(x1: Floats) -> Floats:
    """ln(x1/x2), which for a dilute liquid is ± ln x of its minor component; NaN for a pure one.

    >>> ln_ratio(np.array([0.001, 0.5, 0.0])).round(2).tolist()
    [-6.91, 0.0, nan]
    """
    inside = np.where((x1 > 0) & (x1 < 1), x1, np.nan)
    return np.log(inside / (1 - inside))


def fraction(ln_ratio: Floats) -> Floats:
    """x1, from ln(x1/x2)."""
    return np.exp(-np.logaddexp(0, -ln_ratio))


def compounds_of(data: MixtureSet) -> Sequence[PureCompound]:
    """In the binary's order."""
    return list(data.components)[data.order.pair]


def equal_masses(data: MixtureSet) -> float:
    """ln(x1/x2) at equal masses, near which most consolute points lie."""
    return mass_shift(compounds_of(data))


def both_liquids(data: MixtureSet) -> Floats:
    """ln(x1/x2) of each usable point's liquids, in the binary's order, shape (2, points)."""
    points = data.points
    given = ln_ratio(np.array([points.x1, points.x1_second])) * (-1 if data.order.swapped else 1)
    return np.where(points.usable & np.isfinite(points.t_k), given, np.nan)


def measured_liquids(data: MixtureSet) -> Values:
    points = data.points
    if data.variety == CONSOLUTE_POINTS:
        rows = np.flatnonzero(points.usable & np.isfinite(points.t_k))
        found = Values.of(
            points, rows, np.full(len(rows), CONSOLUTE), points.t_k[rows] / K_PER_LN_X
        )
    else:
        liquids = both_liquids(data)
        rich = _rich(liquids, points.t_k, equal_masses(data))
        column, rows = np.nonzero(np.isfinite(liquids))
        found = Values.of(points, rows, rich[column, rows].astype(np.int64), liquids[column, rows])
    if not len(found):
        raise NotEvaluable(
            "no liquid to judge: a solubility printed as 0 was too small to measure"
            if prints_zero(data)
            else "no liquid to judge: no point gives both T and a liquid's composition"
        )
    _require_two_liquids(data, found)
    return found


def _require_two_liquids(data: MixtureSet, values: Values) -> None:
    """Archives file other tables under LLE too."""
    if len(values) > 3 and np.ptp(values.t_k) <= HELD_K and np.ptp(values.p_pa) <= HELD_PA:
        rising = np.sort(values.value)
        if np.ptp(rising) - np.diff(rising).max() > 2 * JUMP:
            raise NotEvaluable(
                "not a binary's LLE: at one T and P there are only two liquids, and the table has"
                " many; a third component or a changing condition may be missing"
            )
    if values.branches in ([POOR], [RICH]):
        solute = compounds_of(data)[values.branches[0]]
        melting = solute.constants.get("Tm")
        if (
            melting
            and not melting.is_estimate
            and LEAST_K < values.t_k.max() < melting.value - SOLID_K
        ):
            raise NotEvaluable(
                f"solid: {solute.name} melts at {melting.value:.0f} K, so this seems to be the"
                " solubility of its crystals; if it is a liquid, correct its Tm"
            )


def prints_zero(data: MixtureSet) -> bool:
    return bool(np.isin([data.points.x1, data.points.x1_second], (0, 1)).any())


def _rich(liquids: Floats, t: Floats, expected: float) -> Flags:
    """A tie line orders its own liquids. A lone liquid follows the tie line nearest in T."""
    middle = liquids.mean(axis=0)
    if not (given := np.isfinite(liquids)).any():
        return given
    tied = np.ptp(liquids, axis=0) > NARROW_TIE * np.ptp(liquids[given])
    if (ties := np.flatnonzero(tied)).size:
        nearest = ties[np.abs(t[:, None] - t[ties]).argmin(axis=1)]
        return liquids > np.where(tied, middle, middle[nearest])
    return liquids > _divide(liquids[given], np.array([t, t])[given], expected)


def _divide(liquids: Floats, t: Floats, expected: float) -> float:
    """The ln(x1/x2) that parts the branches of lone liquids; ±∞ if all lie on one."""
    rising = np.sort(liquids)
    low, high = rising[:-1], rising[1:]
    plausible = (low < expected + CONSOLUTE_DOUBT) & (high > expected - CONSOLUTE_DOUBT)
    if (jumps := (high - low) * plausible).max(initial=0) > JUMP:
        at = jumps.argmax()
        poor, rich = t[liquids <= low[at]], t[liquids >= high[at]]
        side_by_side = max(poor.min() - rich.max(), rich.min() - poor.max()) <= LIKE_T_K
        if side_by_side or (jumps[at] > WIDE_JUMP and low[at] < expected < high[at]):
            return float(low[at] + high[at]) / 2
    if rising[0] < expected - JUMP and rising[-1] > expected + JUMP:
        return expected
    return -np.inf if np.median(rising) > expected else np.inf
