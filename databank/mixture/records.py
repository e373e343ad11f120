"""A mixture set on its way down the line, and what each stage adds to it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Self

import numpy as np

from databank.handbook.unifac import UnifacEntry
from databank.numerics.arrays import Flags, Floats, Ints, PointArrays
from databank.order import Order
from databank.pure.compound import PureCompound
from databank.records import DataSet, Finding, Outcome, Points

Verdict = Literal["pass", "fail", "undecided", "not_applicable"]
PHI_PHI = "phi-phi"


@dataclass(frozen=True)
class Match:
    """The vapor model of a VLE set, and the row of Table 5 that chose it."""

    set_id: int
    vapor_model: str
    table_row: str | None
    explanation: str
    route: str | None = None  # PHI_PHI, where one equation of state describes both phases


@dataclass(frozen=True)
class Reduction:
    set_id: int
    problem: str | None = None  # why the set is not evaluated, and what would mend it
    details: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class ReducedPoints(PointArrays):
    """`excess` is HE or VE, also where VE comes from densities; `_calc` is the first fit's."""

    set_id: int
    point_no: Ints
    used: Flags
    gamma1: Floats
    gamma2: Floats
    ge_j_mol: Floats
    psat1_pa: Floats
    psat2_pa: Floats
    excess: Floats
    p_calc_pa: Floats
    t_calc_k: Floats
    x1_calc: Floats
    y1_calc: Floats
    excess_calc: Floats

    @classmethod
    def of(cls, points: Points, used: Flags, rows: Ints, **known: Floats) -> Self:
        """All of a set's points, with the `known` columns filled at `rows`."""
        names = cls.__match_args__[3:]
        columns = dict(zip(names, np.full((len(names), len(used)), np.nan), strict=True))
        for name, values in known.items():
            columns[name][rows] = values
        return cls(points.set_id, points.point_no, used, **columns)


@dataclass(frozen=True)
class TestedPoints(PointArrays):
    """The residuals, calculated − measured, of the point test and of the direct test."""

    set_id: int
    point_no: Ints
    delta_y1: Floats
    delta_ln_ratio: Floats


@dataclass(frozen=True, kw_only=True)
class Fit:
    set_id: int
    model: str
    objective: str
    parameters: Mapping[str, float]
    standard_errors: Mapping[str, float | None] = field(default_factory=dict)
    rms_p_pa: float | None = None
    rms_t_k: float | None = None
    mean_abs_y: float | None = None
    rms_excess: float | None = None
    converged: bool = True
    remark: str | None = None


@dataclass(frozen=True)
class TestResult:
    set_id: int
    test: str
    statistic: float | None
    limit_value: float | None
    verdict: Verdict
    explanation: str  # in plain words; for a test that does not apply, why
    details: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def not_applicable(cls, set_id: int, test: str, why: str) -> Self:
        return cls(set_id, test, None, None, "not_applicable", why)


@dataclass(frozen=True)
class VaporTrial:
    """A set reduced and tested under one vapor model, as in Table 6 of Smith et al. 1982."""

    set_id: int
    vapor_model: str
    ge_j_mol: tuple[float, ...]  # at x1 = 0.1, 0.2, ... 0.9
    statistics: Mapping[str, float | None]
    verdicts: Mapping[str, Verdict]


@dataclass(frozen=True, kw_only=True)
class MixtureSet(DataSet):
    """Component 1 is the source's. The results of stages that have not run are empty."""

    components: tuple[PureCompound, PureCompound]
    own_pure_sets: tuple[tuple[DataSet, ...], tuple[DataSet, ...]] = ((), ())  # the same paper's
    binary_overrides: Mapping[str, str] = field(default_factory=dict)
    match: Match | None = None
    reduction: Reduction | None = None
    reduced: ReducedPoints | None = None
    fits: tuple[Fit, ...] = ()
    tests: Mapping[str, TestResult] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    outcome: Outcome | None = None
    # What one stage has prepared and a later one would prepare again. It is never stored, and a
    # changed copy of the set starts with none.
    prepared: dict[str, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    def advanced(self, **results: Any) -> Self:
        """With a further stage's results."""
        further = object.__new__(type(self))
        vars(further).update(vars(self), **results)
        return further

    @property
    def order(self) -> Order:
        return Order.of(*(each.identity.key for each in self.components))

    @property
    def is_reduced(self) -> bool:
        return self.reduction is not None and self.reduction.problem is None

    @property
    def is_phi_phi(self) -> bool:
        """Whether it is VLE that has no γ, being described by an equation of state alone."""
        return self.match is not None and self.match.route == PHI_PHI


@dataclass(frozen=True)
class Binary:
    """All that the bank holds on one pair. Compounds are in order of key, sets of digest."""

    system_id: int
    compounds: tuple[PureCompound, PureCompound]
    sets: tuple[MixtureSet, ...]
    overrides: Mapping[str, str] = field(default_factory=dict)
    unifac: UnifacEntry | None = None  # None until MDATA has looked it up


def gamma_phi_sets(binaries: Iterable[Binary]) -> list[MixtureSet]:
    """The VLE sets that are described by γ."""
    return [data for data in sets_of(binaries, "vle") if not data.is_phi_phi]


def sets_of(binaries: Iterable[Binary], kind: str) -> list[MixtureSet]:
    return [data for binary in binaries for data in binary.sets if data.kind == kind]
