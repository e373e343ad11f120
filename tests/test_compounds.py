"""Which compound a name means."""

import pytest
from chemicals.identifiers import search_chemical

from databank import Bank
from databank.errors import InputError
from databank.handbook.formulas import molar_mass
from databank.handbook.identities import known_identity, look_up
from tests.support import MERTL, shared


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
