"""Tables as people save them. The isotherm is Mertl's (1972); the rest is synthetic."""

import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from databank.errors import InputError
from databank.formats.records import VALUE_DIMENSION, Hints
from databank.formats.sources import Source, read
from databank.quantities.units import unit
from tests.support import MERTL, shared

X, Y, P = [0.062, 0.095, 0.131, 0.194], [0.374, 0.439, 0.482, 0.524], [48.33, 53.2, 56.53, 60.12]
NAMES = "components: ethanol(1) + water(2)\n"
HEAD = NAMES + "T: 70 degC\n"
PAIR = ("ethanol", "water")


def body(pattern, *, comma=False):
    rows = [
        pattern.format(x=x, y=y, p=p, x2=1 - x, xc=100 * x, yc=100 * y, pa=1000 * p)
        for x, y, p in zip(X, Y, P, strict=True)
    ]
    return "".join(f"{row.replace('.', ',') if comma else row}\n" for row in rows)


TABLE = "x1,y1,P/kPa\n" + body("{x},{y},{p}")
ROWS = body("{x},{y},{p}")


def reading(content, **hints):
    return read(
        Source("table.csv", content.encode() if isinstance(content, str) else content),
        Hints(**hints),
    )


def si(found, name):
    column = found.columns[name]
    dimensions = {"t": "temperature", "p": "pressure", "value": VALUE_DIMENSION.get(found.kind)}
    values = unit(column.unit, dimensions.get(name, "composition")).to_si(column.numbers())
    return 1 - values if column.component == 2 else values


def assert_isotherm(result):
    (found,) = result.sets
    assert found.kind == "vle"
    assert tuple(each.names[0].lower() for each in found.components) == PAIR
    for name, expected in {"x": X, "y": Y, "p": 1000 * np.array(P), "t": [343.15] * 4}.items():
        assert si(found, name) == pytest.approx(expected)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


TITLES = [
    "x_1,y_1,p [kPa]",
    "X1,Y1,P (kPa)",
    "x₁,y₁,p / kPa",
    "x(1),y(1),Pressure in kPa",
    "x ethanol,y ethanol,P_kPa",
    "x(EtOH),y_EtOH,p_kpa",
    "$x_1$,$y_{1}$,$p$/kPa",
    "x1 (ethanol),y1 (ethanol),P/kPa",
    "x1 (exp),y1exp,Pexp/kPa",
    "x1 [-],y1 [mol/mol],Total pressure (kPa)",
    'Liquid mole fraction ethanol,Mole fraction of ethanol in vapor,"Pressure, kPa"',
    "x1ᵃ,y1,P/kPaᵇ",
    "x1,y1,P/(10^3 Pa)",
    "x1,y1,10⁻³ P/Pa",
    "x1,y1,P\n,,kPa",
    "x1,y1,P\n[-],[-],[kPa]",
    "mole fraction,,P/kPa\nx1,y1,",
    "# x1,y1,P/kPa",
    '"x1","y1","P\n(kPa)"',
]
HEADERS = [
    NAMES + "T: 70 °C (343.15 K)\n",
    "System,ethanol,water\nTemperature,70,°C\n",
    "# components: water (2) + ethanol (1)\n# t = 70 °C\n",
    "Component 1: ethanol\nComponent 2: water\nT/K: 343.15\n",
    "mixture: ethanol-water\nT (°C),70\n",
    "components: ethanol, water,,,checked\nT: 158 °F,,see the log\n",
    "components = {ethanol (1) + water (2)}\nT = (343.15 ± 0.01) K\n",
    "Table 3. VLE data for ethanol (1) + water (2) at T = 343.15 K\n\n",
    ",,\nRun 12, second day\n\n" + HEAD + ",,\n",
    "components: (1) ethanol (2) water\ntemperature: 70 deg C\n",
]
WHOLE = {
    "semicolons": HEAD + "x1;y1;P/kPa\n" + body("{x};{y};{p}", comma=True),
    "declared separator": "sep=;\n" + HEAD + "x1;y1;P/kPa\n" + body("{x};{y};{p}"),
    "quoted commas": HEAD
    + "x1,y1,P/kPa\n"
    + body('"{x}"|"{y}"|"{p}"', comma=True).replace("|", ","),
    "tabs and thousands": HEAD + "x1\ty1\tP/Pa\n" + body("{x}\t{y}\t{pa:,.0f}.0"),
    "single spaces": HEAD + "x ethanol y ethanol P (kPa)\n" + body("{x} {y} {p}", comma=True),
    "spaces and units": HEAD + "x1   y1   P\n          kPa\n" + body("{x}  {y}  {p} ± 0.02"),
    "markdown": HEAD + "| x1 | y1 | P/kPa |\n|---|---|---|\n" + body("| {x} | {y} | {p} |"),
    "latex": HEAD + "$x_1$ & $y_1$ & $P$/kPa \\\\\n\\hline\n" + body("{x} & {y} & {p} \\\\"),
    "per cent": HEAD + "x1/mol%,y1 (mol-%),P/kPa\n" + body("{xc:.1f},{yc:.1f},{p}"),
    "units in cells": HEAD + "x1,y1,P\n" + body("{xc:.1f}%,{yc:.1f} %,{p} kPa"),
    "second component": HEAD + "x water,y1,P/kPa\n" + body("{x2:.3f},{y},{p}"),
    "both components": HEAD + "x1,x2,y1,P/kPa\n" + body("{x},{x2:.3f},{y},{p}"),
    "calculated columns": HEAD
    + "No.,x1,y1 calc,y1,P calc/kPa,P/kPa,γ1\n"
    + body("1,{x},0.5,{y},50,{p},2.1"),
    "calculated storey": HEAD
    + ",Experimental,,Calculated,\nx1,y1,P/kPa,y1,P/kPa\n"
    + body("{x},{y},{p},0.5,50"),
    "footnote marks": HEAD + "x1,y1,P/kPa\n" + body("{x}*,{y}ᵃ,{p}(3)") + "* see the text, p. 12\n",
    "powers": HEAD + "10² x1,y1,P/Pa\n" + body("{xc:.1f},{y},{p}×10³"),
    "blank rows and a mean": HEAD
    + "x1,y1,P/kPa\n\n"
    + body("{x},{y},{p}\n,,")
    + "mean,0.45,54.5\n",
    "constants below": HEAD + TABLE + "\nA,B,C\n8.1,1592.9,226.2\n",
    "keys below": TABLE + "\n" + HEAD,
    "keys beside": "x1,y1,P/kPa,,components,ethanol + water\n"
    + ROWS.replace("48.33", "48.33,,T,70 degC"),
    "titles repeated": HEAD + TABLE.replace("0.131", "x1,y1,P/kPa\n0.131"),
    "folded": HEAD
    + "x1,y1,P/kPa,,x1,y1,P/kPa\n0.062,0.374,48.33,,0.131,0.482,56.53\n"
    + "0.095,0.439,53.2,,0.194,0.524,60.12\n",
    "on its side": HEAD
    + "".join(
        f"{title},{','.join(map(str, row))}\n"
        for title, row in (("x1", X), ("y1", Y), ("P/kPa", P))
    ),
    "T printed once": NAMES + "t/°C,x1,y1,P/kPa\n70" + body(",{x},{y},{p}"),
    "view names": "name1,name2,t_k,p_pa,x1,y1\n" + body("ethanol,water,343.15,{pa},{x},{y}"),
    "guarded cells": HEAD + "x1,y1,P/kPa\n" + body("'{x},'{y},'+{p}"),
    "names typed two ways": "system,T/K,x1,y1,P/kPa\n"
    + body("ethanol + water,343.15,{x},{y},{p}").replace("ethanol + ", "Ethanol\xa0+", 1),
    "old line ends": (HEAD + TABLE).replace("\n", "\r"),
    "one quoted cell a line": "".join(f'"{line}"\n' for line in (HEAD + TABLE).splitlines()),
}


@pytest.mark.parametrize("titles", TITLES)
def test_titles(titles):
    assert_isotherm(reading(f"{HEAD}{titles}\n{ROWS}"))


@pytest.mark.parametrize("header", HEADERS)
def test_headers(header):
    assert_isotherm(reading(header + TABLE))


@pytest.mark.parametrize("name", WHOLE)
def test_layouts(name):
    assert_isotherm(reading(WHOLE[name]))


@pytest.mark.parametrize(
    "encoding",
    ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman", "cp932"],
)
def test_encodings(encoding):
    assert_isotherm(reading(f"{NAMES}T: 70 °C\n{TABLE}".encode(encoding)))


@pytest.mark.parametrize(
    ("text", "hints", "said"),
    [
        (NAMES + TABLE, {}, "no temperature.*--T"),
        (NAMES + "x1,y1,T/K\n" + ROWS, {}, "no pressure.*--P"),
        ("T: 70 degC\n" + TABLE, {}, "--components"),
        (NAMES + "T: 70\n" + TABLE, {}, "row 2.*a unit"),
        (HEAD + "x1,y1,P\n" + ROWS, {}, "row 3, column 3.*no unit"),
        (HEAD + "x1,y1,P/psig\n" + ROWS, {}, "gauge"),
        (HEAD + "x1,y1,P/__import__('os')\n" + ROWS, {}, "not a known unit"),
        (HEAD + TABLE.replace("53.2", "5e.2"), {}, "row 5, column 3.*not a number"),
        (HEAD + TABLE.replace("0.095", "O.095"), {}, "row 5, column 1.*not a number"),
        (HEAD + TABLE.replace("53.2", "53.2 mmHg"), {}, "row 5.*one unit"),
        (HEAD + TABLE.replace("53.2", "53,2"), {}, "row 5 has 4 cells"),
        (HEAD + "x1,y1,P/kPa\n" + body("{xc},{yc},{p}"), {}, "per cent"),
        (HEAD + "x1\tP/mbar\n0.1\t1,013\n0.2\t1,020\n", {}, "1.013 or 1013"),
        (HEAD + "x1 y1 P/kPa\n0.1 0.4 53.1\n0.2 60.2\n", {}, "row 5.*which is blank"),
        (HEAD + "x methanol,y1,P/kPa\n" + ROWS, {}, "does not name ethanol or water"),
        (HEAD + "x1 (water),y1,P/kPa\n" + ROWS, {}, "neither component 1"),
        (HEAD + "x1 (wt),y1,P/kPa\n" + ROWS, {}, "nor a known unit"),
        (NAMES + "P: 1 bar (gauge)\nx1,y1,t/°C\n" + ROWS, {}, "gauge"),
        (HEAD + "x1,x2,P/kPa\n" + ROWS, {}, "disagree"),
        (HEAD + "x1,P/kPa,P/kPa\n" + ROWS, {}, "both titled"),
        (HEAD + "P: 1 atm\nx1,y1,viscosity\n" + ROWS, {}, "both constant"),
        (HEAD + "T: 60 degC\n" + TABLE, {}, "row 2.*row 3"),
        (HEAD + TABLE.replace("0.131", "repeated at 60 °C\n0.131"), {}, "row 6"),
        ("components: a + b + c\nT: 300 K\n" + TABLE, {}, "3 components"),
        (HEAD + "x1,10^-6 VE/(m3/mol)\n0.1,-0.3\n0.2,-0.5\n", {}, "power of ten"),
        (HEAD + TABLE, {"t": "60 degC"}, "row 2 gives 70 degC, but --T"),
        (HEAD + TABLE, {"p": "1 atm"}, "--P gives 1 atm, but row 4"),
        (HEAD + TABLE, {"components": ("water", "ethanol")}, "row 1 names ethanol"),
        (HEAD + ROWS, {}, "--columns"),
        (HEAD + ROWS, {"columns": "x1,P/kPa"}, "names 2 columns"),
        ("\n0" * 200_001, {}, "limit of 200,000 rows"),
        (b"%PDF-1.7", {}, "PDF"),
        (b"PK\x03\x04 cut", {}, "damaged"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_doubt_is_a_refusal_that_names_its_cause(text, hints, said):
    with pytest.raises(InputError, match=said):
        reading(text, **hints)


def test_one_letter_in_another_encoding():
    text = HEAD + "x₁,y₁,P/kPa\n" + ROWS
    assert_isotherm(reading("Kühler\n".encode("cp1252") + text.encode()))


def test_hints_fill_in_and_may_agree():
    assert_isotherm(reading(TABLE, components=PAIR, t="343.15 K"))
    assert_isotherm(reading(HEAD + TABLE, components=("64-17-5", "H2O"), t="343.15 K"))
    assert_isotherm(reading(HEAD + body("7,{x},{y},{p}"), columns="-,x1,y1,P/kPa"))
    assert_isotherm(reading(HEAD + "liq,vap,press\n" + ROWS, columns="x1,y1,P/kPa"))
    mended = reading(HEAD.replace("ethanol", "C2H6O") + TABLE, components=PAIR)
    assert_isotherm(mended)
    assert "C2H6O" in mended.warnings[0]


@pytest.mark.parametrize(
    "table",
    [
        "T: 25 degC\nx1,HE/(J/mol)\n{a}\nT: 35 degC\nx1,HE/(J/mol)\n{b}",
        "x1,HE (J mol⁻¹)\nT = 298.15 K\n{a}308.15 K\n{b}",
        "T/K = 298.15,,T/K = 308.15\nx1,HE/(J/mol),x1,HE/(J/mol)\n{beside}",
        "x1,HE/(J/mol),x1,HE/(J/mol)\n298.15 K,,308.15 K\n{beside}",
        "x1,HE/(J/mol) at 25 °C,HE/(J/mol) at 35 °C\n{wide}",
        "x1,HE/(J/mol)\n,298.15 K,308.15 K\n{wide}",
        ",HE/(J/mol)\nx1,298.15 K,308.15 K\n{wide}",
    ],
)
def test_several_sets_in_one_file(table):
    parts = {"a": "{x},−{p}", "b": "{x},{p}", "beside": "{x},-{p},{x},{p}", "wide": "{x},–{p},{p}"}
    cold, warm = reading(NAMES + table.format(**{k: body(v) for k, v in parts.items()})).sets
    assert (si(cold, "t")[0], si(warm, "t")[0]) == pytest.approx((298.15, 308.15))
    assert list(-si(cold, "value")) == list(si(warm, "value")) == P
    assert list(si(warm, "x")) == X


def test_vapor_pressures_end_with_their_temperature():
    first, second = reading(HEAD + "psat1: 72.3 kPa\n" + TABLE + "T: 60 degC\n" + TABLE).sets
    assert (first.psat, second.psat) == (("72.3 kPa", None), (None, None))


@pytest.mark.parametrize(
    "title",
    ["10^6 VE/(m3/mol)", "VE×10⁶ (m³·mol⁻¹)", "Vᴱ/(10⁻⁶ m³/mol)", "VmE/cm3 mol-1", "ve_cm3_mol"],
)
def test_a_power_of_ten_goes_the_right_way(title):
    (found,) = reading(f"{HEAD}x1,{title}\n0.1,-0.35\n0.2,-0.61\n").sets
    assert si(found, "value") == pytest.approx([-0.35e-6, -0.61e-6])


def test_uncertainties_and_the_other_keys_are_kept():
    keys = "ice point: 273.16 K\ny calculated: yes\nmethod: static cell\npurity: 99.8 %\nmrl: 12\n"
    table = "x1,y1,P/kPa,U(P)/Pa\n" + body("{x}(2),{y},{p},40")
    footnote = "Standard uncertainties are u(T) = 0.02 K and u(y1) = 0.005.\n"
    (found,) = reading(HEAD + keys + table + footnote).sets
    stated = {name: column.uncertainties[0] for name, column in found.columns.items()}
    assert stated == pytest.approx({"t": 0.02, "p": 0.02, "x": 0.002, "y": 0.005})
    assert (found.ice_point, found.y_calculated, found.citation.mrl) == (273.16, True, 12)
    assert (found.method, found.purity) == ("static cell", "99.8 %")


@pytest.mark.parametrize(("title", "stated"), [("±", 0.4), ("±/Pa", 4e-4), ("u/(m/s)", None)])
def test_an_uncertainty_beside_its_column(title, stated):
    (found,) = reading(f"{HEAD}x1,y1,P/kPa,{title}\n" + body("{x},{y},{p},0.4")).sets
    assert (found.columns["p"].uncertainties or [None])[0] == stated


def test_isopleths_stay_together():
    (found,) = reading(NAMES + "T/K,P/kPa\nx1 = 0.25\n300,8\n310,13\nx1 = 0.5\n302,9\n").sets
    assert list(si(found, "x")) == [0.25, 0.25, 0.5]


def test_a_line_that_is_not_understood_is_named():
    assert "row 4" in reading(HEAD + "x1,y1,P/kPa\nsecond run\n" + ROWS).warnings[0]
    assert "w1" in reading("Compositions are mass fractions\n" + HEAD + TABLE).warnings[0]


def test_a_lost_reading_is_not_filled_in():
    result = reading(HEAD + TABLE.replace("53.2", ""))
    assert result.sets[0].columns["p"].values == ("48.33", None, "56.53", "60.12")
    assert result.warnings == ("row 5 has no P",)


def test_blanks_among_spaces_are_found_by_their_place():
    (found,) = reading(
        HEAD + "x1     y1     P/kPa\n0.062  0.374  48.33\n0.095         53.20\n"
    ).sets
    assert found.columns["y"].values == ("0.374", None)


def test_workbooks():
    rows = [[None, None, *row] for row in [["x1", "y1", "P/kPa"], *zip(X, Y, P, strict=True)]]
    about = [["components", "ethanol + water"]]
    assert_isotherm(reading(workbook(About=about, Data=[[], [None, "T", 70, "°C"], [], *rows])))
    assert_isotherm(reading(workbook(Pasted=[[line] for line in (HEAD + TABLE).splitlines()])))
    by_name = reading(workbook(About=about, **{"333.15 K": rows, "343.15 K": rows}))
    assert [si(each, "t")[0] for each in by_name.sets] == [333.15, 343.15]
    with pytest.raises(InputError, match=r"sheet 'Data', row 7, column 5.*formula"):
        reading(
            workbook(About=about, Data=[["T: 70 degC"], *rows, [None, None, 0.3, 0.5, "=E6+1"]])
        )


@pytest.mark.parametrize("name", ["isotherm-german-excel.csv", "isotherm-pasted-from-pdf.txt"])
def test_real_files_give_the_clean_numbers(name):
    (clean,), (found,) = (
        reading(MERTL).sets,
        reading(shared(f"user-files/{name}").read_bytes()).sets,
    )
    assert (found.psat, found.citation.year) == (clean.psat, 1972)
    for quantity in "tpxy":
        assert si(found, quantity) == pytest.approx(si(clean, quantity))


@pytest.mark.parametrize(
    ("name", "hints", "sizes"),
    [
        ("no-header-two-columns.txt", {"t": "70 degC", "columns": "x1,P/kPa"}, [13]),
        ("ethanol-water-several-isobars.tsv", {}, [14, 28, 21]),
        ("ethanol-water-1939.tsv", {}, [18]),
        ("cyclohexane-benzene-side-columns.csv", {"p": "1 atm"}, [9]),
    ],
)
def test_real_files_without_a_header(name, hints, sizes):
    result = reading(shared(f"user-files/{name}").read_bytes(), components=PAIR, **hints)
    assert [len(each.rows) for each in result.sets] == sizes
    assert ("Benzene (2)" in "".join(result.warnings)) == ("side" in name)


def test_a_long_table_of_many_papers():
    assert len(reading(shared("user-files/second-virial-many-sets.csv").read_bytes()).sets) == 286


def assert_sets_or_a_named_error(content, **hints):
    try:
        sets = reading(content, **hints).sets
    except InputError as error:
        assert len(str(error)) > 10
        return
    assert sets
    for found in sets:
        for name in found.columns:
            assert len(si(found, name)) == len(found.rows) > 0


PIECES = [
    *',;\t \n"|#:=/()[]%±-.e01',
    "x1",
    "y2",
    "P/kPa",
    "T",
    "K",
    "10^6",
    "HE",
    "1e999",
    "u(P)",
    "",
]


@settings(max_examples=200)
@given(
    st.sampled_from(list(WHOLE.values())),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 6), st.sampled_from(PIECES)), max_size=6),
    st.sampled_from([None, None, "x1,y1,P/kPa"]),
)
def test_any_damage_gives_sets_or_a_named_error(text, edits, columns):
    for where, n_cut, piece in edits:
        at = int(where * len(text))
        text = text[:at] + piece + text[at + n_cut :]
    assert_sets_or_a_named_error(text, columns=columns)


@settings(max_examples=100)
@given(st.binary() | st.text().map(str.encode))
def test_any_bytes_give_sets_or_a_named_error(content):
    assert_sets_or_a_named_error(content)
