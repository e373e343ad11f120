"""`databank exclude`, `restore`, `override` and `correct`."""

from typing import Annotated

import typer

from databank.errors import UsageError
from databank.pipelines.cli import common

Why = Annotated[str, typer.Option(help="The reason, kept with the decision.")]
Who = Annotated[
    str | None, typer.Option(help="The evaluator; else DATABANK_EVALUATOR, else the login.")
]
SetId = Annotated[int | None, typer.Argument(help="A set.")]
Points = Annotated[
    list[int] | None, typer.Option("--point", help="A point of the set; repeatable.")
]
Mrl = Annotated[int | None, typer.Option(help="A whole document.")]
Values = Annotated[list[str], typer.Argument(metavar="NAME=VALUE...")]


def exclude(
    why: Why,
    set_id: SetId = None,
    points: Points = None,
    mrl: Mrl = None,
    who: Who = None,
    db: common.Db = None,
) -> None:
    """Leave points, a set or a document out of every fit.

    Example: databank exclude 12 --point 7 --why "misprint in y"
    """
    with common.open_bank(db) as bank:
        _confirm(bank.exclude(set_id, points=points or (), mrl=mrl, why=why, who=who))


def restore(
    why: Why,
    set_id: SetId = None,
    points: Points = None,
    mrl: Mrl = None,
    decision: Annotated[int | None, typer.Option(help="Undo any decision, by its number.")] = None,
    who: Who = None,
    db: common.Db = None,
) -> None:
    """Take back a decision, or keep data that a check left out.

    Example: databank restore 12 --point 7 --why "the erratum confirms it"
    """
    with common.open_bank(db) as bank:
        _confirm(
            bank.restore(set_id, points=points or (), mrl=mrl, decision=decision, why=why, who=who)
        )


def override(
    values: Values,
    why: Why,
    set_id: Annotated[int | None, typer.Option("--set", help="One set.")] = None,
    compound: common.Compound = None,
    system: common.System = None,
    who: Who = None,
    db: common.Db = None,
) -> None:
    """Set a rating, a weight, a constant or an equation.

    Example: databank override rating=C --set 12 --why "y was read from a graph"
    """
    with common.open_bank(db) as bank:
        _confirm(
            bank.override(
                _pairs(values),
                set_id=set_id,
                compound=compound,
                system=system or (),
                why=why,
                who=who,
            )
        )


def correct(
    set_id: int,
    values: Values,
    why: Why,
    point: Annotated[int | None, typer.Option(help="A point of the set.")] = None,
    who: Who = None,
    db: common.Db = None,
) -> None:
    """Mend a transcription slip, in the source's own units.

    Example: databank correct 12 y=0.611 --point 7 --why "see table 2"
    """
    with common.open_bank(db) as bank:
        _confirm(bank.correct(set_id, _pairs(values), point=point, why=why, who=who))


def _pairs(values: list[str]) -> dict[str, str]:
    if wrong := [text for text in values if "=" not in text]:
        raise UsageError(f"{wrong[0]!r} is not NAME=VALUE")
    return dict(text.split("=", 1) for text in values)


def _confirm(decisions: list[int]) -> None:
    common.say(f"Recorded decision {', '.join(map(str, decisions))}. `databank run` applies it.")


COMMANDS = (exclude, restore, override, correct)
