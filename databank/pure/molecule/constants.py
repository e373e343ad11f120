"""A compound's constants: the handbook's, held against each other and against the bank's points."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from databank.numerics.arrays import Floats
from databank.pure.compound import ESTIMATED, Constant, Correlation, PureCompound
from databank.pure.median import median
from databank.pure.overrides import CONSTANTS, EVALUATOR
from databank.pure.screen.sample import TROUTON
from databank.quantities.constants import ATMOSPHERE
from databank.records import DataSet
from databank.settings.pure import CdataSettings

# Tables that mix estimates, or boiling points at reduced pressure, with measured values.
UNREVIEWED = ("YAWS", "PSRK", "PINAMARTINES", "COMMON_CHEMISTRY", "WIKIDATA")
CRITICAL = ("Tc", "Pc", "Vc", "omega")
# Critical constants are hard to measure: only a slip, this many times `critical_slip`, is outvoted.
SLIPS = {"Tc": 1, "Pc": 3, "Vc": 3}
PAST_TM_K = 20.0  # a curve that reaches this far above Tm is of the liquid
NEAR_ATMOSPHERE = 0.1  # in ln P: near enough for Trouton's slope to give Tb within 0.2 K


class Firmness(IntEnum):
    ESTIMATED = 0
    UNREVIEWED = 1
    MEASURED = 2
    EVALUATORS = 3


@dataclass
class Constants:
    """The constants as they are settled, and a remark for each that is dropped."""

    held: dict[str, Constant]
    remarks: list[str] = field(default_factory=list)
    confirmed: set[str] = field(default_factory=set)  # those on which two tables agree

    def firmness_of_tb(self) -> Firmness:
        own = firmness(self.held["Tb"])
        return max(own, Firmness.MEASURED) if "Tb" in self.confirmed else own

    def drop(self, name: str, why: str) -> None:
        each = self.held.pop(name)
        self.remarks.append(f"{name} = {each.value:.6g} ({each.source}) is not used: {why}.")

    def drop_critical(self, why: str) -> None:
        self.drop("Tc", why)
        for name in CRITICAL:
            if name in self.held and firmness(self.held[name]) < Firmness.MEASURED:
                self.drop(name, "it belongs with that Tc")


def firmness(constant: Constant) -> Firmness:
    if constant.source == EVALUATOR:
        return Firmness.EVALUATORS
    if constant.is_estimate:
        return Firmness.ESTIMATED
    return Firmness.UNREVIEWED if constant.source.endswith(UNREVIEWED) else Firmness.MEASURED


def settle_constants(
    handbook: Sequence[Constant],
    correlations: Sequence[Correlation],
    sets: Sequence[DataSet],
    overrides: Mapping[str, str],
    settings: CdataSettings,
) -> Constants:
    """`handbook` holds each table's value of each constant, the best table first."""
    found = Constants({})
    held = found.held
    for each in handbook:
        held.setdefault(each.name, each)
    for name in ("Tm", "Tb", *SLIPS):
        _vote(found, [each for each in handbook if each.name == name], settings)
    if "Tb" in held and "Tc" in held and found.firmness_of_tb() == Firmness.MEASURED:
        above = [each for each in handbook if each.name == "Tc" and each.value > held["Tb"].value]
        if held["Tc"].value <= held["Tb"].value:
            found.drop("Tc", "it lies below Tb")
            held |= {"Tc": above[0]} if above else {}
    for name in CONSTANTS:
        if name in overrides:
            held[name] = Constant(name, float(overrides[name]), EVALUATOR)

    if "Tm" in held and firmness(held["Tm"]) == Firmness.UNREVIEWED and "Tm" not in found.confirmed:
        coldest = min(_liquid_below(held["Tm"].value, correlations, sets), default=np.inf)
        if coldest < held["Tm"].value - settings.max_supercooling:
            found.drop("Tm", f"the liquid is known at {coldest:.1f} K")

    if measured := _boiling_point(sets):
        if "Tb" in held and firmness(held["Tb"]) < Firmness.MEASURED:
            if abs(held["Tb"].value - measured.value) > settings.boiling_tolerance:
                found.drop("Tb", f"the bank's points give {measured.value:.2f} K")
                found.confirmed.discard("Tb")
            elif held["Tb"].is_estimate:
                del held["Tb"]
        held.setdefault("Tb", measured)

    if "Tc" in held and firmness(held["Tc"]) < Firmness.MEASURED:
        hottest = max(_liquid_temperatures(sets), default=0.0)
        if hottest > held["Tc"].value + settings.boiling_tolerance:
            found.drop_critical(f"the bank has the liquid at {hottest:.1f} K")
    if "Tc" in held and held["Tc"].is_estimate:
        hottest = max((each.t_max_k for each in correlations), default=0.0)
        if hottest > held["Tc"].value + settings.boiling_tolerance:
            found.drop_critical(f"a handbook has the liquid at {hottest:.1f} K")

    if "Tb" in held and "Tc" in held:
        ratio, (low, high) = held["Tb"].value / held["Tc"].value, settings.boiling_ratio
        tb, tc = firmness(held["Tb"]), firmness(held["Tc"])
        why = f"Tb/Tc would be {ratio:.2f}"
        # Too low a ratio is most often a boiling point that was taken under vacuum.
        measured_one = Firmness.MEASURED
        if (ratio < low and tb < measured_one) or (ratio > high and tb < min(tc, measured_one)):
            found.drop("Tb", why)
        elif (ratio < low and tc == Firmness.ESTIMATED) or (ratio > high and tc < measured_one):
            found.drop_critical(why)
    return found


def _vote(found: Constants, values: Sequence[Constant], settings: CdataSettings) -> None:
    """A table's value that stands alone gives way to one on which others agree."""
    if len(values) < 2:
        return
    share = SLIPS.get(values[0].name, 0) * settings.critical_slip
    numbers = [each.value for each in values]
    limits = [share * each if share else settings.boiling_tolerance for each in numbers]
    agreeing = [
        sum(abs(number - other) <= limit for other in numbers)
        for number, limit in zip(numbers, limits, strict=True)
    ]
    if max(agreeing) < 2:
        return
    first, best = values[0], values[agreeing.index(max(agreeing))]
    if agreeing[0] == 1:
        if firmness(first) == Firmness.MEASURED and not share and max(agreeing) < 3:
            return
        found.drop(first.name, f"{max(agreeing)} other tables agree on {best.value:.6g}")
        found.held[first.name] = best
    elif firmness(first) == Firmness.UNREVIEWED and not share:
        found.held[first.name] = best
    found.confirmed.add(first.name)


def _liquid_below(
    tm: float, correlations: Sequence[Correlation], sets: Sequence[DataSet]
) -> Iterator[float]:
    """The lowest temperatures of liquid densities, and of curves that pass Tm with no break."""
    for each in correlations:
        if each.property == "psat" and each.t_max_k > tm + PAST_TM_K:
            yield each.t_min_k
    for data in (each for each in sets if each.kind == "liquid_density" and each.weight):
        points = data.points
        yield float(points.t_k.min(where=points.usable & (points.t_k > 0), initial=np.inf))


def derived_constants(compound: PureCompound) -> Iterator[Constant]:
    """Tb and ω from the finished vapor pressure curve, where no better value is held."""
    held = compound.constants
    curves = [c for c in compound.correlations if c.property == "psat" and not c.is_estimate]
    if "Tb" not in held or held["Tb"].is_estimate:
        for curve in curves:
            t = np.linspace(curve.t_min_k, curve.t_max_k, 33)
            if (tb := _crossing(t, curve(t))) is not None:
                yield Constant("Tb", tb, f"vapor pressure curve: {curve.source}")
                break
    if "omega" not in held and "Tc" in held and "Pc" in held:
        at = compound.estimate("psat", np.array([0.7 * held["Tc"].value]))
        omega = -1 - float(np.log10(at.values[0] / held["Pc"].value))
        if at.extrapolated[0] == 0 and CONSTANTS["omega"].low < omega < CONSTANTS["omega"].high:
            guessed = held["Tc"].is_estimate or held["Pc"].is_estimate
            heading = ESTIMATED if guessed else "definition"
            yield Constant("omega", omega, f"{heading}: from the vapor pressure at 0.7 Tc")


def _boiling_point(sets: Sequence[DataSet]) -> Constant | None:
    """The median of what the sets that reach one atmosphere give."""
    found = []
    for data in (each for each in sets if each.kind == "psat" and each.weight):
        points = data.points
        rows = points.usable & np.isfinite(points.t_k + points.p_pa) & (points.p_pa > 0)
        if not rows.any():
            continue
        order = np.argsort(points.p_pa[rows], kind="stable")
        t, p = points.t_k[rows][order], points.p_pa[rows][order]
        off = np.log(p / ATMOSPHERE)
        nearest = np.abs(off).argmin()
        if abs(off[nearest]) < NEAR_ATMOSPHERE:
            found.append(float(t[nearest] * (1 - off[nearest] / TROUTON)))
        elif (tb := _crossing(t, p)) is not None:
            found.append(tb)
    if not found:
        return None
    return Constant("Tb", median(np.array(found)), "bank: its vapor pressures near 1 atm")


def _crossing(t: Floats, p: Floats) -> float | None:
    if not (p[0] <= ATMOSPHERE <= p[-1] and p.min() > 0):
        return None
    return 1 / float(np.interp(np.log(ATMOSPHERE), np.log(p), 1 / t))


def _liquid_temperatures(sets: Sequence[DataSet]) -> Iterator[float]:
    """The highest of each set that shows a liquid: a compressed fluid may be supercritical."""
    for data in (each for each in sets if each.kind != "virial" and each.weight):
        points = data.points
        shown = data.kind == "psat" or data.saturated or ~(points.p_pa > 2 * ATMOSPHERE)
        yield float(points.t_k.max(where=points.usable & shown & (points.t_k > 0), initial=0.0))
