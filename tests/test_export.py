import csv
import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from lxml import html
from scipy.special import eval_legendre

import databank
from databank import Bank
from databank.ge_models import MODELS
from databank.mixture.mdata.terms import FACTORS
from databank.publish import export, formulas
from databank.publish.rounding import as_uncertainty, to_uncertainty
from databank.publish.writers import workbook
from databank.pure.equations.registry import EQUATIONS

ETHANOL_WATER = ("ethanol", "water")
FOLDER = "binary-ethanol+water"


def table(path):
    return pd.read_csv(path, dtype=str)


def words(folder):
    with (folder / "about.csv").open(encoding="utf-8") as file:
        return "\n".join(" ".join(row) for row in csv.reader(file))


@pytest.fixture(scope="module")
def exported(starter_file, tmp_path_factory):
    """The whole starter bank as CSV."""
    out = tmp_path_factory.mktemp("exported")
    with Bank(starter_file) as bank:
        bank.export(out)
    return out


@pytest.fixture
def one_set(mertl):
    with Bank("sqlite://") as bank:
        bank.ingest(mertl)
        bank.run()
        yield bank


@pytest.mark.parametrize(
    ("value", "uncertainty", "printed"),
    [
        (10.05762, 0.027, ("10.058", "0.027")),  # JCGM 100:2008, 7.2.6
        (1234.5, 120.0, ("1230", "120")),
        (1.23456, 0.0996, ("1.23", "0.10")),
        (-0.0004, 0.12, ("0.00", "0.12")),
        (1.23456e-7, 2.1e-10, ("1.2346e-07", "2.1e-10")),
    ],
)
def test_a_value_ends_at_the_last_digit_of_its_uncertainty(value, uncertainty, printed):
    assert (str(to_uncertainty(value, uncertainty)), str(as_uncertainty(uncertainty))) == printed


def test_every_equation_has_a_printed_form():
    assert set(formulas.PURE) == set(EQUATIONS)
    assert set(formulas.GE_MODELS) == set(MODELS)
    assert set(formulas.MDATA_FACTORS) == set(FACTORS)


def test_flat_tables_are_the_views(exported, starter):
    for name, order in (("sets", "set_id"), ("points", "set_id, point_no")):
        view = starter.sql(f"SELECT * FROM v_{name} ORDER BY {order}").select_dtypes("number")
        flat = pd.read_csv(exported / f"{name}.csv")
        np.testing.assert_allclose(flat[view.columns], view, rtol=1e-11)


def test_the_summary_lists_every_set_with_its_letter(exported, starter):
    listed = pd.concat([table(exported / FOLDER / f"{n}-sets.csv") for n in ("vle", "other")])
    sets = starter.sets(system=ETHANOL_WATER)
    assert dict(zip(listed["Set"].astype(int), listed["Rating"], strict=True)) == dict(
        zip(sets.set_id, sets.rating, strict=True)
    )
    assert set(table(exported / FOLDER / "bibliography.csv").MRL.astype(int)) == set(sets.mrl)
    for text in ("ethanol(1) + water(2)", "64-17-5", "7732-18-5", "ITS-90"):
        assert text in words(exported / FOLDER)


@pytest.mark.parametrize("order", [1, -1])
def test_the_printed_constants_give_the_printed_ge(starter, tmp_path, order):
    starter.export(tmp_path, system=ETHANOL_WATER[::order], kind="vle")
    said = words(tmp_path / FOLDER)
    t0 = float(re.search(r"T0 = ([\d.]+) K", said)[1])
    t, dt = 303.15, 303.15 - t0
    assert "at T90 = 303.15" in said
    factors = {"g": t / t0, "h": 1 - t / t0, "c": dt - t * np.log(t / t0)}
    factors["d"] = t * t0 * np.log(t / t0) - (t**2 - t0**2) / 2
    values = pd.read_csv(tmp_path / FOLDER / "recommended-isotherm-1.csv")
    x1, constants = values.x1, pd.read_csv(tmp_path / FOLDER / "constants.csv")
    ge = sum(
        x1 * (1 - x1) * c.Value * factors.get(c.Constant[0], 0) * eval_legendre(c.k, 2 * x1 - 1)
        for c in constants.itertuples()
    )
    np.testing.assert_allclose(values["GE/(J/mol)"], ge, atol=0.7)
    # Pemberton and Mash measured 10.467 to 10.473 kPa near pure ethanol; water boils at 4.247.
    ends = values["P/kPa"].to_numpy()[[0, -1]]
    np.testing.assert_allclose(ends, [4.247, 10.47][::order], rtol=0.005)


def test_measured_digits_survive_a_change_of_unit(one_set, tmp_path):
    one_set.export(tmp_path / "si", min_rating="E")
    si = table(tmp_path / "si" / FOLDER / "set-1.csv")
    assert (si["P/kPa"][1], si["x1"][8]) == ("53.20", "0.680")
    assert {"Pcalc/kPa", "y1,calc", "γ1", "γ2", "GE/(J/mol)"} <= set(si.columns)

    one_set.export(tmp_path / "cgs", min_rating="E", units="cgs")
    cgs = table(tmp_path / "cgs" / FOLDER / "set-1.csv")
    assert (cgs["P/kPa rep"][1], cgs["P/mmHg"][1]) == ("53.20", "399.03")
    in_joules = cgs["GE/(cal/mol)"].astype(float) * 4.184
    np.testing.assert_allclose(in_joules, si["GE/(J/mol)"].astype(float), atol=3)


@pytest.mark.parametrize(
    ("scale", "title", "t"), [("IPTS-68", "T68/K", "343.15"), ("ITS-90", "T90/K", "343.13")]
)
def test_the_scale_is_chosen_and_stated(one_set, tmp_path, scale, title, t):
    one_set.export(tmp_path, scale=scale)  # measured at 70 °C in 1972, where T68 − T90 = 0.018 K
    assert table(tmp_path / FOLDER / "vle-sets.csv")[title][0] == t
    assert f"Temperatures are on {scale}" in words(tmp_path / FOLDER)


def test_filters_reach_the_flat_tables_and_the_bibliography(starter, tmp_path):
    chosen = {"compound": "methanol", "kind": "vle", "min_rating": "B"}
    wanted = starter.sets(**chosen)
    assert 0 < len(wanted) < len(starter.sets(compound="methanol"))
    starter.export(tmp_path, **chosen)
    for name in ("sets", "points", "tests"):
        assert set(pd.read_csv(tmp_path / f"{name}.csv").set_id) == set(wanted.set_id)
    assert set(pd.read_csv(tmp_path / "index/document-list.csv").MRL) == set(wanted.mrl)
    (bib,) = starter.export(tmp_path, format="bibtex", **chosen)
    assert set(map(int, re.findall(r"@\w+\{MRL(\d+),", bib.read_text()))) == set(wanted.mrl)


def test_a_compound_has_its_used_sets_and_recommended_values(exported, starter):
    folder = exported / "compound-acetone"
    sets = starter.sql("SELECT * FROM v_sets WHERE name1 = 'acetone' AND status = 'used'")
    assert set(pd.read_csv(folder / "used.csv").Set) == set(sets.set_id)
    values = pd.read_csv(folder / "recommended.csv").set_index("T90/K")
    # Acetone boils at 329.2 K.
    assert values["Psat/kPa"][320] < 101.325 < values["Psat/kPa"][340]


def test_a_workbook_holds_numbers_that_show_their_digits(one_set, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 10)
    one_set.export(tmp_path, format="xlsx", min_rating="E")
    book = openpyxl.load_workbook(tmp_path / f"{FOLDER}.xlsx")
    titles = [cell.value for cell in book["set-1"][2]]
    cell = book["set-1"][4][titles.index("P/kPa")]
    assert (cell.value, cell.number_format) == (53.2, "0.00")
    flat = pd.read_excel(tmp_path / "tables.xlsx", sheet_name=["points", "points 2"])
    assert list(pd.concat(flat).point_no) == list(range(1, 14))


def test_a_large_bank_gets_the_index_and_the_flat_tables(cli, starter, monkeypatch):
    monkeypatch.setattr(export, "MOST_SETS_REPORTED", 5)
    result = cli("export", "--out", "all")
    assert "--system" in result.err
    assert [each.name for each in Path("all").iterdir() if each.is_dir()] == ["index"]
    assert len(table("all/sets.csv")) == len(starter.sets())


@pytest.mark.parametrize("form", ["csv", "html", "latex", "bibtex", "thermoml"])
def test_an_export_names_its_origin_and_says_when_it_is_stale(mertl, tmp_path, form):
    settings = tmp_path / "settings.toml"
    settings.write_text('[vapor]\nmodel = "raoult"')

    def text(folder):
        paths = bank.export(tmp_path / folder, format=form)
        return "".join(each.read_text("utf-8") for each in paths if each.suffix != ".pdf")

    with Bank("sqlite://") as bank:
        bank.ingest(mertl)
        assert "STALE" in text("before")
        bank.run(settings=settings)
        after = text("after")
        assert "STALE" not in after
        for fact in (databank.__version__, bank.status().fingerprint, "vapor.model = "):
            assert fact in after


@pytest.mark.parametrize(
    ("arguments", "code", "cause"),
    [
        (("--format", "docx"), 2, "no export format"),
        (("--scale", "IPTS-48"), 2, "ITS-90 or IPTS-68"),
        (("--units", "furlong"), 2, "'furlong' is no unit"),
        (("--min-rating", "F"), 2, "no rating"),
        (("--system", "water", "benzene"), 1, "no data on water + benzene"),
    ],
)
def test_a_wrong_choice_is_named_and_writes_nothing(cli, starter, arguments, code, cause):
    result = cli("export", "--out", "out", *arguments)
    assert (result.code, cause in result.err, Path("out").exists()) == (code, True, False)


def test_the_referee_s_report_names_what_the_data_miss(cli, mertl):
    def standing():
        assert cli("check", mertl, "--report", "report.html").code == 0
        page = html.fromstring(Path("report.html").read_bytes())
        assert "STALE" not in page.text_content()
        assert page.xpath("//img") and page.xpath("//*[@id='tests-1']")
        rows = page.xpath("//*[@id='recommendations-1']//tbody/tr")
        return {row[0].text_content(): row[1].text_content() for row in rows}

    scale, isothermal = "State the temperature scale.", "Prefer isothermal to isobaric VLE."
    before = standing()
    assert (before[scale], before[isothermal]) == ("missed", "met")
    mertl.write_text("temperature scale: IPTS-68\n" + mertl.read_text())
    assert standing()[scale] == "met"


def test_the_demo_leaves_reports_and_says_where(cli):
    result = cli("demo", "--out", "here")
    assert result.code == 0
    for made in (f"html/{FOLDER}.html", f"pdf/{FOLDER}.pdf", "tables"):
        assert f"here/{made}" in result.out
    assert Path(f"here/pdf/{FOLDER}.pdf").read_bytes().startswith(b"%PDF")
    index = html.fromstring(Path("here/html/index.html").read_bytes())
    links = [each for each in index.xpath("//a/@href") if not each.startswith("#")]
    assert links and all(Path("here/html", each.replace("%2B", "+")).exists() for each in links)
    report = html.fromstring(Path(f"here/html/{FOLDER}.html").read_bytes())
    assert {each[:5] for each in report.xpath("//@src")} == {"data:"}
