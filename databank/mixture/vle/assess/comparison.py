"""Comparison between the VLE sets of one binary: GE at fixed compositions. The method is ours.

The other papers' sets give a line of g = GE/RT against 1/T, whose slope is HE/R. Its value at a
set's own temperature is the consensus with which that set is compared.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from databank.mixture.excess.curves import GRID
from databank.mixture.excess.enthalpy import Enthalpy
from databank.mixture.records import MixtureSet, TestResult
from databank.mixture.vle.assess.joint_fit import JointFit
from databank.mixture.vle.assess.joint_model import SERIES, TERMS
from databank.mixture.vote import Vote, first_of_each_paper, papers
from databank.numerics.arrays import Floats
from databank.numerics.legendre import excess_terms
from databank.quantities.constants import R
from databank.records import Finding
from databank.settings import Settings

TEST = "comparison"
COMPOSITIONS = np.array([0.25, 0.5, 0.75])
TAIL = 3.0  # the degrees of freedom of Student's t that the errors of real sets follow
ROUNDS = 4
# An unmeasured HE at x1 = 0.5 is taken as GE, with a σ of this many J/mol and this much of GE.
UNKNOWN_HE, UNKNOWN_SHARE = 200.0, 0.7


@dataclass(frozen=True)
class Level:
    """A set's GE/RT at the fixed compositions, in the binary's order."""

    data: MixtureSet
    g: Floats
    error: Floats
    t: Floats  # NaN outside the set's range of composition


@dataclass(frozen=True)
class ComparisonDetails:
    """The `details` of the test `comparison`. Both numbers are in GE/RT."""

    agree: Sequence[int] = ()
    disagree: Sequence[int] = ()
    offset: float = 0.0  # of the set from the consensus
    uncertainty: float = np.inf  # of the consensus
    independent: bool = False  # whether a paper that agrees is known to have other authors


@dataclass(frozen=True)
class Consensus:
    """What the others say of each set, (sets, 3); and each of them alone, (sets, others, 3)."""

    g: Floats
    error: Floats
    carried: Floats
    carried_error: Floats  # infinite where a set has nothing to say


def levels(joint: JointFit, errors: Sequence[float]) -> list[Level]:
    """`errors` are the sets' expected errors, each judged alone."""
    fit, x1, basis = joint.faultless, joint.model.held.x1, excess_terms(COMPOSITIONS, TERMS)
    g = fit.parameters[SERIES].T @ basis
    sigma = np.sqrt(np.abs((fit.covariance[:, SERIES, SERIES] @ basis * basis).sum(axis=1)))
    error, found = np.maximum(sigma, np.array(errors)[:, None]), []
    for i, (case, rows) in enumerate(
        zip(joint.model.batch.cases, joint.layout.slices(), strict=True)
    ):
        order = case.data.order.pair  # the compositions are symmetric
        t = np.interp(COMPOSITIONS, x1[rows], case.points.t, left=np.nan, right=np.nan)
        t = np.where(np.isnan(t + g[i] + error[i]), np.nan, case.t_ref or t)
        found.append(Level(case.data, g[i, order], error[i, order], t[order]))
    return found


def compare(
    sets: Sequence[Level], enthalpy: Enthalpy | None, settings: Settings
) -> Iterator[TestResult | Finding]:
    """`enthalpy` is the binary's measured HE, if it has some."""
    if len({each.data.mrl for each in sets}) < 2:
        yield from (_alone(each) for each in sets)
        return
    with np.errstate(all="ignore"):
        others = consensus(sets, enthalpy, settings)
        # If the measured HE sets most sets at odds, that is for the Gibbs-Helmholtz test to judge.
        at_odds = _distances(sets, others, settings) > settings.consistency.consensus_limit
        if enthalpy and at_odds.any(axis=1).mean() > 0.5:
            others = consensus(sets, None, settings)
        distances = _distances(sets, others, settings)
        for index in range(len(sets)):
            yield from _judged(sets, index, others, distances[index], settings)


def consensus(sets: Sequence[Level], enthalpy: Enthalpy | None, settings: Settings) -> Consensus:
    """For each set, a robust weighted line through the sets of all other papers."""
    g, error, t = (np.array([getattr(each, name) for each in sets]) for name in ("g", "error", "t"))
    mrl = np.array([each.data.mrl for each in sets])
    step, apart = (1 / t - 1 / t[:, None]) / R, t - t[:, None]
    sound = error <= settings.consistency.comparison_reach
    speaks = (mrl != mrl[:, None])[:, :, None] & np.isfinite(step) & sound
    he, he_error = _prior_enthalpy(g, t, enthalpy, settings)
    # An unknown CpE bends the line.
    bend = settings.excess.heat_capacity * 4 * COMPOSITIONS * (1 - COMPOSITIONS) * apart * step / 2
    variance = np.where(speaks, error**2 + bend**2, np.inf)
    step, flat = (np.where(speaks, each, 0) for each in (step, g - he * step))

    # A paper's sets share their errors, so together they weigh as much as its best one.
    weight = 1 / variance
    for paper in np.unique(mrl):
        own = weight[:, mrl == paper]
        weight[:, mrl == paper] = own * np.nan_to_num(own.max(1) / own.sum(1))[:, None]
    trusted = weight
    for _ in range(ROUNDS):
        total = trusted.sum(axis=1, keepdims=True)
        mean_step, mean_g = ((trusted * v).sum(1, keepdims=True) / total for v in (step, flat))
        leverage = (trusted * (step - mean_step) ** 2).sum(1, keepdims=True) + he_error**-2
        slope = (trusted * (step - mean_step) * flat).sum(1, keepdims=True) / leverage
        level, carried = mean_g - slope * mean_step, flat - slope * step
        trusted = weight * np.fmin((TAIL + 1) / (TAIL + (carried - level) ** 2 / variance), 1)
    return Consensus(
        level[:, 0],
        np.sqrt(1 / total + mean_step**2 / leverage)[:, 0],
        carried,
        np.nan_to_num(np.sqrt(variance + step**2 / leverage), nan=np.inf, posinf=np.inf),
    )


def _prior_enthalpy(
    g: Floats, t: Floats, enthalpy: Enthalpy | None, settings: Settings
) -> tuple[Floats, Floats]:
    """The HE that carries each other set to each set, (sets, others, 3), and its σ."""
    limits, shape = settings.excess, 4 * COMPOSITIONS * (1 - COMPOSITIONS)
    ge = R * t * g
    typical = np.median(np.nan_to_num(np.abs(ge)), axis=0)
    unknown = np.hypot(UNKNOWN_HE * shape, UNKNOWN_SHARE * typical) + np.zeros((len(t), 1, 1))
    if enthalpy is None:
        return ge, unknown
    error = limits.helmholtz_he_error * enthalpy(COMPOSITIONS, t)
    error = np.hypot(error, np.interp(COMPOSITIONS, GRID, enthalpy.spread))
    error = np.hypot(error, limits.heat_capacity * shape * enthalpy.outside(t))[:, None]
    measured = enthalpy(COMPOSITIONS, np.sqrt(t * t[:, None]))
    return np.where(error < unknown, measured, ge), np.fmin(error + 1, unknown)


def _distances(sets: Sequence[Level], others: Consensus, settings: Settings) -> Floats:
    """From the consensus, in σ, (sets, 3); −1 where it is too uncertain to tell."""
    g, error = (np.array([getattr(each, name) for each in sets]) for name in ("g", "error"))
    useful = others.error <= settings.consistency.comparison_reach
    return np.where(useful, np.abs(g - others.g) / np.hypot(error, others.error), -1)


def _judged(
    sets: Sequence[Level], index: int, others: Consensus, distances: Floats, settings: Settings
) -> Iterator[TestResult | Finding]:
    """The set is judged at the composition where it is farthest from the consensus."""
    level, limits, at = sets[index], settings.consistency, int(distances.argmax())
    if (distance := float(distances[at])) < 0:
        yield _alone(level)
        return
    offset, limit = float(level.g[at] - others.g[index, at]), limits.consensus_limit

    gaps, errors = level.g[at] - others.carried[index, :, at], others.carried_error[index, :, at]
    reach = max(limits.comparison_reach, errors.min())
    best_first = [k for k in np.argsort(errors, kind="stable").tolist() if errors[k] <= reach]
    voters = first_of_each_paper(best_first, lambda k: sets[k].data.mrl)
    sides = {mrl: gaps[k] / np.hypot(level.error[at], errors[k]) for mrl, k in voters.items()}
    if distance > limit:
        # Papers too rough to convict singly may do so together: each sides with the nearer.
        sides = {
            mrl: np.copysign(distance, offset) if gaps[k] / offset > 0.5 else sides[mrl]
            for mrl, k in voters.items()
        }
    vote, set_id = Vote.by_side(sides, limit), level.data.set_id
    if vote.verdict == "fail":
        side = "above" if offset > 0 else "below"
        gap = abs(R * level.t[at] * offset)
        message = f"GE lies about {gap:.0f} J/mol {side} that of {papers(vote.united)}"
        yield Finding(set_id, None, "disagrees_with_others", message)
    authors = level.data.author_keys
    theirs = (sets[voters[mrl]].data.author_keys for mrl in vote.agree)
    independent = any(authors and each and not authors & each for each in theirs)
    details = ComparisonDetails(
        vote.agree, vote.disagree, offset, float(others.error[index, at]), independent
    )
    text = (
        f"{vote.sentence('GE')} At x1 = {level.data.order.fraction(COMPOSITIONS[at]):g}, GE/RT is "
        f"{offset:+.3f} from their consensus, which is uncertain by {details.uncertainty:.3f}."
    )
    yield TestResult(set_id, TEST, distance, limit, vote.verdict, text, vars(details))


def _alone(level: Level) -> TestResult:
    why = "No other paper has a sound set near enough in temperature and composition."
    return TestResult.not_applicable(level.data.set_id, TEST, why)
