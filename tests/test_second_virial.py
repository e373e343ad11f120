"""Chemical classes, the correlations of B, and the choice among them."""

import json

import numpy as np
import pytest

from benchmarks.propene_propane import PAIR, compound
from databank import Bank
from databank.pure.compound import Identity
from databank.pure.equations.second_virial import EQUATIONS, reduced_dipole
from databank.pure.molecule.chemical_class import chemical_class, is_aromatic_hydrocarbon
from databank.pure.vapor_phase.virial_defaults import default_correlation
from tests.support import SEED

CM3 = 1e-6
PROPANE = PAIR[1]
ACETONE = compound(
    Identity("CSCPPACGZOOCGX-UHFFFAOYSA-N", "acetone", inchi="InChI=1S/C3H6O/c1-3(2)4/h1-2H3"),
    {}, Tc=508.1, Pc=4700e3, omega=0.307, dipole=2.88, Tb=329.2,
)  # fmt: skip
EXAMPLES = {
    "acid": "formic acid, acetic acid, trifluoroacetic acid, benzoic acid, lactic acid, "
    "adipic acid, acrylic acid, levulinic acid, oleic acid, glycine",
    "ester": "ethyl acetate, acetic anhydride, dimethyl carbonate, gamma-butyrolactone",
    "formate": "methyl formate",
    "alcohol": "ethanol, tert-butanol, ethylene glycol, benzyl alcohol, ethyl lactate",
    "phenol": "phenol, m-cresol",
    "ketone": "acetone, cyclohexanone, acetophenone",
    "aldehyde": "formaldehyde, benzaldehyde, furfural",
    "ether": "diethyl ether, 1,4-dioxane, anisole",
    "nitrile": "acetonitrile, benzonitrile, hydrogen cyanide",
    "nitro": "nitromethane, nitrobenzene",
    "amide": "formamide, N-methylacetamide, dimethylformamide",
    "amine": "ammonia, triethylamine, pyridine, aniline",
    "halide": "chloroform, chlorobenzene, hydrogen chloride",
    "thiol": "ethanethiol, hydrogen sulfide",
    "sulfide": "thiophene, dimethyl sulfide",
    "other": "dimethyl sulfoxide, sulfur dioxide, hydrogen peroxide",
    "nonpolar": "methane, toluene, isooctane, carbon dioxide, argon, hydrogen, chlorine",
    "water": "water, 7789-20-0",
    "methanol": "methanol",
    "hydrogen fluoride": "hydrogen fluoride",
    "unknown": "sodium acetate",
}


def identity(name):
    from chemicals.identifiers import search_chemical

    return Identity(name, "unnamed", inchi=f"InChI=1S/{search_chemical(name).InChI}")


@pytest.mark.parametrize("kind", EXAMPLES)
def test_chemical_class_comes_from_the_inchi(kind):
    found = {name: chemical_class(identity(name)) for name in EXAMPLES[kind].split(", ")}
    assert found == dict.fromkeys(found, kind)


def test_aromatic_hydrocarbons():
    names = ("benzene", "toluene", "cyclohexane", "cyclohexene", "chlorobenzene")
    assert [is_aromatic_hydrocarbon(identity(n)) for n in names] == [True, True, *[False] * 3]


@pytest.mark.parametrize("inchi", ["", "InChI=1S/", "InChI=1S/C2H6/c1-9", "InChI=1S/C2H6/c1)2"])
def test_a_broken_inchi_has_no_class(inchi):
    assert chemical_class(Identity("x", "x", inchi=inchi)) == "unknown"


@pytest.mark.parametrize(
    ("subject", "equation", "t", "b"),
    [
        (PROPANE, "pitzer-curl", 300, -396.03),
        (PROPANE, "tsonopoulos", 300, -390.45),
        (ACETONE, "tsonopoulos", 350, -1074.85),
        (ACETONE, "oconnell-prausnitz", 350, -1073.0),
    ],
)
def test_check_values_of_the_defaults(subject, equation, t, b):
    found = default_correlation(subject, equation)(np.array([float(t)])) / CM3
    assert found == pytest.approx(b, abs=0.1 if b == round(b) else 0.02)


def test_check_values_with_given_constants():
    t = np.array([300.0])
    wells = {"V": 80e-6, "a": -300, "b": 20, "R1": 0.7, "R2": 2, "R3": 4}
    assert EQUATIONS["kreglewski"](t, wells) / CM3 == pytest.approx(-241.77, abs=0.02)
    dimers = {"Tc": 369.89, "Tb": 231.04, "b": 144e-6, "d": 0.33}
    assert EQUATIONS["nothnagel"](t, dimers) / CM3 == pytest.approx(-387.15, abs=0.02)
    assert reduced_dipole(2.88**2, 508.1, 4700e3) == pytest.approx(149.03, abs=0.02)
    assert ACETONE.correlations[0].constants["a"] == pytest.approx(-0.032940, abs=2e-6)


@pytest.mark.parametrize(
    ("subject", "equation"),
    [
        *((PROPANE, each) for each in EQUATIONS),
        *(
            (ACETONE, each)
            for each in ("tsonopoulos", "nothnagel", "kreglewski", "hayden-oconnell")
        ),
    ],
)
def test_a_default_that_suits_the_class_is_near_the_reference_equation(subject, equation):
    from CoolProp.CoolProp import PropsSI

    t = subject.constant("Tc") * np.array([0.7, 0.8, 0.9])
    expected = PropsSI("Bvirial", "T", t, "Dmolar", 1e-6, subject.name)
    assert default_correlation(subject, equation)(t) == pytest.approx(expected, rel=0.12)


def stored(bank, name):
    query = "SELECT * FROM v_cdata WHERE property = 'virial' AND rank = 0"
    found = bank.sql(query).set_index("name").loc[name]
    return found, lambda t: EQUATIONS[found.equation](t, json.loads(found.constants)) / CM3


@pytest.fixture
def methanol(tmp_path):
    with Bank(tmp_path / "bank.sqlite") as bank:
        bank.ingest(*SEED.glob("*-methanol-B-*"))
        bank.run()
        sets = bank.sql("SELECT d.year, set_id, mrl FROM v_sets JOIN v_documents d USING (mrl)")
        yield bank, {row.year: row for row in sets.itertuples()}


def test_one_long_and_biased_paper_does_not_move_b(methanol):
    bank, by_year = methanol
    found, b = stored(bank, "methanol")
    assert json.loads(found.not_used_mrl) == [by_year[1949].mrl]
    assert set(json.loads(found.used_mrl)) == {by_year[1954].mrl, by_year[1967].mrl}
    assert (found.t_min_k, found.t_max_k) == pytest.approx((313.15, 423.2), abs=0.05)
    assert -691 < b(np.array([373.15]))[0] < -543  # between the two later papers
    assert bank.sql("SELECT SUM(used) AS n FROM v_points").n[0] == 11


def test_the_evaluator_has_the_last_word(methanol):
    bank, by_year = methanol
    bank.restore(by_year[1949].set_id, why="a test")
    bank.override({"weight": 0}, set_id=by_year[1954].set_id, why="a test")
    bank.exclude(by_year[1967].set_id, why="a test")
    bank.override({"virial_equation": "nothnagel"}, compound="methanol", why="a test")
    bank.run()
    found, b = stored(bank, "methanol")
    assert (found.equation, json.loads(found.used_mrl)) == ("nothnagel", [by_year[1949].mrl])
    assert b(np.array([360.6])) == pytest.approx(-933.3, abs=50)  # its stated accuracy

    entry = {"virial_equation": "tsonopoulos", "virial_constants": "a=0, b=0.01"}
    bank.override(entry, compound="methanol", why="a test")
    bank.run()
    found, _ = stored(bank, "methanol")
    assert json.loads(found.constants)["b"] == 0.01 and found.source.startswith("the evaluator")
    assert set(bank.sql("SELECT status FROM v_sets").status) == {"not_used"}


def virial_bank(tmp_path, name, t, b):
    rows = "".join(f"{each:.2f},{value:.2f}\n" for each, value in zip(t, b, strict=True))
    path = tmp_path / "b.csv"
    path.write_text(f"reference: Synthetic data\ncomponents: {name}\n\nT/K,B/(cm3/mol)\n{rows}")
    with Bank(tmp_path / "bank.sqlite") as bank:
        bank.ingest(path)
        assert bank.run().errors == []
        return *stored(bank, name), bank.sql("SELECT used FROM v_points").used


def test_the_correlation_that_fits_is_chosen_despite_a_wild_point(tmp_path):
    from CoolProp.CoolProp import PropsSI

    t = np.linspace(20, 400, 16)
    b = PropsSI("Bvirial", "T", t, "Dmolar", 1e-6, "hydrogen") / CM3
    found, curve, used = virial_bank(tmp_path, "hydrogen", t, np.where(t == t[5], -900, b))
    assert found.equation in ("kreglewski", "nothnagel") and list(np.flatnonzero(used == 0)) == [5]
    assert curve(t) == pytest.approx(b, abs=3)


def test_a_lone_paper_in_the_wrong_unit_leaves_the_default(tmp_path):
    t = np.array([280.0, 300, 320, 340])
    found, _, used = virial_bank(tmp_path, "propane", t, PROPANE.correlations[0](t) * 1e3)
    assert found.source.startswith("estimate") and not used.any()
