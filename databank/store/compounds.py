"""Which compound a name means: the same one, whatever synonym is typed."""

import re
from collections import Counter
from dataclasses import fields, replace

import sqlalchemy as sa

from databank.errors import InputError
from databank.formats.records import Substance
from databank.handbook.formulas import atoms_of, molar_mass
from databank.handbook.identities import (
    CAS,
    INCHIKEY,
    NO_SINGLE_COMPOUND,
    Ambiguous,
    by_smiles,
    is_certain,
    known_identity,
    look_up,
    normalised,
)
from databank.handbook.inchi import inchikey_of
from databank.handbook.mending import geometry
from databank.handbook.misspellings import suggestions
from databank.pure.compound import Identity
from databank.store.rows import insert, next_number, row_of
from databank.store.schema.literature import compound_names, compounds, systems

IDENTITY = [compounds.c[field.name] for field in fields(Identity)]
VOTING_NAMES = 6  # of the synonyms that a source lists

_NEW = re.compile(r"(.+?) ?\[new(?:[:,]? ?([\w()]+))?\]", re.IGNORECASE)
# Built once: building a statement costs more than running it.
_TEXT, _ID = sa.bindparam("text", type_=sa.Text), sa.bindparam("id", type_=sa.Integer)
_BY_KEY = sa.select(compounds.c.compound_id, *IDENTITY).where(compounds.c.key == _TEXT)
_BY_CAS = sa.select(*IDENTITY).where(compounds.c.cas == _TEXT)
_BY_NAME = sa.select(*IDENTITY).join(compound_names).where(compound_names.c.name == _TEXT)
_NAMES = sa.select(compound_names.c.name).where(compound_names.c.compound_id == _ID)
_SYSTEM = sa.select(systems.c.system_id).where(
    systems.c.compound_a == _ID,
    systems.c.compound_b.is_not_distinct_from(sa.bindparam("second", type_=sa.Integer)),
)


def identify(connection: sa.Connection, substance: Substance, warnings: list[str]) -> Identity:
    """The compound that a source means. One that nobody knows gets an identity from its name.

    What the handbook knows is taken from it, so that the order of files changes nothing.
    """
    substance = _with_structure(substance)
    labels = [*substance.names, *filter(None, (substance.inchikey, substance.cas))]
    if not labels:
        raise InputError(_why_unknown(substance))
    name = normalised(next((each for each in labels if not CAS.fullmatch(each)), labels[0]))
    mass = molar_mass(substance.formula) if substance.formula else None
    own = Identity(
        name.lower(), name, None, substance.cas, substance.formula, substance.inchi, mass
    )
    if key := substance.inchikey:
        keyed = known_identity(key) or replace(own, key=key, inchikey=key)
        return replace(keyed, name=name) if CAS.fullmatch(keyed.name) else keyed
    if substance.cas:
        found = look_up(substance.cas) or _stored(connection, substance.cas)
        return (
            _agreeing(connection, name, found, substance, warnings)
            if found
            else _new(replace(own, key=substance.cas), warnings)
        )
    if substance.formula:
        return _by_synonyms(connection, substance) or _new(own, warnings)
    return _by_typed_name(connection, own, warnings)


def find_compound(connection: sa.Connection, text: str) -> tuple[int | None, Identity]:
    """The compound that an evaluator means, and its id if the bank holds it."""
    text = normalised(text)
    try:
        identity = _under_own_key(connection, text) or look_up(text) or _stored(connection, text)
    except Ambiguous:
        # The name under which the bank shows a compound always finds it.
        identity = _stored(connection, text)
        if identity is None or identity.name.lower() != text.lower():
            raise
    if identity is None:
        near = suggestions(text, connection.scalars(sa.select(compound_names.c.name)))
        perhaps = f"; did you mean {' or '.join(near)}?" if near else ""
        raise InputError(f"neither the bank nor a handbook knows the compound {text!r}{perhaps}")
    row = connection.execute(_BY_KEY, {"text": identity.key}).first()
    if row is None and (stored := _stored(connection, text)):
        # A source may have given this name to a compound that the handbook lists otherwise.
        row = connection.execute(_BY_KEY, {"text": stored.key}).first()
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
    typed = {normalised(name).lower() for name in (identity.name, *names)}
    held = connection.execute(_BY_KEY, {"text": identity.key}).first()
    compound_id: int
    if held is None:
        compound_id = next_number(connection, compounds.c.compound_id)
        insert(
            connection,
            compounds,
            [row_of(compounds, {"compound_id": compound_id, **vars(identity)})],
        )
        store_system(connection, [compound_id])
    else:
        compound_id = held.compound_id
        if CAS.fullmatch(held.name) and not CAS.fullmatch(identity.name):
            own_row = compounds.c.compound_id == compound_id
            connection.execute(compounds.update().where(own_row).values(name=identity.name))
        typed -= set(connection.scalars(_NAMES, {"id": compound_id}))
    insert(connection, compound_names, [(name, compound_id) for name in sorted(typed)])
    return compound_id


def store_system(connection: sa.Connection, ids: list[int]) -> int:
    """The system of these compounds, which are in order of key."""
    system_id = _system(connection, ids)
    if system_id is None:
        system_id = next_number(connection, systems.c.system_id)
        insert(connection, systems, [(system_id, *ids, None)[:3]])
    return system_id


def _by_typed_name(connection: sa.Connection, own: Identity, warnings: list[str]) -> Identity:
    name = own.name
    if declared := _NEW.fullmatch(name):
        name, formula = declared.groups()
        if formula and not molar_mass(formula):
            raise InputError(f"{formula!r} is no formula: write it as in '{name} [new: C4H10O]'")
        return Identity(name.lower(), name, formula=formula, molar_mass=molar_mass(formula or ""))
    if found := look_up(name):
        if not is_certain(name, found):
            label = f"CAS {found.cas}" if found.cas else found.key
            warnings.append(f"{name!r} is taken as {found.name} ({label})")
        return found
    if found := _under_own_key(connection, name) or _stored(connection, name):
        return found
    if INCHIKEY.fullmatch(name):
        return _new(replace(own, key=name, inchikey=name), warnings)
    if CAS.fullmatch(name):
        return _new(replace(own, key=name, cas=name), warnings)
    if not re.search(r"[^\W\d]", name):
        raise InputError(f"{name!r} is not the name of a compound: give its name or CAS number")
    if not NO_SINGLE_COMPOUND.match(name) and (near := suggestions(name)):
        raise InputError(
            f"no handbook knows {name!r}; did you mean {' or '.join(near)}? If it is a compound "
            f"of its own, write '{name} [new]'"
        )
    return _new(own, warnings)


def _by_synonyms(connection: sa.Connection, substance: Substance) -> Identity | None:
    """The compound of this formula that most of the source's names point to."""
    atoms = atoms_of(substance.formula or "")
    names = substance.names[:VOTING_NAMES]
    for found in (map(known_identity, names), (_stored(connection, name) for name in names[:1])):
        votes = Counter(each for each in found if each and atoms_of(each.formula or "") == atoms)
        if votes:
            return votes.most_common(1)[0][0]
    return None


def _with_structure(substance: Substance) -> Substance:
    """With the key and the formula that its InChI or its SMILES gives."""
    typed = [each for each in substance.names if each.startswith("InChI=")]
    inchi = substance.inchi or next(iter(typed), None)
    if inchi and (key := inchikey_of(inchi)):
        formula = inchi.split("/")[1]
        return replace(
            substance,
            names=tuple(each for each in substance.names if each not in typed),
            inchikey=substance.inchikey or key,
            inchi=inchi,
            formula=substance.formula
            or (None if "/i" in inchi or not atoms_of(formula) else formula),
        )
    is_bare = not (substance.inchikey or substance.cas)
    if is_bare and substance.smiles and (found := by_smiles(substance.smiles)):
        return replace(substance, inchikey=found.inchikey, cas=found.cas)
    return substance


def _why_unknown(substance: Substance) -> str:
    if substance.smiles:
        return f"no handbook has the SMILES {substance.smiles}: give the compound's InChI or name"
    if substance.inchi:
        return f"{substance.inchi} is no standard InChI: give the compound's name or CAS number"
    return "a compound has no name, CAS number or InChIKey"


def _agreeing(
    connection: sa.Connection, name: str, found: Identity, substance: Substance, warnings: list[str]
) -> Identity:
    """The compound of a CAS number, held against the source's formula and name."""
    stated, listed = (atoms_of(each or "") for each in (substance.formula, found.formula))
    if stated and listed and stated != listed:
        found = _by_synonyms(connection, substance) or found
        warnings.append(
            f"CAS {substance.cas} does not fit the formula {substance.formula}: {name!r} is taken "
            f"as {found.name}"
        )
    named = known_identity(name)
    if not named or substance.formula:
        return found
    is_other = named.key[:14] != found.key[:14] and is_certain(name, named)
    if is_other or {geometry(name), geometry(found.name)} == {"cis", "trans"}:
        raise InputError(f"CAS {substance.cas} is {found.name}, not {name}: mend one of the two")
    return found


def _new(identity: Identity, warnings: list[str]) -> Identity:
    warnings.append(f"no handbook knows {identity.name!r}: it is stored under that name")
    return identity


def _system(connection: sa.Connection, ids: list[int]) -> int | None:
    return connection.scalar(_SYSTEM, {"id": ids[0], "second": ids[1] if ids[1:] else None})


def _under_own_key(connection: sa.Connection, text: str) -> Identity | None:
    row = connection.execute(
        _BY_KEY, {"text": text if INCHIKEY.match(text) else text.lower()}
    ).first()
    return Identity(*row[1:]) if row else None


def _stored(connection: sa.Connection, text: str) -> Identity | None:
    query = _BY_CAS if CAS.fullmatch(text) else _BY_NAME
    rows = connection.execute(query, {"text": normalised(text).lower()}).all()
    return Identity(*rows[0]) if len(rows) == 1 else None
