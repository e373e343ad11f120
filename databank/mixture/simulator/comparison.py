"""A fitted model beside MDATA and beside the measurements."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from databank.mixture.answers.gamma_phi import (
    SEARCH_GRID,
    Equilibrium,
    GammaPhi,
    azeotropic_liquids,
)
from databank.mixture.records import MixtureSet
from databank.mixture.simulator.models import LocalComposition
from databank.mixture.simulator.span import Span
from databank.numerics.arrays import Flags, Floats, both

# Other states than those of the fit, and inside any gap too.
TEMPERATURES, COMPOSITIONS = 4, np.array([0.01, 0.03, *np.linspace(0.07, 0.93, 11), 0.97, 0.99])
STABILITY_TEMPERATURES = 25


@dataclass(frozen=True)
class Portrait:
    """What a liquid model says over a span."""

    bubble: Equilibrium
    levels: Floats
    liquids: Floats  # at those temperatures

    @classmethod
    def of(cls, model: GammaPhi, span: Span) -> "Portrait":
        t = np.linspace(span.t_min, span.t_max, TEMPERATURES).repeat(len(COMPOSITIONS))
        levels = np.linspace(span.t_min, span.t_max, STABILITY_TEMPERATURES)
        bubble = model.bubble_pressure(t, np.tile(COMPOSITIONS, TEMPERATURES))
        return cls(bubble, levels, model.liquids(levels))

    @property
    def splits(self) -> Flags:
        return np.isfinite(self.liquids[0])


def misfits(fitted: Portrait, mdata: Portrait) -> dict[str, float | None]:
    """In P (relative), in y1, and in ln x of the minor component of two liquids."""
    p, y1 = fitted.bubble.p / mdata.bubble.p - 1, fitted.bubble.y1 - mdata.bubble.y1
    minor = [np.array([each.liquids[0], 1 - each.liquids[1]]) for each in (fitted, mdata)]
    largest = np.fmax.reduce(np.abs(p))
    return {
        "misfit_p": _rms(p),
        "largest_misfit_p": float(largest) if np.isfinite(largest) else None,
        "misfit_y": _rms(y1),
        "misfit_liquids": _rms(np.log(minor[0] / minor[1])),
    }


def ideal_vapor_error(model: GammaPhi, bubble: Equilibrium) -> float:
    """The most by which P = Σ xi γi Psi differs from the bubble pressure, relative."""
    psat = [each.estimate("psat", bubble.t).values for each in model.mixture.compounds]
    gamma = np.exp(model.ln_gamma(bubble.t, bubble.x1, bubble.liquids)(bubble.p))
    ideal = (both(bubble.x1) * gamma * psat).sum(axis=0)
    return float(np.fmax.reduce(np.abs(ideal / bubble.p - 1), initial=0))


def split_remarks(name: str, fitted: Portrait, mdata: Portrait) -> Iterator[str]:
    if (missed := mdata.splits & ~fitted.splits).any():
        gives = "Wilson's equation cannot give" if name == "wilson" else "it does not give"
        yield f"{gives} the two liquids that MDATA has {_where(mdata.levels, missed)}"
    if (false := fitted.splits & ~mdata.splits).any():
        yield f"it gives two liquids {_where(mdata.levels, false)}, where MDATA has one"


def azeotropes_of(model: GammaPhi, span: Span) -> list[dict[str, Any]]:
    bubble = model.boiling(span.t, span.p)
    x1 = azeotropic_liquids(bubble, bubble(SEARCH_GRID))
    if not x1.size:
        return []
    found = bubble(x1)
    columns = {"t_k": found.t, "p_pa": found.p, "y1": found.y1, "heterogeneous": found.is_split}
    return [{name: each[row].item() for name, each in columns.items()} for row in range(len(x1))]


def set_deviations(
    fitted: LocalComposition, model: GammaPhi, used: Sequence[MixtureSet], span: Span
) -> dict[str, float | None]:
    """The median set's RMS of δP/P, and of δHE over its largest |HE|.

    Only points in the span count. A property with none there is judged on all its points.
    """
    found: dict[str, float | None] = {}
    for kind, name in (("vle", "deviation_p"), ("he", "deviation_he")):
        sets = [each for each in used if each.kind == kind]
        rows = [each.points.usable & np.isfinite(each.points.x1) for each in sets]
        within = [
            known & (span.t_min - 0.5 <= each.points.t_k) & (each.points.t_k <= span.t_max + 0.5)
            for each, known in zip(sets, rows, strict=True)
        ]
        chosen = zip(sets, within if any(each.any() for each in within) else rows, strict=True)
        rms = [_rms(_deviations(fitted, model, *each)) for each in chosen if each[1].any()]
        known = [each for each in rms if each is not None]
        found[name] = float(np.median(known)) if known else None
    return found


def _deviations(fitted: LocalComposition, model: GammaPhi, data: MixtureSet, rows: Flags) -> Floats:
    points = data.points.take(rows)
    x1 = data.order.fraction(points.x1)
    if data.kind == "vle":
        return model.bubble_pressure(points.t_k, x1).p / points.p_pa - 1
    return np.asarray((fitted.he(points.t_k, x1) - points.value) / np.abs(points.value).max())


def _rms(values: Floats) -> float | None:
    known = values[np.isfinite(values)]
    return float(np.sqrt(np.mean(known**2))) if known.size else None


def _where(levels: Floats, flags: Flags) -> str:
    starts, ends = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2).T
    runs = (
        dict.fromkeys(f"{t:.0f}" for t in ts)
        for ts in zip(levels[starts], levels[ends - 1], strict=True)
    )
    return "at " + " and ".join(" to ".join(each) for each in runs) + " K"
