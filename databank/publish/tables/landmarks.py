"""The special points of a phase diagram, in words. Only what is sure is stated as a fact."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from databank.mixture.answers.chance import SURE, in_words
from databank.mixture.lle.cloud_curve import CloudCurve
from databank.publish.conditions import Condition
from databank.publish.notation import Marked, Text, join, listed
from databank.publish.presentation import X1, Presentation
from databank.publish.rounding import fixed, significant

Landmark = tuple[str, Text]  # what it is, and where


def landmarks(condition: Condition, shown: Presentation) -> Iterator[Landmark]:
    diagram, free = condition.diagram, condition.column
    if (found := diagram.azeotropes) is not None:
        for row in found.rows():
            what = "heteroazeotrope" if row["heterogeneous"] else "azeotrope"
            place = "y1" if row["heterogeneous"] else "x1"
            yield _titled(what, row), estimates(row, (place, free), shown)
        if not len(found) and not condition.is_phi_phi:
            unsure = f"none is found, but the chance of one is {in_words(found.probability)}"
            yield "Azeotrope", unsure if found.probability > 1 - SURE else "none"
    for row in diagram.liquids.rows() if diagram.liquids is not None else ():
        ends = (
            shown.column(name).estimate(row[name], row[f"u_{name}"]) if row[name] else "unknown"
            for name in ("x1", "x1_second")
        )
        yield _titled("two liquids", row), join(X1, " = ", listed(ends, " and "))
    if point := diagram.curve.critical_point:
        p = shown.p.amount(significant(shown.p.one(point["p_pa"]), 3))
        yield "Critical point", join("near ", X1, f" = {fixed(point['x1'], 2)} and ", p)


def consolute_points(curve: CloudCurve, shown: Presentation) -> Iterator[Landmark]:
    for word, point in (("Lower", curve.lower), ("Upper", curve.upper)):
        if point:
            where = join(", near ", X1, f" = {significant(point.x1, 3)}")
            yield f"{word} consolute point", join(shown.t.estimate(point.t_k, point.u_t_k), where)


def estimates(row: Mapping[str, Any], names: Sequence[str], shown: Presentation) -> Marked:
    """x1 = 0.894 ± 0.003, T = 351.31 ± 0.03 K."""
    axes = {name: shown.column(name) for name in names if row[name] is not None}
    return listed(
        join(axis.symbol, " = ", axis.estimate(row[name], row[f"u_{name}"]))
        for name, axis in axes.items()
    )


def _titled(what: str, row: Mapping[str, Any]) -> str:
    doubt = f", not established (the chance is {in_words(row['probability'])})"
    return what.capitalize() + doubt * (row["probability"] < SURE)
