"""What the stages know of any set, pure or mixed. All numbers are SI; a missing one is NaN."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from databank.numerics.arrays import Flags, Floats, Ints, PointArrays
from databank.numerics.curves import Mode

Status = Literal["rated", "not_evaluated", "used", "not_used"]
Cause = Literal[
    "outlier",
    "swapped_components",
    "wrong_unit",
    "psat_mismatch",
    "vapor_composition_bias",
    "phase_split",
    "vapor_model_sensitive",
    "duplicate",
    "disagrees_with_others",
    "wrong_compound",
    "exchanged_phases",
    "understated_uncertainty",
]
LETTERS = "ABCDE"


@dataclass(frozen=True)
class Points(PointArrays):
    """A set's converted points. `u_` marks a stated standard uncertainty."""

    set_id: int
    point_no: Ints
    t_k: Floats
    t68_k: Floats
    p_pa: Floats
    x1: Floats
    y1: Floats
    value: Floats  # HE, VE, density, B, γ∞ or a partial pressure
    u_t_k: Floats
    u_p_pa: Floats
    u_x1: Floats
    u_y1: Floats
    u_value: Floats
    usable: Flags  # neither flagged by an edit check nor excluded by the evaluator
    flag: NDArray[np.object_]  # why not, or None
    kept: Flags  # the evaluator wants it used, whatever a check or a screening says
    x1_second: Floats  # the other liquid of a tie line
    u_x1_second: Floats


@dataclass(frozen=True)
class Conditions:
    """What the conversion found out about a whole set."""

    set_id: int
    mode: Mode
    t_k: float | None  # where constant
    p_pa: float | None
    scale: str | None
    scale_assumed: bool
    psat1_pa: float | None  # as the authors state them
    psat2_pa: float | None
    problem: str | None  # why the set cannot go on
    p_unit: str | None = None  # as reported
    partial_of: int | None = None  # the component, 1 or 2, whose partial pressure `value` is
    psat1_equation: str | None = None  # where the authors state an equation, not a value
    psat2_equation: str | None = None


@dataclass(frozen=True, kw_only=True)
class DataSet:
    """A converted set, with what is known of its origin."""

    set_id: int
    mrl: int
    digest: str  # of its content: the tie-break that does not depend on the order of files
    kind: str
    conditions: Conditions
    points: Points
    year: int | None = None
    authors: tuple[str, ...] = ()
    saturated: bool = False  # the liquid was in equilibrium with its vapor
    y_calculated: bool = False
    variety: str | None = None  # one of its kind's `varieties`
    uncertainty_by: str | None = None  # "authors" or "compiler"; None if that is not known
    overrides: Mapping[str, str] = field(default_factory=dict)

    @property
    def author_keys(self) -> frozenset[str]:
        """Papers that share one of these come from one laboratory."""
        return frozenset(map(_author_key, self.authors))

    @property
    def weight(self) -> float:
        return float(self.overrides.get("weight", 1.0))


@dataclass(frozen=True)
class Note:
    """An assumption, a fallback or an explanation, kept with the result."""

    set_id: int
    text: str


@dataclass(frozen=True)
class Finding:
    """A likely fault, in a sentence that an evaluator can act on."""

    set_id: int
    point_no: int | None
    cause: Cause
    message: str


@dataclass(frozen=True)
class Outcome:
    """How a set ends: with a letter or without one, and why."""

    set_id: int
    status: Status
    rating: str | None
    reason: str
    expected_error: float | None = None  # of the whole set; docs/schema.md defines it by kind


@cache
def _author_key(name: str) -> str:
    """'Ortega, J. M.' and 'J. Ortega' are both 'ortega j'."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower() or name
    surname, comma, given = plain.partition(",")
    if not comma:
        given, _, surname = plain.strip().rpartition(" ")
    return re.sub(r"\W", "", surname) + " " + given.strip()[:1]
