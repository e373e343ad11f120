"""The uncertainty of a handbook row, from how far the other witnesses lie. The rule is ours.

At each temperature the truth is taken to lie near one of the witnesses. Errors have long tails
(Student's t), so a witness that stands alone is unlikely but not ruled out. A row's uncertainty is
its root mean square distance from the truth, if that is more than is usual for its table.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from databank.numerics.arrays import Floats
from databank.pure.compound import Correlation
from databank.pure.screen.handbook_checks import MOST_UNCERTAIN, Rows
from databank.settings.pure import CdataSettings

DEGREES_OF_FREEDOM = 2.0
INDEPENDENCE = 0.7  # the tables draw on the same measurements, so each is less than one witness

Witness = tuple[Floats, Floats]  # ln of the property at the rows' knots, and its uncertainty


def weighed(rows: Rows, witnesses: Sequence[Witness], settings: CdataSettings) -> list[Correlation]:
    """The rows with their uncertainties; one that is much the surer goes before a better-ranked."""
    n = len(rows.correlations)
    if not n:
        return []
    is_reference = [each.is_reference for each in rows.correlations]
    ln_values = np.vstack([rows.ln_values, *(each[0] for each in witnesses)])
    usual = np.vstack([rows.u, *(each[1] for each in witnesses)])
    u = np.fmax(rows.u, distance_from_truth(ln_values, usual)[:n])
    # A reference equation was fitted to the best of the data behind the others.
    u[is_reference] = rows.u[is_reference]

    with np.errstate(all="ignore"):
        ratio = np.log(u[:, None] / u)
    shared = np.isfinite(ratio)
    surer = ratio.sum(axis=2, where=shared) < -np.log(settings.surer_row) * shared.sum(axis=2)
    order: list[int] = []
    for k in range(n):
        order.insert(next((at for at, j in enumerate(order) if surer[k, j]), len(order)), k)
    u = np.where(np.isnan(u), MOST_UNCERTAIN, u).round(5)
    by_knot = [u[k, rows.own(k)].tolist() for k in range(n)]
    return [
        replace(
            rows.correlations[k],
            uncertainty=sorted(by_knot[k])[len(by_knot[k]) // 2],
            uncertainties=tuple(by_knot[k]),
        )
        for k in order
    ]


def distance_from_truth(values: Floats, u: Floats) -> Floats:
    """Of each witness, root mean square. The arrays are (witnesses, temperatures), with NaN gaps.

    Of three that claim 1 %, the one that stands 10 % off is doubted most:

    >>> values = np.array([[0.0], [0.0], [0.1]])
    >>> distance_from_truth(values, np.full((3, 1), 0.01)).ravel().round(2).tolist()
    [0.01, 0.01, 0.1]
    """
    present = np.isfinite(values + u)
    pairs = present[:, None] & present
    squares = np.where(pairs, (values[:, None] - values) ** 2, 0.0)
    u = np.where(present, u, 1.0)
    # The likelihood of all the others, if this one is right.
    each = np.log(u) + (DEGREES_OF_FREEDOM + 1) / 2 * np.log1p(squares / u**2 / DEGREES_OF_FREEDOM)
    odds = present * np.exp(-INDEPENDENCE * (each.sum(axis=1) - np.log(u)))
    with np.errstate(all="ignore"):
        return np.where(present, np.sqrt((squares * odds).sum(axis=1) / odds.sum(axis=0)), np.nan)
