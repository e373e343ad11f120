import pytest
import thermoml_io
from lxml import etree

from databank import Bank
from tests import made_up_thermoml as made
from tests.support import MERTL, SEED, shared

POINTS = """
    SELECT set_id, year, doi, kind, inchikey1, inchikey2, y_calculated, variety, partial_of,
           x1_second, uncertainty_by,
           p.t_k, p.p_pa, x1, y1, value, u_t_k, u_p_pa, u_x1, u_y1, u_value
    FROM v_sets JOIN v_points p USING (set_id) ORDER BY set_id, point_no"""


def converted(*sources):
    bank = Bank("sqlite://")
    bank.ingest(*sources)
    bank.run("convert")
    return bank


def sets_of(bank):
    """Each set's points to seven digits, without its number."""
    points = bank.sql(POINTS).map(lambda v: f"{v:.7g}" if isinstance(v, float) else str(v))
    return sorted(
        rows.drop(columns="set_id").values.tolist() for _, rows in points.groupby("set_id")
    )


@pytest.mark.parametrize("source", ["starter", "sample", "other-sample"])
def test_thermoml_is_valid_and_comes_back_the_same(tmp_path, source):
    schema = etree.XMLSchema(etree.parse(shared("thermoml/ThermoML.xsd")))
    with converted(SEED if source == "starter" else shared(f"thermoml/{source}")) as bank:
        paths = bank.export(tmp_path, format="thermoml")
        before = sets_of(bank)
    for path in paths:
        schema.assertValid(etree.parse(path))
    read = [each for path in paths for each in thermoml_io.parse_thermoml(path).datasets]
    assert sorted(len(each.points) for each in read) == sorted(map(len, before))
    with converted(tmp_path) as again:
        assert sets_of(again) == before


def test_a_stated_scale_and_a_correction_come_back(mertl, tmp_path):
    mertl.write_text(f"temperature scale: IPTS-48\n{MERTL}")
    with converted(mertl) as bank:
        bank.correct(1, {"y": "0.473"}, point=1, why="a test")
        bank.run("convert")
        with converted(*bank.export(tmp_path / "out", format="thermoml")) as again:
            assert sets_of(again) == sets_of(bank)
            assert again.sql(POINTS).y1[0] == 0.473


def exported(tmp_path, source):
    with converted(source) as bank:
        (path,) = bank.export(tmp_path / "out", format="thermoml")
    etree.XMLSchema(etree.parse(shared("thermoml/ThermoML.xsd"))).assertValid(etree.parse(path))
    return made.tree(path.read_bytes())


def test_purity_solvent_digits_and_the_compiler_s_uncertainty_are_kept(tmp_path):
    sample = (
        "<sCommonName>water</sCommonName><sFormulaMolec>H2O</sFormulaMolec><Sample><nSampleNm>1"
        "</nSampleNm><purity><nPurityMass>99.90</nPurityMass><sAnalMeth>GC</sAnalMeth></purity></Sample>"
    )
    stated = made.combined()
    stated["cell"] += "<nPropDigits>4</nPropDigits>"
    molality = made.field("Molality, mol/kg", "1 2", 1)
    heat = made.block(
        made.field(made.HE, "-0.5 -0.75", **stated), molality, made.field(made.T, "300")
    )
    (path := tmp_path / "paper.xml").write_bytes(made.paper(heat, compounds=("ethanol", sample)))

    root = exported(tmp_path, path)
    compounds = {each.findtext("sCommonName"): each for each in root.findall("Compound")}
    assert compounds["water"].findtext(".//nPurityMass") == "99.90"
    assert compounds["water"].findtext(".//sAnalMeth") == "GC"
    assert compounds["ethanol"].find(".//purity") is None
    assert root.findtext(".//Solvent//nOrgNum") == compounds["water"].findtext(".//nOrgNum")
    assert root.findtext(".//sCombUncertEvaluator") == "Data file compiler"
    assert root.findtext(".//nCombExpandUncertValue") == "0.02"
    assert root.find(".//PropUncertainty") is None
    assert [each.text for each in root.iter("nPropDigits")] == ["4", "4"]


def test_a_table_s_words_on_purity_come_back(mertl, tmp_path):
    mertl.write_text(f"purity: both distilled twice\n{MERTL}")
    exported(tmp_path, mertl)
    with converted(tmp_path / "out") as again:
        assert again.sql("SELECT purity FROM v_sets").purity[0] == "both distilled twice"
