"""The conditions at which a binary is tabulated and drawn: those that people use."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from databank.mixture.answers.correlations import Correlations
from databank.mixture.answers.diagram import Diagram, phase_diagram
from databank.mixture.answers.phi_phi import is_phi_phi
from databank.mixture.answers.saturation import gamma_phi_saturation
from databank.mixture.answers.states import states
from databank.mixture.answers.table import States
from databank.mixture.mdata.fit.support import OF_GE
from databank.mixture.records import MixtureSet
from databank.mixture.supercritical.equilibria import traced
from databank.numerics.arrays import Floats
from databank.publish.presentation import EXCESS_COLUMNS, Presentation
from databank.publish.report_data import ReportData
from databank.quantities.constants import ATMOSPHERE, ICE_POINT
from databank.quantities.temperature_scales import change_scale

# Closer at the ends, where the curves bend most.
GRID = (1 - np.cos(np.linspace(0, np.pi, 81))) / 2
# Ours.
MOST_CONDITIONS = 3  # of each sort
ROOM_CELSIUS, STEPS_K = 25, (25, 10, 5)
NEAR_K, BOILS_NEAR_K = 2.5, 10.0  # how far a tabulated state may lie outside the data
NEAR_ATMOSPHERE, COMPRESSED_PA = 0.12, 2e6


@dataclass(frozen=True, eq=False)
class Condition:
    """An isotherm or an isobar; or, for an excess property, the liquid at both T and P."""

    binary: Correlations
    t: float | None = None
    p: float | None = None
    family: str = "vle"

    @property
    def column(self) -> str:
        """What is drawn against the composition."""
        return EXCESS_COLUMNS.get(self.family, "p_pa" if self.t else "t_k")

    @property
    def is_phi_phi(self) -> bool:
        return bool(self.t and not self.p and is_phi_phi(self.binary, self.t))

    @cached_property
    def diagram(self) -> Diagram:
        return phase_diagram(self.binary, t=self.t, p=self.p)

    @cached_property
    def curve(self) -> States:
        return self.at(GRID) if self.family in EXCESS_COLUMNS else self.diagram.curve

    @property
    def has_values(self) -> bool:
        x1, values = self.curve.columns["x1"], self.curve.columns[self.column]
        return bool(np.isfinite(values[(x1 > 0) & (x1 < 1)]).any())

    def at(self, x1: Floats) -> States:
        return states(self.binary, t=self.t, p=self.p, x1=x1, about=[self.family])


@dataclass(frozen=True)
class Recommended:
    """Where the report recommends values. In each list the most customary comes first."""

    isobars: Sequence[Condition]
    isotherms: Sequence[Condition]
    excess: dict[str, list[Condition]]


def recommended_conditions(subject: ReportData[MixtureSet], shown: Presentation) -> Recommended:
    """Within the range of the listed sets that the correlations rest on."""
    binary = subject.correlations
    assert binary
    used = [each.data for each in subject.sets if each.is_correlated]
    of_ge = [each for each in used if each.kind in OF_GE and not each.is_phi_phi]
    isobars = [Condition(binary, p=p) for p in _pressures(of_ge, shown)]
    temperatures = list(dict.fromkeys(_isotherms(of_ge, used, shown)))
    follow_isotherms(binary, temperatures)
    isotherms = [Condition(binary, t=t) for t in temperatures]
    isobars = [each for each in isobars if _boils_near(each, of_ge)]
    excess = {}
    for family in EXCESS_COLUMNS:
        sets = [each.data for each in subject.of_family(family).sets if each.is_correlated]
        if found := round_temperatures(sets, shown):
            excess[family] = [
                Condition(binary, t, _liquid_pressure(binary, sets, t, shown), family)
                for t in found
            ]
    return Recommended(isobars, [each for each in isotherms if each.has_values], excess)


def as_measured(
    subject: ReportData[MixtureSet], family: str, shown: Presentation
) -> list[Condition]:
    """The lowest, a middle and the highest whole degree of an excess property's sets."""
    assert subject.correlations
    pressures = defaultdict(list)
    for data in (each.data for each in subject.of_family(family).sets if each.is_correlated):
        celsius = round(float(np.nanmean(data.points.t_k)) - ICE_POINT)
        pressures[celsius].append(data.conditions.p_pa or ATMOSPHERE)
    whole, found = sorted(pressures), []
    for place in np.linspace(0, len(whole) - 1, min(len(whole), MOST_CONDITIONS)).round():
        least = min(pressures[celsius := whole[int(place)]])
        p = float(f"{shown.p.one(least):.3g}") * shown.p.unit.factor
        p = ATMOSPHERE if abs(least / ATMOSPHERE - 1) < 0.02 else p
        found.append(Condition(subject.correlations, on_its_90([celsius], shown)[0], p, family))
    return found


def follow_isotherms(binary: Correlations, t: Iterable[float]) -> None:
    """Those of the equation of state that will be asked for: in one batch they cost much less."""
    if binary.eos:
        asked = [*t, binary.eos.correlation.t_from_k]
        if wanted := [each for each in asked if each and is_phi_phi(binary, each)]:
            traced(binary.eos, np.array(wanted))


def round_temperatures(
    sets: Sequence[MixtureSet], shown: Presentation, most: int = MOST_CONDITIONS
) -> list[float]:
    """25 °C if the sets reach it, and the roundest temperatures that most of them lie near."""
    if not sets:
        return []
    every = np.concatenate([used_temperatures(each) for each in sets]) - ICE_POINT
    means = np.array([used_temperatures(each).mean() for each in sets]) - ICE_POINT
    low, high, wanted = every.min() - NEAR_K, every.max() + NEAR_K, len(set(means.round()))
    for step in STEPS_K:
        found = {*range(math.ceil(low / step) * step, math.floor(high) + 1, step)}
        found |= {ROOM_CELSIUS} if low <= ROOM_CELSIUS <= high else set()
        if len(found) >= min(wanted, most):
            break
    votes = Counter(min(sorted(found), key=lambda t: abs(t - mean)) for mean in means)
    ranked = sorted(found, key=lambda t: (t != ROOM_CELSIUS, -votes[t], t))[: min(wanted, most)]
    return on_its_90(sorted(ranked, key=lambda t: (t != ROOM_CELSIUS, t)), shown)


def temperature_steps(low: float, high: float, shown: Presentation, most: int = 12) -> list[float]:
    """Round steps in degrees Celsius across a range in kelvins."""
    low, high = low - ICE_POINT - NEAR_K, high - ICE_POINT + NEAR_K
    step = next((each for each in (5, 10, 25, 50) if (high - low) / each <= most), 100)
    found = {*range(math.ceil(low / step) * step, math.floor(high) + 1, step)}
    return on_its_90(
        sorted(found | ({ROOM_CELSIUS} if low <= ROOM_CELSIUS <= high else set())), shown
    )


def on_its_90(celsius: Sequence[int], shown: Presentation) -> list[float]:
    """From the report's scale."""
    kelvins = np.array(celsius) + ICE_POINT
    t: Floats = change_scale(kelvins, shown.scale, "ITS-90")
    return [float(each) for each in np.where(np.isnan(t), kelvins, t)]


def used_temperatures(data: MixtureSet) -> Floats:
    t = data.points.t_k[data.reduced.used] if data.reduced else data.points.t_k
    return t[np.isfinite(t)]


def _isotherms(
    of_ge: Sequence[MixtureSet], used: Sequence[MixtureSet], shown: Presentation
) -> Iterator[float]:
    """Isobars alone give no isotherm, and nor do LLE and γ∞ give more than one."""
    vle = [each for each in of_ge if each.kind == "vle"]
    of_eos = [each for each in used if each.is_phi_phi]
    by_ge = (
        round_temperatures([each for each in vle if not each.conditions.p_pa], shown)
        if vle
        else round_temperatures(of_ge, shown, most=1)
    )
    by_eos = round_temperatures(of_eos, shown)
    # The model with more sets leads, and the other keeps one isotherm.
    yield from (*by_eos, *by_ge[:1]) if len(of_eos) > len(of_ge) else (*by_ge, *by_eos[:1])


def _pressures(of_ge: Sequence[MixtureSet], shown: Presentation) -> list[float]:
    held = (each.conditions.p_pa for each in of_ge if each.kind == "vle")
    votes = Counter(_round_pressure(p, shown) for p in held if p)
    others = sorted(set(votes) - {ATMOSPHERE}, key=lambda p: (-votes[p], -p))
    return [ATMOSPHERE, *sorted(others[: MOST_CONDITIONS - 1])] if of_ge else []


def _boils_near(isobar: Condition, sets: Sequence[MixtureSet]) -> bool:
    """An isobar at 1 atm is added to those that were measured, if it meets the data's range."""
    held = (each.conditions.p_pa or 0.0 for each in sets if each.kind == "vle")
    if isobar.p != ATMOSPHERE or any(abs(p / ATMOSPHERE - 1) < NEAR_ATMOSPHERE for p in held):
        return isobar.has_values
    t = np.concatenate([used_temperatures(each) for each in sets])
    coarse = gamma_phi_saturation(isobar.binary, None, isobar.p, np.array([0.5]), dew=False)
    return bool(t.min() - BOILS_NEAR_K <= coarse.t[0] <= t.max() + BOILS_NEAR_K)


def _liquid_pressure(
    binary: Correlations, sets: Sequence[MixtureSet], t: float, shown: Presentation
) -> float:
    """1 atm if the mixture is liquid there; else about the least pressure measured near T."""
    away = np.array([abs(used_temperatures(each).mean() - t) for each in sets])
    near = [each for each, far in zip(sets, away, strict=True) if far <= away.min() + 1]
    least = min(each.conditions.p_pa or ATMOSPHERE for each in near)
    psat = [each.estimate("psat", np.array([t])).values[0] for each in binary.compounds]
    boiling = float(np.nanmax([0.0, *psat]))
    if least < COMPRESSED_PA and boiling < ATMOSPHERE and t < binary.lowest_tc:
        return ATMOSPHERE
    return _round_pressure(max(least, 1.5 * boiling if least < boiling else 0.0), shown)


def _round_pressure(p: float, shown: Presentation) -> float:
    if abs(p / ATMOSPHERE - 1) < NEAR_ATMOSPHERE:
        return ATMOSPHERE
    digits = 2 if p > COMPRESSED_PA else 1
    return float(f"{shown.p.one(p):.{digits}g}") * shown.p.unit.factor
