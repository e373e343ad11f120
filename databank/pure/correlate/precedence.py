"""Where a fit to the bank's points goes before the handbook. The rules are ours."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from databank.numerics.arrays import Flags
from databank.pure.compound import KNOTS, Correlation, Influence, PureCompound, knots
from databank.pure.correlate.correlating import RegionFit
from databank.pure.screen.handbook_checks import Rows
from databank.pure.screen.handbook_doubt import Witness
from databank.settings.pure import CdataSettings

SHORTEST_RUN = 3  # knots
NOTABLE = 0.03  # a fit that displaces a handbook this far away gets a remark
ONE_PAPER = 3.0  # the factor on a fit's uncertainty, as a witness, where it rests on one paper


@dataclass(frozen=True)
class Precedence:
    preferred_k: tuple[float, ...]
    # How far, at worst, the fit lies from a handbook that contradicts it; "" if none does.
    where_it_wins: str = ""
    where_it_loses: str = ""
    influences: Mapping[str, Influence] | None = None


def placed(
    found: Sequence[RegionFit], handbook: PureCompound, chosen: str, settings: CdataSettings
) -> tuple[list[Correlation], list[str]]:
    """The fits, each with where it is preferred, and a phrase for each dispute with the handbook.

    `handbook` holds the handbook's correlations alone; `chosen` is the evaluator's word.
    """
    fits, disputes = [], []
    rules: dict[tuple[float, ...], Precedence] = {}  # regions often share one fit
    for each in found:
        fit = each.correlation
        curve = (fit.t_min_k, fit.t_max_k, *fit.constants.values())
        rule = rules[curve] = rules.get(curve) or _precedence(each, handbook, chosen, settings)
        source = "; ".join(filter(None, (fit.source, rule.where_it_wins)))
        fits.append(
            replace(fit, preferred_k=rule.preferred_k, source=source, influences=rule.influences)
        )
        for winner, apart in (("fit", rule.where_it_wins), ("handbook", rule.where_it_loses)):
            if apart:
                disputes.append(f"lies {apart}; the {winner} is preferred there")
    return fits, disputes


def witness_of_bank(
    found: Sequence[RegionFit], rows: Rows, settings: CdataSettings
) -> Witness | None:
    """The bank's fits at the handbook's knots, if more than one paper stands behind them.

    Beyond its range a fit still speaks, as far as it can be extrapolated.
    """
    ln_values, u = np.full(rows.t.shape, np.nan), np.full(rows.t.shape, np.inf)
    for each in found:
        fit = each.correlation
        if each.papers.max() > 1:
            alone = np.interp(rows.t, knots(fit), each.papers) <= 1
            own = fit.uncertainty_at(rows.t) * np.where(alone, ONE_PAPER, 1)
            speaks = (own < u) & (fit.outside(rows.t) <= 2 * settings.max_extrapolation)
            with np.errstate(all="ignore"):
                ln_values[speaks], u[speaks] = np.log(fit(rows.t[speaks])), own[speaks]
    return (ln_values, u) if np.isfinite(ln_values).any() else None


def _precedence(
    fitted: RegionFit, handbook: PureCompound, chosen: str, settings: CdataSettings
) -> Precedence:
    fit = fitted.correlation
    if not handbook.correlations:
        return Precedence((fit.t_min_k, fit.t_max_k), influences=fit.influences)
    t = knots(fit)
    other = handbook.estimate(fit.property, t)
    rivalled = np.isfinite(other.values) & (other.extrapolated == 0)
    u = fit.uncertainty_within(t)
    difference = np.log(fit(t) / other.values)
    contradicted = rivalled & (
        np.abs(difference) > settings.contradiction * np.hypot(u, other.uncertainty)
    )
    is_good = other.uncertainty <= settings.good_handbook
    is_thin = fitted.papers < settings.enough_papers
    overruled = contradicted & is_thin & (is_good | (u > other.uncertainty))
    # Papers that agree with each other better than with the handbook outvote it.
    least = np.maximum(settings.outvoting * u, settings.good_handbook)
    outvotes = rivalled & ~is_thin & (np.abs(difference) > least)
    is_sure = ~overruled & (u <= settings.handbook_leeway * other.uncertainty)
    wins = {
        "auto": ~rivalled | outvotes | is_sure,
        "bank": np.ones(t.shape, dtype=bool),
        "handbook": ~rivalled,
    }[chosen]

    # A short win is not worth two more jumps.
    runs = np.flatnonzero(np.diff(wins, prepend=False, append=False)).reshape(-1, 2)
    preferred, serves = [], np.zeros(t.shape, dtype=bool)
    for first, after in runs.tolist():
        if after - first >= SHORTEST_RUN or (after - first > 1 and outvotes[first:after].any()):
            preferred += [float(t[first]), float(t[after - 1])]
            serves[first:after] = True

    # Past its last point, a fit that has shown the handbook wrong goes on while it is the surer.
    for edge, outwards in ((0, -1), (-1, 1)):
        if chosen == "auto" and serves[edge] and rivalled[edge] and abs(difference[edge]) > NOTABLE:
            beyond = t[edge] + outwards * np.linspace(0, settings.max_extrapolation, KNOTS)
            theirs = handbook.estimate(fit.property, beyond).uncertainty
            theirs = np.maximum(theirs, abs(difference[edge]) / 2)
            surer = np.logical_and.accumulate(fit.uncertainty_at(beyond) < theirs)
            preferred[edge] = float(beyond[max(surer.sum() - 1, 0)])

    def worst(rows: Flags) -> str:
        if not rows.any():
            return ""
        at = int(np.where(rows, np.abs(difference), 0).argmax())
        (source,) = handbook.estimate(fit.property, t[at : at + 1]).sources
        return f"{100 * np.expm1(difference[at]):+.3g} % at {t[at]:.1f} K from the {source}"

    def stands_without(paper: Influence) -> bool:
        """Whether the fit to the other papers is still surer than the handbook."""
        at = np.abs(t - paper[0][1]).argmin()
        return bool(not rivalled[at] or outvotes[at] or paper[2][1] <= other.uncertainty[at])

    return Precedence(
        tuple(preferred),
        worst((contradicted | (rivalled & (np.abs(difference) > NOTABLE))) & serves),
        worst(contradicted & ~serves),
        fit.influences
        and {mrl: of if of and stands_without(of) else [] for mrl, of in fit.influences.items()},
    )
