"""Every unit against pint, and against published values where pint has none."""

import numpy as np
import pint
import pytest

from databank.errors import InputError
from databank.formats.table.titles import title_of
from databank.quantities.temperature_scales import change_scale
from databank.quantities.units import UNITS, spelling, unit

REGISTRY = pint.UnitRegistry()
REGISTRY.define("lbmol = 453.59237 mol")
REGISTRY.define("mL_1901 = 1.000028 cm**3")  # recalled
SI = {"temperature": "K", "pressure": "Pa", "molar energy": "J/mol", "molar volume": "m**3/mol"}
BY_BASIS = {"mass": "kg/m**3", "mole": "mol/m**3", "per mass": "m**3/kg", "per mole": "m**3/mol"}
IN_PINT = {"psia": "psi", "Btu/lbmol": "Btu_it/lbmol"}
ROWS = [(dimension, row) for dimension, rows in UNITS.items() for row in rows]


@pytest.mark.parametrize(("dimension", "row"), ROWS)
def test_each_unit(dimension, row):
    name, *others = row.split("|")
    ours = unit(name, dimension)
    assert {spelling(other, dimension) for other in others} <= {name}
    if dimension == "composition":
        assert ours.factor == (REGISTRY("1 percent").m_as("") if "%" in name else 1)
        return
    text = IN_PINT.get(name, name).replace("m2", "m**2").replace("m3", "m**3").replace("t3", "t**3")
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


@pytest.mark.parametrize("text", ["psig", "mpa", "2**9**9 Pa", "K", ""])
def test_what_is_no_absolute_pressure(text):
    with pytest.raises(InputError):
        spelling(text, "pressure")


def test_temperature_scales():
    t = np.array([-100, -50, 0, 25, 50, 100, 200, 300]) + 273.15
    to_68 = [0.022, 0.029, 0, -0.009, -0.010, 0, 0.043, 0.073]
    to_90 = [0.013, 0.009, 0, -0.006, -0.013, -0.026, -0.040, -0.039]
    assert change_scale(t, "IPTS-48", "IPTS-68") - t == pytest.approx(to_68, abs=0.002)
    assert change_scale(t, "ITS-27", "IPTS-68") - t == pytest.approx(to_68, abs=0.002)
    assert change_scale(t, "IPTS-68", "ITS-90") - t == pytest.approx(to_90, abs=0.002)


@pytest.mark.parametrize(("dimension", "row"), [each for each in ROWS if each[0] != "composition"])
def test_each_spelling_can_head_a_column(dimension, row):
    symbol = {"temperature": "T", "pressure": "P", "molar energy": "HE", "molar volume": "VE"}
    for typed in row.split("|"):
        title = title_of(f"{symbol.get(dimension, 'density')}/({typed})")
        assert (title.unit, title.calculated) == (row.split("|")[0], False)
