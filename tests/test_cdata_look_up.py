"""The handbook, and when the look-up takes it before the bank's own fits."""

import json
import sqlite3
from contextlib import closing

import chemicals
import numpy as np
import pytest

from databank import Bank
from databank.handbook.chemsep import SOURCE as CHEMSEP
from databank.handbook.entries import EDITION, ESTIMATES, HandbookEntry, look_up
from databank.handbook.identities import known_identity
from databank.pure.compound import Constant, Identity
from databank.pure.correlate.jumps import jumps
from databank.pure.evaluation import evaluate
from databank.records import Finding
from databank.settings.pure import CdataSettings
from tests.pure_support import error, evaluated, paper, truth
from tests.support import MERTL

T = np.linspace(300, 350, 11)
FUNCTIONS = {"dipole": "dipole_moment", "gyration_radius": "RG"}
CONSTANTS = ("Tm", "Tb", "Tc", "Pc", "Vc", "omega", *FUNCTIONS)


def source(found, t, kind="psat"):
    return found.compound.estimate(kind, np.array([float(t)])).sources[0]


def with_constants(sets, **constants):
    given = [Constant(name, *each) for name, each in constants.items()]
    return evaluate(Identity("x", "x", molar_mass=0.07811), sets, given, (), {}, CdataSettings())


def test_the_rows_read_here_are_those_that_chemicals_gives():
    listed = chemicals.critical.critical_data_Yaws.index[::150].tolist()
    for cas in ("7732-18-5", "64-17-5", "7647-14-5", "19847-12-2", "2495-37-6", *listed):
        expected = {}
        for name in CONSTANTS:
            function = FUNCTIONS.get(name, name)
            if methods := getattr(chemicals, f"{function}_methods")(cas):
                value = getattr(chemicals, function)(cas, method=methods[0])
                expected[name] = (pytest.approx(value), methods[0])
        entry = look_up(Identity(cas, cas, cas=cas))
        # ChemSep's constants have no function in `chemicals`, and tests of their own.
        found = [c for c in entry.constants if "ChemSep" not in c.source]
        for name, (value, method) in expected.items():
            listed = [(c.value, c.source.split(": ")[1]) for c in found if c.name == name]
            # Unlike `chemicals`, we put a measured value before an estimate.
            assert listed[:1] == [(value, method)] or method in ESTIMATES
        assert {c.name for c in found} <= set(expected)


def test_every_handbook_correlation_of_benzene_agrees_with_coolprop():
    entry = look_up(known_identity("benzene"))
    assert len(entry.correlations) == 13
    for each in entry.correlations:
        t = np.array([(each.t_min_k + each.t_max_k) / 2])
        assert each(t) == pytest.approx(truth(each.property, t), rel=0.01), each.source


def test_an_entry_survives_storage():
    entry = look_up(known_identity("acetone"))
    assert HandbookEntry.from_json(json.loads(json.dumps(entry.as_json()))) == entry


@pytest.mark.parametrize(
    ("name", "faulty"),
    [("pyridine", "Landolt"), ("2-octanol", "McGarry"), ("2,2,2-trifluoroethanol", "Landolt")],
)
def test_a_faulty_row_of_the_tables_is_not_used(name, faulty):
    found = evaluated([], name, handbook=True)
    assert not any(faulty in each.source for each in found.compound.correlations)
    assert any(faulty in each.text for each in found.remarks)
    tb = np.array([found.compound.constant("Tb")])
    assert found.compound.estimate("psat", tb).values == pytest.approx(101325, rel=0.1)


def test_sound_data_go_first_and_the_handbook_serves_beyond_them():
    found = evaluated([paper(no, "psat", T) for no in (1, 2, 3)], handbook=True)
    assert source(found, 320).startswith("bank: region 2")
    assert source(found, 351).startswith("handbook")
    assert not found.compound.estimate("psat", np.array([290, 351.0])).extrapolated.any()
    across = found.compound.estimate("psat", np.array([320, 400.0]), smooth=True)
    assert len(across.sources) == 1
    assert len(found.compound.estimate("psat", np.array([320, 400.0])).sources) == 2


def test_a_lone_paper_that_contradicts_a_good_handbook_loses_and_it_is_said():
    found = evaluated([paper(1, "psat", T, 1.03, u=1e-4)], handbook=True)
    assert error(found, "psat", T) < 1e-3
    assert "the handbook is preferred" in found.remarks[0].text
    assert [each.cause for each in found.of_sets if isinstance(each, Finding)] == [
        "disagrees_with_others"
    ]


def test_the_evaluator_chooses_between_the_bank_and_the_handbook():
    lone = evaluated([paper(1, "psat", T, 1.03)], handbook=True, psat_source="bank")
    assert error(lone, "psat", T) == pytest.approx(0.03, abs=2e-3)
    sound = [paper(no, "psat", T) for no in (1, 2, 3)]
    assert source(evaluated(sound, handbook=True, psat_source="handbook"), 320).startswith("hand")


def test_a_jump_to_the_handbook_is_reported_and_covered_by_the_uncertainty():
    found = evaluated([paper(1, "psat", T, 1.03)], handbook=True, psat_source="bank")
    large = [each for each in jumps(found.compound, "psat") if abs(each.jump) > 0.02]
    assert [each.t_k for each in large] == [300, 350]
    assert all(abs(each.jump) <= 2 * each.uncertainty for each in large)
    assert sum("jumps by" in each.text for each in found.remarks) == 2


def test_extrapolation_is_flagged_and_its_uncertainty_covers_its_error():
    t = np.array([280.0, 320.0, 380.0])
    estimate = with_constants([paper(1, "psat", T)]).compound.estimate("psat", t)
    assert estimate.extrapolated.tolist() == [20, 0, 30]
    assert (np.abs(estimate.values / truth("psat", t) - 1) < 2 * estimate.uncertainty).all()


@pytest.mark.parametrize("kind", ["psat", "liquid_density"])
def test_the_last_resort_is_labelled_and_within_its_uncertainty(kind):
    found = evaluated([])
    estimate = found.compound.estimate(kind, T)
    assert estimate.sources[0].startswith("estimate: corresponding states")
    assert error(found, kind, T) < estimate.uncertainty.min()
    assert np.isnan(found.compound.estimate(kind, np.array([570.0])).values).all()


def test_an_estimated_tc_that_the_data_contradict_is_dropped_but_a_measured_one_stands():
    hot = [paper(1, "psat", np.linspace(400, 540, 15))]
    guess = "handbook estimate: JOBACK"
    found = with_constants(hot, Tc=(500.0, guess), Pc=(4e6, guess))
    assert not {"Tc", "Pc"} & set(found.compound.constants)
    assert error(found, "psat", np.array([530.0])) < 2e-3
    assert with_constants(hot, Tc=(500.0, "handbook: IUPAC")).compound.constant("Tc") == 500


def test_a_boiling_point_under_vacuum_gives_way_to_the_banks_points():
    sets = [paper(1, "psat", np.linspace(320, 380, 13))]
    found = with_constants(sets, Tb=(300.0, "handbook: COMMON_CHEMISTRY"))
    assert found.compound.constant("Tb") == pytest.approx(353.22, abs=0.1)


def test_the_acentric_factor_follows_from_its_definition():
    sets = [paper(1, "psat", np.linspace(320, 450, 14))]
    found = with_constants(sets, Tc=(562.02, "handbook: HEOS"), Pc=(4906290.0, "handbook: HEOS"))
    assert found.compound.constant("omega") == pytest.approx(0.2108, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "t", "measured"),  # by papers of the ThermoML Archive
    [
        ("N,N-dimethylacetamide", 353.15, 5300),
        ("1,2-propanediamine", 293.15, 1080),
        ("2-methyl-1-butanol", 401.9, 101325),
    ],
)
def test_with_no_bank_the_uncertainty_covers_what_was_measured(name, t, measured):
    estimate = evaluated([], name, handbook=True).compound.estimate("psat", np.array([t]))
    assert abs(np.log(estimate.values[0] / measured)) < min(2 * estimate.uncertainty[0], 0.15)


def test_constants_that_the_other_tables_contradict_are_not_used():
    assert evaluated([], "2-hexanol", handbook=True).compound.constant("Tm") is None
    assert evaluated([], "phenanthrene").compound.constant("Tc") == pytest.approx(869, abs=5)


def test_chemseps_dipole_moments_are_in_debye_and_fill_gaps():
    acetone = [c for c in look_up(known_identity("acetone")).constants if c.name == "dipole"]
    assert (acetone[-1].source, acetone[-1].value) == (CHEMSEP, pytest.approx(2.88, abs=0.03))
    assert evaluated([], "sulfolane").compound.constants["dipole"].source == CHEMSEP


def test_a_kept_entry_is_renewed_by_our_edition_and_not_by_a_library(tmp_path, monkeypatch):
    def boiling_point_after(edition):
        with closing(sqlite3.connect(path)) as raw, raw:
            constants = [{"name": "Tb", "value": 350.0, "source": "handbook: CRC_ORG"}]
            kept = {"library": "old", "cas": None, "constants": constants, "correlations": []}
            raw.execute("UPDATE handbook_entries SET entry = ?", [json.dumps(kept | edition)])
            raw.execute("DELETE FROM stage_runs")
        with Bank(path) as bank:
            assert bank.run("cdata").errors == []
            return bank.sql("SELECT MAX(value) AS tb FROM v_constants WHERE constant = 'Tb'").tb[0]

    (table := tmp_path / "a.csv").write_text(MERTL)
    with Bank(path := tmp_path / "bank.sqlite") as bank:
        bank.ingest(table)
        bank.run("cdata")
    assert boiling_point_after({"edition": EDITION}) == 350
    assert boiling_point_after({}) == pytest.approx(373.124, abs=1e-3)
    monkeypatch.setattr("databank.pipelines.cdata.look_up", None)
    assert boiling_point_after({}) == pytest.approx(373.124, abs=1e-3)
