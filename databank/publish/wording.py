"""How sets, systems and tests are named in print."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from databank import kinds
from databank.publish.notation import Marked, Text, join, listed, mark, sentence
from databank.publish.presentation import Axis, Presentation
from databank.publish.report_data import SetFile
from databank.publish.rounding import Number, fixed, shortest
from databank.pure.compound import Identity
from databank.records import DataSet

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
}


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


def data_type(file: SetFile[DataSet]) -> Marked:
    """P-x-y, T-x and so on for VLE; else the property's symbol."""
    if file.entry.kind != "vle":
        return KIND_SYMBOLS[file.entry.kind]
    varied = {"isothermal": "P", "isobaric": "T"}.get(file.data.conditions.mode, "PT")
    phases = (name for name in ("x", "y") if name in file.transcript.columns)
    return mark("-".join(f"*{letter}*" for letter in (*varied, *phases)))


def temperature(t_k: float | None, axis: Axis) -> Number | None:
    return fixed(axis.one(t_k), 2)


def pressure(p_pa: float | None, axis: Axis) -> Number | None:
    """Four digits, or six where they are exact, as in 101.325 kPa."""
    value = axis.one(p_pa)
    return shortest(value, 6 if abs(float(f"{value:.6g}") - value) < 1e-9 * value else 4)


def conditions(t_k: float | None, p_pa: float | None, shown: Presentation) -> Marked:
    held = ((shown.t, temperature(t_k, shown.t)), (shown.p, pressure(p_pa, shown.p)))
    return listed((join(a.symbol, " = ", a.amount(value)) for a, value in held if value), " and ")


def set_name(file: SetFile[DataSet], shown: Presentation) -> Text:
    entry = file.entry
    held = conditions(entry.t_k, entry.p_pa, shown)
    place = join(" at ", held) if held.runs else ""
    words = f"{capitalised(KINDS[entry.kind])} of {system_name(file.components)}"
    return join(words, place, f" (MRL {entry.mrl}, set {entry.set_id})")


def numbers(values: Iterable[int]) -> str:
    """1–4, 7, 9."""
    ordered = enumerate(sorted(set(values)))
    spans = [[v for _, v in run] for _, run in groupby(ordered, lambda pair: pair[1] - pair[0])]
    return ", ".join(f"{s[0]}–{s[-1]}" if len(s) > 2 else ", ".join(map(str, s)) for s in spans)


def used_and_not_used(used: Sequence[int], not_used: Sequence[int]) -> str:
    lists = (("Used", used), ("Not Used", not_used))
    return " ".join(f"{words}: MRL {numbers(mrls)}." for words, mrls in lists if mrls)


def capitalised(text: str) -> str:
    """A symbol, such as y1 or γ, keeps its case."""
    return text[0].upper() + text[1:] if re.match(r"[a-z]{2}|a ", text) else text


def as_sentence(text: str) -> str:
    return sentence(capitalised(text))


def name_of_test(test: str) -> str:
    return TESTS.get(test, test.replace("_", " "))
