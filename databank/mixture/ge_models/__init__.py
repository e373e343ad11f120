"""Every GE model, by the name that `--model` takes."""

import numpy as np

from databank.mixture.ge_models.local_composition import nrtl, uniquac, uniquac_sizes, wilson
from databank.mixture.ge_models.model import GeModel
from databank.mixture.ge_models.series import (
    Series,
    legendre_terms,
    margules_terms,
    pade,
    redlich_kister_terms,
    series,
    van_laar,
)

__all__ = ["MODELS", "GeModel", "legendre", "pade_model", "redlich_kister", "uniquac_sizes"]


def legendre(n: int) -> Series:
    return series(legendre_terms, *(f"a{k}" for k in range(n)))


def redlich_kister(n: int) -> Series:
    return series(redlich_kister_terms, *(f"A{k}" for k in range(n)))


def pade_model(n: int) -> GeModel:
    """n terms above, and 1 + b1 z below."""
    return GeModel(
        (*(f"a{k}" for k in range(n)), "b1"),
        pade,
        tuple((0.1, *(0.0,) * (n - 1), b) for b in (0.0, -1.2, 1.2)),
        lambda a: np.concatenate([a[:-1], np.tanh(a[-1:])]),
    )


NRTL_STARTS = ((0.5, 0.5), (-1.2, 2.0), (-1.0, -1.0), (-2.5, 4.5), (1.0, 8.0))


def _mirrored(*starts: tuple[float, ...]) -> tuple[tuple[float, ...], ...]:
    return tuple(dict.fromkeys(s for a, b, *rest in starts for s in ((a, b, *rest), (b, a, *rest))))


# The two-parameter models have a minimum on each side of the diagonal, and often a third.
MODELS: dict[str, GeModel] = {
    "margules2": series(margules_terms, "A12", "A21"),
    "margules3": series(margules_terms, "A12", "A21", "C"),
    "margules4": series(margules_terms, "A12", "A21", "C12", "C21"),
    "van-laar": GeModel(("A12", "A21"), van_laar, _mirrored((0.3, 1.5), (-0.3, -1.5))),
    "wilson": GeModel(
        ("Lambda12", "Lambda21"), wilson, _mirrored((-0.5, -0.5), (1.0, -2.0)), np.exp, 12.0
    ),
    "nrtl": GeModel(
        ("tau12", "tau21", "alpha"),
        nrtl,
        _mirrored(*((a, b, 0.3) for a, b in NRTL_STARTS)),
        bound=12.0,
    ),
    "uniquac": GeModel(
        ("tau12", "tau21"), uniquac, _mirrored((-0.2, -0.2), (0.7, -1.3)), np.exp, 12.0
    ),
    "redlich-kister": redlich_kister(5),
    "legendre": legendre(5),
    "pade": pade_model(3),
}
