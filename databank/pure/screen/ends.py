"""The pure ends of mixture sets, as vapor pressures. The rules are ours.

A mixture table may have its components swapped, a wrong unit or a wrong compound. So an end counts
in full only if another paper bears it out, and not at all if nothing does.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from databank.numerics.arrays import Flags, Floats, Ints, PointArrays
from databank.pure.compound import PureCompound
from databank.pure.equations.vapor_pressure import difficulty
from databank.pure.screen.sample import SAME_K, TROUTON, Sample, psat_uncertainty
from databank.quantities.constants import ATMOSPHERE
from databank.settings.pure import CdataSettings

NO_SET = -1  # an end's `set_no`: it belongs to none of the compound's own sets
SLOPE_ERROR = 0.04  # of the curve along which two points are compared, relative
SHARE_OF_DOUBT = 0.3  # of its distance from the others, added to an unconfirmed end's uncertainty


@dataclass(frozen=True)
class Ends(PointArrays):
    """The usable points of a compound's VLE sets at which it is pure."""

    mrl: Ints
    t_k: Floats
    p_pa: Floats
    u_t_k: Floats
    u_p_pa: Floats
    kept: Flags

    @classmethod
    def of(cls, rows: Sequence[Sequence[float | None]]) -> Self:
        mrl, t, p, u_t, u_p, kept = np.array(rows, dtype=float).reshape(-1, 6).T
        return cls(mrl.astype(np.int64), t, p, u_t, u_p, kept > 0)


def with_ends(
    sample: Sample | None,
    ends: Ends,
    expected: PureCompound,
    settings: CdataSettings,
) -> Sample | None:
    """The sample and the ends that may count. `expected` holds the handbook and the estimate."""
    ends = _distinct(ends, sample, expected.constant("Tc") or np.inf)
    if not len(ends.t_k):
        return sample
    others = sample.take(sample.barred == "") if sample else None
    t, p, mrl = ends.t_k, ends.p_pa, ends.mrl
    if others:
        t, p, mrl = np.append(t, others.t), np.append(p, others.value), np.append(mrl, others.mrl)
    n = len(ends.t_k)
    usual = settings.end_uncertainty * difficulty(ends.p_pa)
    stated, _ = psat_uncertainty(ends.t_k, ends.p_pa, ends.u_t_k, ends.u_p_pa, settings)
    u = np.maximum(stated, usual)

    curve = expected.estimate("psat", t, smooth=True)
    off = np.log(p / curve.values)
    # With no curve, two points are compared by the boiling points that Trouton's rule gives them.
    boiling = t * np.maximum(1 - np.log(p / ATMOSPHERE) / TROUTON, 0.1)
    apart = off[:n, None] - off
    apart = np.abs(np.where(np.isnan(apart), TROUTON * np.log(boiling[:n, None] / boiling), apart))
    near = (np.abs(t[:n, None] - t) <= 2 * settings.neighbourhood) & (mrl[:n, None] != mrl)
    carried = SLOPE_ERROR * np.abs(np.log(p[:n, None] / p))
    agrees = near & (apart <= settings.contradiction * np.sqrt(2) * usual[:, None] + carried)
    support = np.array([len(set(mrl[row].tolist())) for row in agrees])

    off = np.abs(off[:n])
    is_gross = off > settings.gross_departure
    confirmed = ends.kept | (support >= np.where(is_gross, settings.enough_papers - 1, 1))
    plausible = ~is_gross & (off <= settings.contradiction * np.hypot(curve.uncertainty[:n], u))
    nearest = np.where(near.any(axis=1), apart.min(axis=1, where=near, initial=np.inf), 0.0)
    doubt = np.where(confirmed, 0.0, SHARE_OF_DOUBT * np.fmax(off, nearest))
    counted = Sample(
        set_no=np.full(n, NO_SET),
        point_no=np.zeros(n, dtype=np.int64),
        mrl=ends.mrl,
        paper=np.zeros(n, dtype=np.int64),
        t=ends.t_k,
        value=ends.p_pa,
        u=np.hypot(u, doubt),
        u_unstated=np.hypot(usual, doubt),
        weight=np.ones(n),
        kept=ends.kept,
        barred=np.full(n, "", dtype=object),
    ).take(confirmed | plausible)
    if not len(counted.t):
        return sample
    joined = Sample.join([sample, counted]) if sample else counted
    place = {each: no for no, each in enumerate(dict.fromkeys(joined.mrl.tolist()))}
    paper = np.array([place[each] for each in joined.mrl.tolist()])
    return replace(joined, paper=paper).take(np.lexsort((joined.t, paper)))


def _distinct(ends: Ends, sample: Sample | None, tc: float) -> Ends:
    """A paper repeats a pure point in each of its tables: it counts once, or stays excluded."""
    keys = zip(ends.mrl.tolist(), ends.t_k.tolist(), ends.p_pa.tolist(), strict=True)
    ends = ends.take(np.array(list({key: k for k, key in enumerate(keys)}.values()), dtype=int))
    new = ends.t_k < tc
    if sample:
        same = (ends.mrl[:, None] == sample.mrl) & (np.abs(ends.t_k[:, None] - sample.t) < SAME_K)
        new &= ~same.any(axis=1)
    return ends.take(new)
