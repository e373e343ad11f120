"""What a referee would ask the authors: about their end points, and about single points."""

from collections.abc import Iterator

import numpy as np

from databank.kinds import KINDS
from databank.mixture.records import MixtureSet
from databank.mixture.vle.prepare.vapor_pressures import without_paper
from databank.publish import wording
from databank.publish.description import Column, Table
from databank.publish.presentation import X1, Presentation
from databank.publish.report_data import SetFile
from databank.publish.rounding import as_uncertainty, fixed, shortest
from databank.publish.tables.one_set import used_points
from databank.pure.compound import Property
from databank.records import DataSet

COMPRESSED_PA = 1e6  # ours: above it, a density is not that of the saturated liquid


def end_points_table(file: SetFile[MixtureSet], shown: Presentation) -> Table:
    """The set's own values for the pure compounds, beside CDATA's without this paper."""
    data, name = file.data, _pure_property(file.data)
    rows = []
    for index, t, value in _end_points(data) if name else ():
        assert name
        compound = without_paper(data.components[index], data.mrl)
        found = compound.estimate(name, np.array([t]))
        rows.append((file.components[index].name, t, value, found.values[0], found.uncertainty[0]))
    t, own, reference, spread = np.array([row[1:] for row in rows]).reshape(-1, 4).T
    axis = shown.measured(name or "psat")
    return Table.of(
        f"end-points-{data.set_id}",
        "The end points against CDATA, the evaluated properties of the pure compounds.",
        Column("Compound", [row[0] for row in rows], prose=1),
        Column(shown.t.title, [wording.temperature(each, shown.t) for each in t]),
        Column(axis.title, [shortest(each) for each in axis(own)]),
        Column(axis.titled("CDATA"), axis.rounded(reference, reference * spread)),
        Column("Difference/%", [fixed(each, 2) for each in 100 * (own / reference - 1)]),
        Column("Uncertainty of CDATA/%", [as_uncertainty(each) for each in 100 * spread]),
    )


def queries_table(file: SetFile[DataSet]) -> Table:
    """Every finding, and every point that was left out without one."""
    points = file.data.points
    rows = [(each.point_no, each.message) for each in file.findings]
    named = {number for number, _ in rows}
    for number, used, flag in zip(
        points.point_no.tolist(), used_points(file), points.flag, strict=True
    ):
        if flag and not used and number not in named:
            rows.append((number, flag))
    rows.sort(key=lambda row: row[0] or 0)
    return Table.of(
        f"queries-{file.entry.set_id}",
        "What to ask the authors about.",
        Column("Point", [number or "all" for number, _ in rows]),
        Column(X1, [shortest(points.x1[number - 1], 4) if number else None for number, _ in rows]),
        Column("Finding", [wording.for_print(text) for _, text in rows], prose=1),
    )


def _pure_property(data: MixtureSet) -> Property | None:
    kind = KINDS[data.kind]
    return "psat" if kind.boils else "liquid_density" if kind.dimension == "density" else None


def _end_points(data: MixtureSet) -> Iterator[tuple[int, float, float]]:
    """The component, T and the value: in the table, or else stated beside it."""
    points, held, boils = data.points, data.conditions, KINDS[data.kind].boils
    x1 = np.where(np.isnan(points.x1), points.y1, points.x1)
    values = points.p_pa if boils else np.where(points.p_pa > COMPRESSED_PA, np.nan, points.value)
    for index, stated in enumerate((held.psat1_pa, held.psat2_pa)):
        rows = np.flatnonzero((x1 == 1 - index) & np.isfinite(values + points.t_k))
        yield from ((index, points.t_k[row], values[row]) for row in rows)
        if stated and held.t_k and not rows.size:
            yield index, held.t_k, stated
