"""Every unit against pint, and against published values where pint has none."""

import numpy as np
import pint
import pytest
from chemicals import iapws95_rho, ws_to_zs

from databank.errors import InputError
from databank.formats.table.titles import title_of
from databank.quantities.composition import mass_density, mole_fraction
from databank.quantities.constants import ATMOSPHERE, ICE_POINT, R
from databank.quantities.units import UNITS, spelling, unit

REGISTRY = pint.UnitRegistry()
REGISTRY.define("lbmol = 453.59237 mol")
REGISTRY.define("mL_1901 = 1.000028 cm**3")  # recalled
SI = {"temperature": "K", "pressure": "Pa", "molar energy": "J/mol", "molar volume": "m**3/mol"}
BY_BASIS = {"mass": "kg/m**3", "mole": "mol/m**3", "per mass": "m**3/kg", "per mole": "m**3/mol"}
IN_PINT = {"psia": "psi", "Btu/lbmol": "Btu_it/lbmol", "lb/gal": "lb/US_liquid_gallon"}
ROWS = [(dimension, row) for dimension, rows in UNITS.items() for row in rows]


@pytest.mark.parametrize(("dimension", "row"), ROWS)
def test_each_unit(dimension, row):
    name, *others = row.split("|")
    ours = unit(name, dimension)
    assert {spelling(other, dimension) for other in others} <= {name}
    if dimension in ("composition", "ratio"):
        assert ours.factor == (REGISTRY("1 percent").m_as("") if "%" in name else 1)
        return
    text = IN_PINT.get(name, name).replace("m2", "m**2").replace("m3", "m**3").replace("t3", "t**3")
    text = text.replace("t2", "t**2")
    expected = REGISTRY.Quantity(37.5, text).m_as(SI.get(dimension) or BY_BASIS[ours.basis])
    assert ours.to_si(37.5) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("text", "value", "pascals"),
    [
        ("Torr", 1, 133.322368),
        ("mm Hg", 760, 101325.0144),
        ("ata", 1, 98066.5),
        ("kg/cm²", 1, 98066.5),
        ("psia", 1, 6894.75729),
        ("inHg", 1, 3386.389),
        ("inHg_60F", 1, 3376.849),
        ("mb", 1, 100),
        ("MPA", 1, 1e6),
    ],
)
def test_pressures_as_printed(text, value, pascals):
    assert unit(text, "pressure").to_si(value) == pytest.approx(pascals, rel=2e-7)


@pytest.mark.parametrize("text", ["°F", "deg F", "F", "℉"])
def test_fahrenheit_is_not_farad(text):
    assert unit(text, "temperature").to_si(160) == pytest.approx(344.26111, abs=1e-5)


@pytest.mark.parametrize(
    "text", ["psig", "bar(g)", "kPa_g", "kg/sqcmg", "mpa", "2**9**9 Pa", "K", ""]
)
def test_what_is_no_absolute_pressure(text):
    with pytest.raises(InputError):
        spelling(text, "pressure")


@pytest.mark.parametrize(
    ("text", "dimension", "in_pint"),
    [
        ("N/sqm", "pressure", "Pa"),
        ("kg/sqcm", "pressure", "kgf/cm**2"),
        ("lb/sqft", "pressure", "lbf/ft**2"),
        ("lbf/sq in", "pressure", "psi"),
        ("bar_abs", "pressure", "bar"),
        ("kPa (abs)", "pressure", "kPa"),
        ("bar(a)", "pressure", "bar"),
        ("mmHg(0C)", "pressure", "mmHg"),
        ("mm-water", "pressure", "mmH2O"),
        ("kJ/kgmole", "molar energy", "J/mol"),
        ("kcal/kg-mol", "molar energy", "cal/mol"),
        ("Btu/lbmole", "molar energy", "Btu_it/lbmol"),
        ("joules per mole", "molar energy", "J/mol"),
        ("cum/kmol", "molar volume", "L/mol"),
        ("cuft/lbmol", "molar volume", "ft**3/lbmol"),
        ("gm/cc", "density", "g/cm**3"),
        ("kg/cum", "density", "kg/m**3"),
        ("lb/cuft", "density", "lb/ft**3"),
        ("kgmole/m3", "density", "kmol/m**3"),
    ],
)
def test_the_spellings_of_simulators(text, dimension, in_pint):
    ours = unit(text, dimension)
    expected = REGISTRY.Quantity(2.5, in_pint).m_as(SI.get(dimension) or BY_BASIS[ours.basis])
    assert ours.to_si(2.5) == pytest.approx(expected, rel=1e-7)
    assert ours.from_si(expected) == pytest.approx(2.5, rel=1e-7)


def test_a_power_of_ten_scales_the_number_and_not_the_offset():
    assert unit("1e2 degC", "temperature").to_si(0.5) == pytest.approx(323.15)
    assert unit("degF", "temperature").from_si(373.15) == pytest.approx(212)


@pytest.mark.parametrize("basis", ["mole", "mass", "molality", "mole ratio", "mass ratio"])
def test_each_basis_gives_the_mole_fraction_of_a_weighed_sample(basis):
    """30 g of ethanol in 70 g of water, against the conversion of `chemicals`."""
    masses = [46.068, 18.015]
    reported = {
        "mole": 0.1435372,
        "mass": 0.3,
        "molality": 30 / 46.068 / 0.070,
        "mole ratio": (30 / 46.068) / (70 / 18.015),
        "mass ratio": 30 / 70,
    }
    found = mole_fraction(np.array(reported[basis]), basis, masses[0] / 1000, masses[1] / 1000)
    assert found == pytest.approx(ws_to_zs([0.3, 0.7], masses)[0], rel=1e-5)


@pytest.mark.parametrize(
    ("text", "value"),
    [("g/cm3", 0.99705), ("mol/L", 55.345), ("cm3/g", 1.00296), ("cm3/mol", 18.0685)],
)
def test_each_basis_gives_the_density_of_water(text, value):
    """At 25 °C and 1 atm, against IAPWS-95 as `chemicals` has it."""
    own = unit(text, "density")
    found = mass_density(own.to_si(np.array(value)), own.basis, np.array(0.01801527))
    assert found == pytest.approx(iapws95_rho(298.15, 101325), rel=2e-5)


def test_the_constants():
    expected = [REGISTRY("1 R").m_as("J/mol/K"), REGISTRY("1 atm").m_as("Pa")]
    assert pytest.approx(expected, rel=1e-9) == [R, ATMOSPHERE]
    assert REGISTRY.Quantity(0, "degC").m_as("K") == ICE_POINT


@pytest.mark.parametrize(
    ("dimension", "row"), [each for each in ROWS if each[0] not in ("composition", "ratio")]
)
def test_each_spelling_can_head_a_column(dimension, row):
    symbol = {"temperature": "T", "pressure": "P", "molar energy": "HE", "molar volume": "VE"}
    for typed in row.split("|"):
        title = title_of(f"{symbol.get(dimension, 'density')}/({typed})")
        assert (title.unit, title.calculated) == (row.split("|")[0], False)
