"""Each conversion against a value worked by hand, by pint or by `chemicals`."""

from dataclasses import replace

import numpy as np
import pint
import pytest
from chemicals.utils import Vm_to_rho, ws_to_zs

from databank.edit.conversion import convert
from databank.edit.transcript import Transcript
from databank.formats.records import Column
from databank.pure.compound import Identity

ETHANOL, WATER = (
    Identity("a", "ethanol", molar_mass=0.046068),
    Identity("b", "water", molar_mass=0.018015),
)
MASSES = [46.068, 18.015]
MEAN_MASS = 0.25 * MASSES[0] + 0.75 * MASSES[1]


def column(unit, *values, u=None, component=1):
    return Column(unit, tuple(map(str, values)), u and (u,) * len(values), component)


def transcript(kind, components=(ETHANOL, WATER), set_id=1, **columns):
    columns = {"t": column("K", 300), **columns}
    none = np.zeros(len(columns["t"].values), dtype=bool)
    return Transcript(
        set_id=set_id,
        mrl=1,
        digest="",
        kind=kind,
        year=2000,
        authors=(),
        components=components,
        columns={name: each for name, each in columns.items() if each},
        scale=None,
        ice_point=None,
        psat=(None, None),
        saturated=False,
        excluded=False,
        excluded_points=none,
        kept_points=none,
    )


def converted(source):
    ((data, _),) = convert([source])
    return data


@pytest.mark.parametrize(("name", "field"), [("x", "x1"), ("y", "y1"), ("x_second", "x1_second")])
@pytest.mark.parametrize(
    ("unit", "value", "component", "grams"),
    [
        ("mass fraction", 0.2, 1, (20, 80)),
        ("mass %", 20, 2, (80, 20)),
        ("mass ratio", 0.25, 1, (25, 100)),
        ("mass ratio", 0.25, 2, (100, 25)),
        ("mol/kg", 2, 1, (2 * 46.068, 1000)),
        ("mol/kg", 2, 2, (1000, 2 * 18.015)),
        ("mole ratio", 3, 1, (3 * 46.068, 18.015)),
        ("mole ratio", 3, 2, (46.068, 3 * 18.015)),
        ("mol %", 30, 2, (7 * 46.068, 3 * 18.015)),
        ("1e-4 mole fraction", 2, 1, (2 * 46.068, 9998 * 18.015)),
    ],
)
def test_a_composition_is_that_of_its_weighed_mixture(name, field, unit, value, component, grams):
    source = transcript("lle", **{name: column(unit, value, component=component)})
    expected = ws_to_zs([each / sum(grams) for each in grams], MASSES)[0]
    assert getattr(converted(source).points, field) == pytest.approx([expected], rel=1e-9)


@pytest.mark.parametrize(
    ("unit", "value", "expected"),
    [
        ("g/cm3", 0.9, 900),
        ("cm3/g", 1.25, 800),
        ("mol/L", 40, 40 * MEAN_MASS),
        ("cm3/mol", 27, Vm_to_rho(27e-6, MEAN_MASS)),
    ],
)
def test_a_mixtures_density_takes_its_mean_molar_mass(unit, value, expected):
    x2 = column("mole fraction", 0.75, component=2)
    source = transcript("mixture_density", x=x2, value=column(unit, value))
    assert converted(source).points.value == pytest.approx([expected])


@pytest.mark.parametrize(
    ("kind", "name", "field", "unit", "in_pint", "si"),
    [
        ("vle", "t", "t_k", "degF", "degF", "K"),
        ("vle", "p", "p_pa", "mmHg", "mmHg", "Pa"),
        ("vle", "value", "value", "psia", "psi", "Pa"),
        ("he", "value", "value", "cal/mol", "cal/mol", "J/mol"),
        ("ve", "value", "value", "cm3/mol", "cm**3/mol", "m**3/mol"),
        ("gamma_infinite", "value", "value", "1", "", ""),
    ],
)
def test_a_value_and_its_uncertainty_reach_si_as_in_pint(kind, name, field, unit, in_pint, si):
    points = converted(transcript(kind, **{name: column(unit, 77, u=0.5)})).points
    value, moved = (pint.Quantity(each, in_pint).m_as(si) for each in (77, 77.5))
    assert getattr(points, field) == pytest.approx([value])
    assert getattr(points, f"u_{field}") == pytest.approx([moved - value])


def test_the_uncertainty_of_a_mass_fraction_follows_the_derivative():
    points = converted(transcript("lle", x=column("mass fraction", 0.5, u=1e-4))).points
    slope = MASSES[0] * MASSES[1] / (sum(MASSES) / 2) ** 2
    assert points.u_x1 == pytest.approx([1e-4 * slope], rel=1e-3)


def test_tables_converted_together_keep_their_own_molar_masses_and_points():
    columns = {"t": column("K", 300, 300.1), "value": column("cm3/mol", 58, 18)}
    sources = [
        transcript("liquid_density", (each,), no, **columns)
        for no, each in enumerate((ETHANOL, WATER))
    ]
    sources[1] = replace(sources[1], excluded_points=np.array([True, False]))
    ethanol, water = (data for data, _ in convert(sources))
    assert (ethanol.points.value[0], water.points.value[1]) == pytest.approx(
        (794.28, 1000.83), abs=0.01
    )
    assert water.points.point_no.tolist() == [1, 2]
    assert (ethanol.conditions.t_k, water.conditions.t_k) == pytest.approx((300.05, 300.1))


@pytest.mark.parametrize(
    ("t", "p", "x1", "expected"),
    [
        ((300.1, 300, 300.3), (10, 20, 30), (0.1, 0.5, 0.9), ("isothermal", 300.1, None)),
        ((350, 340, 330), (101, 101.3, 101.4), (0.1, 0.5, 0.9), ("isobaric", None, 101300)),
        ((351.3, 351.4, 351.5), (101.3,) * 3, (0.8, 0.9, 0.95), ("isobaric", None, 101300)),
        ((300, 320, 340), (10, 20, 30), (0.5, 0.5, 0.5), ("isopleth", None, None)),
        ((300, 320, 340), (10, 20, 30), (0.1, 0.5, 0.9), ("scattered", None, None)),
    ],
)
def test_what_was_held_is_found(t, p, x1, expected):
    columns = {"t": column("K", *t), "p": column("kPa", *p), "x": column("mole fraction", *x1)}
    found = converted(transcript("vle", **columns)).conditions
    assert (found.mode, found.t_k, found.p_pa) == pytest.approx(expected)


def test_a_stated_vapor_pressure_is_a_value_or_an_equation():
    source = replace(transcript("vle"), psat=("760 torr", "ln(P/kPa) = 16 - 3800/T"))
    found = converted(source).conditions
    assert (found.psat1_pa, found.psat1_equation) == (pytest.approx(101325), None)
    assert (found.psat2_pa, found.psat2_equation) == (None, source.psat[1])


def test_only_an_azeotrope_may_lack_its_temperature():
    source = replace(transcript("azeotrope"), columns={"p": column("kPa", 101.3)})
    assert converted(source).conditions.problem is None
    assert "no temperature" in converted(replace(source, kind="lle")).conditions.problem


def test_a_mass_fraction_without_a_molar_mass_is_not_guessed():
    source = transcript("lle", (Identity("c", "tar"), WATER), x=column("mass %", 5))
    assert "molar mass of tar" in converted(source).conditions.problem
