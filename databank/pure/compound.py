"""A compound's CDATA record, and the look-up of its properties."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from databank.numerics.arrays import Flags, Floats, Ints, PointArrays
from databank.pure.equations.registry import EQUATIONS

Property = Literal["psat", "liquid_density", "virial"]
# At three temperatures of one paper: those, the change in ln P if the paper is left out of a fit,
# and the uncertainty that this adds. Empty if the fit cannot stand without the paper.
Influence = Sequence[Sequence[float]]

KNOTS = 17  # the temperatures at which a correlation's uncertainty is stored
_STEPS = np.linspace(0.0, 1.0, KNOTS)
REFERENCE = "handbook: thermo's fit to the reference equation of state"
ESTIMATED = "estimate"  # in the heading of a source that rests on no measurement of the property
# Ours: how fast, per kelvin, the relative uncertainty grows outside a correlation's range. It
# grows faster beyond a range narrower than REACH_K, and at distances greater than it.
DRIFT_PER_K = {"psat": 3e-4, "liquid_density": 3e-5, "virial": 1e-3}
REACH_K = 30.0
STEEP_TAU = 0.3  # below this 1 − T/Tc, a density falls ever faster


@dataclass(frozen=True)
class Identity:
    """`key` is the InChIKey, else the CAS number, else the name."""

    key: str
    name: str
    inchikey: str | None = None
    cas: str | None = None
    formula: str | None = None
    inchi: str | None = None
    molar_mass: float | None = None  # kg/mol


@dataclass(frozen=True)
class Constant:
    """Tm, Tb, Tc (K), Pc (Pa), Vc (m³/mol), omega, dipole (debye), gyration_radius (m), ..."""

    name: str
    value: float
    source: str

    @property
    def is_estimate(self) -> bool:
        return ESTIMATED in self.source.split(":")[0]


@dataclass(frozen=True, kw_only=True)
class Correlation:
    """One property over one range. Its constants are all that its equation needs, in SI."""

    property: Property
    equation: str
    constants: Mapping[str, float]
    t_min_k: float
    t_max_k: float
    source: str
    rank: int = 0  # the look-up takes the lowest that is preferred at the temperature
    region: int | None = None  # None unless fitted to the bank's own points
    rmsd: float | None = None  # relative
    uncertainty: float | None = None  # standard and relative; typical of the range
    uncertainties: tuple[float, ...] = ()  # at even steps from t_min_k to t_max_k, if it varies
    preferred_k: tuple[float, ...] | None = None  # from, to, from, to, ...; None for its range
    used_mrl: tuple[int, ...] = ()
    not_used_mrl: tuple[int, ...] = ()
    influences: Mapping[str, Influence] | None = None  # by MRL number

    def __call__(self, t: Floats) -> Floats:
        with np.errstate(all="ignore"):  # NaN above Tc is the answer
            return EQUATIONS[self.equation](t, self.constants)

    def outside(self, t: Floats) -> Floats:
        """How far each temperature lies outside the range, in K."""
        return np.maximum(0.0, np.maximum(self.t_min_k - t, t - self.t_max_k))

    def uncertainty_at(self, t: Floats, tc: float = np.inf) -> Floats:
        """Standard and relative, growing outside the range; for a density, faster towards Tc."""
        outside, width = self.outside(t), self.t_max_k - self.t_min_k
        drift = DRIFT_PER_K[self.property] * (1 + REACH_K / (width + 1) + outside / REACH_K)
        if self.property == "liquid_density":
            drift = drift * np.maximum(STEEP_TAU / np.maximum(1 - t / tc, 0.003), 1)
        return np.hypot(self.uncertainty_within(t), drift * outside)

    def uncertainty_within(self, t: Floats) -> Floats:
        if self.uncertainties:
            return np.interp(t, *self._profile)
        return np.full(t.shape, self.uncertainty or np.nan)

    @cached_property
    def preferred(self) -> list[tuple[float, float]]:
        """The ranges in which it goes before all of a higher rank."""
        edges = (self.t_min_k, self.t_max_k) if self.preferred_k is None else self.preferred_k
        return list(zip(edges[::2], edges[1::2], strict=True))

    @cached_property
    def is_estimate(self) -> bool:
        return ESTIMATED in self.source.split(":")[0]

    @cached_property
    def title(self) -> str:
        """Its source in brief."""
        return f"bank: region {self.region}" if self.region else self.source.partition(", from")[0]

    @cached_property
    def is_reference(self) -> bool:
        return self.source == REFERENCE

    @cached_property
    def _profile(self) -> tuple[Floats, Floats]:
        return knots(self), np.array(self.uncertainties)


def knots(correlation: Correlation) -> Floats:
    t: Floats = correlation.t_min_k + (correlation.t_max_k - correlation.t_min_k) * _STEPS
    t[-1] = correlation.t_max_k
    return t


@dataclass(frozen=True, kw_only=True)
class _WithoutPaper(Correlation):
    """A fit as it would be without one paper, near that paper's temperatures."""

    influence: Influence

    def __call__(self, t: Floats) -> Floats:
        at, shift, _ = self.influence
        values: Floats = super().__call__(t) * np.exp(np.interp(t, at, shift))
        return values

    def uncertainty_within(self, t: Floats) -> Floats:
        at, _, added = self.influence
        return np.hypot(super().uncertainty_within(t), np.interp(t, at, added))


@dataclass(frozen=True)
class EquationChoice:
    """An equation of state stored for a compound, as first or second choice of its family."""

    equation: str
    choice: int
    constants: Mapping[str, float]
    source: str


@dataclass(frozen=True)
class ScreenedPoints(PointArrays):
    """How a pure set's points fared against the correlation."""

    set_id: int
    point_no: Ints
    used: Flags
    deviation_percent: Floats
    deviation_rmsd: Floats


@dataclass(frozen=True)
class Estimate:
    """A property at some temperatures: NaN where CDATA has none."""

    values: Floats
    uncertainty: Floats  # standard and relative
    extrapolated: Floats  # K outside the correlation's range
    sources: tuple[str, ...]


@dataclass(frozen=True)
class PureCompound:
    identity: Identity
    constants: Mapping[str, Constant] = field(default_factory=dict)
    correlations: tuple[Correlation, ...] = ()  # in look-up order
    equations_of_state: tuple[EquationChoice, ...] = ()
    overrides: Mapping[str, str] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.identity.name

    def constant(self, name: str) -> float | None:
        return self.constants[name].value if name in self.constants else None

    def estimate(self, name: Property, t: Floats, *, smooth: bool = False) -> Estimate:
        """The first correlation that is preferred at each temperature, else the nearest.

        With `smooth`, one correlation serves all temperatures if any covers them, so that no
        jump between regions falls inside a set.
        """
        low, high = (float(t.min()), float(t.max())) if t.size else (np.nan, np.nan)
        if low != high:
            return self._estimate(name, t, low, high, smooth)
        # Many sets, and several stages, ask for the same one temperature.
        if not (one := self._at_one_t.get((name, low, smooth))):
            one = self._estimate(name, np.array([low]), low, high, smooth)
            self._at_one_t[name, low, smooth] = one
        at = np.zeros(t.shape, dtype=np.int64)
        return Estimate(one.values[at], one.uncertainty[at], one.extrapolated[at], one.sources)

    @cached_property
    def _at_one_t(self) -> dict[tuple[Property, float, bool], Estimate]:
        return {}

    def _estimate(
        self, name: Property, t: Floats, low: float, high: float, smooth: bool
    ) -> Estimate:
        if only := self._one_for_all(name, low, high, smooth):
            if only.t_min_k <= low and high <= only.t_max_k:
                u, outside = only.uncertainty_within(t), np.zeros(t.shape)
            else:
                u, outside = only.uncertainty_at(t, self._highest(name)), only.outside(t)
            return Estimate(only(t), u, outside, (only.source,))
        values, uncertainty = np.full((2, *t.shape), np.nan)
        outside, sources = np.zeros(t.shape), []
        for correlation, rows in self.serving(name, t):
            values[rows] = correlation(t[rows])
            uncertainty[rows] = correlation.uncertainty_at(t[rows], self._highest(name))
            outside[rows] = correlation.outside(t[rows])
            sources.append(correlation.source)
        return Estimate(values, uncertainty, outside, tuple(dict.fromkeys(sources)))

    def without_paper(self, mrl: int) -> "PureCompound":
        """CDATA as the other papers and the handbook give it, which can judge this paper."""
        if mrl not in self._without:
            kept: list[Correlation] = []
            for each in self.correlations:
                influence = (each.influences or {}).get(str(mrl))
                if influence:
                    same = {held.name: getattr(each, held.name) for held in fields(Correlation)}
                    kept.append(_WithoutPaper(**same, influence=influence))
                elif influence is None and each.used_mrl != (mrl,):
                    kept.append(each)
            self._without[mrl] = replace(self, correlations=tuple(kept))
        return self._without[mrl]

    @cached_property
    def _without(self) -> dict[int, "PureCompound"]:
        return {}

    def serving(self, name: Property, t: Floats) -> list[tuple[Correlation, Flags]]:
        """The correlations that the look-up takes, each with the temperatures that it serves."""
        if not (candidates := self._candidates[name]):
            return []
        index, start, end = self._preferences[name]
        possible = t <= self._highest(name)
        first = ((start <= t[..., None]) & (t[..., None] <= end)).argmax(axis=-1)
        chosen = np.where(possible, index[first], -1)
        if (wanting := possible & (chosen < 0)).any():
            chosen[wanting] = _fallback(candidates, t[wanting], self._highest(name))
        found = sorted(set(chosen.ravel().tolist()) - {-1})
        return [(candidates[index], chosen == index) for index in found]

    def _one_for_all(
        self, name: Property, low: float, high: float, smooth: bool
    ) -> Correlation | None:
        """The usual case, found without array arithmetic: the mixture stages ask very often."""
        if not high <= self._highest(name):
            return None
        for each in self._candidates[name]:
            for start, end in each.preferred:
                if start <= low and high <= end:
                    return each
                if not smooth and start <= high and low <= end:
                    return None
        covering = (c for c in self._candidates[name] if c.t_min_k <= low and high <= c.t_max_k)
        return next((c for c in covering if not c.is_estimate), None) if smooth else None

    def _highest(self, name: Property) -> float:
        """There is no liquid above Tc."""
        return np.inf if name == "virial" else self.constant("Tc") or np.inf

    @cached_property
    def _preferences(self) -> dict[Property, tuple[Ints, Floats, Floats]]:
        """The preferred ranges in order, each with its candidate; −1 takes the rest."""
        found = {}
        for name, candidates in self._candidates.items():
            ranges = [(k, *span) for k, each in enumerate(candidates) for span in each.preferred]
            index, start, end = np.array([*ranges, (-1, -np.inf, np.inf)]).T
            found[name] = index.astype(np.int64), start, end
        return found

    @cached_property
    def _candidates(self) -> dict[Property, list[Correlation]]:
        return {
            name: [each for each in self.correlations if each.property == name]
            for name in get_args(Property)
        }


def _fallback(candidates: list[Correlation], t: Floats, tc: float) -> Ints:
    """The nearest correlation, or an estimate if that is surer than extrapolating; −1 for none."""
    values = np.array([each(t) for each in candidates])
    possible = np.isfinite(values) & ((values > 0) | (candidates[0].property == "virial"))
    low, high = np.array([(each.t_min_k, each.t_max_k) for each in candidates]).T[..., None]
    outside = np.maximum(0.0, np.maximum(low - t, t - high))
    guessed = np.array([[each.is_estimate] for each in candidates])
    nearest = np.where(possible & ~guessed, outside, np.inf).min(axis=0)
    eligible = possible & np.where(guessed, nearest > 0, outside == nearest)
    doubt = np.full(eligible.shape, np.inf)
    for k in np.flatnonzero(eligible.any(axis=1)).tolist():
        u = candidates[k].uncertainty_at(t, tc)
        doubt[k] = np.where(eligible[k], np.where(np.isnan(u), 1.0, u), np.inf)
    return np.where(eligible.any(axis=0), doubt.argmin(axis=0), -1)
