"""A compound's constants: the handbook's, held against each other and against the bank's points."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from databank.numerics.arrays import Floats
from databank.pure.compound import ESTIMATED, Constant, Correlation, PureCompound
from databank.pure.overrides import CONSTANTS, EVALUATOR
from databank.pure.screen.sample import ATMOSPHERE, TROUTON
from databank.records import DataSet
from databank.settings.pure import CdataSettings

# Tables that mix estimates, or boiling points at reduced pressure, with measured values.
UNREVIEWED = ("YAWS", "PSRK", "PINAMARTINES", "COMMON_CHEMISTRY", "WIKIDATA")
CRITICAL = ("Tc", "Pc", "Vc", "omega")
NEAR_ATMOSPHERE = 0.1  # in ln P: near enough for Trouton's slope to give Tb within 0.2 K


@dataclass
class Constants:
    """The constants as they are settled, and a remark for each that is dropped."""

    held: dict[str, Constant]
    remarks: list[str] = field(default_factory=list)

    def drop(self, name: str, why: str) -> None:
        each = self.held.pop(name)
        self.remarks.append(f"{name} = {each.value:.6g} ({each.source}) is not used: {why}.")

    def drop_critical(self, why: str) -> None:
        self.drop("Tc", why)
        for name in CRITICAL:
            if name in self.held and firmness(self.held[name]) < 2:
                self.drop(name, "it belongs with that Tc")


def firmness(constant: Constant) -> int:
    """0 for an estimate, 1 from an unreviewed table, 2 if measured, 3 if the evaluator's."""
    if constant.source == EVALUATOR:
        return 3
    return 0 if constant.is_estimate else 1 if constant.source.endswith(UNREVIEWED) else 2


def settle_constants(
    handbook: Sequence[Constant],
    correlations: Sequence[Correlation],
    sets: Sequence[DataSet],
    overrides: Mapping[str, str],
    settings: CdataSettings,
) -> Constants:
    found = Constants({each.name: each for each in handbook})
    held = found.held
    for name in CONSTANTS:
        if name in overrides:
            held[name] = Constant(name, float(overrides[name]), EVALUATOR)

    if measured := _boiling_point(sets):
        if "Tb" in held and firmness(held["Tb"]) < 2:
            if abs(held["Tb"].value - measured.value) > settings.boiling_tolerance:
                found.drop("Tb", f"the bank's points give {measured.value:.2f} K")
            elif held["Tb"].is_estimate:
                del held["Tb"]
        held.setdefault("Tb", measured)

    if "Tc" in held and firmness(held["Tc"]) < 2:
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
        if (ratio < low and tb < 2) or (ratio > high and tb < min(tc, 2)):
            found.drop("Tb", why)
        elif (ratio < low and tc == 0) or (ratio > high and tc < 2):
            found.drop_critical(why)
    return found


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
            heading = ESTIMATED if guessed or ESTIMATED in at.sources[0] else "definition"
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
    return Constant("Tb", float(np.median(found)), "bank: its vapor pressures near 1 atm")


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
