"""What a ThermoML block is taken for, on files with synthetic numbers."""

from pathlib import Path

import pytest

from databank import Bank
from databank.formats.records import Column
from databank.formats.thermoml import read_thermoml
from tests import made_up_thermoml as made
from tests.banks import rows
from tests.made_up_thermoml import BOILING, L1, L2, P, T, X, block, field, heat, one_liquid, paper

CASES = Path(__file__).with_name("thermoml_cases")


def case(number):
    (path,) = CASES.glob(f"{number}-*.xml")
    return path.read_bytes()


def only(*blocks):
    (found,) = read_thermoml(paper(*blocks)).sets
    return found


def converted(tmp_path, content, query):
    (path := tmp_path / "paper.xml").write_bytes(content)
    with Bank("sqlite://") as bank:
        bank.ingest(path)
        bank.run("convert")
        return rows(bank, query)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (case("01"), "prediction"),
        (paper(heat(method=made.PREDICTION)), "prediction"),
        (paper(heat(method="<CriticalEvaluation><SingleProp/></CriticalEvaluation>")), "critical"),
    ],
    ids=range(3),
)
def test_what_was_not_measured_is_kept_out_with_the_reason(cli, tmp_path, content, said):
    (tmp_path / "paper.xml").write_bytes(content)
    result = cli("ingest", "paper.xml")
    assert result.code == 0 and "0 new sets" in result.out
    assert said in result.out and "not a measurement" in result.out


@pytest.mark.parametrize(
    ("content", "names"),
    [
        (case("09"), {"ethanol", "water"}),
        (paper(heat(), compounds=("<sSmiles>CO</sSmiles>", "water")), {"methanol", "water"}),
        (
            paper(
                heat(), compounds=("ethanol", "<sStandardInChI>InChI=1S/H2O/h1H2</sStandardInChI>")
            ),
            {"ethanol", "water"},
        ),
    ],
    ids=range(3),
)
def test_a_compound_may_be_given_by_its_structure_alone(tmp_path, content, names):
    ((kind, *found),) = converted(tmp_path, content, "SELECT kind, name1, name2 FROM v_sets")
    assert (kind, set(found)) == ("he", names)


@pytest.mark.parametrize(
    ("method", "calculated"),
    [
        ("Model Smoothing", True),
        ("Barker's method", True),
        ("from the fitted NRTL equation", True),
        ("Chromatography", False),
        ("calculated from a density calibration", False),
    ],
)
def test_a_y_from_a_model_is_marked(method, calculated):
    assert only(*made.vle(method)).y_calculated is calculated


@pytest.mark.parametrize(("solvent", "x1"), [(2, 0.01770), (1, 1 - 0.04404)])
def test_a_molality_that_names_only_its_solvent_is_the_other_s(tmp_path, solvent, x1):
    # One mole in a kilogram: of water, 55.51 mol; of ethanol, 21.71 mol.
    molality = field("Molality, mol/kg", "1", more=f"<Solvent>{made.registered(solvent)}</Solvent>")
    content = paper(block(field(made.HE, "-0.2"), molality, field(T, "298.15")))
    assert converted(tmp_path, content, "SELECT x1 FROM v_points") == [
        (pytest.approx(x1, abs=1e-5),)
    ]


@pytest.mark.parametrize(
    ("stated", "whose"),
    [
        (made.combined(), "compiler"),
        (made.combined("Author"), "authors"),
        (
            {"cell": "<PropUncertainty><nStdUncertValue>0.01</nStdUncertValue></PropUncertainty>"},
            "authors",
        ),
    ],
)
def test_whose_uncertainty_it_is(stated, whose):
    found = only(heat(**stated))
    assert (found.uncertainty_by, found.columns["value"].uncertainties[0]) == (whose, 0.01)


def test_the_printed_zeros_come_back(tmp_path):
    content = paper(heat("-0.4 12 1.5e-05 0", cell="<nPropDigits>3</nPropDigits>"))
    stored = converted(tmp_path, content, "SELECT value FROM v_reported_points ORDER BY point_no")
    assert [each for (each,) in stored] == ["-0.400", "12.0", "1.50e-05", "0"]
    assert Column("K", ("298.15", "9780"), digits=("3", "3")).printed() == ["298.15", "9780"]


def test_a_file_that_gives_nothing_by_its_own_fault_fails(cli, tmp_path):
    (tmp_path / "faulty.xml").write_bytes(paper(heat("a b c d")))
    (tmp_path / "other.xml").write_bytes(
        paper(block(field("Viscosity, Pa*s", "1"), field(T, "300")))
    )
    faulty = cli("ingest", "faulty.xml")
    assert faulty.code == 1 and "nothing could be taken" in faulty.err and "#1" in faulty.err
    assert cli("ingest", "other.xml").code == 0


def test_a_pressure_is_partial_only_where_it_names_a_component(tmp_path):
    query = "SELECT partial_of, p.p_pa, value FROM v_points p JOIN v_sets USING (set_id) LIMIT 1"
    partial = paper(made.solubility((2, 1)))
    assert converted(tmp_path, partial, query) == [(2, None, 100_000)]
    named, end = made.registered(1).encode(), b"</VariableID><VarPhaseID><eVarPhase>Gas</eVarPhase>"
    of_the_phase = partial.replace(named + end, end + named)
    assert converted(tmp_path, of_the_phase, query) == [(None, 100_000, None)]


def test_tie_lines_join_on_temperature_whichever_component_each_names(tmp_path):
    content = paper(
        one_liquid("0.020 0.018 0.017", 1, L1),
        one_liquid("0.53 0.51 0.55", 2, L2, t="313.15 293.15 323.15", p="101.325"),
    )
    query = "SELECT round(t_k), x1, x1_second FROM v_points ORDER BY 1"
    assert converted(tmp_path, content, query) == [
        (293, 0.020, 0.49),
        (303, 0.018, None),
        (313, 0.017, 0.47),
        (323, 0.45, None),
    ]


def test_liquids_at_different_pressures_are_no_tie_line():
    found = read_thermoml(paper(one_liquid("0.02", 1, L1), one_liquid("0.5", 1, L2, p="5000"))).sets
    assert [sorted(each.columns) for each in found] == [["p", "t", "x"]] * 2


def test_an_upper_consolute_point_takes_no_lower_composition():
    def point(name, value, of=None):
        return block(field(name, value, of, L1), phases=(L1, L2, "Air at 1 atmosphere"))

    found = read_thermoml(
        paper(
            point("Upper consolute temperature, K", "400"),
            point("Lower consolute composition: mole fraction", "0.1", 1),
            point("Lower consolute temperature, K", "320"),
            point("Upper consolute composition: mole fraction", "0.2", 1),
        )
    ).sets
    pairs = {(each.columns["t"].values, each.columns["x"].values) for each in found}
    assert pairs == {(("400",), ("0.2",)), (("320",), ("0.1",))}


@pytest.mark.parametrize(("solute", "named", "x1"), [(1, 1, 0), (2, 2, 1), (2, 1, 1)])
def test_only_the_absent_solute_s_coefficient_is_taken(tmp_path, solute, named, x1):
    x = field("Mass fraction", "0 0.1" if solute == named else "1 0.9", named)
    content = paper(block(field("Activity coefficient", "5.1 3.2", solute), x, field(T, "300")))
    assert converted(tmp_path, content, "SELECT x1, value FROM v_points") == [(x1, 5.1)]


@pytest.mark.parametrize(
    ("name", "phases", "category"),
    [
        ("Henry's Law constant (mole fraction scale), kPa", BOILING, "a Henry or Ostwald constant"),
        ("Activity coefficient", BOILING, "no composition"),
        (X, ("Liquid", "Crystal"), "other phases"),
        (X, ("Liquid", "Liquid crystal of unknown type"), "other phases"),
        ("Critical temperature, K", (L1, L2, "Gas"), "another property"),
    ],
)
def test_what_only_resembles_our_kinds_is_skipped(name, phases, category):
    found = read_thermoml(paper(block(field(name, "0.5", 1), field(P, "101"), phases=phases)))
    assert (found.sets, [each.category for each in found.skipped]) == ((), [category])


def test_one_of_two_liquids_beside_a_gas_is_vle():
    given = field(X, "0.1", 1, L2), field(T, "300")
    found = only(block(field(made.BUBBLE, "50", phase=L2), *given, phases=(L2, "Gas")))
    assert (found.kind, sorted(found.columns)) == ("vle", ["p", "t", "x"])


def test_cells_are_read_by_their_numbers_and_not_by_their_places():
    def cell(number, value):
        text = f"<nVarNumber>{number}</nVarNumber><nVarValue>{value}</nVarValue>"
        return f"<VariableValue>{text}</VariableValue>"

    x, t = cell(1, 0.1), cell(2, 298.15)
    assert x + t in heat()
    assert only(heat().replace(x + t, t + x)) == only(heat())
