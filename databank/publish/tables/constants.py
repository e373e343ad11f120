"""The constants of an equation, as a line of text."""

import re
from collections.abc import Mapping

from databank.publish.notation import Marked, Run, join, listed, mark

_GREEK = {"Lambda": "Λ", "tau": "τ", "alpha": "α", "omega": "ω", "eta": "η"}
_NAME = re.compile(rf"({'|'.join(_GREEK)}|[A-Za-z])(\d+|[bcm]|min|max)?(?:_(tt?))?")
_WITH_UNITS = {"t_ref_k": "*T*_{ref}/K", "t0_k": "*T*_{0}/K", "p0_pa": "*P*_{0}/Pa"}
_NO_BREAK = "\N{NO-BREAK SPACE}"


def constants_text(constants: Mapping[str, float | None], digits: int) -> Marked:
    """Not rounded to their uncertainties: being correlated, they would lose the curve."""
    return listed(
        join(symbol(name), f"{_NO_BREAK}={_NO_BREAK}", _number(value, digits))
        for name, value in constants.items()
        if value is not None
    )


def symbol(name: str) -> Marked:
    if name in _WITH_UNITS:
        return mark(_WITH_UNITS[name])
    if not (parts := _NAME.fullmatch(name)):
        return join(name)
    index = ",".join(filter(None, (parts[2], parts[3])))
    letter = Run(_GREEK.get(parts[1], parts[1]), italic=True)
    return Marked((letter, Run(index, script="sub")) if index else (letter,))


def _number(value: float, digits: int) -> Marked:
    return join(f"{value:.{digits}g}".replace("-", "−").replace("e+", "e").replace("e−", "e-"))
