"""The reports of a binary and of a referee, on every kind of set. The two liquids are made up."""

import shutil
import subprocess

import numpy as np
import openpyxl
import pandas as pd
import pytest
from lxml import html

from databank import Bank
from databank.kinds import KINDS
from databank.mixture.supercritical.mixing_rules import RULES
from databank.publish import formulas
from databank.publish.figures import legend
from databank.publish.report_data import load_binary
from databank.publish.tables.appendix import appendix_table

BUTANOL_WATER = ("1-butanol", "water")
ETHANOL_WATER = ("ethanol", "water")
T = np.arange(283.15, 354, 10)
POOR, RICH, GAMMA = 0.0185 - 2e-5 * (T - 298), 0.49 - 1.3e-3 * (T - 298), 51 + 0.25 * (T - 298)


def made_up(name, components, titles, *columns):
    rows = "\n".join(",".join(f"{each:.5g}" for each in row) for row in zip(*columns, strict=True))
    keys = f"reference: {name}, made up, 2001\nyear: 2001\ncomponents: {components}"
    return f"{keys}\n{titles}\n{rows}\n"


@pytest.fixture(scope="module")
def liquids(tmp_path_factory):
    """Two papers with their components in opposite orders."""
    folder = tmp_path_factory.mktemp("liquids")
    first, second = "1-butanol(1) + water(2)", "water(1) + 1-butanol(2)"
    tables = {
        "ties": made_up("Abel", first, "T/K,x1',x1''", T, POOR, RICH),
        "turned": made_up("Baker", second, "T/K,x1',x1''", T + 1, 1 - RICH, 1 - POOR),
        "dilute": made_up("Cole", second, "T/K,gamma2inf", T, GAMMA),
        "azeotrope": made_up(
            "Dunn", f"{second}\nkind: azeotrope", "T/K,P/kPa,x1", [365.9], [101.3], [0.75]
        ),
    }
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text)
    with Bank("sqlite://") as bank:
        bank.ingest(folder)
        assert bank.run().errors == []
        yield bank


def panels(bank, system, **chosen):
    with bank._edition(system=system, **chosen) as edition:
        return {panel.name: panel for figure in edition.figures() for panel in figure.panels}


def drawn(panel, style):
    return np.hstack([(each.x, each.y) for each in panel.series if each.style == style])


def test_every_kind_and_rule_has_its_words():
    assert set(formulas.MIXING_RULES) == set(RULES)
    for kind in KINDS.values():
        assert not kind.method or (kind.error_in and bool(kind.diagram) == kind.along_t)


@pytest.mark.parametrize("order", [1, -1])
def test_other_equilibria_are_drawn_in_the_report_s_order(liquids, order):
    found, butanol = panels(liquids, BUTANOL_WATER[::order]), 1 if order == 1 else 2
    minor = found["poor" if order == 1 else "rich"]
    assert str(minor.y_label) == f"x{butanol}"
    for style in ("points", "line"):
        assert drawn(minor, style)[1] == pytest.approx(0.018, rel=0.08)
    assert drawn(found[f"dilution-{butanol}"], "points")[1] == pytest.approx(GAMMA, rel=1e-4)
    assert drawn(found["azeotropes"], "points")[1] == pytest.approx([0.25 if order == 1 else 0.75])
    labels = {str(each.label) for each in minor.series if each.style == "points"}
    assert {each.split(" (MRL")[0] for each in labels} == {"Abel 2001", "Baker 2001"}


def test_two_liquids_are_tabulated_as_measured_and_as_recommended(liquids, tmp_path):
    liquids.export(tmp_path, system=BUTANOL_WATER, min_rating="E")
    folder = tmp_path / "binary-1-butanol+water"
    values = pd.read_csv(folder / "recommended-liquids.csv").set_index("T90/K")
    assert list(values.loc[298.15, ["x1′", "x1″"]]) == pytest.approx([0.0185, 0.49], rel=0.02)
    ties = int(liquids.sql("SELECT set_id FROM v_sets WHERE file = 'ties.csv'").set_id[0])
    assert pd.read_csv(folder / f"set-{ties}.csv")["x1″"].to_numpy() == pytest.approx(RICH, 1e-4)
    assert "Heteroazeotrope" in set(pd.read_csv(folder / "key-values.csv").Quantity)


def test_a_supercritical_isotherm_ends_at_its_critical_point(starter, tmp_path):
    starter.export(tmp_path, system=("ethylene", "propylene"), min_rating="E")
    (folder,) = tmp_path.glob("binary-*")
    assert "Critical point" in set(pd.read_csv(folder / "key-values.csv").Quantity)
    assert "k12" in set(pd.read_csv(folder / "eos-constants.csv").Constant)
    warm = starter.sql("SELECT set_id FROM v_sets WHERE file LIKE 'bae%20.14%'").set_id[0]
    points = pd.read_csv(folder / f"set-{warm}.csv")
    assert "γ1" not in points
    np.testing.assert_allclose(points["Pcalc/kPa"], points["P/kPa"], rtol=0.05)


def test_the_answer_comes_first_at_conditions_that_people_use(starter):
    with starter._edition(system=ETHANOL_WATER) as edition:
        (report,) = edition.reports(lambda *_: None)
    tables = {each.name: each for each in report.tables}
    assert list(tables)[:3] == ["key-values", "best-sets", "recommended-isobar-1"]
    assert "101.325\N{NO-BREAK SPACE}kPa" in str(tables["recommended-isobar-1"].caption)
    assert str(tables["recommended-ve"].columns[1].title).split() == [
        "298.15",
        "K,",
        "101.325",
        "kPa",
    ]
    azeotrope = next(str(row[2]) for row in tables["key-values"].rows if row[0] == "Azeotrope")
    x1, t = (float(each.split()[0]) for each in azeotrope.split(" = ")[1:])
    # Ethanol and water boil together at 78.15 °C, with 95.6 % of ethanol by mass.
    assert (x1, t) == (pytest.approx(0.894, abs=0.025), pytest.approx(351.3, abs=0.3))
    # Brandt et al. measured here, and programs find the column by this title.
    (measured,) = [c for c in tables["recommended-he"].columns if "1820" in str(c.title)]
    assert not measured.in_print
    assert not [name for name in tables if name.startswith("set-")]
    assert [each for each in report.supplement.tables if each.name.startswith("set-")]


def test_many_papers_are_grouped_by_their_rating(starter, monkeypatch):
    monkeypatch.setattr(legend, "MOST_PAPERS", 2)
    letters = dict(starter.sets(system=ETHANOL_WATER)[["set_id", "rating"]].to_numpy())
    points = [s for s in panels(starter, ETHANOL_WATER, kind="vle")["values"].series if s.set_id]
    assert points and all(each.label.startswith(f"rated {letters[each.set_id]}") for each in points)


def test_a_workbook_heads_each_uncertainty_with_its_quantity(starter, tmp_path):
    starter.export(tmp_path, format="xlsx", system=("benzene", "cyclohexane"))
    book = openpyxl.load_workbook(tmp_path / "binary-benzene+cyclohexane.xlsx")
    titles = [cell.value for cell in book["recommended-isotherm-1"][2]]
    assert titles[1:5] == ["P/kPa", "u(P)/kPa", "y1", "u(y1)"]
    assert len(set(titles)) == len(titles)


def test_authors_are_not_blamed_for_what_thermoml_cannot_hold(mertl, tmp_path):
    def missed(source):
        with Bank("sqlite://") as bank:
            bank.ingest(source)
            bank.run()
            with bank._edition(system=ETHANOL_WATER) as edition:
                subject = load_binary(edition.connection, edition.chosen, edition.chosen.subject)
            written = bank.export(tmp_path / source.stem, format="thermoml")
        rows = appendix_table(subject.sets[0]).rows
        return {row[0].split()[0] for row in rows if row[1] == "missed"}, written[0]

    of_table, as_thermoml = missed(mertl)
    assert {"State", "Describe"} <= of_table
    assert not {"State", "Describe", "Measure"} & missed(as_thermoml)[0]


def test_the_referee_s_report_holds_a_table_against_the_literature(starter, tmp_path):
    """A real isobar of the starter library, under another name and 1 K too warm."""
    points = starter.sql("SELECT * FROM v_points JOIN v_sets USING (set_id) WHERE file LIKE 'lai%'")
    rows = points.loc[:, ~points.columns.duplicated()]
    table = tmp_path / "warm.csv"
    held = "ethanol(1) + water(2)\nP: 101.3 kPa"
    table.write_text(made_up("Eden", held, "T/K,x1,y1", rows.t_k + 1, rows.x1, rows.y1))
    checked = starter.check(table)
    checked.report(tmp_path / "report.html")
    page = html.parse(tmp_path / "report.html").getroot()
    assert "Measured before" in page.text_content() and "Kamihama" in page.text_content()
    assert page.xpath("//figure[starts-with(@id, 'figure-literature')]")
    differences = page.xpath("//*[starts-with(@id, 'end-points')]//tbody/tr/td[5]/text()")
    # Near 360 K, one kelvin is 3.6 to 4 % of these vapor pressures.
    assert [float(each.replace("−", "-")) for each in differences] == pytest.approx(
        [-3.8] * 2, abs=1
    )
    if shutil.which("pdfinfo"):
        checked.report(tmp_path / "report.pdf")
        about = subprocess.check_output(["pdfinfo", tmp_path / "report.pdf"], text=True)
        assert int(about.split("Pages:")[1].split()[0]) <= 3
