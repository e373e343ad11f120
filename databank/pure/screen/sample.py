"""All the points of one property of a compound: which may be fitted, and with what weight."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from databank.numerics.arrays import Flags, Floats, Ints, PointArrays
from databank.pure.compound import PureCompound
from databank.pure.correlate.fitting import Folds, Form
from databank.pure.correlate.regions import FittedProperty
from databank.pure.equations.vapor_pressure import difficulty
from databank.quantities.constants import ATMOSPHERE
from databank.records import DataSet, Points
from databank.settings.pure import CdataSettings

FOLDS = 6  # for cross-validation, a paper's points are cut at this many steps of the range
FEW_PAPERS = 3
TROUTON = 11.0  # about ΔHvap/(R Tb)
SAME_K = 0.5  # temperatures closer than this say nothing of a slope


@dataclass(frozen=True)
class Sample(PointArrays):
    """In order of paper, then of temperature."""

    set_no: Ints  # the place of its set among those given
    point_no: Ints
    mrl: Ints
    paper: Ints  # numbered in order of the sets, so that no result depends on MRL numbers
    t: Floats
    value: Floats
    u: Floats  # relative: as stated, with a floor
    u_unstated: Floats  # what it would be if the source stated none
    weight: Floats  # the evaluator's
    kept: Flags
    barred: NDArray[np.object_]  # why it is not fitted, or ""

    def take(self, rows: Ints | Flags | slice) -> Self:
        """Itself if all rows are taken, so that what was worked out for it is kept."""
        if isinstance(rows, np.ndarray) and rows.dtype == bool and rows.all():
            return self
        return type(self)(*(getattr(self, name)[rows] for name in self.__dataclass_fields__))

    def forms(self, kind: FittedProperty, known: Mapping[str, float]) -> list[Form]:
        """A sample is of one property of one compound, so they are made once."""
        if not self._forms:
            self._forms.extend(kind.forms(self.t, self.value, known))
        return self._forms

    @cached_property
    def _forms(self) -> list[Form]:
        return []

    @cached_property
    def n_papers(self) -> int:
        return 1 + int(np.count_nonzero(self.paper[1:] != self.paper[:-1]))

    def by_paper(self, by_point: Floats | Flags) -> Floats:
        """Sums along the last axis."""
        starts = np.searchsorted(self.paper, sorted(set(self.paper.tolist())))
        return np.add.reduceat(by_point, starts, axis=-1, dtype=np.float64)

    @cached_property
    def folds(self) -> Folds:
        """A paper's points in one step of the range, or with few papers all the points there."""
        step = ((self.t - self.t.min()) * (FOLDS / (np.ptp(self.t) + 1e-6))).astype(np.int64)
        # Leaving out one of two papers would favour whichever equation follows the other least.
        return Folds.of(step + FOLDS * self.paper if self.n_papers > FEW_PAPERS else step)

    def n_temperatures(self, rows: Flags | slice = slice(None)) -> int:
        t = np.sort(self.t[rows])
        steps = np.floor((t - t[0]) / SAME_K + 0.5)
        gaps = int(np.count_nonzero(steps[1:] != steps[:-1]))
        return 1 + min(gaps, int((t[-1] - t[0]) / SAME_K))

    def votes(self, settings: CdataSettings) -> Floats:
        """What each point counts for: a paper's neighbouring points share their errors."""
        line = self.paper * 1e5 + self.t
        reach = settings.neighbourhood
        crowd = np.searchsorted(line, line + reach, "right") - np.searchsorted(line, line - reach)
        return self.weight / (1 + settings.shared_error * np.maximum(crowd - 1, 0))

    def papers_near(self, t: Floats, reach: float) -> Ints:
        near = np.abs(t[:, None] - self.t) <= reach
        counts: Ints = (self.by_paper(near) > 0).sum(axis=1)
        return counts


def gather(sets: Sequence[DataSet], compound: PureCompound, settings: CdataSettings) -> Sample:
    """The points of sets of one kind. For densities the compound must hold its vapor pressure."""
    points = Points.join([each.points for each in sets]) if sets[1:] else sets[0].points
    counts = [len(each.points.t_k) for each in sets]
    set_no = np.repeat(np.arange(len(sets)), counts)
    papers = {mrl: no for no, mrl in enumerate(dict.fromkeys(each.mrl for each in sets))}
    paper = np.array([papers[each.mrl] for each in sets])[set_no]
    weight = np.array([each.weight for each in sets])[set_no]
    mrl = np.array([each.mrl for each in sets])[set_no]
    saturated = np.array([each.saturated for each in sets])[set_no]
    t, is_psat = points.t_k, sets[0].kind == "psat"
    value = points.p_pa if is_psat else points.value
    with np.errstate(all="ignore"):
        u, u_unstated = (
            psat_uncertainty(t, value, points.u_t_k, points.u_p_pa, settings)
            if is_psat
            else _density_uncertainty(points, settings)
        )

    possible = np.isfinite(t + value) & (t > 0) & (value > 0)
    doubts = _below_melting(t, saturated | (not is_psat), compound, settings)
    if not is_psat:
        doubts["compressed liquid"] = ~saturated & _compressed(points, compound, settings)
    bars: Mapping[str, Flags] = {
        **{why: rows & ~points.kept for why, rows in doubts.items()},
        "above the critical temperature": t > (compound.constant("Tc") or np.inf),
        "given no weight by the evaluator": weight == 0,
        "no possible value": ~possible,
    }
    barred = np.full(t.shape, "", dtype=object)
    for why, rows in bars.items():
        barred[rows] = why
    flagged = ~points.usable & ~points.kept
    barred[flagged] = points.flag[flagged]
    sample = Sample(
        set_no, points.point_no, mrl, paper, t, value, u, u_unstated, weight, points.kept, barred
    )
    return sample.take(np.lexsort((t, paper)))


def psat_uncertainty(
    t: Floats, p: Floats, u_t: Floats, u_p: Floats, settings: CdataSettings
) -> tuple[Floats, Floats]:
    """Relative: as stated with a floor, and as it would be if none were stated."""
    slope = np.maximum(TROUTON - np.log(p / ATMOSPHERE), 6.0) / t  # d ln P/dT, by Trouton's rule
    stated = np.hypot(np.nan_to_num(u_p / p), np.nan_to_num(u_t * slope))
    floor, unstated = (u * difficulty(p) for u in (settings.psat_floor, settings.psat_unstated))
    return np.where(stated > 0, np.hypot(stated, floor), unstated), unstated


def _density_uncertainty(points: Points, settings: CdataSettings) -> tuple[Floats, Floats]:
    stated = points.u_value / points.value
    unstated = np.full(stated.shape, settings.density_unstated)
    return np.where(stated > 0, np.hypot(stated, settings.density_floor), unstated), unstated


def _below_melting(
    t: Floats, liquid: Flags, compound: PureCompound, settings: CdataSettings
) -> dict[str, Flags]:
    """`liquid` marks the points that the source says are of the liquid."""
    tm = compound.constants.get("Tm")
    if tm is None or tm.is_estimate:
        return {}
    supercooled = liquid & (t < tm.value - settings.max_supercooling)
    return {
        "below the melting point, so perhaps of the solid": ~liquid & (t < tm.value - SAME_K),
        # If most of the liquid's points lie there, it is Tm that is in doubt.
        "far below the melting point": supercooled & (supercooled.mean() < 0.5),
    }


def _compressed(points: Points, compound: PureCompound, settings: CdataSettings) -> Flags:
    tau = 1 - points.t_k / (compound.constant("Tc") or np.inf)
    allowed = settings.max_compression * np.minimum(tau / (1 - settings.compressible_tr), 1)
    if not (points.p_pa > allowed).any():
        return np.zeros(points.t_k.shape, dtype=bool)
    return points.p_pa - np.nan_to_num(compound.estimate("psat", points.t_k).values) > allowed
