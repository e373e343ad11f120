"""The title of each column, from the one to three rows that head a table."""

import re
from dataclasses import dataclass
from functools import lru_cache

from databank.formats.table.grid import Row
from databank.formats.table.keys import conditions_in, is_key_row, key_of
from databank.formats.table.numbers import LONGEST_CELL, is_missing
from databank.formats.table.symbols import DIMENSIONS, Title
from databank.formats.table.titles import is_qualifier, title_of, unit_dimensions
from databank.formats.table.words import ONE_LIQUID, phase_of
from databank.handbook.identities import known_identity

SEARCHED_ROWS = 6  # above the first numbers

_BASIS = re.compile(
    r"(?i)frac|%|per ?cent|\b(mass|weight|wt|vol|volume|molal\w*|ppm|ratio)\b|g/k?g"
)


@dataclass(frozen=True)
class Heading:
    titles: tuple[str, ...]
    rows: tuple[Row, ...] = ()  # the row of the symbols comes first
    doubt: str | None = None  # a label over the titles that is not understood


def heading_of(above: list[Row], width: int) -> Heading | None:
    """The heading among the filled rows above a row of `width` cells."""
    above = above[-SEARCHED_ROWS:]
    scores = [_score(row) for row in above]
    # The lowest row that names two quantities; failing that, the one that comes nearest to it.
    main = max(range(len(above)), key=lambda i: (min(scores[i], 2), i), default=None)
    if main is None or not scores[main]:
        return None
    used, titles = [above[main]], _cells(above[main], width)
    for row in above[main + 1 :]:
        if longer := (_with_loose_units if row.spans else _with_lower)(titles, row):
            used, titles = [*used, row], longer
    upper = above[main - 1] if main else None
    adjoins = upper and not upper.spans and upper.number == above[main].number - 1
    doubt = None
    if upper and adjoins and not is_key_row(upper) and (len(upper.filled) > 1 or not upper.cell(0)):
        if longer := _with_upper(titles, upper):
            used, titles = [*used, upper], longer
        doubt = _doubt(titles, upper)
    return Heading(tuple(_with_shared_titles(titles)), tuple(used), doubt)


@lru_cache(maxsize=1 << 12)
def titled(text: str) -> tuple[Title | None, tuple[tuple[str, str], ...]]:
    """A column's title, and the conditions that it holds, as in 'P/kPa at 298.15 K'."""
    conditions, rest = conditions_in(text[:LONGEST_CELL])
    title = title_of(rest) if conditions else None
    return (title, tuple(conditions)) if title and not title.problem else (title_of(text), ())


def _score(row: Row) -> float:
    if is_key_row(row):
        return 0
    cells = _cells(row)
    titles = [title for cell in cells if (title := titled(cell)[0]) and title.symbol]
    if row.spans and 3 * len(titles) < len(cells):
        return 0  # a sentence
    return sum(
        0.4 if title.secondary and not title.problem else 1
        for title in titles
        if not (title.secondary and title.problem)
    )


def _cells(row: Row, width: int = 0) -> list[str]:
    if not row.spans:
        return list(row.cells)
    if '"' in row.text:
        return list(row.cells)
    splits = (re.split(r"\s{2,}", row.text), _joined_words(list(row.cells)))
    if len(splits[0]) == width and sum(map(_is_whole, splits[0])) >= 2:
        return splits[0]
    return max(splits, key=lambda cells: sum(map(_is_whole, cells)))


def _is_whole(text: str) -> bool:
    title = titled(text)[0]
    return title is not None and not title.problem


def _joined_words(words: list[str]) -> list[str]:
    """Words that only single spaces part, as titles: 'T', '(K)', 'x', 'ethanol' are two."""
    titles: list[str] = []
    for word in words:
        last = titles[-1] if titles else ""
        is_open = last.count("(") > last.count(")") or last.count("[") > last.count("]")
        starts = (title := title_of(word)) and title.symbol and not unit_dimensions(word)
        if last and (
            is_open
            or last.endswith("/")
            or word.startswith(("/", "(", "["))
            or re.fullmatch(r"10[^A-Za-z]*", last)
            or (not starts and (word == "in" or _is_whole(f"{last} {word}")))
        ):
            titles[-1] += f" {word}"
        else:
            titles.append(word)
    return titles


def _is_condition(cell: str) -> bool:
    conditions, rest = conditions_in(cell[:LONGEST_CELL])
    return bool(conditions) and not rest


def _with_lower(titles: list[str], row: Row) -> list[str] | None:
    """Titles with a row of units, of 'exp' and 'calc', or of one condition a column."""
    cells = [cell for cell in row.filled if not is_missing(cell)]
    titles = titles + [""] * (len(row.cells) - len(titles))
    n_conditions = sum(map(_is_condition, cells))
    of_phases = len(cells) > 1 and any(map(_is_phase, cells))
    if n_conditions:
        # Conditions that head groups of columns start in the first, and are subheadings.
        first = next(index for index, title in enumerate(titles) if title)
        if n_conditions < 2 or (row.cell(first) and not (first and key_of(row.cell(0)))):
            return None
    elif not any(unit_dimensions(cell) or is_qualifier(cell) for cell in cells) and not of_phases:
        # A unit that is not known must reach its title too, to be refused there.
        lacking = [i for i, text in enumerate(titles) if (own := title_of(text)) and own.problem]
        if is_key_row(row) or not lacking or not all(map(row.cell, lacking)) or len(row.filled) < 2:
            return None
    joined = []
    for index, title in enumerate(titles):
        cell = row.cell(index)
        if is_missing(cell.strip("()[]")):
            joined.append(title)
        elif is_qualifier(cell) or _is_phase(cell):
            joined.append(f"{title or next(filter(None, titles[index::-1]), '')} {cell}")
        else:
            bracketed = (
                _is_condition(cell)
                or (not title and key_of(cell))
                or cell.startswith(("(", "[", "/"))
            )
            joined.append(f"{title} {cell if bracketed else f'({cell})'}".strip())
    return joined


def _with_loose_units(titles: list[str], row: Row) -> list[str] | None:
    """Where blanks leave no cell, each unit goes to the next title that it fits."""
    units = [cell for cell in re.split(r"\s{2,}", row.text) if unit_dimensions(cell)]
    units = max(units, [cell for cell in row.cells if unit_dimensions(cell)], key=len)
    if (
        not units
        or len(row.cells) > 2 * len(titles)
        or is_key_row(row)
        or conditions_in(row.text)[0]
    ):
        return None
    joined = []
    for text in titles:
        title = title_of(text)
        fits = units and title and DIMENSIONS.get(title.symbol) in unit_dimensions(units[0])
        joined.append(f"{text} ({units.pop(0).strip('()[]')})" if fits else text)
    return joined


def _with_upper(titles: list[str], row: Row) -> list[str] | None:
    """Titles of two storeys: 'Calculated' over several, or 'T/K' over a blank."""
    joined, spanning = [], ""
    for index in range(max(len(titles), len(row.cells))):
        title = titles[index] if index < len(titles) else ""
        spanning = row.cell(index) or spanning
        if not title:
            title = row.cell(index) if title_of(row.cell(index)) else ""
        elif _is_condition(title) or unit_dimensions(title) or _is_phase(title):
            title = f"{spanning} {title}" if title_of(spanning) else title
        elif _is_phase(spanning) and (titles.count(title) > 1 or title[0] not in "xyXYTtPp"):
            title = f"{title} {spanning}" if _is_whole(f"{title} {spanning}") else title
        elif _BASIS.search(spanning) and (based := _with_basis(title, spanning)):
            title = based
        elif _lacks_owner(title) and len(spanning) > 2 and known_identity(spanning):
            title = f"{title} {spanning}"
        elif any(map(is_qualifier, spanning.split()[:2])):
            title = f"{title} {next(filter(is_qualifier, spanning.split()))}"
        joined.append(title)
    return joined if joined[: len(titles)] != titles or any(joined[len(titles) :]) else None


def _is_phase(cell: str) -> bool:
    return bool((len(cell) > 2 and phase_of(cell)) or re.fullmatch(ONE_LIQUID, cell))


def _lacks_owner(text: str) -> bool:
    title = title_of(text)
    return title is not None and title.symbol in ("x", "y") and title.owner is None


def _with_basis(text: str, basis: str) -> str | None:
    """A composition under a label such as 'Mass fraction (g/g)'. If that is not understood, it
    takes the place of the unit, to be refused there.
    """
    title = title_of(text)
    if title and title.symbol not in ("x", "y"):
        return None
    words = re.sub(r"[/,] ?\(?\w+/\w+\)?$| ?[(\[](\w+/\w+|-)[)\]]", "", basis)
    inner = re.sub(r".*[(\[](.*)[)\]]", r"\1", basis)
    for whole in (f"{words} {text}", f"{text}/({inner})") if title else (f"{words} {text}",):
        own = title_of(whole)
        if own and not own.problem and not own.alias and (not title or own.owner == title.owner):
            return whole
    if title and (named := title_of(words)) and named.symbol == "x" and not named.problem:
        owner = title.owner or named.owner or ""
        return f"{title.symbol} {owner}/({named.unit})"
    return f"{text}/({basis})" if title else None


def _doubt(titles: list[str], upper: Row) -> str | None:
    """Like titles under unlike labels are not one table, unless the labels only count runs."""
    over: dict[str, str] = {}
    label = ""
    for index, title in enumerate(titles):
        label = upper.cell(index) or label
        if (
            title_of(title)
            and over.setdefault(title, label) != label
            and not re.search(r"(?i)\d|\+|\b(run|series|set|cont)", label)
        ):
            return (
                f"{upper.place} sets {over[title]!r} and {label!r} over columns titled {title!r}, "
                "which is not understood: put the difference in the titles, or use --columns"
            )
    return None


def _with_shared_titles(titles: list[str]) -> list[str]:
    """A column that only a condition heads has the title of the one before."""
    shared: list[str] = []
    for title in titles:
        if shared and _is_condition(title) and titled(shared[-1])[1]:
            title = f"{conditions_in(shared[-1])[1]} {title}"
        shared.append(title)
    return shared
