"""ThermoML sets against their XML, read here by other means, and files that are faulty."""

import re
from collections import Counter
from functools import cache

import pytest
from pandas.testing import assert_frame_equal

from databank import Bank
from databank.errors import InputError
from databank.formats.records import Hints
from databank.formats.sources import Source, read
from tests.made_up_thermoml import as_json, tree
from tests.support import shared

# The file, the blocks of one set or of several, and the columns that they must have.
ENCODINGS = {
    "same rows": ("j.fluid.2004.10.022", "#13 + #14", "ptxy"),
    "other order": ("j.fluid.2005.08.006", "#9 + #10", "ptxy"),
    "keyed on y": ("j.fluid.2006.02.016", "#4 + #5", "ptxy"),
    "keyed on y, a row short": ("j.fluid.2008.07.004", "#3 + #4", "ptxy"),
    "repeated keys": ("j.fluid.2005.02.014", "#15 + #16", "ptxy"),
    "x and y of different components": ("j.fluid.2006.08.005", "#1 + #2", "ptxy"),
    "T as a constraint": ("j.fluid.2005.03.032", "#1 + #2", "ptxy"),
    "no join": ("j.fluid.2005.03.032", "#5", "pty"),
    "x at given T and P": ("j.fluid.2005.04.020", "#7", "ptx"),
    "T, x and y in one block": ("acs.jced.5b00770", "#5", "txy"),
    "dew points": ("j.fluid.2008.06.006", "#14 + #15", "ptxy"),
    "mass fraction": ("acs.jced.5b00116", "#4", "ptx"),
    "molality": ("j.fluid.2004.07.015", "#2", "ptx"),
    "second virial": ("j.fluid.2010.08.023", "#1", "tv"),
    "a tie line naming both components": ("acs.jced.8b00660", "#1 + #2", "ptxx"),
    "cloud points": ("je500448j", "#3", "ptx"),
    "cloud points under their vapor": ("j.fluid.2008.04.011", "#1", "tx"),
    "three phases": ("j.fluid.2005.12.032", "#2 + #1", "ptx"),
    "a consolute point called critical": ("j.fluid.2010.05.018", "#5 + #4", "ptx"),
    "infinite dilution": ("j.fluid.2009.05.005", "#1", "ptvx"),
    "a heteroazeotrope": ("j.fluid.2009.11.006", "#4 + #3", "ptx"),
    "a partial pressure": ("acs.jced.8b00735", "#1", "tvx"),
}
QUANTITIES = {"Temp": "t", "Boil": "t", "Norm": "t", "Pres": "p", "Vapo": "p"}
QUANTITIES |= dict.fromkeys(("Liqu", "Trip", "Crit"), "t")
UNITS = {
    "Mole fraction": "mole fraction",
    "Mass fraction": "mass fraction",
    "Molality, mol/kg": "mol/kg",
    "Azeotropic composition: mole fraction": "mole fraction",
    "Upper consolute composition: mole fraction": "mole fraction",
}


def content(name):
    (path,) = shared("thermoml").glob(f"*sample/{name}.xml")
    return path.read_bytes()


def reading(data, name="paper.xml"):
    return read(Source(name, data), Hints())


@cache
def cells_of(name):
    """By the place of a row: each quantity's text, its name, its compound and its uncertainty."""
    root = tree(content(name))
    names = {
        each.findtext("RegNum/nOrgNum"): each.findtext("sCommonName")
        for each in root.findall("Compound")
    }

    def meaning(element):
        paths = (".//ePropName", ".//VariableType/*", ".//ConstraintType/*")
        title = next(filter(None, map(element.findtext, paths)))
        in_gas = any(each.text == "Gas" for each in element.iter())
        quantity = (
            ("y" if in_gas else "x") if title in UNITS else QUANTITIES.get(title[:4], "value")
        )
        if quantity == "x" and any(each.text == "Liquid mixture 2" for each in element.iter()):
            quantity = "x_second"
        if title == "Pressure, kPa" and element.find("*/RegNum") is not None:
            quantity = "value"
        return quantity, title, names.get(element.findtext(".//nOrgNum"))

    places = {}
    for block in root.findall("PureOrMixtureData"):
        variables = {
            each.findtext("nVarNumber"): meaning(each) for each in block.findall("Variable")
        }
        properties = {
            each.findtext("nPropNumber"): meaning(each) for each in block.findall("Property")
        }
        for number, row in enumerate(block.findall("NumValues"), 1):
            cells = [
                (*meaning(each), each.findtext("nConstraintValue"), None)
                for each in block.findall("Constraint")
            ]
            cells += [
                (*variables[each.findtext("nVarNumber")], each.findtext("nVarValue"), None)
                for each in row.findall("VariableValue")
            ]
            cells += [
                (
                    *properties[each.findtext("nPropNumber")],
                    each.findtext("nPropValue"),
                    each.findtext(".//nCombExpandUncertValue"),
                )
                for each in row.findall("PropertyValue")
            ]
            places[f"#{block.findtext('nPureOrMixtureDataNumber')} row {number}"] = cells
    return places


def assert_as_in_the_xml(name, found):
    for row, places in enumerate(found.rows):
        cells = [cell for place in places.split(", ") for cell in cells_of(name)[place]]
        measured = set()
        for quantity, title, compound, text, expanded in cells:
            alone = quantity == "x_second" and quantity not in found.columns
            column = found.columns["x" if alone else quantity]
            value = float(column.values[row])
            if title in UNITS:
                assert column.unit == UNITS[title] or found.kind == "gamma_infinite"
                is_own = found.components[column.component - 1].names[0] == compound
                value = value if is_own else 1 - value
            else:
                assert column.unit == (title.partition(", ")[2] or "1")
            assert value == pytest.approx(float(text), rel=1e-12, abs=1e-12)
            if expanded and float(expanded) and quantity not in measured:
                measured.add(quantity)
                assert column.uncertainties[row] == float(expanded) / 2


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_each_encoding(encoding):
    name, label, columns = ENCODINGS[encoding]
    sets = [each for each in reading(content(name)).sets if each.label == label]
    assert {"".join(sorted(key[0] for key in each.columns)) for each in sets} == {columns}
    for found in sets:
        assert_as_in_the_xml(name, found)


def test_every_row_of_the_sample_is_in_one_set_or_in_a_skipped_block():
    kinds = Counter()
    for path in sorted(shared("thermoml").glob("*sample/*.xml")):
        result = reading(path.read_bytes())
        skipped = {each.label for each in result.skipped}
        taken = [place for each in result.sets for row in each.rows for place in row.split(", ")]
        assert sorted(taken) == sorted(
            place for place in cells_of(path.stem) if place.split()[0] not in skipped
        )
        for found in result.sets:
            assert_as_in_the_xml(path.stem, found)
            kinds[found.kind] += 1
    assert {"vle", "he", "psat", "liquid_density", "mixture_density", "virial"} <= set(kinds)
    assert kinds["vle"] > 20 and {"lle", "gamma_infinite", "azeotrope"} <= set(kinds)


def test_a_difference_is_not_taken_for_the_value():
    skipped = {each.label: each.category for each in reading(content("j.jct.2003.12.002")).skipped}
    assert "difference" in skipped["#1"]


def test_method_and_purity_are_kept():
    found = next(each for each in reading(content("acs.jced.5b00770")).sets if each.label == "#5")
    assert "methanol: 99.8 mol % (Gas chromatography)" in found.purity
    assert found.method


def test_json_gives_what_the_xml_gives():
    xml = content("j.fluid.2005.08.006")
    data = as_json(xml)
    assert reading(data, "paper.json") == reading(xml)
    with pytest.raises(InputError, match="cut short"):
        reading(data[:5000], "paper.json")


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: xml.decode().encode("utf-16"),
        lambda xml: b"\xef\xbb\xbf\n" + xml,
        lambda xml: re.sub(rb'xmlns="[^"]*"', b"", xml),
        lambda xml: xml.replace(b"<nVarValue>", b"<!-- checked --><nVarValue> "),
    ],
)
def test_another_spelling_of_the_same_xml(change):
    xml = content("j.fluid.2006.08.005")
    assert reading(change(xml)) == reading(xml)


def test_our_own_export_reads_back(starter, cli, tmp_path):
    assert cli("export", "--format", "thermoml", "--out", "out").code == 0
    query = (
        "SELECT citation, kind, inchikey1, inchikey2, point_no, p.t_k, p.p_pa, x1, y1, value "
        "FROM v_points p JOIN v_sets USING (set_id) JOIN v_documents USING (mrl) "
        "ORDER BY 1, 2, 3, 4, 5, round(p.t_k, 3), round(p.p_pa), x1"
    )
    with Bank(tmp_path / "again.sqlite") as again:
        again.ingest(tmp_path / "out")
        again.run("convert")
        assert_frame_equal(again.sql(query), starter.sql(query), rtol=1e-9)


def test_a_faulty_block_loses_only_itself():
    xml = content("j.fluid.2004.10.022")
    whole, result = (
        reading(xml),
        reading(re.sub(rb"(?s)(.*<nPropValue>)[^<]*", rb"\1x", xml, count=1)),
    )
    (lost,) = set(result.skipped) - set(whole.skipped)
    assert lost.label in result.warnings[0]
    untouched = [each for each in whole.sets if lost.label not in each.label]
    assert untouched and all(each in result.sets for each in untouched)


def test_a_number_that_two_compounds_share_is_not_guessed():
    xml = content("j.fluid.2004.10.022").replace(b"<nOrgNum>2<", b"<nOrgNum>1<", 1)
    result = reading(xml)
    assert any("several compounds" in each.detail for each in result.skipped)
    assert result.sets


def test_a_polymer_has_no_molar_mass():
    xml = re.sub(
        rb"<sCommonName>[^<]*",
        b"<sCommonName>poly(ethylene glycol)",
        content("acs.jced.5b00116"),
        count=1,
    )
    polymers = {c for each in reading(xml).sets for c in each.components if "poly" in c.names[0]}
    assert [(each.formula, each.inchikey) for each in polymers] == [(None, None)]


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (b"<!DOCTYPE html><html><body>404</body></html>", "HTML"),
        (b"<?xml version='1.0'?><DataReport><Citation><sAuth", "cut short"),
        (b"<?xml version='1.0'?><Error>denied</Error>", "not ThermoML"),
        (b"Too many requests", "not ThermoML"),
        (b'{"message": "not found"}', "not ThermoML"),
        (b'{"Citation":' * 5000 + b"1" + b"}" * 5000, "nested"),
        (b"", "empty"),
    ],
    ids=range(7),
)
def test_what_is_no_thermoml_is_named(data, said):
    with pytest.raises(InputError, match=said):
        reading(data)


def test_an_external_entity_is_not_read(tmp_path):
    (outside := tmp_path / "outside.txt").write_text("text from outside")
    xml = f'<!DOCTYPE DataReport [<!ENTITY e SYSTEM "{outside.as_uri()}">]>'
    xml += "<DataReport>&e;</DataReport>"
    with pytest.raises(InputError, match="entities"):
        reading(xml.encode())
