"""The published differences between the scales, in K, by temperature on the older scale."""

import numpy as np
import pytest
from chemicals.temperature import T_converter

from databank.quantities.temperature_scales import change_scale, scale_of_year

CELSIUS = np.array([-100, -50, 0, 25, 50, 100, 200, 300.0])
T = CELSIUS + 273.15


@pytest.mark.parametrize(
    ("old", "new", "differences"),
    [
        ("IPTS-48", "IPTS-68", [0.022, 0.029, 0, -0.009, -0.010, 0, 0.043, 0.073]),
        ("ITS-27", "IPTS-68", [0.022, 0.029, 0, -0.009, -0.010, 0, 0.043, 0.073]),
        ("IPTS-68", "ITS-90", [0.013, 0.009, 0, -0.006, -0.013, -0.026, -0.040, -0.039]),
    ],
)
def test_check_values(old, new, differences):
    assert change_scale(T, old, new) - T == pytest.approx(differences, abs=0.002)
    assert change_scale(change_scale(T, "IPTS-68", new), new, "IPTS-68") == pytest.approx(
        T, abs=1e-3
    )


def test_its_90_follows_preston_thomas_and_quinn():
    b = [0, -0.148759, -0.267408, 1.080760, 1.269056, -4.089591, -1.871251, 7.438081, -3.536296]
    t = np.linspace(-180, 620, 41)
    found = change_scale(t + 273.15, "IPTS-68", "ITS-90") - 273.15 - t
    assert found == pytest.approx(np.polynomial.polynomial.polyval(t / 630, b), abs=0.002)


def test_ipts_68_follows_bedford_and_kirby():
    t = np.linspace(0, 470, 48)
    expected = 0.045 * (t / 100) * (t / 100 - 1) * (t / 419.58 - 1) * (t / 630.74 - 1)
    expected += 4.9035e-5 * t * (t / 100 - 1) / (1 - 2.94855e-4 * t)
    found = change_scale(t + 273.15, "IPTS-48", "IPTS-68") - 273.15 - t
    assert found == pytest.approx(expected, abs=0.002)


def test_the_scale_assumed_for_each_year():
    years = (1927, 1928, 1948, 1949, 1968, 1969, 1989, 1990)
    scales = (None, "ITS-27", "ITS-27", "IPTS-48", "IPTS-48", "IPTS-68", "IPTS-68", "ITS-90")
    assert tuple(map(scale_of_year, years)) == scales


@pytest.mark.parametrize("old", ["ITS-27", "IPTS-48", "IPTS-68", "ITS-90"])
@pytest.mark.parametrize("new", ["IPTS-68", "ITS-90"])
def test_every_change_equals_that_of_chemicals(old, new):
    t = np.linspace(95, 1500, 211)
    theirs = [
        T_converter(
            each,
            ("ITS-48" if old == "ITS-27" and each < 903.15 else old).replace("P", ""),
            new.replace("P", ""),
        )
        for each in t.tolist()
    ]
    assert change_scale(t, old, new) == pytest.approx(theirs, abs=1e-6)


def test_no_value_outside_the_tables():
    assert np.isnan(change_scale(np.array([50, np.nan, 5000]), "IPTS-48", "ITS-90")).all()
