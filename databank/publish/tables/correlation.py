"""A binary's correlations: their equations, their constants and the ranges of their data."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from databank.mixture.mdata.mixture import Mixture
from databank.mixture.mdata.terms import order_of
from databank.mixture.records import MixtureSet
from databank.mixture.supercritical.mixture import EosMixture
from databank.publish import formulas, wording
from databank.publish.description import Block, Cell, Column, Equation, Paragraph, Table
from databank.publish.notation import Text, join, mark
from databank.publish.presentation import X1, Presentation, U
from databank.publish.report_data import ReportData
from databank.publish.rounding import as_uncertainty, fixed, significant
from databank.publish.tables.constants import constants_text, symbol
from databank.publish.tables.names import model_name

Cited = Callable[[int], str]

CONSTANT_DIGITS = 7
U_OF_VALUE = join(U, "(Value)")


def correlation_blocks(subject: ReportData[MixtureSet], shown: Presentation) -> Iterator[Block]:
    binary, name = subject.correlations, wording.system_name(subject.components)
    assert binary
    if binary.mixture:
        yield from _excess_blocks(binary.mixture, name, subject.cited, shown)
    if binary.eos:
        yield from _eos_blocks(binary.eos, subject.cited, shown)
    if curve := binary.cloud_curve:
        span = wording.span(np.array([curve.t_min_k, curve.t_max_k]), shown.t)
        yield Paragraph(
            join(
                "The two liquids come from a curve of their own, because no analytic ",
                mark("*G*^{E}"),
                " has the shape of a gap near its consolute point. It is fitted to the liquids "
                f"of {wording.in_words(map(subject.cited, curve.used_mrl))}, at ",
                shown.t.amount(span),
                ".",
            )
        )


def _eos_blocks(eos: EosMixture, cited: Cited, shown: Presentation) -> Iterator[Block]:
    fit, (gas, solvent) = eos.correlation, eos.gas_and_solvent
    span = wording.span(np.array([fit.t_min_k, fit.t_max_k]), shown.t)
    yield Paragraph(
        join(
            "From ",
            shown.t.amount(wording.temperature(fit.t_from_k, shown.t)),
            " upwards, the Peng-Robinson equation of state gives both phases:",
        )
        if fit.t_from_k > 0
        else "The Peng-Robinson equation of state gives both phases:"
    )
    yield Equation(mark(formulas.PENG_ROBINSON))
    yield Paragraph(
        join(
            "It takes ",
            mark(formulas.MIXING_RULES[fit.rule]),
            f". Here 1 is {gas.name} and 2 is {solvent.name}. ",
            mark("Below its critical temperature, a compound's *a* is adjusted to give its vapor "),
            "pressure. The data lie at ",
            shown.t.amount(span),
            " and up to ",
            shown.p.amount(wording.pressure(fit.p_max_pa, shown.p)),
            f", and their pressures are given back within {significant(100 * fit.deviation, 2)} % "
            "on average.",
        )
    )
    errors = np.sqrt(np.diag(fit.covariance))
    yield Table.of(
        "eos-constants",
        "Constants of the equation of state.",
        Column("Constant", [symbol(each) for each in fit.constants]),
        Column("Value", [significant(each, CONSTANT_DIGITS) for each in fit.constants.values()]),
        Column(U, list(map(as_uncertainty, errors)), full_title=U_OF_VALUE),
        notes=[
            join(mark(formulas.VARYING.strip()), " ", mark("*T*_{ref}"), f" = {fit.t0_k:.10g} K."),
            _for_simulators(fit.k12) if fit.k12 else "",
            wording.used_and_not_used(fit.used_mrl, fit.not_used_mrl, cited),
        ],
    )


def _for_simulators(line: Mapping[str, Any]) -> Text:
    return join(
        mark("For a simulator's plain Peng-Robinson equation, *k*_{12} = *a* + *bT*/K, with "),
        constants_text({name: line[name] for name in "ab"}, 5),
        f". It gives the pressures back within {significant(100 * line['deviation'], 2)} %.",
    )


def _excess_blocks(
    mixture: Mixture, name: str, cited: Cited, shown: Presentation
) -> Iterator[Block]:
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
            f" The vapor model of bubble points is: {model_name(fit.vapor_model)}."
            if fit.vapor_model
            else "",
        )
    )
    letters = list(formulas.MDATA_FACTORS)
    names = sorted(fit.constants, key=lambda each: (letters.index(each[0]), order_of(each)))
    errors = dict(zip(fit.covariance_names, np.sqrt(np.diag(fit.covariance)), strict=True))
    yield Table.of(
        "constants",
        f"Constants of the correlation for {name} ({fit.form} form).",
        Column("Constant", [symbol(each) for each in names]),
        Column(mark("*k*"), [order_of(each) for each in names]),
        Column(mark("*f*(*T*, *P*)"), [mark(formulas.MDATA_FACTORS[each[0]][0]) for each in names]),
        Column("Value", [significant(fit.constants[each], CONSTANT_DIGITS) for each in names]),
        Column(U, [as_uncertainty(errors[each]) for each in names], full_title=U_OF_VALUE),
        Column("Unit", [mark(formulas.MDATA_FACTORS[each[0]][1]) for each in names]),
        notes=[
            "The constants are correlated, so they keep more digits than their uncertainties.",
            wording.used_and_not_used(fit.used_mrl, fit.not_used_mrl, cited),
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
