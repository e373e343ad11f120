"""What became of each pure set: its residuals, whether it is used, and why."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from databank.numerics.arrays import Flags, Floats
from databank.pure.compound import Property, PureCompound, ScreenedPoints
from databank.pure.screen.ends import NO_SET
from databank.pure.screen.sample import Sample
from databank.records import DataSet, Finding, Outcome
from databank.settings.pure import CdataSettings

TRIMMED = "trimmed in the screening"
UNFITTED = "too few temperatures, or no plausible curve, for a fit"


def verdicts(
    sets: Sequence[DataSet],
    sample: Sample,
    trust: Floats,
    fitted: PureCompound,
    handbook: PureCompound,
    settings: CdataSettings,
) -> Iterator[object]:
    """`fitted` holds the bank's correlations alone, and `handbook` the handbook's."""
    name: Property = "psat" if sets[0].kind == "psat" else "liquid_density"
    curve, rmsd = np.full(sample.t.shape, np.nan), np.full(sample.t.shape, np.nan)
    covered = np.zeros(sample.t.shape, dtype=bool)
    for fit in reversed(fitted.correlations):
        rows = fit.outside(sample.t) == 0
        curve[rows], rmsd[rows] = fit(sample.t[rows]), fit.rmsd or np.nan
        covered |= rows
    other = handbook.estimate(name, sample.t)
    if not covered.all():
        # Beyond the fits, the residual is from the handbook, or else from the nearest fit.
        nearest = fitted.estimate(name, sample.t).values
        in_range = np.isfinite(other.values) & ((other.extrapolated == 0) | np.isnan(nearest))
        curve = np.where(covered, curve, np.where(in_range, other.values, nearest))
        rmsd[~covered] = next((each.rmsd for each in fitted.correlations), None) or np.nan

    used = covered & (trust > 0)
    trimmed = (trust == 0) & (sample.barred == "")
    why = np.where(trimmed, TRIMMED, np.where(sample.barred == "", UNFITTED, sample.barred))
    with np.errstate(all="ignore"):
        deviation = sample.value / curve - 1
        multiple = deviation / rmsd
        from_handbook = np.where(other.extrapolated == 0, sample.value / other.values - 1, np.nan)
    limit = settings.contradiction * np.hypot(sample.u, other.uncertainty)
    at_odds = (np.abs(from_handbook) > limit) & (other.uncertainty <= settings.good_handbook)

    order = np.lexsort((sample.point_no, sample.set_no))
    order = order[sample.set_no[order] != NO_SET]
    ends = np.cumsum([len(each.points.t_k) for each in sets]).tolist()
    for data, start, end in zip(sets, [0, *ends], ends, strict=False):
        own = order[start:end]
        yield ScreenedPoints(
            data.set_id, sample.point_no[own], used[own], 100 * deviation[own], multiple[own]
        )
        yield _outcome(data, used[own], Counter(why[own][~used[own]].tolist()))
        if trimmed[own].any():
            yield from _findings(data, trimmed[own], used[own], deviation[own], multiple[own])
        if 2 * (at_odds[own] & used[own]).sum() > used[own].sum():
            yield Finding(
                data.set_id,
                None,
                "disagrees_with_others",
                f"the set lies {100 * np.nanmedian(from_handbook[own]):+.3g} % from the handbook's "
                "correlation, and no other points in the bank overrule it: check its source",
            )


def _outcome(data: DataSet, used: Flags, left_out: Counter[str]) -> Outcome:
    if data.conditions.problem:
        return Outcome(data.set_id, "not_used", None, data.conditions.problem)
    causes = "; ".join(f"{count} {why}" for why, count in left_out.most_common())
    if not used.any():
        heading = left_out.most_common(1)[0][0]
        return Outcome(data.set_id, "not_used", None, f"{heading}: no point is in CDATA's fits")
    reason = f"{used.sum()} of {len(used)} points are in CDATA's fits"
    return Outcome(data.set_id, "used", None, reason + (causes and f" (left out: {causes})"))


def _findings(
    data: DataSet, trimmed: Flags, used: Flags, deviation: Floats, multiple: Floats
) -> Iterator[Finding]:
    shown = trimmed & np.isfinite(deviation)
    if shown.sum() > max(used.sum(), 1):
        yield Finding(
            data.set_id,
            None,
            "disagrees_with_others",
            f"{trimmed.sum()} points lie off the curve of the others, typically by "
            f"{100 * np.median(deviation[shown]):+.3g} %, and are not used",
        )
        return
    for row in np.flatnonzero(shown).tolist():
        times = f", {abs(multiple[row]):.1f} times the RMSD," if np.isfinite(multiple[row]) else ""
        yield Finding(
            data.set_id,
            row + 1,
            "outlier",
            f"point {row + 1} lies {100 * deviation[row]:+.3g} %{times} off the curve: not used",
        )
