"""The likely cause of a fault: refit under each hypothesis, and compare the penalised fits."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from databank.ge_models.series import times_x1x2
from databank.mixture.lle.known_gap import known_gap_of
from databank.mixture.vle.assess.joint_fit import (
    FREE_BIAS,
    FREE_PSAT,
    NO_BIAS,
    Bias,
    Hypothesis,
    JointFit,
)
from databank.mixture.vle.assess.joint_model import BIAS, PSAT, SERIES, TERMS
from databank.mixture.vle.consistency.end_point import EndPoint
from databank.mixture.vle.prepare.batch import VleCase
from databank.mixture.vote import papers
from databank.numerics.arrays import Flags, Floats
from databank.numerics.legendre import legendre_terms
from databank.records import Finding

GRID = np.arange(5, 96, 2.5) / 100
STEP = 1e-4
NEAR_END = 0.7

# Whether each hypothesis frees Ps1, Ps2 and a bias in y.
HYPOTHESES = np.array([(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0)], dtype=bool)


@dataclass(frozen=True)
class Faults:
    """For each set: the shifts of ln Ps1 and ln Ps2 and the bias of y that are named, else zero."""

    psat: Floats
    bias: Floats


def systematic_faults(joint: JointFit) -> Faults:
    """The hypothesis with the most evidence, if it explains most of what is wrong."""
    limits, layout, x1 = joint.limits, joint.layout, joint.model.held.x1
    # Far from a pure end, its vapor pressure would only excuse an extrapolation of the series.
    near = np.array([layout.max(x1), 1 - layout.min(x1)]) >= NEAR_END
    with_y = joint.n_data[1] >= limits.min_points

    def supposing(psat: Flags, bias: Bias) -> Hypothesis:
        return joint.hypothesis(
            joint.own, np.where(near & psat[:, None], FREE_PSAT, limits.sigma_psat), bias
        )

    sound = supposing(np.zeros(2, dtype=bool), NO_BIAS).surprise
    anything = supposing(np.ones(2, dtype=bool), FREE_BIAS).surprise
    tried = [supposing(each[:2], (FREE_BIAS[0] * each[2], 0, 0)) for each in HYPOTHESES]
    surprises, sets = np.array([each.surprise for each in tried]), np.arange(len(layout))
    best = (surprises + limits.second_fault * HYPOTHESES.sum(axis=1)[:, None]).argmin(axis=0)
    gain = sound - surprises[best, sets]
    named = (gain > limits.fault_sigmas**2) & (gain > limits.fault_share * (sound - anything))
    fit = joint.own.posterior(np.array([each.prior for each in tried])[best, :, sets].T)
    sizes = (
        np.vstack([fit.parameters[PSAT], fit.parameters[BIAS][0] * with_y])
        * HYPOTHESES[best].T
        * named
    )
    least = np.array([limits.fault_psat, limits.fault_psat, limits.fault_bias])[:, None]
    sizes = np.where(np.abs(sizes) >= least, sizes, 0.0)
    return Faults(sizes[:2], sizes[2])


def fault_findings(
    case: VleCase, shifts: Floats, bias: float, ends: list[EndPoint], least: float
) -> Iterator[Finding]:
    measured = {end.component: end for end in ends if end.measured}
    for i, shift in enumerate(shifts.tolist()):
        subject = f"the vapor pressure of component {i + 1}, {case.data.components[i].name},"
        end, own = measured.get(i), case.vapor_pressures[i].own
        if shift:
            size, side = abs(np.expm1(-shift)) * 100, "low" if shift > 0 else "high"
            source = own.origin if own else "CDATA's value"
            message = f"{subject} is {size:.1f} % off: {source} is too {side} for the points"
            if end and end.exceeds(least):
                message += f", and {end.departure * 100:+.1f} % from CDATA"
            elif end:
                message += ". But it agrees with CDATA, so suspect the points near that end"
            elif not own:
                message += ". Check the sample's purity, the thermometer, and CDATA's source"
            yield Finding(case.set_id, None, "psat_mismatch", message)
        elif end and end.exceeds(least):
            size, side = abs(end.departure) * 100, "above" if end.departure > 0 else "below"
            message = (
                f"{subject} is {size:.1f} % off, {side} CDATA's: check the sample's purity, the "
                "thermometer and the gauge"
            )
            yield Finding(case.set_id, None, "psat_mismatch", message)
    if bias:
        message = (
            f"y1 is systematically {'high' if bias > 0 else 'low'}, by {abs(bias):.2f}·y1·y2 "
            f"({abs(bias) / 4:.3f} at y1 = 0.5): check the calibration of the vapor analysis"
        )
        yield Finding(case.set_id, None, "vapor_composition_bias", message)


def outlier_findings(joint: JointFit, case: VleCase, rows: slice) -> Iterator[Finding]:
    for k in np.flatnonzero(~joint.keep[rows]):
        outliers, slope = joint.departures, joint.model.held.slope
        at, no = rows.start + k, int(case.data.points.point_no[case.points.row[k]])
        quantity, size = outliers.quantity[at], outliers.size[at]
        if quantity == "P" and case.isobaric:
            size = -size / slope[at]
            what = f"T is {abs(size):.2f} K"
        elif quantity == "P":
            what = f"P is {abs(np.expm1(min(size, 50))) * 100:.1f} %"
        else:
            what = f"{quantity}1 is {abs(size):.3f}"
        text = f"{what} {'high' if size > 0 else 'low'}, probably a misprint"
        yield Finding(
            case.set_id,
            no,
            "outlier",
            f"point {no}: {text if quantity else 'it lies far off the curve in both P and y'}",
        )


def unstable_ranges(joint: JointFit) -> list[tuple[float, float] | None]:
    """Where the liquid that fits a set is, beyond doubt, unstable between its own points."""
    above, below = (times_x1x2(x, *legendre_terms(x, TERMS))[1] for x in (GRID + STEP, GRID - STEP))
    basis = GRID * (1 - GRID) * (above - below) / (2 * STEP)
    stability = 1 + (joint.free.parameters[SERIES, :, None] * basis[:, None]).sum(axis=0)
    sigma = np.sqrt(np.abs((joint.free.covariance[:, SERIES, SERIES] @ basis * basis).sum(axis=1)))
    x1, layout = joint.model.held.x1, joint.layout
    inside = (layout.min(x1)[:, None] < GRID) & (layout.max(x1)[:, None] > GRID)
    # A series wavers about a liquid that is barely stable.
    sure = (inside & (stability + 3 * sigma < -joint.limits.unstable_margin)).any(axis=1)
    ranges = (GRID[row] for row in inside & (stability < 0))
    return [
        (found[0], found[-1]) if is_sure else None
        for found, is_sure in zip(ranges, sure, strict=True)
    ]


def split_finding(case: VleCase, unstable: tuple[float, float] | None) -> Iterator[Finding]:
    if case.gap and (known := known_gap_of(case.data)):
        message = (
            f"{known.inside.sum()} points lie inside the miscibility gap that {papers(known.mrls)}"
            " measured: two liquids; they are left out"
        )
        yield Finding(case.set_id, None, "phase_split", message)
    elif case.gap:
        message = (
            "nothing moves from x1 = {:.3f} to {:.3f}: two liquids; the points between are left out"
        )
        yield Finding(case.set_id, None, "phase_split", message.format(*case.gap))
    elif unstable:
        message = (
            "the points imply an unstable liquid from x1 = {:.2f} to {:.2f}: probably two liquids"
        )
        yield Finding(case.set_id, None, "phase_split", message.format(*unstable))
