import pytest
import thermoml_io
from lxml import etree

from databank import Bank
from tests.support import MERTL, SEED, shared

POINTS = """
    SELECT set_id, year, doi, kind, inchikey1, inchikey2, y_calculated,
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


@pytest.mark.parametrize("source", ["starter", "archive"])
def test_thermoml_is_valid_and_comes_back_the_same(tmp_path, source):
    schema = etree.XMLSchema(etree.parse(shared("thermoml/ThermoML.xsd")))
    with converted(SEED if source == "starter" else shared("thermoml/sample")) as bank:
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
