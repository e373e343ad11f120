"""Text that changes what a table's numbers mean. But for Mertl's isotherm, they are synthetic."""

import io

import numpy as np
import pytest
import xlwt
from hypothesis import Phase, given, note, settings
from hypothesis import strategies as st

from databank.errors import InputError
from tests.support import ROOT
from tests.test_tables import (
    HEAD,
    NAMES,
    PAIR,
    ROWS,
    TABLE,
    P,
    X,
    Y,
    assert_isotherm,
    body,
    reading,
    si,
    workbook,
)

TENTHS = [no / 10 for no in range(1, 10)]
WATER = "components: water\n"
ISOBAR = NAMES + "P: 1 atm\n"
CURVE = "x1,T/K\n0.1,300\n0.3,315\n0.5,318\n0.7,312\n"


def field_case(number, **hints):
    (path,) = (ROOT / "tests" / "table_cases").glob(f"{number:02}-*")
    return reading(path.read_bytes(), **hints)


def only(text, **hints):
    (found,) = reading(text, **hints).sets
    return found


@pytest.mark.parametrize(
    ("number", "hints", "kind", "first", "warned"),
    [
        (3, {}, "vle", {"y": 0.4247, "t": 360.86}, "Mass Fraction"),
        (4, {}, "vle", {"y": 0.4247}, "x[1]"),
        (10, {"components": ("hexane", "heptane")}, "vle", {"p": 22400}, "Y Err"),
        (11, {}, "vle", {"y": 0.2046, "p": 78300}, ""),
        (
            13,
            {"components": ("methanol", "water"), "columns": "T/K,P/Pa,x1,-,-,y1,-,-"},
            "vle",
            {"y": 0.4247},
            "",
        ),
        (14, {"components": ("benzene", "toluene"), "p": "1 atm"}, "vle", {"t": 379.29}, "table 1"),
        (16, {}, "vle", {"p": 101325}, ""),
        (17, {}, "he", {"value": -415.8}, ""),
        (19, {}, "vle", {"p": 22400}, "-99"),
    ],
)
def test_field_cases_of_nine_points(number, hints, kind, first, warned):
    result = field_case(number, **hints)
    (found,) = result.sets
    assert (found.kind, list(si(found, "x"))) == (kind, TENTHS)
    assert {name: si(found, name)[0] for name in first} == pytest.approx(first)
    assert ("y" in found.columns) == (number not in (10, 17, 19))
    assert warned in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("number", "hints", "sets"),
    [
        (7, {}, [("psat", 5, "0.003537"), ("liquid_density", 5, "55.32")]),
        (8, {}, [("liquid_density", 3, "458")]),
        (12, {"components": ("acetone",), "columns": "T/K,P/kPa,-,-"}, [("psat", 5, "24.73")]),
        (15, {"components": ("benzene",)}, [("psat", 4, "13.81"), ("liquid_density", 4, "871.5")]),
        (22, {}, [("lle", 8, "101.325")]),
    ],
)
def test_field_cases_of_other_kinds(number, hints, sets):
    assert [
        (each.kind, len(each.rows), each.columns.get("value", each.columns["p"]).values[0])
        for each in field_case(number, **hints).sets
    ] == sets


def test_field_case_of_viscosities():
    with pytest.raises(InputError, match="viscosity"):
        field_case(5)


ISOTHERMS = {
    "03 mass first": ",Weight %,,Mole fraction (mol/mol),\nP/kPa,x,y,x,y\n"
    + body("{p},14,60,{x},{y}"),
    "03 phases below": "P/kPa,Mole fraction ethanol,\n,vapor,liquid\n" + body("{p},{y},{x}"),
    "03 phases above": ",Vapor,Liquid\nP/kPa,mole fraction 1,mole fraction 1\n"
    + body("{p},{y},{x}"),
    "03 compounds above": ",water,ethanol,\nP/kPa,x,x,y\n" + body("{p},{x2:.3f},{x},{y}"),
    "04 underscores": "x_0,x_1,y_0,P/kPa\n" + body("{x},{x2:.3f},{y},{p}"),
    "04 a feed": "x0,x1,y1,P/kPa\n" + body("0.25,{x},{y},{p}"),
    "10 deviations": "x1,y1,P/kPa,y dev,x std,P error (kPa)\n" + body("{x},{y},{p},0.01,0.002,0.1"),
    "11 labels": "type,x1,y1,P/kPa\n" + body("Pressure,{x},{y},{p}").replace("Pressure", "dewP"),
    "14 calibration": TABLE + "\nGC response\nx1,area\n0.1,500\n0.2,900\n",
    "15 markdown": "| ***x***<sub>1</sub> | _y_~1~ | **P** (kPa) |\n|:-|:-:|-:|\n"
    + body("| {x} | `{y}` | **{p}** |"),
    "15 latex": "\\textbf{$x_1$} & $y_1$ & \\textit{P}/kPa \\\\\n" + body("{x} & {y} & {p} \\\\"),
    "16 simulator": "x1,y1,PRES kN/sqm\n" + ROWS,
    "17 thermoml": "Mole fraction (Liquid);Mole fraction (Gas);Vapor or sublimation pressure, kPa\n"
    + body("{x};{y};{p}"),
    "a partial pressure beside the total": "x1,y1,p1/kPa,P/kPa\n" + body("{x},{y},18,{p}"),
    "an azeotrope in passing": "note: the azeotropic point is at x1 = 0.89\n" + TABLE,
    "two liquids in passing": "note: no phase separation was seen\n" + TABLE,
    "a purity by mass": "Ethanol of mass fraction purity 0.999\n" + TABLE,
}


@pytest.mark.parametrize("name", ISOTHERMS)
def test_second_instances(name):
    assert_isotherm(reading(HEAD + ISOTHERMS[name]))


def test_the_columns_given_win():
    words = body("first run {x} {y} {p} good")
    assert_isotherm(reading(HEAD + words, columns="-,-,x1,y1,P/kPa,-"))
    sheet = workbook(Data=[[*row, None] for row in zip(X, Y, P, strict=True)])
    assert_isotherm(reading(sheet, columns="x1,y1,P/kPa,-", components=PAIR, t="70 degC"))
    table = WATER + "T/K,P/kPa,n_D\n300,3.5,1.333\n310,6.2,1.332\n"
    assert only(table, columns="T/K,P/kPa,-").kind == "psat"


@pytest.mark.parametrize(
    "titles",
    ["T/K,P/kPa,ρ'/(kg/m3),ρ''/(kg/m3)", "T/K,P/kPa,rho_liq (kg/m3),Vapor density (kg/m3)"],
)
def test_a_saturation_table(titles):
    psat, density = reading(f"{WATER}{titles}\n300,3.5,996.5,0.026\n320,10.5,989.4,0.072\n").sets
    assert (list(si(psat, "p")), list(si(density, "value"))) == ([3500, 10500], [996.5, 989.4])


@pytest.mark.parametrize(
    "table",
    [
        "T/K,P/MPa,rho/(kg/m3),state\n400,0.1,0.55,G\n400,1,937.9,L\n700,30,184,supercritical\n",
        "T/K,P/MPa,rho/(kg/m3),\n400,0.1,0.55,superheated vapour\n400,1,937.9,compressed liquid\n",
        "T/K,P/MPa,rho/(kg/m3)\nGas phase\n400,0.1,0.55\nLiquid phase\n400,1,937.9\n",
    ],
)
def test_only_a_liquid_has_a_liquid_density(table):
    assert only(WATER + table).columns["value"].values == ("937.9",)


@pytest.mark.parametrize("code", ["-1", "-999.0", "9999", "99", "1e30", "not measured"])
def test_codes_for_a_missing_value(code):
    assert only(HEAD + TABLE.replace("0.439", code)).columns["y"].values[:2] == ("0.374", None)


def test_a_possible_value_is_no_code():
    table = HEAD + "x1,HE/(J/mol)\n0.1,-99\n0.2,-180\n0.3,-9999\n0.4,-260\n0.5,-270\n"
    assert list(si(only(table), "value")) == [-99, -180, -260, -270]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (WATER + "T/K,P/bar,w/(m/s)\n300,1,1501\n310,2,1523\n", "w/.m/s"),
        (WATER + "T/K,P/bar,Cp\n300,1,75.3\n310,2,75.2\n", "'Cp'"),
        (WATER + "T/K,P/bar,rho/(kg/m3),phase\n300,1,996,II\n", "'II'"),
        (WATER + "Vapor densities\nT/K,rho/(kg/m3)\n400,0.55\n", "Vapor densities"),
        (WATER + "Sublimation pressures\nT/K,P/Pa\n250,76\n260,196\n", "Sublimation"),
        (NAMES + "x1,T/K,P/bar,eta\n0.1,300,1,2\n0.1,310,1,1.5\n0.1,320,1,1.2\n", "'eta'"),
        ("Solid-liquid equilibria\n" + ISOBAR + CURVE, "Solid-liquid"),
        ("Table 2. Flash points\n" + ISOBAR + CURVE, "Flash points"),
        ("Solubility of ethanol in water\n" + ISOBAR + CURVE, "Solubility.*kind"),
        ("VLE and LLE\n" + ISOBAR + CURVE, "VLE and LLE.*kind"),
        ("note: it shows demixing below 280 K\n" + ISOBAR + CURVE, "demixing.*kind"),
        ("Predicted by UNIFAC\n" + ISOBAR + CURVE, "UNIFAC"),
        (WATER + "T/K,P/bar,u/(m/s)\n300,1,1501\n310,2,1523\n", "u/.m/s"),
        (WATER + "T/K,P/bar,n\n300,1,1.333\n310,2,1.332\n", "'n'"),
        ("kind: viscosity\n" + ISOBAR + CURVE, "'viscosity'"),
        ("kind: he\n" + HEAD + TABLE, "'he'"),
        ("Compositions are volume fractions\n" + HEAD + TABLE, "volume fractions"),
        ("Gauge pressures\n" + HEAD + TABLE, "Gauge"),
        ("Partial pressures of ethanol\n" + HEAD + "x1,P/kPa\n0.1,20\n0.2,31\n", "Partial"),
        (HEAD + ",Volume fraction,\nP/kPa,x1,y1\n" + body("{p},{x},{y}"), "Volume fraction"),
        (HEAD + "Feed,,Still,\nx1,P/kPa,x1,P/kPa\n" + body("{x},{p},{y},{p}"), "'Feed'"),
        (HEAD + "x1,partial pressure/kPa\n0.1,20\n0.2,31\n", "p1 or p2"),
        (NAMES + "T/K,γ∞\n300,4.1\n", "gamma1inf or gamma2inf"),
        (NAMES + "T/K,ln γ1∞\n300,1.4\n", "ln γ1∞"),
        (HEAD + "psat1: antoine 8.1 1592.9 226.2\n" + TABLE, "row 3"),
    ],
    ids=lambda value: value[:24] if "\n" not in value else "",
)
def test_what_may_change_the_meaning_stops_the_reading(text, said):
    with pytest.raises(InputError, match=said):
        reading(text)


def test_a_caption_or_a_footnote_gives_the_basis():
    below = "Table 1. Results\n" + HEAD + TABLE + "ᵃ Compositions are in mass fractions.\n"
    assert only(below).columns["y"].unit == "mass fraction"
    assert only("x1 is the mass fraction\n" + HEAD + TABLE).columns["x"].unit == "mass fraction"


@pytest.mark.parametrize(
    "table",
    [
        "kind: lle\n" + CURVE,
        "Table 1. Cloud-point temperatures\n" + CURVE.replace("0.5,", "second run\n0.5,"),
        "method: turbidimetry\n" + CURVE,
        "(Liquid + liquid) equilibria\n" + CURVE,
        CURVE.replace("T/K", "T_cloud/K"),
        CURVE.replace("T/K", "Tcp (K)"),
        CURVE.replace("T/K", '"Liquid-liquid equilibrium temperature, K"'),
    ],
)
def test_cloud_points(table):
    found = only(ISOBAR + table)
    assert (found.kind, found.variety) == ("lle", "cloud points")
    assert list(si(found, "t")) == [300, 315, 318, 312]


def test_a_new_caption_ends_the_last():
    both = ISOBAR + "Table 1. Binodal curve\n" + CURVE + "\nTable 2. Results\n" + CURVE
    assert [each.kind for each in reading(both).sets] == ["lle", "vle"]
    close = ISOBAR + CURVE + "Table 2. Cloud points\n\nT/K,x1\n300,0.1\n"
    assert [each.kind for each in reading(close).sets] == ["vle", "lle"]


def test_counters_and_deviations_beside_vapor_pressures():
    table = "No.,T/K,P/kPa,Pcalc/kPa,ΔP/kPa,ln P\n7,300,3.5,3.54,-0.04,1.25\n"
    assert only(WATER + table).kind == "psat"


@pytest.mark.parametrize(
    ("titles", "basis"),
    [
        ("T/K,x1',x1''", "mole"),
        ("T/K,x₁′,x₁″", "mole"),
        ("T/K,x1(I),x1(II)", "mole"),
        ("T/K,x1,x1_second", "mole"),
        ("T/K,$x_1^{I}$,$x_1^{II}$", "mole"),
        ("T/K,x1^α,x1^β", "mole"),
        ("T/K,w'1,w\"1", "mass"),
        ("T/K,w1 (aq),w1 (org)", "mass"),
        (",Water-rich phase,Alcohol-rich phase\nT/K,w1,w1", "mass"),
        ("T/K,x1,x1\n,phase I,phase II", "mole"),
        ("T/K,Mole fraction 1 (Liquid mixture 1),Mole fraction 1 (Liquid mixture 2)", "mole"),
    ],
)
def test_tie_lines(titles, basis):
    found = only(f"{NAMES}{titles}\n300,0.02,0.49\n320,0.03,0.45\n330,,0.43\n")
    assert (found.kind, found.variety) == ("lle", "tie lines")
    assert found.columns["x"].values == ("0.02", "0.03", "0.43")
    assert found.columns["x_second"].values == ("0.49", "0.45", None)
    assert {found.columns[name].unit for name in ("x", "x_second")} == {f"{basis} fraction"}


def test_each_liquid_may_give_its_own_solute():
    found = only(NAMES + "T/K,10^2 x1',x2''\n300,2,0.51\n")
    assert (si(found, "x")[0], si(found, "x_second")[0]) == pytest.approx((0.02, 0.49))


def test_three_phases_among_two():
    boiling, three = reading(ISOBAR + "T/K,x1',x1'',y1\n370,0.005,,0.1\n366,0.02,0.36,0.24\n").sets
    assert (boiling.kind, three.variety) == ("vle", "three-phase points")
    assert [si(three, name)[0] for name in ("x", "x_second", "y")] == [0.02, 0.36, 0.24]


@pytest.mark.parametrize(
    "titles",
    [
        "gamma1inf,gamma2inf",
        "γ₁∞,γ₂∞",
        "$\\gamma_{12}^{\\infty}$,$\\gamma^\\infty_{21}$",
        "γ∞ (ethanol),Activity coefficient of water at infinite dilution",
    ],
)
def test_infinite_dilution(titles):
    sets = reading(f"{NAMES}T/K,{titles}\n300,4.1,2.6\n320,5.0,2.5\n").sets
    assert [(each.kind, list(si(each, "x")), list(si(each, "value"))) for each in sets] == [
        ("gamma_infinite", [0, 0], [4.1, 5.0]),
        ("gamma_infinite", [1, 1], [2.6, 2.5]),
    ]


def test_a_row_for_each_solute():
    table = "solvent: water\n,γ∞\nsolute,300 K,320 K\nethanol,4.1,5.0\nacetone,7.3,8.9\n"
    found = [
        (each.components[0].names[0], *si(each, "t"), *si(each, "value"))
        for each in reading(table).sets
    ]
    assert found == [("ethanol", 300, 320, 4.1, 5.0), ("acetone", 300, 320, 7.3, 8.9)]


@pytest.mark.parametrize(
    "titles",
    [
        "kind: azeotrope\nP/kPa,T/K,x1",
        "Table 4. Azeotropic data\nP/kPa,T/K,x1",
        "Azeotrope\nP/kPa,T/K,x1",
        "P/kPa,Taz/K,x1az",
        'P/kPa,"Azeotropic temperature, K",Azeotropic composition: mole fraction',
    ],
)
def test_azeotropes(titles):
    found = only(f"{NAMES}{titles}\n50,334,0.91\n101,351,0.89\n")
    assert (found.kind, list(si(found, "x"))) == ("azeotrope", [0.91, 0.89])


@pytest.mark.parametrize("title", ["p2/kPa", "p(water)/kPa", "Partial pressure of water (kPa)"])
def test_a_partial_pressure_is_not_the_total(title):
    found = only(f"{HEAD}x1,{title}\n0.1,28\n0.2,26\n")
    assert (found.kind, "p" in found.columns, found.columns["value"].component) == ("vle", False, 2)
    assert "partial pressure in kPa of component 2" in found.read_as


def test_an_equation_holds_at_every_temperature():
    line = "psat1: log10(P/mmHg) = 8.11220 - 1592.864/(t/degC + 226.184)\n"
    first, second = reading(HEAD + line + TABLE + "T: 60 degC\n" + TABLE).sets
    assert first.psat == second.psat == only(ISOBAR + line + CURVE).psat
    assert "1592.864" in first.psat[0]


def test_the_line_that_says_how_a_table_was_read():
    found = only(HEAD + "w2,P/mmHg,u(P)/mmHg\n0.9,300,1\n")
    assert found.read_as == (
        "vapor-liquid equilibrium; a stated T in degC, 'P/mmHg' as P in mmHg, "
        "'w2' as mass fraction of component 2 in the liquid"
    )
    assert (found.uncertainty_by, only(HEAD + TABLE).uncertainty_by) == ("authors", None)


def test_a_workbook_of_the_old_format():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    head = [["components", "ethanol + water"], ["T", 70, "°C"], ["x1", "y1", "P/kPa"]]
    styles = [xlwt.easyxf(num_format_str=each) for each in ("0.0%", "General", "0.00")]
    for number, row in enumerate([*head, *zip(X, Y, P, strict=True)]):
        for index, cell in enumerate(row):
            sheet.write(number, index, cell, styles[index])
    book.save(file := io.BytesIO())
    result = reading(file.getvalue())
    assert_isotherm(result)
    assert result.sets[0].columns["p"].values[1] == "53.20"


# For each quantity: its titles, with what turns SI into the printed number.
SPELLINGS = {
    "t": {"T/K": lambda t: t, "t (°C)": lambda t: t - 273.15, "**T** [K]": lambda t: t},
    "p": {
        "P/kPa": lambda p: p / 1e3,
        "Pressure (N/sqm)": lambda p: p,
        "p [bar]": lambda p: p / 1e5,
    },
    "x": {"x1": lambda x: x, "x water": lambda x: 1 - x, "x1/(mol %)": lambda x: 100 * x},
    "y": {"y1": lambda y: y, "y_2": lambda y: 1 - y, "y (ethanol)": lambda y: y},
    "x_second": {"x1''": lambda x: x, "x2(II)": lambda x: 1 - x},
    "he": {"HE/(J/mol)": lambda h: h, "Excess molar enthalpy (kJ/kgmole)": lambda h: h},
    "liquid_density": {"rho/(g/cm3)": lambda d: d / 1e3, "Density (kg/cum)": lambda d: d},
    "gamma_infinite": {"gamma1inf": lambda g: g, "γ₁∞": lambda g: g},
}
KNOWN = [
    ("vle", {"t": [343.15] * 4, "p": [1000 * p for p in P], "x": X, "y": Y}),
    ("vle", {"t": [363.1, 360.2, 358.4, 356.3], "p": [101300] * 4, "x": X}),
    ("he", {"t": [298.15] * 4, "x": X, "value": [-510, -690, -760, -770]}),
    ("psat", {"t": [300, 310, 320, 330], "p": [3500, 6200, 10500, 17200]}),
    ("liquid_density", {"t": [300, 310, 320, 330], "value": [996.5, 993.3, 989.4, 984.8]}),
    ("lle", {"t": [300, 310, 320, 330], "x": X, "x_second": [0.8, 0.75, 0.7, 0.6]}),
    ("gamma_infinite", {"t": [300, 310, 320, 330], "value": [4.1, 4.6, 5.0, 5.4]}),
]
FOREIGN = {
    **dict.fromkeys(("viscosity/(mPa s)", "n_D", "γ1", "z1", "Y Err", "y calc diff"), "0.35"),
    **dict.fromkeys(("p1/kPa", "Vapor density (kg/m3)", "P calc/kPa", "Tm/K"), "12.5"),
    **{"label": "bubbleP", "remark": "second day", "observer": "S"},
}
CAPTIONS = ["", "", "Table 2. Results\n", "Measured in May\n", "Melting points\n"]


@settings(max_examples=200, derandomize=True, deadline=None, phases=[Phase.generate])
@given(st.data())
def test_a_known_set_in_any_layout_is_read_exactly_or_refused(data):
    def pick(choices):
        return data.draw(st.sampled_from(list(choices)))

    kind, known = pick(KNOWN)
    columns = {}
    for name, values in known.items():
        title, printed = pick(SPELLINGS[kind if name == "value" else name].items())
        if kind == "lle" and name == "x":
            title, printed = pick(["x1'", "x1(I)"]), SPELLINGS["x"]["x1"]
        columns[title] = [f"{printed(value):.4f}" for value in values]
    foreign = data.draw(st.lists(st.sampled_from(list(FOREIGN)), max_size=2, unique=True))
    columns |= {title: [FOREIGN[title]] * 4 for title in foreign}
    grid = [[title, *columns[title]] for title in data.draw(st.permutations(list(columns)))]
    on_its_side = not foreign and pick([False, True])
    separator, mark = pick([(",", "."), (";", ","), ("\t", "."), (" | ", "."), ("   ", ".")])
    rows = grid if on_its_side else zip(*grid, strict=True)
    table = "".join(separator.join(row).replace(".", mark) + "\n" for row in rows)
    caption = pick(CAPTIONS)
    note(caption + table)
    names = WATER if kind in ("psat", "liquid_density") else NAMES
    try:
        (found,) = reading(caption + names + table).sets
    except InputError as error:
        causes = [
            *(foreign if kind == "psat" else []),
            *(["Melting"] if "Melting" in caption else []),
        ]
        if not any(cause in str(error) for cause in causes):
            raise
        return
    assert found.kind == kind
    assert set(found.columns) == set(known) | ({"x"} if kind == "gamma_infinite" else set())
    for name, values in known.items():
        assert si(found, name) == pytest.approx(np.array(values), rel=1e-6)
