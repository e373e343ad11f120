"""Paragraphs of an Aspen Plus input file. Its equations are ours, so the numbers pass unchanged."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from databank.mixture.simulator.models import PENG_ROBINSON
from databank.publish.simulators.library import Library, Pair
from databank.pure.compound import Identity

ID_LENGTH, WIDTH = 8, 72
# Each model's parameter, and how its elements were checked.
PARAMETERS = {
    "nrtl": ("NRTL", "a, b, c (alpha), d, e, f, Tlower, Tupper; checked against public files"),
    "wilson": ("WILSON", "a, b of ln Aij = a + b/T; NOT CHECKED against Aspen's manual"),
    "uniquac": ("UNIQ", "a, b, c, d, Tlower, Tupper; checked against Aspen's manual"),
    PENG_ROBINSON: ("PRKBV", "a, b of kij = a + b T; NOT CHECKED against Aspen's manual"),
}
ABOUT = (
    "Paste the paragraph of your property method into the input file, and give your components"
    " the IDs that it lists. UNIQUAC's parameters hold only with the r and q that follow them. The"
    " file has not been run in Aspen Plus: compare one bubble point with `databank mixture`."
)


def write_aspen(library: Library, out: Path) -> list[Path]:
    ids = _ids(each for pair in library.pairs for each in pair.compounds)
    lines = [*_comment(str(library.stamp)), *_comment(ABOUT), ";"]
    for compound, name in ids.items():
        lines += _comment(f"{name} is {compound.name}, CAS {compound.cas or 'unknown'}")
    for model, (parameter, elements) in PARAMETERS.items():
        if pairs := library.of_model(model):
            lines += [
                "",
                *_comment(f"Elements: {elements}."),
                *_heading(f"{parameter}-1", parameter),
            ]
            lines += (line for pair in pairs for line in _binary_values(pair, ids))
            lines += _sizes(pairs, ids) if model == "uniquac" else ()
    path = out / "parameters.inp"
    path.write_text("\n".join(lines) + "\n", encoding="ascii")
    return [path]


def _heading(name: str, parameters: str) -> list[str]:
    return [f"PROP-DATA {name}", "    IN-UNITS SI", f"    PROP-LIST {parameters}"]


def _binary_values(pair: Pair, ids: Mapping[Identity, str]) -> Iterator[str]:
    fit, values = pair.fit, pair.fit.parameters
    yield from _comment(f"{pair.name}: {pair.quality}.")
    limits = (fit.t_min_k, fit.t_max_k)
    more = {"nrtl": (values.get("alpha", 0), 0, 0, 0, *limits), "uniquac": (0, 0, *limits)}
    for i, j, ij in pair.directions():
        own = ("a", "b") if fit.model == PENG_ROBINSON else (f"a{ij}", f"b{ij}")
        numbers = (*(values[name] for name in own), *more.get(fit.model, ()))
        yield from _sentence(f"BPVAL {ids[i]} {ids[j]} {' '.join(f'{v:.7G}' for v in numbers)}")


def _sizes(pairs: Iterable[Pair], ids: Mapping[Identity, str]) -> Iterator[str]:
    """GMUQQ1 is the area of the residual term, which a databank may set apart from q."""
    sizes = {
        ids[i]: [pair.fit.parameters[letter + ij[0]] for letter in "rqq"]
        for pair in pairs
        for i, _, ij in pair.directions()
    }
    yield from ("", *_heading("UNIQ-RQ", "GMUQR / GMUQQ / GMUQQ1"))
    for name, values in sizes.items():
        yield from _sentence(f"PVAL {name} {' / '.join(f'{each:.7G}' for each in values)}")


def _sentence(text: str) -> list[str]:
    lines = textwrap.wrap(
        text, WIDTH - 2, initial_indent=" " * 4, subsequent_indent=" " * 8, break_on_hyphens=False
    )
    return [f"{each} &" for each in lines[:-1]] + lines[-1:]


def _comment(text: str) -> list[str]:
    """Every line opens with a semicolon, so that a compound's name cannot become input."""
    plain = unicodedata.normalize("NFKD", text.replace("γ∞", "gamma-infinity"))
    return textwrap.wrap(
        re.sub("[^ -~]", "?", plain), WIDTH, initial_indent="; ", subsequent_indent="; "
    )


def _ids(compounds: Iterable[Identity]) -> dict[Identity, str]:
    """The start of each name, with a number where two would be alike."""
    found: dict[str, Identity] = {}
    for compound in dict.fromkeys(compounds):
        letters = re.sub("[^A-Z0-9]", "", compound.name.upper())
        name = stem = (letters if letters[:1].isalpha() else f"C{letters}")[:ID_LENGTH]
        number = 1
        while name in found:
            number += 1
            name = f"{stem[: ID_LENGTH - len(str(number))]}{number}"
        found[name] = compound
    return {compound: name for name, compound in found.items()}
