"""A compound's CDATA record, and the look-up of its properties."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from databank.numerics.arrays import Flags, Floats, Ints, PointArrays
from databank.pure.equations import EQUATIONS

Property = Literal["psat", "liquid_density", "virial"]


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


@dataclass(frozen=True, kw_only=True)
class Correlation:
    """One property over one range. Its constants are all that its equation needs, in SI."""

    property: Property
    equation: str
    constants: Mapping[str, float]
    t_min_k: float
    t_max_k: float
    source: str
    rank: int = 0  # the look-up takes the lowest that is in range
    region: int | None = None  # None unless fitted to the bank's own points
    rmsd: float | None = None
    uncertainty: float | None = None  # standard and relative
    used_mrl: tuple[int, ...] = ()
    not_used_mrl: tuple[int, ...] = ()

    def __call__(self, t: Floats) -> Floats:
        with np.errstate(all="ignore"):  # NaN above Tc is the answer
            return EQUATIONS[self.equation](t, self.constants)

    def outside(self, t: Floats) -> Floats:
        """How far each temperature lies outside the range, in K."""
        return np.maximum(0.0, np.maximum(self.t_min_k - t, t - self.t_max_k))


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
        """The first correlation in range at each temperature, else the nearest.

        With `smooth`, one correlation serves all temperatures if any covers them, so that no
        jump between regions falls inside a set.
        """
        candidates = [each for each in self.correlations if each.property == name]
        values, uncertainty = np.full(t.shape, np.nan), np.full(t.shape, np.nan)
        if not candidates:
            return Estimate(values, uncertainty, np.zeros(t.shape), ())
        outside = np.array([each.outside(t) for each in candidates])
        chosen = outside.argmin(axis=0)
        if smooth and not outside.max(axis=1).all():
            chosen[:] = outside.max(axis=1).argmin()
        sources = []
        for index in sorted(set(chosen.tolist())):
            correlation, rows = candidates[index], chosen == index
            values[rows] = correlation(t[rows])
            uncertainty[rows] = correlation.uncertainty or np.nan
            sources.append(correlation.source)
        return Estimate(values, uncertainty, outside.min(axis=0), tuple(sources))
