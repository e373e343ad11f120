"""Slips that spoil a whole table, and the evidence that names one. The rules are ours."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from databank.mixture.trend.curves import Values
from databank.mixture.trend.witnesses import Subject, Witness, differences
from databank.mixture.vote import papers
from databank.pure.compound import PureCompound
from databank.quantities.constants import ICE_POINT
from databank.records import Cause, Finding

FROZEN = 0.8, 0.5  # no mixture is liquid below these shares of its lower or higher melting point
FROZEN_K, COLD_K = 120.0, 200.0  # that limit where no melting point is known; and its highest
HOT_K = 510.0  # 237 K, if it was read as °C
LOW_P = 1e6  # Pa; under more, a hot or a supercritical component may be meant
CURE = 3.0  # a slip must explain a difference this many times what it leaves


@dataclass(frozen=True)
class Slip:
    cause: Cause
    advice: str
    mend: Callable[[Values], Values]
    mutual: bool = False  # the other paper could as well have made it


def _from_fahrenheit(values: Values) -> Values:
    return replace(values, t_k=(values.t_k - ICE_POINT - 32) / 1.8 + ICE_POINT)


FAHRENHEIT = Slip("wrong_unit", "its temperatures are in °F, not °C", _from_fahrenheit)


def mass_shift(compounds: Sequence[PureCompound]) -> float:
    """ln(x1/x2) − ln(w1/w2), which is ln(M2/M1); zero if a molar mass is not known."""
    first, second = (each.identity.molar_mass for each in compounds)
    return float(np.log(second / first)) if first and second else 0.0


def temperature_fault(subject: Subject, liquids: Sequence[PureCompound]) -> Finding | None:
    """Temperatures at which the mixture would be frozen, or at which `liquids` would boil."""
    data, t, p = subject.data, subject.values.t_k, subject.values.p_pa
    melting = sorted(tm for each in data.components if (tm := each.constant("Tm")))
    frozen = max(FROZEN[0] * melting[0], FROZEN[1] * melting[-1]) if melting else FROZEN_K
    if t.max() < min(frozen, COLD_K):
        words = f"The mixture would be frozen at {t.max():.4g} K: the temperatures may be in °C."
        return Finding(data.set_id, None, "wrong_unit", words)
    gases = all(t.min() > (each.constant("Tc") or np.inf) for each in data.components)
    if t.min() < HOT_K or (p.max() > LOW_P and not gases):
        return None
    for each in liquids:
        if not each.estimate("psat", t[:1]).values[0] < p.max():
            words = (
                f"{each.name} is not known to be liquid at {t[0]:.4g} K and {p.max():.3g} Pa:"
                " kelvins may have been read as °C. If they are right, give the true pressure."
            )
            return Finding(data.set_id, None, "wrong_unit", words)
    return None


def named_slip(
    subject: Subject, witnesses: Sequence[Witness], slips: Sequence[Slip], limit: float
) -> Finding | None:
    """The slip that would bring a set into line with most of the papers that can speak on it."""

    alone = np.nan_to_num(subject.alone, nan=np.nanmax(subject.alone))

    def distances(values: Values) -> dict[int, float]:
        """Of the worst branch from each paper, in standard errors."""
        found: dict[int, float] = {}
        for witness in witnesses:
            for each in differences(values, witness):
                z = abs(each.size) / np.hypot(each.error, alone[each.branch])
                found[each.witness.mrl] = max(z, found.get(each.witness.mrl, 0))
        return found

    before, best = distances(subject.values), None
    against = sorted(mrl for mrl, z in before.items() if z > limit)
    if 2 * len(against) <= len(before):
        return None
    allowed = min(limit, median(before[mrl] for mrl in against) / CURE)
    for slip in slips:
        # Mended, it may lie on another branch, where other papers speak.
        after = distances(slip.mend(subject.values))
        cured = sorted(mrl for mrl, z in after.items() if z <= allowed)
        if 2 * len(cured) > max(len(after), len(against)):
            rank = -len(cured), sum(after[mrl] for mrl in cured)
            if best is None or rank < best[0]:
                best = rank, slip, cured
    if best is None:
        return None
    _, slip, cured = best
    unlike = {each.data.mrl for each in witnesses if each.data.kind != subject.data.kind}
    # Between two like tables alone, such a slip does not show which of them made it.
    unproven = slip.mutual and len({*cured, *against}) == 1 and cured[0] not in unlike
    whom = "" if cured == against else f" with {papers(cured)}"
    words = f"It disagrees with {papers(against)}, and would agree{whom} if {slip.advice}."
    if unproven:
        words += " The other paper could as well have made that slip: check both sources."
        return Finding(subject.data.set_id, None, "disagrees_with_others", words)
    return Finding(subject.data.set_id, None, slip.cause, f"{words} Check the source.")
