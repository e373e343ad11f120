"""Every GE model, by the name that `--model` takes."""

from dataclasses import replace

import numpy as np

from databank.ge_models.local_composition import nrtl, uniquac, wilson
from databank.ge_models.model import GeModel
from databank.ge_models.series import (
    Series,
    margules_terms,
    pade,
    redlich_kister_terms,
    series,
    van_laar,
)
from databank.numerics.legendre import legendre_terms

__all__ = ["LEGENDRE_SUM", "MODELS", "WITH_LEGENDRE", "GeModel", "legendre", "pade_model"]

_G = "*G*^{E}/(*x*_{1}*x*_{2}*RT*) = "
_Z = ", *z* = *x*_{1} − *x*_{2}"
_MARGULES = _G + "*A*_{12}*x*_{2} + *A*_{21}*x*_{1}"
LEGENDRE_SUM = "Σ *a*_{*k*}*L*_{*k*}(*z*)"
WITH_LEGENDRE = _Z + ", with the Legendre polynomials *L*_{*k*}"
NRTL_STARTS = ((0.5, 0.5), (-1.2, 2.0), (-1.0, -1.0), (-2.5, 4.5), (1.0, 8.0))


def legendre(n: int) -> Series:
    names = (f"a{k}" for k in range(n))
    model = series(legendre_terms, *names, formula=_G + LEGENDRE_SUM + WITH_LEGENDRE)
    return replace(model, with_terms=legendre, after_terms=0)


def redlich_kister(n: int) -> Series:
    names = (f"A{k}" for k in range(n))
    model = series(redlich_kister_terms, *names, formula=_G + "Σ *A*_{*k*}*z*^{*k*}" + _Z)
    return replace(model, with_terms=redlich_kister, after_terms=0)


def pade_model(n: int) -> GeModel:
    """n terms above, and 1 + b1 z below."""
    return GeModel(
        (*(f"a{k}" for k in range(n)), "b1"),
        pade,
        tuple((0.1, *(0.0,) * (n - 1), b) for b in (0.0, -1.2, 1.2)),
        lambda a: np.concatenate([a[:-1], np.tanh(a[-1:])]),
        formula=_G + "(Σ *a*_{*k*}*z*^{*k*})/(1 + *b*_{1}*z*)" + _Z,
        after_terms=1,
    )


def _mirrored(*starts: tuple[float, ...]) -> tuple[tuple[float, ...], ...]:
    return tuple(dict.fromkeys(s for a, b, *rest in starts for s in ((a, b, *rest), (b, a, *rest))))


# The two-parameter models have a minimum on each side of the diagonal, and often a third.
MODELS: dict[str, GeModel] = {
    "margules2": series(margules_terms, "A12", "A21", formula=_MARGULES),
    "margules3": series(
        margules_terms, "A12", "A21", "C", formula=_MARGULES + " − *Cx*_{1}*x*_{2}"
    ),
    "margules4": series(
        margules_terms,
        *("A12", "A21", "C12", "C21"),
        formula=_MARGULES + " − (*C*_{12}*x*_{2} + *C*_{21}*x*_{1})*x*_{1}*x*_{2}",
    ),
    "van-laar": GeModel(
        ("A12", "A21"),
        van_laar,
        _mirrored((0.3, 1.5), (-0.3, -1.5)),
        formula=_G + "*A*_{12}*A*_{21}/(*A*_{12}*x*_{1} + *A*_{21}*x*_{2})",
    ),
    "wilson": GeModel(
        ("Lambda12", "Lambda21"),
        wilson,
        _mirrored((-0.5, -0.5), (1.0, -2.0)),
        np.exp,
        bound=12.0,
        formula="*G*^{E}/(*RT*) = −*x*_{1} ln(*x*_{1} + *Λ*_{12}*x*_{2}) "
        "− *x*_{2} ln(*x*_{2} + *Λ*_{21}*x*_{1})",
    ),
    "nrtl": GeModel(
        ("tau12", "tau21", "alpha"),
        nrtl,
        _mirrored(*((a, b, 0.3) for a, b in NRTL_STARTS)),
        bound=12.0,
        formula=_G + "*τ*_{21}*G*_{21}/(*x*_{1} + *x*_{2}*G*_{21}) "
        "+ *τ*_{12}*G*_{12}/(*x*_{2} + *x*_{1}*G*_{12}), *G*_{*ij*} = exp(−*ατ*_{*ij*})",
        held={"alpha": "nrtl_alpha"},
    ),
    "uniquac": GeModel(
        ("tau12", "tau21"),
        uniquac,
        _mirrored((-0.2, -0.2), (0.7, -1.3)),
        np.exp,
        bound=12.0,
        formula="the UNIQUAC equation of Abrams and Prausnitz (1975), coordination number 10",
        needs_sizes=True,
    ),
    "redlich-kister": redlich_kister(5),
    "legendre": legendre(5),
    "pade": pade_model(3),
}
