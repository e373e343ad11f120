"""The evaluator's last word: `Bank.exclude`, `restore`, `override` and `correct`."""

from collections.abc import Callable, Mapping, Sequence

import sqlalchemy as sa

from databank.errors import InputError, UsageError
from databank.formats.records import VALUE_DIMENSION
from databank.overrides import Overridable, Scope, choice, number
from databank.pipelines.bank.base import OpenBank
from databank.pure import overrides as pure
from databank.pure.equations.stated import checked_equation
from databank.quantities.temperature_scales import scale_named
from databank.quantities.units import spelling, split_measure
from databank.records import LETTERS
from databank.store.compounds import find_system
from databank.store.decisions import EXCLUDED, Target, in_force, record_decision
from databank.store.literature import QUANTITIES
from databank.store.schema.literature import decisions, documents, sets
from databank.vapor import overrides as vapor

OVERRIDES = (
    Overridable("rating", "set", "the letter of a mixture set", choice(LETTERS)),
    Overridable(
        "weight", "set", "the set's weight in CDATA or MDATA; 1 by default", number(0, 1e3)
    ),
    *pure.OVERRIDES,
    *vapor.OVERRIDES,
)
Change = tuple[Target, str, str | None]


class Deciding(OpenBank):
    """Each decision is appended with who, when and why, and takes effect at the next `run`.

    Each method returns the numbers of its decisions.
    """

    def exclude(
        self,
        set_id: int | None = None,
        *,
        points: Sequence[int] = (),
        mrl: int | None = None,
        why: str,
        who: str | None = None,
    ) -> list[int]:
        """Leave a set, some of its points, or a whole document out of every fit."""
        with self._database.writing() as connection:
            changes = [
                (each, EXCLUDED, "yes") for each in _targets(connection, set_id, points, mrl)
            ]
            return _record(connection, "exclude", changes, why, who)

    def restore(
        self,
        set_id: int | None = None,
        *,
        points: Sequence[int] = (),
        mrl: int | None = None,
        decision: int | None = None,
        why: str,
        who: str | None = None,
    ) -> list[int]:
        """Take back an exclusion, or undo any `decision` by its number.

        Restoring what was never excluded keeps it in, against the edit checks and the screening.
        """
        with self._database.writing() as connection:
            if decision is not None:
                if set_id or points or mrl:
                    raise UsageError("give a decision or what to restore, not both")
                return _record(connection, "restore", [_undone(connection, decision)], why, who)
            decided = in_force(connection)
            changes = [
                (each, EXCLUDED, None if decided.get(each, {}).get(EXCLUDED) == "yes" else "no")
                for each in _targets(connection, set_id, points, mrl)
            ]
            return _record(connection, "restore", changes, why, who)

    def override(
        self,
        values: Mapping[str, object],
        *,
        set_id: int | None = None,
        compound: str | None = None,
        system: Sequence[str] = (),
        why: str,
        who: str | None = None,
    ) -> list[int]:
        """Set a rating, a weight, a constant or an equation of one set, compound or binary."""
        if [set_id is not None, compound is not None, bool(system)].count(True) != 1:
            raise UsageError("name one set, one compound or one system")
        with self._database.writing() as connection:
            scope: Scope = "set" if set_id is not None else "compound" if compound else "binary"
            checks = {each.name: each.checked for each in OVERRIDES if each.scope == scope}
            if set_id is None:
                target = Target(system_id=find_system(connection, *(system or [str(compound)])))
            else:
                target = Target(set_id=set_id)
                if _set(connection, set_id).compound2 is None:
                    del checks["rating"]
            return _record(connection, "override", _checked(target, values, checks), why, who)

    def correct(
        self,
        set_id: int,
        values: Mapping[str, object],
        *,
        point: int | None = None,
        why: str,
        who: str | None = None,
    ) -> list[int]:
        """Mend a slip in a point or a set, in the source's own units. The reported text stays."""
        with self._database.writing() as connection:
            (target,) = _targets(connection, set_id, () if point is None else (point,), None)
            row = _set(connection, set_id)
            held = [str(name) for name in QUANTITIES if getattr(row, f"{name}_unit")]
            checks = dict.fromkeys(held, number()) if point else _set_corrections(row.kind, held)
            return _record(connection, "correct", _checked(target, values, checks), why, who)


def _set_corrections(kind: str, held: Sequence[str]) -> dict[str, Callable[[str], str]]:
    def pressure(text: str) -> str:
        if text[:1].isalpha():
            return checked_equation(text)
        digits, unit = split_measure(text, "pressure")
        return f"{number(1e-300)(digits)} {unit}"

    by_column: dict[str, dict[str, Callable[[str], str]]] = {
        "t": {"t": number(), "t_unit": lambda text: spelling(text, "temperature")},
        "p": {"p": number(), "p_unit": lambda text: spelling(text, "pressure")},
        "x": {"x_component": choice("12"), "x_unit": lambda text: spelling(text, "composition")},
        "y": {"y_component": choice("12"), "y_unit": lambda text: spelling(text, "composition")},
        "x_second": {
            "x_second_component": choice("12"),
            "x_second_unit": lambda text: spelling(text, "composition"),
        },
        "value": {"value_unit": lambda text: spelling(text, VALUE_DIMENSION[kind])},
    }
    checks = {name: check for column in held for name, check in by_column[column].items()}
    stated = {"psat1": pressure, "psat2": pressure} if kind == "vle" else {}
    return {**checks, **stated, "scale": scale_named}


def _checked(
    target: Target, values: Mapping[str, object], checks: Mapping[str, Callable[[str], str]]
) -> list[Change]:
    if unknown := [name for name in values if name not in checks]:
        raise UsageError(f"{unknown[0]!r} cannot be set here; these can: {', '.join(checks)}")
    return [(target, name, checks[name](str(value))) for name, value in values.items()]


def _record(
    connection: sa.Connection, action: str, changes: Sequence[Change], why: str, who: str | None
) -> list[int]:
    if not why.strip():
        raise UsageError("a decision needs its reason: say why")
    return [record_decision(connection, action, *change, why=why, who=who) for change in changes]


def _targets(
    connection: sa.Connection, set_id: int | None, points: Sequence[int], mrl: int | None
) -> list[Target]:
    if (set_id is None) == (mrl is None) or (points and set_id is None):
        raise UsageError("name one set, with or without points, or one MRL number")
    if set_id is None:
        if not connection.scalar(sa.select(documents.c.mrl).where(documents.c.mrl == mrl)):
            raise InputError(f"the bank has no document MRL {mrl}")
        return [Target(mrl=mrl)]
    n_points = _set(connection, set_id).n_points
    if outside := [each for each in points if not 1 <= each <= n_points]:
        raise InputError(f"set {set_id} has points 1 to {n_points}, and no point {outside[0]}")
    return [Target(set_id=set_id, point_no=int(each)) for each in points] or [Target(set_id=set_id)]


def _set(connection: sa.Connection, set_id: int) -> sa.Row[*tuple[object, ...]]:
    current = sa.select(sets).where(sets.c.set_id == set_id, sets.c.superseded_by.is_(None))
    if row := connection.execute(current).first():
        return row
    raise InputError(f"the bank has no set {set_id}, or a revision has replaced it")


def _undone(connection: sa.Connection, decision_id: int) -> Change:
    """The change that brings back what held before a decision."""
    chosen = sa.select(decisions).where(decisions.c.decision_id == decision_id)
    if (row := connection.execute(chosen).first()) is None:
        raise InputError(f"the bank has no decision {decision_id}")
    target = Target(row.mrl, row.system_id, row.set_id, row.point_no)
    same = [
        decisions.c[name] == value for name, value in {**vars(target), "field": row.field}.items()
    ]
    last, *earlier = connection.execute(
        sa.select(decisions).where(*same).order_by(decisions.c.decision_id.desc())
    )
    if last.decision_id != decision_id:
        raise InputError(f"decision {last.decision_id} has replaced {decision_id}: undo that one")
    return target, row.field, earlier[0].value if earlier else None
