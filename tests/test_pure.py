"""`databank pure`, `Bank.pure`, and what a decision on a compound redoes."""

import json

import numpy as np
import pint
import pytest

from tests.pure_support import truth

UNITS = pint.UnitRegistry()


def test_the_starter_library_gives_acetone_from_its_own_papers(cli, starter):
    result = cli("pure", "acetone", "--T", "320K", "--json")
    found = result.json
    assert (result.code, result.err) == (0, "")
    assert found["psat_pa"] == pytest.approx(truth("psat", [320], "acetone")[0], rel=5e-3)
    expected = truth("liquid_density", [320], "acetone")[0]
    assert found["density_kg_m3"] == pytest.approx(expected, rel=2e-3)
    assert found["b_m3_mol"] < 0
    assert found["psat_source"].startswith("bank")
    assert found["density_source"].startswith("bank")
    assert "bank: region 2" in cli("pure", "67-64-1", "--T", "46.85 degC").out


def test_above_tc_there_is_a_reason_and_no_value(cli, starter):
    found = cli("pure", "acetone", "--T", "600K", "--json").json
    assert (found["psat_pa"], found["density_kg_m3"], found["psat_source"]) == (None, None, None)
    assert "above the critical temperature" in found["psat_reason"]
    assert found["b_m3_mol"] < 0


def test_extrapolation_is_flagged(cli, starter):
    result = cli("pure", "benzene", "--T", "250K", "--json")
    assert result.json["psat_extrapolated"] is True
    assert "extrapolated" in result.json["psat_source"]
    assert "extrapolated" in result.err
    assert "supercooled" in result.err


def test_with_no_bank_the_handbook_answers_and_no_file_is_made(cli, tmp_path):
    result = cli("pure", "benzene", "--T", "350K", "--json")
    assert result.json["psat_pa"] == pytest.approx(91672, rel=1e-3)
    assert "there is no bank" in result.err
    assert not list(tmp_path.iterdir())
    assert cli("pure", "benzene", "--T", "350K", "--db", "misspelt.sqlite").code == 1


def test_a_compound_that_the_bank_lacks_comes_from_the_handbook(cli, starter):
    result = cli("pure", "toluene", "--T", "350K", "--json")
    assert result.json["psat_source"].startswith("handbook")
    assert "no data on toluene" in result.err


@pytest.mark.parametrize(
    ("name", "t"), [("acetonne", "300K"), ("acetone", "300"), ("acetone", "-5K")]
)
def test_bad_input_is_refused(cli, starter, name, t):
    result = cli("pure", name, "--T", t)
    assert (result.code, result.out) == (1, "")
    assert result.err.startswith("error")


def test_python_takes_arrays_in_any_unit(starter):
    table = starter.pure("acetone", UNITS.Quantity(np.array([47.0, 150.0, 300.0]), "degC"))
    assert table.psat_pa[:2].tolist() == pytest.approx(
        truth("psat", table.t_k[:2], "acetone"), rel=0.01
    )
    assert [text.split(":")[0] for text in table.psat_source[:2]] == ["bank", "handbook"]
    assert np.isnan(table.psat_pa[2])
    assert "critical" in table.psat_reason[2]


def test_a_decision_redoes_exactly_its_compound_and_that_compounds_binaries(cli, starter):
    binaries = starter.sql(
        "SELECT DISTINCT system_id FROM v_sets "
        "WHERE name2 IS NOT NULL AND 'acetone' IN (name1, name2)"
    )
    sets = starter.sql("SELECT set_id, mrl FROM v_sets WHERE kind = 'psat' AND name1 = 'acetone'")
    query = "SELECT * FROM v_cdata ORDER BY inchikey, property, rank"
    before = starter.sql(query)

    starter.exclude(int(sets.set_id[0]), why="a trial")
    assert "out of date" in cli("pure", "acetone", "--T", "320K").err
    redone = starter.run().redone
    assert (redone.pop("convert"), redone.pop("cdata")) == (1, 1)
    assert set(redone.values()) == {len(binaries)} != {0}
    after = starter.sql(query)
    fit = after.query("name == 'acetone' and property == 'psat' and region == 2").iloc[0]
    assert (json.loads(fit.used_mrl), json.loads(fit.not_used_mrl)) == (
        [sets.mrl[1]],
        [sets.mrl[0]],
    )

    starter.restore(int(sets.set_id[0]), why="the trial is over")
    starter.run()
    assert starter.sql(query).equals(before)


def test_overrides_of_a_constant_and_an_equation_take_effect(cli, starter):
    starter.override({"Tc": 509.5, "psat_equation_2": "riedel"}, compound="acetone", why="a trial")
    redone = starter.run().redone
    assert (redone["convert"], redone["cdata"]) == (0, 1)
    found = cli("pure", "acetone", "--T", "320K", "--json").json
    assert found["constants"]["Tc"] == {"value": 509.5, "source": "the evaluator"}
    assert found["psat_equation"] == "riedel"
