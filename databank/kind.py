"""What a kind of set says of itself. `databank.kinds` lists them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from databank.numerics.arrays import Flags, Floats
from databank.numerics.curves import LIQUID_LN_P_DRIFT, Drift
from databank.quantities.units import Dimension
from databank.records import Outcome, Points
from databank.settings import Settings
from databank.settings.pure import EditSettings

if TYPE_CHECKING:
    from databank.mixture.records import Binary, MixtureSet
    from databank.mixture.trend.diagram import Diagram

# One stage's work on some binaries. It yields the records of its own kinds' sets.
Step = Callable[[Sequence["Binary"], Settings], Iterable[object]]
# What the mdata stage stores beside the correlation of GE: records, each with its system_id.
Correlating = Callable[[Sequence["Binary"], Settings], Iterable[tuple[int, object]]]
# Values that cannot be right: the words for each slip, and the points that show it.
Slips = Callable[[Points, EditSettings], Iterable[tuple[str, Flags]]]


@dataclass(frozen=True, kw_only=True, eq=False)
class Method:
    """How the sets of one kind, or of several related kinds, go down the line."""

    match: Step = lambda binaries, settings: ()
    reduce: Step
    assess: Step
    rate: Callable[["MixtureSet", Settings], Outcome]
    correlate: Correlating = lambda binaries, settings: ()
    settings: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # sections, by stage


@dataclass(frozen=True, kw_only=True)
class Kind:
    name: str  # as `v_sets` has it
    words: str
    symbol: str  # in the markup of reports
    varieties: tuple[str, ...] = ()  # the forms in which it is reported, where that matters
    components: tuple[int, ...] = (2,)  # how many compounds a set may have
    compositions: tuple[str, ...] = ("x1",)  # the fields of `Points` that are mole fractions
    dimension: Dimension | None = None  # of its `value` column
    value_symbol: str | None = None  # where that is not `symbol`
    value_title: str = ""  # in plain text, with its SI unit
    along_t: bool = False  # a set runs along T, not x1, and one point alone is a measurement
    fixed_by: tuple[str, ...] = ("t",)  # the columns, any one of which fixes its state
    boils: bool = False  # P is a result of the measurement, not a condition of it
    # T, P and x to the rows of each curve of a table; None keeps a table whole.
    split: Callable[[Floats, Floats, Floats], list[list[int]]] | None = None
    pressure_drift: Drift = LIQUID_LN_P_DRIFT
    slips: Slips = lambda points, settings: ()
    method: Method | None = None
    not_rated: str = ""  # why, for a mixture with no method
    reduced_to: str | None = None  # the kind that it is compared and shown with
    error_in: str = ""  # what its expected error is a fraction of, in words that follow "%"
    diagram: "Callable[[MixtureSet], Diagram] | None" = None  # of a set that runs along T
