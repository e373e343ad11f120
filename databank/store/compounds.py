"""Which compound a name means: the same one, whatever synonym is typed."""

from dataclasses import fields

import sqlalchemy as sa

from databank.errors import InputError
from databank.formats.records import Substance
from databank.handbook.identities import CAS, INCHIKEY, known_identity, molar_mass
from databank.pure.compound import Identity
from databank.store.rows import next_number
from databank.store.schema.literature import compound_names, compounds, systems

IDENTITY = [compounds.c[field.name] for field in fields(Identity)]


def identify(connection: sa.Connection, substance: Substance, warnings: list[str]) -> Identity:
    """The compound that a source means. One that nobody knows gets an identity from its name."""
    mass = molar_mass(substance.formula) if substance.formula else None
    labels = [*filter(None, (substance.inchikey, substance.cas)), *substance.names]
    if not labels:
        raise InputError("a compound has no name, CAS number or InChIKey")
    name = substance.names[0] if substance.names else labels[0]
    if key := substance.inchikey:
        return Identity(key, name, key, substance.cas, substance.formula, substance.inchi, mass)
    for label in labels:
        if found := known_identity(label) or _stored(connection, label):
            return found
    warnings.append(f"no handbook knows {name!r}: it is stored under that name")
    inchikey = name if INCHIKEY.fullmatch(name) else None
    cas = substance.cas or (name if CAS.fullmatch(name) else None)
    return Identity(
        inchikey or cas or name.lower(), name, inchikey, cas, substance.formula, None, mass
    )


def find_compound(connection: sa.Connection, text: str) -> tuple[int | None, Identity]:
    """The compound that an evaluator means, and its id if the bank holds it."""
    identity = _stored(connection, text) or known_identity(text)
    if identity is None:
        raise InputError(f"neither the bank nor a handbook knows the compound {text!r}")
    query = sa.select(compounds.c.compound_id, *IDENTITY).where(compounds.c.key == identity.key)
    row = connection.execute(query).first()
    return (row[0], Identity(*row[1:])) if row else (None, identity)


def find_system(connection: sa.Connection, *names: str) -> int:
    """The system of one compound, or of a pair in either order."""
    found = sorted((find_compound(connection, name) for name in names), key=lambda c: c[1].key)
    ids = [compound_id for compound_id, _ in found if compound_id is not None]
    system_id = _system(connection, ids) if len(ids) == len(names) else None
    if system_id is None:
        raise InputError(f"the bank holds no data on {' + '.join(names)}")
    return system_id


def store_compound(connection: sa.Connection, identity: Identity, names: tuple[str, ...]) -> int:
    compound_id: int | None = connection.scalar(
        sa.select(compounds.c.compound_id).where(compounds.c.key == identity.key)
    )
    if compound_id is None:
        compound_id = next_number(connection, compounds.c.compound_id)
        connection.execute(compounds.insert(), {"compound_id": compound_id, **vars(identity)})
        store_system(connection, [compound_id])
    typed = {name.lower() for name in (identity.name, *names)}
    known = sa.select(compound_names.c.name).where(
        compound_names.c.compound_id == compound_id, compound_names.c.name.in_(typed)
    )
    if new := sorted(typed - set(connection.scalars(known))):
        rows = [{"name": name, "compound_id": compound_id} for name in new]
        connection.execute(compound_names.insert(), rows)
    return compound_id


def store_system(connection: sa.Connection, ids: list[int]) -> int:
    """The system of these compounds, which are in order of key."""
    system_id = _system(connection, ids)
    if system_id is None:
        system_id = next_number(connection, systems.c.system_id)
        members = dict(zip(("compound_a", "compound_b"), ids, strict=False))
        connection.execute(systems.insert(), {"system_id": system_id, **members})
    return system_id


def _system(connection: sa.Connection, ids: list[int]) -> int | None:
    second = ids[1] if len(ids) == 2 else None
    system_id: int | None = connection.scalar(
        sa.select(systems.c.system_id).where(
            systems.c.compound_a == ids[0], systems.c.compound_b == second
        )
    )
    return system_id


def _stored(connection: sa.Connection, text: str) -> Identity | None:
    named = sa.select(compound_names.c.compound_id).where(compound_names.c.name == text.lower())
    query = sa.select(*IDENTITY).where(
        (compounds.c.key == text) | (compounds.c.cas == text) | compounds.c.compound_id.in_(named)
    )
    rows = connection.execute(query).all()
    return Identity(*rows[0]) if len(rows) == 1 else None
