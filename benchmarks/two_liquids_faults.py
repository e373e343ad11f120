"""Faults planted in real LLE, γ∞ and azeotrope sets, for `two_liquids`."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from benchmarks.common import print_table
from benchmarks.in_memory import rated_again, renumbered
from databank.mixture.lle.kind import CONSOLUTE_POINTS
from databank.mixture.lle.liquids import fraction, ln_ratio
from databank.mixture.records import Binary, MixtureSet, sets_of
from databank.mixture.trend.faults import mass_shift
from databank.numerics.arrays import Floats
from databank.quantities.constants import ICE_POINT
from databank.records import Points
from databank.settings import Settings

SEED, MOST_SETS = 1982, 60
# A set and a seeded row, to its spoilt points; None if the fault cannot be planted there.
Plant = Callable[[MixtureSet, int], Points | None]


def _compositions(data: MixtureSet, change: Callable[[Floats], Floats]) -> Points | None:
    """`change` acts on ln(x1/x2). One that moves no liquid by 0.5 is no fault worth the name."""
    points = data.points
    before = ln_ratio(np.array([points.x1, points.x1_second, points.y1]))
    after = change(before)
    if not (np.abs(np.sort(after, axis=0) - np.sort(before, axis=0)) > 0.5).any():
        return None
    with np.errstate(invalid="ignore"):
        x1, second, y1 = fraction(after)
    return replace(points, x1=x1, x1_second=second, y1=y1)


def _swapped(data: MixtureSet, row: int) -> Points | None:
    if data.kind == "gamma_infinite":
        return replace(data.points, x1=1 - data.points.x1)
    return _compositions(data, np.negative)


def _by_mass(data: MixtureSet, row: int) -> Points | None:
    return _compositions(data, lambda u: u - mass_shift(data.components))


def _celsius(data: MixtureSet, row: int) -> Points | None:
    t = data.points.t_k - ICE_POINT
    return replace(data.points, t_k=t) if (t > 0).all() else None


def _kelvin(data: MixtureSet, row: int) -> Points:
    return replace(data.points, t_k=data.points.t_k + ICE_POINT)


def _exchanged(data: MixtureSet, row: int) -> Points | None:
    both = np.array([data.points.x1, data.points.x1_second])
    if len(both.T) < 3 or np.isnan(ln_ratio(both)).any():
        return None
    both[:, row] = both[::-1, row]
    return replace(data.points, x1=both[0], x1_second=both[1])


def _outlier(size: float) -> Plant:
    def plant(data: MixtureSet, row: int) -> Points | None:
        points = data.points
        shift = np.where(np.arange(len(points.t_k)) == row, size * (-1) ** row, 0)
        if len(shift) < 6:
            return None
        if data.kind == "gamma_infinite":
            return replace(points, value=points.value * np.exp(shift))
        with np.errstate(invalid="ignore"):
            return replace(points, x1=fraction(ln_ratio(points.x1) + shift))

    return plant


# The kind, the fault, the cause that names it, and whether only another set can show it.
FAULTS: tuple[tuple[str, str, Plant, str, bool], ...] = (
    ("lle", "one tie line's phases exchanged", _exchanged, "exchanged_phases", False),
    ("lle", "components swapped", _swapped, "swapped_components", True),
    ("lle", "mass for mole fractions", _by_mass, "wrong_unit", True),
    ("lle", "°C read as K", _celsius, "wrong_unit", False),
    ("lle", "K read as °C", _kelvin, "wrong_unit", False),
    ("lle", "one liquid off by 1 in ln x", _outlier(1), "outlier", False),
    ("lle", "one liquid off by 0.3", _outlier(0.3), "outlier", False),
    ("gamma_infinite", "solute and solvent swapped", _swapped, "swapped_components", True),
    ("gamma_infinite", "°C read as K", _celsius, "wrong_unit", False),
    ("gamma_infinite", "K read as °C", _kelvin, "wrong_unit", False),
    ("gamma_infinite", "one point off by 0.3 in ln γ∞", _outlier(0.3), "outlier", False),
    ("azeotrope", "components swapped", _swapped, "swapped_components", True),
    ("azeotrope", "mass for mole fractions", _by_mass, "wrong_unit", True),
    ("azeotrope", "°C read as K", _celsius, "wrong_unit", False),
    ("azeotrope", "K read as °C", _kelvin, "wrong_unit", False),
)


def print_planted_faults(binaries: Sequence[Binary], settings: Settings) -> None:
    """Each fault goes into up to 60 clean sets, one at a time."""
    rng, rows = np.random.default_rng(SEED), []
    for kind, words, plant, cause, needs_witness in FAULTS:
        clean = [(b, d) for b in binaries for d in sets_of([b], kind) if _clean(d, needs_witness)]
        spoilt: list[Binary] = []
        for binary, data in (clean[index] for index in rng.permutation(len(clean))):
            points = plant(data, int(rng.integers(len(data.points.t_k))))
            if points is not None and len(spoilt) < MOST_SETS:
                others = [each for each in binary.sets if each is not data and needs_witness]
                sets = [replace(data, points=points), *others]
                spoilt.append(renumbered(binary, sets, len(spoilt)))
        found = [binary.sets[0] for binary in rated_again(spoilt, settings)]
        named = [cause in {each.cause for each in data.findings} for data in found]
        noticed = [bool(data.findings) or not data.is_reduced for data in found]
        shares = (f"{100 * np.mean(each):.0f} %" if found else "" for each in (named, noticed))
        rows.append((kind, words, len(found), *shares))
    print_table(("kind", "planted fault", "sets", "named", "noticed"), rows)


def _clean(data: MixtureSet, needs_witness: bool) -> bool:
    if not (data.outcome and data.outcome.rating in ("A", "B", "C")) or data.findings:
        return False
    compared = "pass" in (data.tests[test].verdict for test in ("comparison", "against_vle"))
    return data.variety != CONSOLUTE_POINTS and (compared or not needs_witness)
