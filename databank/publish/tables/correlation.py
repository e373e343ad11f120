"""A binary's MDATA correlation: its equation, its constants and the ranges of its data."""

from collections.abc import Callable, Iterator

import numpy as np

from databank.mixture.mdata.mixture import Mixture
from databank.publish import formulas, wording
from databank.publish.description import Block, Cell, Column, Equation, Paragraph, Table
from databank.publish.notation import Text, join, mark
from databank.publish.presentation import X1, Presentation, U
from databank.publish.rounding import as_uncertainty, fixed, significant
from databank.publish.tables.constants import symbol

CONSTANT_DIGITS = 7


def correlation_blocks(mixture: Mixture, name: str, shown: Presentation) -> Iterator[Block]:
    fit = mixture.correlation
    yield Equation(mark(formulas.MDATA))
    yield Paragraph(
        join(
            mark(
                "Here *L*_{*k*} is the Legendre polynomial of order *k*, Δ*T* = *T* − *T*_{0} and "
                "Δ*P* = *P* − 101325 Pa, with *T* in K on ITS-90, *P* in Pa and *T*_{0} = "
            ),
            f"{fit.t0_k:g} K. ",
            mark(
                "The other properties follow: *H*^{E} = *G*^{E} − *T* ∂*G*^{E}/∂*T* and *V*^{E} = "
                "∂*G*^{E}/∂*P*. The form is this program's own."
            ),
            f" Bubble points use the vapor model {fit.vapor_model}." if fit.vapor_model else "",
        )
    )
    names = sorted(
        fit.constants, key=lambda each: (list(formulas.MDATA_FACTORS).index(each[0]), each)
    )
    errors = dict(zip(fit.covariance_names, np.sqrt(np.diag(fit.covariance)), strict=True))
    yield Table.of(
        "constants",
        f"Constants of the correlation for {name} ({fit.form} form).",
        Column("Constant", [symbol(each) for each in names]),
        Column(mark("*k*"), [int(each[1:]) for each in names]),
        Column(mark("*f*(*T*, *P*)"), [mark(formulas.MDATA_FACTORS[each[0]][0]) for each in names]),
        Column("Value", [significant(fit.constants[each], CONSTANT_DIGITS) for each in names]),
        Column(U, [as_uncertainty(errors[each]) for each in names]),
        Column("Unit", [mark(formulas.MDATA_FACTORS[each[0]][1]) for each in names]),
        notes=[
            "The constants are correlated, so they keep more digits than their uncertainties.",
            wording.used_and_not_used(fit.used_mrl, fit.not_used_mrl),
        ],
    )
    ranges = [fit.ranges[kind] for kind in wording.KINDS if kind in fit.ranges]

    def limits(key: str, title: Text, printed: Callable[[float], Cell]) -> Iterator[Column]:
        for end, word in (("min", "from"), ("max", "to")):
            yield Column(join(title, f" {word}"), [printed(r[key.format(end)]) for r in ranges])

    yield Table.of(
        "ranges",
        "The ranges of the data behind the correlation. It does not recommend a property that is "
        "not listed.",
        Column(
            "Property",
            [symbol for kind, symbol in wording.KIND_SYMBOLS.items() if kind in fit.ranges],
        ),
        Column("From data on", [wording.KIND_SYMBOLS[each["from"]] for each in ranges]),
        *limits("t_{}_k", shown.t.title, lambda t: wording.temperature(t, shown.t)),
        *limits("p_{}_pa", shown.p.title, lambda p: wording.pressure(p, shown.p)),
        *limits("x1_{}", X1, lambda x1: fixed(x1, 3)),
    )
