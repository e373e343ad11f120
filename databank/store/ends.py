"""The pure ends of VLE sets: their converted points, and all that those depend on."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

import sqlalchemy as sa

from databank.pure.own_points import REPUBLISHED
from databank.pure.screen.ends import Ends
from databank.pure.screen.reference_fluids import REFERENCE_FLUIDS
from databank.store.decisions import EXCLUDED, InForce, Target
from databank.store.rows import tuples
from databank.store.schema.line import points
from databank.store.schema.literature import compounds, reported_points, sets

# What an evaluator may say of a set without changing its ends.
BESIDE_THE_ENDS = frozenset({"rating", "weight", "psat1", "psat2"})
COMPOSITIONS = frozenset({"x", "y", "x_unit", "y_unit", "x_component", "y_component"})

_VLE = (sets.c.kind == "vle") & sets.c.superseded_by.is_(None)


def load_ends(
    connection: sa.Connection, compound_ids: Collection[int], decided: InForce
) -> dict[int, Ends]:
    """By compound, in an order that does not depend on that of the files."""
    wanted = set(compound_ids) - _reference_fluids(connection)
    x1 = sa.func.coalesce(points.c.x1, points.c.y1)
    chosen = sa.select(sets.c.set_id).where(
        _VLE, sets.c.compound1.in_(wanted) | sets.c.compound2.in_(wanted)
    )
    query = (
        sa.select(
            sa.case((x1 == 1, sets.c.compound1), else_=sets.c.compound2),
            *sets.c["set_id", "mrl"],
            *points.c["t_k", "p_pa", "u_t_k", "u_p_pa", "kept"],
        )
        .join_from(points, sets, points.c.set_id == sets.c.set_id)
        .where(points.c.set_id.in_(chosen), x1.in_((0, 1)), points.c.t_k > 0, points.c.p_pa > 0)
        # A gas too dilute to show in x still shows in y.
        .where(sa.func.coalesce(points.c.y1, x1) == x1)
        .where(points.c.usable | (points.c.flag == REPUBLISHED))
        .order_by(points.c.t_k, points.c.p_pa, sets.c.digest, sets.c.mrl)
    )
    found = defaultdict(list)
    for compound_id, set_id, *point in tuples(connection, query):
        if compound_id in wanted and not _is_weightless(decided.get(Target(set_id=set_id), {})):
            found[compound_id].append(point)
    return {compound_id: Ends.of(rows) for compound_id, rows in found.items()}


def inputs_of_ends(
    connection: sa.Connection, decided: InForce, papers: Mapping[int, str]
) -> Iterator[tuple[int, str]]:
    """Each compound, with a text for each set or decision that its ends depend on.

    It is read from the reported points, since a plan is made before anything is converted.
    """
    on_points: dict[int | None, dict[int, Mapping[str, str]]] = defaultdict(dict)
    for target, fields in decided.items():
        if target.point_no:
            on_points[target.set_id][target.point_no] = fields
    on_sets = {t.set_id: fields for t, fields in decided.items() if t.set_id and not t.point_no}
    on_papers = {target.mrl: fields for target, fields in decided.items() if target.mrl}
    ends, exempt = _reported_ends(connection), _reference_fluids(connection)
    query = sa.select(*sets.c["set_id", "mrl", "digest", "compound1", "compound2"]).where(_VLE)
    relevant = {set_id for set_id, _ in ends} | on_sets.keys() | on_points.keys()
    rows = tuples(connection, query.order_by(sets.c.set_id))
    for set_id, mrl, digest, *pair in (row for row in rows if row[0] in relevant):
        on_set, of_points = on_sets.get(set_id, {}), on_points.get(set_id, {})
        # A corrected composition may make any point an end, of either compound.
        anywhere = any(COMPOSITIONS & set(fields) for fields in (on_set, *of_points.values()))
        for component, compound_id in enumerate(pair, 1):
            own = ends.get((set_id, component), ())
            if compound_id in exempt or not (own or anywhere):
                continue
            numbers = sorted(no for no in of_points if anywhere or no in own)
            said = (
                on_papers.get(mrl, {}).get(EXCLUDED),
                _is_weightless(on_set),
                sorted(item for item in on_set.items() if item[0] not in BESIDE_THE_ENDS),
                [(no, sorted(of_points[no].items())) for no in numbers],
            )
            yield compound_id, f"{set_id} {digest} {mrl} {papers[mrl]} {said}"


def _reported_ends(connection: sa.Connection) -> dict[tuple[int, int], list[int]]:
    """The numbers of the points that may be ends, by set and by the component that is pure."""
    has_x = reported_points.c.x.is_not(None)
    printed = sa.cast(sa.func.coalesce(reported_points.c.x, reported_points.c.y), sa.Double)
    query = (
        sa.select(
            *reported_points.c["set_id", "point_no"],
            printed,
            sa.case((has_x, sets.c.x_component), else_=sets.c.y_component),
        )
        .join_from(sets, reported_points)
        .where(_VLE, printed.in_((0, 1, 100, 1000)))
    )
    found = defaultdict(list)
    for set_id, point_no, value, component in tuples(connection, query):
        found[set_id, (component or 1) if value else 3 - (component or 1)].append(point_no)
    return found


def _reference_fluids(connection: sa.Connection) -> set[int]:
    query = sa.select(compounds.c.compound_id).where(compounds.c.cas.in_(list(REFERENCE_FLUIDS)))
    return set(connection.scalars(query))


def _is_weightless(decisions: Mapping[str, str]) -> bool:
    return float(decisions.get("weight", 1)) == 0
