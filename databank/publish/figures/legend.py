"""Which symbol each set gets where several are compared."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from databank.publish.description import Panel, Series
from databank.publish.drawing import N_SYMBOLS, SHAPES, TONES
from databank.publish.report_data import ReportData, SetFile
from databank.records import LETTERS, DataSet

D = TypeVar("D", bound=DataSet)

MOST_PAPERS = len(SHAPES)  # ours: more than have a shape each are grouped by rating
PAPER_TONES = 4
STANDING_OUT = len(SHAPES) * (len(TONES) - 1) + SHAPES.index("*")


def keyed(
    panels: Sequence[Panel], subject: ReportData[DataSet], own: Collection[int] = ()
) -> tuple[Panel, ...]:
    """With a symbol for each paper, or else for each rating. The `own` sets stand out."""
    entries = {each.set_id: each for each in subject.entries}
    drawn = {s.set_id for panel in panels for s in panel.series if s.set_id and s.set_id not in own}
    mrls = sorted({entries[each].mrl for each in drawn})

    def labelled(series: Series) -> Series:
        if not series.set_id:
            return series
        entry = entries[series.set_id]
        if entry.set_id in own:
            return replace(series, label="this table", symbol=STANDING_OUT, mrl=0)
        if len(mrls) <= MOST_PAPERS:
            shape = mrls.index(entry.mrl)
            symbol = shape + len(SHAPES) * (shape % PAPER_TONES)
            return replace(series, label=subject.cited(entry.mrl), symbol=symbol)
        grade = LETTERS.index(entry.rating or "E")
        label = f"rated {LETTERS[grade]}" + " or not rated" * (LETTERS[grade] == "E")
        return replace(series, label=label, symbol=grade * (len(SHAPES) + 1), mrl=None)

    return tuple(replace(each, series=tuple(map(labelled, each.series))) for each in panels)


def by_document(files: Sequence[SetFile[D]]) -> Iterator[list[tuple[SetFile[D], int]]]:
    """The sets with their symbols, in even groups so small that each paper has its own."""
    mrls, half = sorted({each.entry.mrl for each in files}), N_SYMBOLS // 2
    for group in np.array_split(mrls, math.ceil(len(mrls) / N_SYMBOLS)) if mrls else ():
        # Tones alternate, and the second round of shapes takes the other tone.
        symbols = {m: i % half + half * ((i + i // half) % 2) for i, m in enumerate(group.tolist())}
        yield [(each, symbols[each.entry.mrl]) for each in files if each.entry.mrl in symbols]
