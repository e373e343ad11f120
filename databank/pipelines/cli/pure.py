"""`databank pure`."""

import math
from typing import TYPE_CHECKING, Annotated, Any

import typer

from databank.pipelines.cli import common
from databank.publish.text import text_table

if TYPE_CHECKING:
    from databank.pure.evaluation import Evaluation

CONSTANT_UNITS = {
    "Tm": "K",
    "Tb": "K",
    "Tc": "K",
    "Pc": "Pa",
    "Vc": "m³/mol",
    "dipole": "debye",
    "gyration_radius": "m",
}


def pure(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A name, CAS number or InChIKey.")],
    t: Annotated[str, typer.Option("--T", help='The temperature, such as 350K or "70 degC".')],
    db: common.Db = None,
    as_json: common.Json = False,
) -> None:
    """A compound's vapor pressure, saturated liquid density and second virial coefficient.

    A compound that the bank lacks, or no bank at all, gets the handbook's values.

    Example: databank pure benzene --T 350K
    """
    from databank.store.database import DEFAULT_BANK, IN_MEMORY

    no_bank = common.has_no_bank(db)
    with common.open_bank(IN_MEMORY if no_bank else db, create=no_bank) as bank:
        found, table = bank._pure(name, t)
        if not no_bank:
            common.warn_if_stale(bank)
    warnings = list(table.warnings)
    if no_bank:
        warnings[0] = (
            f"there is no bank at {DEFAULT_BANK}: these values are from the handbook alone"
        )
    for text in warnings:
        common.warn(text)

    identity = found.compound.identity
    row = {key: _plain(values.tolist()[0]) for key, values in table.columns.items()}
    if not as_json:
        return _say_values(found, row)
    constants = {
        each.name: {"value": each.value, "source": each.source}
        for each in found.compound.constants.values()
    }
    remarks = [each.text for each in found.remarks]
    return common.say_json(
        {"name": identity.name, "inchikey": identity.inchikey, **row}
        | {"constants": constants, "remarks": remarks, "warnings": warnings}
    )


def _plain(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _say_values(found: "Evaluation", row: dict[str, Any]) -> None:
    from databank.pure.answers import COLUMNS

    lines = []
    for each in COLUMNS:
        value, u = row[each.key], row[each.key_of("uncertainty")]
        source = row[each.key_of("source")] or f"none: {row[each.key_of('reason')]}"
        shown = None if value is None else value / each.factor
        lines.append((each.title, shown, each.unit, u and float(f"{100 * u:.2g}"), source))
    common.say(f"{found.compound.name} at {row['t_k']:.6g} K\n")
    common.say(text_table(("property", "value", "unit", "± %", "source"), lines))
    common.say("± is one standard uncertainty.")
    if constants := found.compound.constants.values():
        lines_of = ((c.name, c.value, CONSTANT_UNITS.get(c.name, ""), c.source) for c in constants)
        common.say("\n" + text_table(("constant", "value", "unit", "source"), lines_of))
    if found.remarks:
        common.say("\n" + "\n".join(each.text for each in found.remarks))


COMMANDS = (pure,)
