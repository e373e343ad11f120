"""Comparison between the VLE sets of one binary: GE at fixed compositions against temperature."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from databank.mixture.records import MixtureSet, TestResult
from databank.mixture.vle.assess.joint_fit import JointFit
from databank.mixture.vle.assess.joint_model import SERIES, TERMS
from databank.mixture.vote import Vote, papers
from databank.numerics.arrays import Floats
from databank.numerics.legendre import excess_terms
from databank.quantities.constants import R
from databank.records import Finding
from databank.settings.vle import ConsistencySettings

COMPOSITIONS = np.array([0.25, 0.5, 0.75])


@dataclass(frozen=True)
class Level:
    """A set's GE/RT at the fixed compositions, in the binary's order; NaN outside its range."""

    data: MixtureSet
    g: Floats
    sigma: Floats
    t: Floats
    is_witness: bool  # sound enough to speak against another set


def levels(joint: JointFit) -> list[Level]:
    (fit, misfit), x1 = joint.as_sound, joint.model.held.x1
    basis = excess_terms(COMPOSITIONS, TERMS)
    g = (fit.parameters[SERIES, :, None] * basis[:, None]).sum(axis=0)
    sigma = np.sqrt(np.abs((fit.covariance[:, SERIES, SERIES] @ basis * basis).sum(axis=1)))
    found = []
    for i, (case, rows) in enumerate(
        zip(joint.model.batch.cases, joint.layout.slices(), strict=True)
    ):
        order = case.data.order.pair  # the compositions are symmetric
        t = np.interp(COMPOSITIONS, x1[rows], case.points.t, left=np.nan, right=np.nan)
        t = np.where(np.isnan(t), np.nan, case.t_ref or t)
        is_witness = bool(misfit[i] <= 2 * joint.limits.joint_limit)
        found.append(
            Level(
                case.data,
                g[i, order],
                (sigma[i] * max(misfit[i], 1))[order],
                t[order],
                is_witness,
            )
        )
    return found


def compare(sets: Sequence[Level], limits: ConsistencySettings) -> Iterator[TestResult | Finding]:
    """Each other paper speaks once, through its set that is nearest in temperature.

    GE is carried from one temperature to another as if HE were equal to it, with the σ of an
    unknown HE. A set fails only if at least two papers, and most of them, stand on one side of it.
    """
    g, sigma, t = (np.array([getattr(each, name) for each in sets]) for name in ("g", "sigma", "t"))
    mrl, is_witness = (
        np.array([each.data.mrl for each in sets]),
        np.array([each.is_witness for each in sets]),
    )
    for i, level in enumerate(sets):
        carried = limits.sigma_he / R * (1 / t[i] - 1 / t)
        spread = np.sqrt(sigma[i] ** 2 + sigma**2 + carried**2 + limits.comparison_floor**2)
        spread[(mrl == mrl[i]) | ~is_witness] = np.nan
        useful = spread <= limits.comparison_reach
        difference = np.where(useful, g[i] - g * t / t[i], 0)
        z = difference / np.where(useful, spread, 1)
        worst = np.abs(z).argmax(axis=1)
        voters: dict[int, tuple[float, float]] = {}
        for j in np.argsort(np.where(useful, spread, np.inf).min(axis=1), kind="stable"):
            if useful[j].any():
                voters.setdefault(
                    int(mrl[j]), (z[j, worst[j]], R * t[i, worst[j]] * difference[j, worst[j]])
                )
        yield from _judged(level.data.set_id, voters, limits.comparison_sigmas)


def _judged(
    set_id: int, voters: dict[int, tuple[float, float]], limit: float
) -> Iterator[TestResult | Finding]:
    if not voters:
        why = "No other paper has a sound set near enough in temperature and composition."
        yield TestResult.not_applicable(set_id, "comparison", why)
        return
    vote = Vote.by_side({mrl: z for mrl, (z, _) in voters.items()}, limit)
    if vote.verdict == "fail":
        gap = np.median([voters[mrl][1] for mrl in vote.united])
        side = "above" if gap > 0 else "below"
        message = f"GE lies about {abs(gap):.0f} J/mol {side} that of {papers(vote.united)}"
        yield Finding(set_id, None, "disagrees_with_others", message)
    statistic = float(np.median([abs(z) for z, _ in voters.values()]))
    details = {"agree": vote.agree, "disagree": vote.disagree}
    yield TestResult(
        set_id, "comparison", statistic, limit, vote.verdict, vote.sentence("GE"), details
    )
