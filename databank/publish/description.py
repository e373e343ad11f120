"""The one description of a table, a figure and a report, from which every format is written."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self

from databank.numerics.arrays import Flags, Floats, Ints
from databank.publish.notation import Text
from databank.publish.rounding import Number
from databank.publish.stamp import Stamp


@dataclass(frozen=True)
class Link:
    """Text that leads to another report of the same export, in the formats that can."""

    text: str
    report: str

    def __str__(self) -> str:
        return self.text


Cell = Text | Number | Link | int | None


@dataclass(frozen=True)
class Column:
    title: Text
    cells: Sequence[Cell]
    prose: int = 0  # its share of the spare width, if its cells may run over several lines
    # For a workbook, where a column may be read apart from its neighbour: "u(P)/kPa" for "u".
    full_title: Text | None = None
    in_print: bool = True  # if not, it is only for files and pages that have room

    @property
    def is_numeric(self) -> bool:
        return any(isinstance(cell, Number | int) for cell in self.cells)


@dataclass(frozen=True)
class Table:
    name: str  # of its file or sheet: never from users' text
    caption: Text
    columns: tuple[Column, ...]
    notes: tuple[Text, ...] = ()

    @classmethod
    def of(cls, name: str, caption: Text, *columns: Column, notes: Sequence[Text] = ()) -> Self:
        """A table without the columns, and the notes, that are empty."""
        filled = (each for each in columns if any(cell not in (None, "") for cell in each.cells))
        return cls(name, caption, tuple(filled), tuple(filter(str, notes)))

    def for_print(self) -> Self:
        return replace(self, columns=tuple(each for each in self.columns if each.in_print))

    @property
    def rows(self) -> Iterator[tuple[Cell, ...]]:
        return zip(*(column.cells for column in self.columns), strict=True)


@dataclass(frozen=True, eq=False)
class Series:
    """Measured points, or a curve. Values are in the units that the panel's labels name."""

    label: Text  # empty for none; series with one label share an entry of the legend
    x: Floats
    y: Floats
    # An area is shaded to zero. A band is shaded inside its outline.
    style: Literal["points", "line", "dashed", "area", "band"] = "points"
    symbol: int = 0
    mrl: int | None = None
    set_id: int | None = None
    point_no: Ints | None = None
    used: Flags | None = None  # a point that is not used is drawn open


@dataclass(frozen=True, eq=False)
class Panel:
    name: str
    x_label: Text
    y_label: Text
    series: tuple[Series, ...]
    x_limits: tuple[float, float] | None = None
    y_limits: tuple[float, float] | None = None  # a point beyond them is drawn on the frame
    zero_line: bool = False
    title: Text = ""
    log_y: bool = False


@dataclass(frozen=True, eq=False)
class Figure:
    name: str
    caption: Text
    panels: tuple[Panel, ...]
    shared_legend: bool = False  # one legend serves all panels


@dataclass(frozen=True)
class Heading:
    text: Text
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    text: Text


@dataclass(frozen=True)
class Equation:
    text: Text


@dataclass(frozen=True)
class PageBreak:
    """In the formats that have pages."""

    text: Text = ""


Block = Heading | Paragraph | Equation | Table | Figure | PageBreak


@dataclass(frozen=True)
class Report:
    name: str  # safe as the name of a file
    title: str
    subtitle: Text
    blocks: tuple[Block, ...]
    stamp: Stamp
    supplement: "Report | None" = None
    further_tables: Callable[[], Iterable[Table]] = tuple  # made only for CSV files and workbooks

    @property
    def tables(self) -> list[Table]:
        return [block for block in self.blocks if isinstance(block, Table)]

    @property
    def figures(self) -> list[Figure]:
        return [block for block in self.blocks if isinstance(block, Figure)]
