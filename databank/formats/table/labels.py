"""Labels that say of which phase, or of which equilibrium, a row is."""

import re

from databank.errors import InputError
from databank.formats.table.grid import Row
from databank.formats.table.groups import Columns
from databank.formats.table.numbers import DITTO, is_missing, plain
from databank.formats.table.points import Block
from databank.formats.table.words import phase_of, subjects_in

_PHASE_TITLE = re.compile(r"(?i)(phases?|state|region|fase|(aggregat)?zustand)([ _](id|label))?")
_TWO_PHASES = re.compile(r"(?i)l ?[-+/]? ?[vg]|[vg] ?[-+/]? ?l|(two|2)[- ]?phases?|sat\w*\.?")


def rows_of_kind(kind: str, block: Block, columns: Columns) -> list[int]:
    """The rows that no label sets apart from this kind of set. The others are named."""
    header = block.header
    apart: dict[int, str] = {}
    labelled = {"phase": [header.text("phase") or ""] * len(block.rows)}
    for index, title in columns.ignored.items():
        cells = [row.cell(index) for row in block.rows]
        # A lone letter under another title may as well stand for a method or an observer.
        letters = {cell.lower() for cell in cells if len(cell) == 1}
        if _PHASE_TITLE.fullmatch(title) or letters in ({"l", "v"}, {"l", "g"}):
            labelled[f"phase {index}"] = _filled_down(cells)
        else:
            labelled[f"remark {index}"] = [cell if 2 < len(cell) < 40 else "" for cell in cells]
    for name, labels in labelled.items():
        fits = {label: _fits(plain(label), kind, block) for label in set(labels)}
        for number, label in enumerate(labels):
            if fits[label] is False:
                apart[number] = label
            elif fits[label] is None and name.startswith("phase") and not header.hints.columns:
                _refuse(label, block.rows[number])
    for label in dict.fromkeys(apart.values()):
        rows = [block.rows[number] for number, own in apart.items() if own == label]
        header.warnings.append(
            f"{len(rows)} row(s) from {rows[0].place} on are left out of the {kind} set, as they "
            f"are labelled {label!r}"
        )
    return [number for number in range(len(block.rows)) if number not in apart]


def _fits(label: str, kind: str, block: Block) -> bool | None:
    """None for a label that is not understood."""
    if is_missing(label) or kind in ("lle", "azeotrope", "gamma_infinite"):
        return "foreign" not in subjects_in(label)
    phase, subjects = phase_of(label), subjects_in(label)
    has_vapor = bool(block.group.slots("y"))
    if _TWO_PHASES.fullmatch(label):
        return kind in ("vle", "psat") or label.lower().startswith("sat")
    if phase:
        allowed = {"virial": phase != "liquid", "psat": phase != "other"}
        return allowed.get(kind, phase == "liquid" or (phase == "vapor" and has_vapor))
    if kind in ("vle", "psat") and "vle" in subjects:
        return True
    if kind in ("vle", "psat") and subjects & {"lle", "foreign"}:
        return has_vapor or (kind == "psat" and label.lower().startswith("dew"))
    return True if kind == "vle" and has_vapor else None


def _refuse(label: str, row: Row) -> None:
    raise InputError(
        f"{row.place} is of the phase {label!r}, which is not understood: write liquid, vapor, "
        "solid or supercritical, or name the columns with --columns"
    )


def _filled_down(cells: list[str]) -> list[str]:
    last = ""
    return [last := last if not cell or cell in DITTO else cell for cell in cells]
