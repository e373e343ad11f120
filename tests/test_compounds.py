"""Which compound a name means."""

from pathlib import Path

import pytest
from chemicals.elements import molecular_weight, periodic_table
from chemicals.identifiers import search_chemical
from CoolProp import CoolProp

from databank import Bank
from databank.errors import InputError
from databank.formats.records import Substance
from databank.handbook import entries
from databank.handbook.abbreviations import REFRIGERANTS, atoms_of_refrigerant
from databank.handbook.formulas import ATOMIC_MASSES, atoms_of, molar_mass
from databank.handbook.identities import abbreviated, known_identity, look_up
from databank.handbook.inchi import inchikey_of
from databank.handbook.name_tables import common_names
from databank.pure.compound import Identity
from databank.store.compounds import identify
from tests.support import MERTL, shared

CASES = Path(__file__).parent / "compound_cases"  # synthetic numbers


@pytest.mark.parametrize(
    "text",
    [
        "Ethyl Alcohol",
        "n-hexane",
        "67-64-1",
        "CO2",
        "hydrogen",
        "butyl acetate",
        "2-propanol",
        "D2O",
    ],
)
def test_the_look_up_agrees_with_chemicals(text):
    ours, theirs = look_up(text), search_chemical(text)
    assert (ours.cas, ours.inchikey) == (theirs.CASs, theirs.InChI_key)
    assert 1000 * ours.molar_mass == pytest.approx(theirs.MW, rel=1e-4)
    assert known_identity(ours.inchikey) == known_identity(ours.cas) == ours


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("C2H6O", "ethanol, dimethyl ether"),
        ("C₃H₇OH", "1-propanol"),
        ("xylene", "m-xylene"),
        ("butanol", "2-butanol"),
        ("64-17-6", "check digit"),
    ],
)
def test_what_is_in_doubt_is_refused(text, said):
    with pytest.raises(InputError, match=said):
        look_up(text)


def test_polymers_and_blends_are_not_one_of_their_parts():
    assert not any(map(known_identity, ["polyethylene glycol", "PEG 400", "petroleum ether"]))
    assert molar_mass("(C2H4O)n") is None


def test_misspelt_unknown_and_new_compounds(tmp_path):
    def ingest(name):
        (path := tmp_path / f"{len(name)}.csv").write_text(MERTL.replace("ethanol", name))
        return bank.ingest(path)

    with Bank(tmp_path / "bank.sqlite") as bank:
        with pytest.raises(InputError, match=r"did you mean ethanol.*ethanl \[new\]"):
            ingest("ethanl")
        ingest("ethanl [new: C2H6O]")
        assert "no handbook knows" in ingest("solvent QZ-7").warnings[0]
        assert "taken as ethanol" in ingest("ethyl alcohol").warnings[0]
        names = set(bank.sql("SELECT name FROM compounds")["name"])
    assert names == {"ethanl", "solvent QZ-7", "ethanol", "water"}


def test_the_same_compounds_whatever_the_order_or_the_export(tmp_path):
    paper = shared("thermoml/sample/acs.jced.5b00770.xml")
    (table := tmp_path / "a.csv").write_text(MERTL.replace("ethanol", "MeOH"))
    lines = paper.read_text().replace("5b00770", "older").splitlines()
    (older := tmp_path / "b.xml").write_text(
        "\n".join(each for each in lines if "InChI" not in each)
    )
    held = []
    for number, paths in enumerate([(paper, table, older), (older, table, paper)]):
        with Bank(tmp_path / f"{number}.sqlite") as bank:
            bank.ingest(*paths)
            held.append(bank.sql("SELECT key, name, cas, molar_mass FROM compounds ORDER BY key"))
    assert held[0].equals(held[1])
    assert list(held[0]["name"]).count("methanol") == 1


def ingested(tmp_path, case, *replacements):
    """A field case, perhaps with other names in it: the bank, and the warnings."""
    (path,) = CASES.glob(f"{case}-*")
    text = path.read_text()
    for old, new in replacements:
        text = text.replace(old, new)
    (table := tmp_path / "table.csv").write_text(text)
    bank = Bank(":memory:")
    return bank, " ".join(bank.ingest(table).warnings)


@pytest.mark.parametrize(
    ("typed", "name", "grams"),
    [("MDEA", "N-methyldiethanolamine", 119.16), ("tepa", "tetraethylenepentamine", 189.30)],
)
def test_field_case_02_an_abbreviation_means_what_it_does_in_this_field(
    tmp_path, typed, name, grams
):
    bank, warnings = ingested(tmp_path, "02", ("MDEA", typed))
    bank.run("convert")
    x1 = bank.sql("SELECT x1 FROM points WHERE x1 > 0 ORDER BY x1").x1[0]
    assert x1 == pytest.approx(0.1 / grams / (0.1 / grams + 0.9 / 18.015), rel=1e-3)
    assert f"taken as {name}" in warnings


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("DEA", "diethanolamine, diethylamine"),
        ("dmba", "dimethylbenzylamine"),
        ("TMP", "not an abbreviation that we know.*thiamine"),
        ("R-1234ze", r"R1234ze\(E\), R1234ze\(Z\)"),
    ],
)
def test_an_abbreviation_is_never_taken_on_the_word_of_a_synonym(text, said):
    with pytest.raises(InputError, match=said):
        look_up(text)


def test_short_names_are_not_abbreviations():
    names = ["water", "UREA", "neon", "furan", "diglyme"]
    assert [look_up(each).name for each in names] == [each.lower() for each in names]


def test_refrigerants_have_the_formula_that_their_number_spells_and_coolprops_cas():
    theirs = {name.lower(): name for name in CoolProp.FluidsList()}
    assert sum(f"r{number}" in theirs for number in REFRIGERANTS) > 25
    for number, cas in REFRIGERANTS.items():
        if fluid := theirs.get(f"r{number}"):
            assert CoolProp.get_fluid_param_string(fluid, "CAS") == cas
        elif spelt := atoms_of_refrigerant(number):
            atoms = atoms_of(look_up(cas).formula)
            assert {each: atoms.get(each, 0) for each in spelt} == spelt
    assert look_up("HFC-134a") == look_up("r 134a") == look_up("1,1,1,2-tetrafluoroethane")


def test_a_search_gets_every_meaning_of_an_abbreviation():
    assert [each.cas for each in abbreviated("mek")] == ["78-93-3"]
    assert {each.cas for each in abbreviated("DME")} == {"115-10-6", "110-71-4"}
    assert abbreviated("methanol") == []


@pytest.mark.parametrize(
    ("typed", "name"),
    [("di-isopropyl-ether", "diisopropyl ether"), ("tetra hydro furan", "tetrahydrofuran")],
)
def test_field_case_18_hyphens_and_spaces_are_forgiven_with_a_warning(tmp_path, typed, name):
    assert f"taken as {name}" in ingested(tmp_path, "18", ("di-isopropyl-ether", typed))[1]


@pytest.mark.parametrize(
    ("stem", "boiling"),  # of cis and trans, in the CRC Handbook
    [("3-hexene", [339.55, 340.21]), ("decalin", [468.95, 460.45])],
)
def test_field_case_23_cis_and_trans_are_two_each_with_its_own_constants(tmp_path, stem, boiling):
    bank, _ = ingested(tmp_path, "23", ("3-hexene", stem))
    bank.run("cdata")
    found = bank.sql("SELECT value FROM v_constants WHERE constant = 'Tb' ORDER BY name")
    assert found.value.tolist() == pytest.approx(boiling, abs=0.2)


def test_geometric_isomers_get_the_keys_that_thermoml_files_give_them():
    assert look_up("(E)-hex-3-ene").key == "ZQDPJFUHLCOCRG-AATRIKPKSA-N"
    assert look_up("493-01-6").key == "NNBZCPXTIHJBJL-AOOOYVTPSA-N"
    assert look_up("decalin").cas is None
    assert (look_up("cis-4-octene").cas, look_up("trans-4-octene").cas) == (
        "7642-15-1",
        "14850-23-8",
    )


def test_a_number_among_the_synonyms_of_another_substance_is_not_taken_for_it():
    assert look_up("7704-34-9").name == look_up("sulfur").name == "sulfur"
    assert look_up("7783-06-4").formula == "H2S"


def test_no_compound_is_shown_as_its_cas_number():
    assert look_up("926-26-1").name == "di-tert-butyl succinate"
    assert look_up("353-36-6").name == "fluoroethane"


def test_a_mirror_image_has_the_racemates_liquid_but_not_its_crystal():
    inchi = "InChI=1S/C4H6O3/c1-3-2-6-4(5)7-3/h3H,2H2,1H3/t3-/m0/s1"
    key = inchikey_of(inchi)
    own = entries.look_up(Identity(key, "(S)-4-methyl-1,3-dioxolan-2-one", key, inchi=inchi))
    racemate = entries.look_up(look_up("propylene carbonate"))
    assert own.cas is None
    assert {(c.name, c.value) for c in own.constants} == {
        (c.name, c.value) for c in racemate.constants if c.name != "Tm"
    }
    assert all("of the stereoisomer CAS 108-32-7" in each.source for each in own.constants)


def test_the_key_of_an_inchi_is_the_handbooks():
    rows = set(common_names().values())
    assert all(
        inchikey_of(f"InChI=1S/{r.inchi}") == r.inchikey for r in rows if r.inchi and r.inchikey
    )
    assert inchikey_of("InChI=1S/") is None


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ({"inchi": "InChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3"}, "ethanol"),
        ({"smiles": "OCC"}, "ethanol"),
        ({"smiles": "COC"}, "dimethyl ether"),
        ({"smiles": "c1ccccc1C"}, "toluene"),
        ({"smiles": "C/C=C/C"}, "trans-2-butene"),
    ],
)
def test_a_compound_given_by_its_structure_alone(given, name):
    assert identify(None, Substance((), **given), []).name == name


def test_a_structure_that_no_handbook_has():
    inchi = "InChI=1S/C3H4BrClFI/c4-2(5)1-3(6)7/h2-3H,1H2"
    assert identify(None, Substance((), inchi=inchi), []).molar_mass == pytest.approx(0.30132, 1e-4)
    with pytest.raises(InputError, match="no handbook has the SMILES"):
        identify(None, Substance((), smiles="BrC(Cl)CC(F)I"), [])


def test_atomic_masses_are_those_of_chemicals():
    assert {each: molecular_weight({each: 1}) for each in ATOMIC_MASSES} == ATOMIC_MASSES
    assert all(atoms_of(each.symbol) for each in periodic_table)
