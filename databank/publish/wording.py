"""How sets, systems and tests are named in print."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Protocol

import numpy as np

from databank import kinds
from databank.numerics.arrays import Floats
from databank.publish.notation import Marked, Text, join, listed, mark, sentence
from databank.publish.presentation import Axis, Presentation
from databank.publish.rounding import Number, fixed, shortest
from databank.pure.compound import Identity
from databank.records import DataSet

if TYPE_CHECKING:
    from databank.publish.report_data import SetFile

KINDS = {name: kind.words for name, kind in kinds.KINDS.items()}
KIND_SYMBOLS = {name: mark(kind.symbol) for name, kind in kinds.KINDS.items()}
TESTS = {
    "area": "area",
    "area_ratio": "area ratio",
    "herington": "Herington",
    "wisniak_herington": "Wisniak-Herington",
    "van_ness_direct": "direct",
    "point": "point",
    "kojima_point": "Kojima point",
    "infinite_dilution": "infinite dilution",
    "mcdermott_ellis": "McDermott-Ellis",
    "wisniak_lw": "Wisniak L-W",
    "end_point": "end point",
    "gamma_offset": "γ offset",
    "gibbs_helmholtz": "Gibbs-Helmholtz",
    "q_vle": "quality factor",
    "scatter": "scatter",
    "herington_as_printed": "Herington, as printed",
    "wisniak_as_printed": "Wisniak, as printed",
    "comparison": "other papers",
    "eos_pressure": "equation of state, P",
    "eos_vapor": "equation of state, y",
    "eos_solvent_in_vapor": "solvent in the vapor",
    "nist_eos": "NIST's equation of state",
    "henry": "Henry's limit",
    "against_he": "against HE",
    "against_vle": "against VLE",
}
SI = Presentation()


class Described(Protocol):
    """An `Entry`, or a row of `v_sets`."""

    @property
    def kind(self) -> str: ...
    @property
    def t_k(self) -> float | None: ...
    @property
    def p_pa(self) -> float | None: ...


def system_name(components: Sequence[Identity]) -> str:
    """As the appendix of Smith et al. 1982 asks: name(1) + name(2)."""
    if len(components) == 1:
        return components[0].name
    return " + ".join(f"{each.name}({number})" for number, each in enumerate(components, 1))


def registry_numbers(components: Sequence[Identity]) -> str:
    return "; ".join(
        f"{each.name}, {f'CAS {each.cas}' if each.cas else 'no CAS number known'}"
        for each in components
    )


def data_type(file: "SetFile[DataSet]") -> Marked:
    """P-x-y, T-x and so on where the liquid boils; else the variety, or the property's symbol."""
    kind, conditions = kinds.KINDS[file.entry.kind], file.data.conditions
    if not kind.boils:
        return join(file.data.variety) if file.data.variety else KIND_SYMBOLS[kind.name]
    varied = {"isothermal": "P", "isobaric": "T"}.get(conditions.mode, "PT")
    phases = (name for name in ("x", "y") if name in file.transcript.columns)
    letters = mark("-".join(f"*{letter}*" for letter in (*varied, *phases)))
    return join("partial ", letters) if conditions.partial_of else letters


def temperature(t_k: float | None, axis: Axis) -> Number | None:
    return fixed(axis.one(t_k), 2)


def pressure(p_pa: float | None, axis: Axis) -> Number | None:
    """Four digits, or six where they are exact, as in 101.325 kPa."""
    value = axis.one(p_pa)
    return shortest(value, 6 if abs(float(f"{value:.6g}") - value) < 1e-9 * value else 4)


def conditions(t_k: float | None, p_pa: float | None, shown: Presentation) -> Marked:
    """T90 = 298.15 K and P = 101.325 kPa."""
    return listed((join(a.symbol, " = ", each) for a, each in _held(t_k, p_pa, shown)), " and ")


def amounts(t_k: float | None, p_pa: float | None, shown: Presentation) -> Marked:
    """298.15 K, 101.325 kPa."""
    return listed(each for _, each in _held(t_k, p_pa, shown))


def description(of: Described, shown: Presentation = SI) -> Marked:
    """The one description of a set, wherever it is named: "VLE, 343.15 K"."""
    return listed([KIND_SYMBOLS[of.kind], *(each for _, each in _held(of.t_k, of.p_pa, shown))])


def set_name(file: "SetFile[DataSet]", shown: Presentation) -> Text:
    """For a caption."""
    entry = file.entry
    source = f"{file.paper}, " * bool(file.paper) + f"MRL {entry.mrl}, set {entry.set_id}"
    return join(f"{system_name(file.components)}: ", description(entry, shown), f" ({source})")


def span(values: Floats, axis: Axis, digits: int = 4) -> str:
    """283.2 to 353.1, in the axis's unit; empty if there is no value."""
    known = values[np.isfinite(values)]
    ends = (known.min(), known.max()) if known.size else ()
    texts = dict.fromkeys(str(shortest(axis.one(each), digits)) for each in ends)
    return " to ".join(texts).replace("-", "−")


def in_words(items: Iterable[str], last: str = "and") -> str:
    """a, b and c."""
    *most, final = items
    return f"{', '.join(most)} {last} {final}" if most else final


def _held(
    t_k: float | None, p_pa: float | None, shown: Presentation
) -> Iterator[tuple[Axis, Marked]]:
    for axis, value in ((shown.t, temperature(t_k, shown.t)), (shown.p, pressure(p_pa, shown.p))):
        if value:
            yield axis, axis.amount(value)


def numbers(values: Iterable[int]) -> str:
    """1–4, 7, 9."""
    ordered = enumerate(sorted(set(values)))
    spans = [[v for _, v in run] for _, run in groupby(ordered, lambda pair: pair[1] - pair[0])]
    return ", ".join(f"{s[0]}–{s[-1]}" if len(s) > 2 else ", ".join(map(str, s)) for s in spans)


def used_and_not_used(
    used: Sequence[int], not_used: Sequence[int], cited: Callable[[int], str] | None = None
) -> str:
    """By their numbers alone, unless they are `cited`."""
    return " ".join(
        f"{words}: {', '.join(map(cited, mrls)) if cited else f'MRL {numbers(mrls)}'}."
        for words, mrls in (("Used", used), ("Not Used", not_used))
        if mrls
    )


def capitalised(text: str) -> str:
    """A symbol, such as y1 or γ, keeps its case."""
    return text[0].upper() + text[1:] if re.match(r"[a-z]{2}|a ", text) else text


def as_sentence(text: str) -> str:
    return sentence(capitalised(text))


def for_print(text: str) -> str:
    """A stage's message as a sentence, without any clause that names a command.

    >>> for_print("no critical constants; enter them with `databank override`")
    'No critical constants.'
    """
    clauses = re.split(r"(?<=[.;])\s+", text)
    kept = " ".join(each for each in clauses if "`" not in each) or text.replace("`", "")
    return as_sentence(kept.rstrip(";"))


def name_of_test(test: str) -> str:
    return TESTS.get(test, test.replace("_", " "))
