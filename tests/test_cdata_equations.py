"""The check values of Tables 2 and 3: a fit to benzene, with P in kPa and d in g/cm³."""

import math
from dataclasses import replace

import chemicals
import numpy as np
import pytest
from scipy.special import lambertw

from databank.pure.correlate.fitting import Folds, cross_validated, fit
from databank.pure.equations import liquid_density, vapor_pressure
from databank.pure.equations.registry import EQUATIONS
from databank.pure.equations.second_virial import reduced_dipole
from databank.pure.vapor_phase.virial_defaults import POLAR_TERMS, default_correlation
from tests.pure_support import evaluated, truth

LN_KPA = math.log(1000)
BENZENE = {"Tc": 562.02, "Pc": 4906.29e3, "M": 0.07811184}
VAPOR_PRESSURES = [
    ("riedel", (47.22499 + LN_KPA, -4.634966, -5451.447, 1.023167e-17), 91.5527),
    ("frost-kalkwarf", (54.8896 + LN_KPA, -5.771376, -5805.125, 30.85819e-3), 91.6785),
    ("riedel-plank-miller-2", (25.56251 + LN_KPA, -5263.917, -0.02286131, 1.630125e-5), 91.6697),
    (
        "riedel-plank-miller-3",
        (27.961 + LN_KPA, -5498.942, -0.03187351, 3.108188e-5, -8.933033e-9),
        91.7012,
    ),
    ("vapres-2", (68.23226 + LN_KPA, -6286.251, -0.00349494, 8.406085e-6, -7.777414), 91.6968),
    ("wagner", (-7.055512, 1.485068, -2.842694, -2.915314), 91.6730),
]


def at(equation, t, constants):
    return EQUATIONS[equation](np.array([t]), constants)[0]


@pytest.mark.parametrize(("equation", "constants", "kpa"), VAPOR_PRESSURES)
def test_vapor_pressure_check_values(equation, constants, kpa):
    named = dict(zip("ABCDE", constants, strict=False)) | BENZENE
    assert at(equation, 350.0, named) / 1000 == pytest.approx(kpa, abs=2e-4)


def test_frost_kalkwarf_is_lamberts_function_and_has_no_value_without_a_root():
    a, b, c, d = VAPOR_PRESSURES[1][1]
    t = np.array([280.0, 450.0, 560.0])
    g, k = np.exp(a + b * np.log(t) + c / t), d / t**2
    constants = {"A": a, "B": b, "C": c, "D": d}
    assert vapor_pressure.frost_kalkwarf(t, constants) == pytest.approx(-lambertw(-k * g).real / k)
    assert math.isnan(at("frost-kalkwarf", 700.0, constants))


def test_density_check_values():
    rackett = BENZENE | {"Pc": 4906.3e3, "Z": 0.2696}
    assert 1e6 * BENZENE["M"] / at("rackett", 298.15, rackett) == pytest.approx(89.3045, abs=2e-4)
    francis = {"A": 1193.47, "B": 0.924792, "C": 14091.1, "D": 616.78}
    assert at("francis", 298.15, francis) == pytest.approx(873.519, abs=2e-3)
    near_tc = {"A": 7.5318e-4 * 1000**2.58007, "B": 2.58007, "dc": 304.79, "Tc": 562.02}
    assert at("francis-critical", 540.0, near_tc) == pytest.approx(508.957, abs=2e-3)


def test_the_estimate_is_ambrose_and_waltons():
    expected = chemicals.Ambrose_Walton(400.0, 562.02, 4906.29e3, 0.21)
    constants = dict(zip("ABCD", vapor_pressure.ambrose_walton(0.21), strict=True)) | BENZENE
    assert at("wagner-2.5-5", 400.0, constants) == pytest.approx(expected)
    reduced = np.array([400 / 562.02]), expected / 4906.29e3
    assert vapor_pressure.acentric_factor(*reduced) == pytest.approx(0.21)


def test_the_estimate_of_density_has_yamada_and_gunns_z():
    found = evaluated([]).compound
    (rackett,) = (c for c in found.correlations if c.property == "liquid_density")
    tb, tc, pc = (found.constant(name) for name in ("Tb", "Tc", "Pc"))
    omega = vapor_pressure.acentric_factor(np.array([tb / tc]), 101325 / pc)
    theirs = chemicals.Rackett(300.0, tc, pc, 0.29056 - 0.08775 * omega)
    assert 0.07811184 / rackett(np.array([300.0]))[0] == pytest.approx(theirs, rel=1e-6)
    assert theirs == pytest.approx(chemicals.Yamada_Gunn(300.0, tc, pc, omega), rel=0.01)


@pytest.mark.parametrize(
    ("kind", "theirs"), [("ketone", "ketone"), ("ester", "ester"), ("alcohol", "alkanol")]
)
def test_tsonopoulos_polar_terms_are_those_of_chemicals(kind, theirs):
    a, b = POLAR_TERMS[kind](reduced_dipole(2.0**2, 510.0, 5e6))
    ours = at("tsonopoulos", 350.0, {"Tc": 510.0, "Pc": 5e6, "omega": 0.3, "a": a, "b": b})
    expected = chemicals.BVirial_Tsonopoulos_extended(
        350.0, 510.0, 5e6, 0.3, species_type=theirs, dipole=2.0
    )
    assert ours == pytest.approx(expected, rel=1e-5)


def test_tsonopoulos_halide_term_gives_the_check_value_for_chloromethane():
    # `chemicals` cannot be the witness: it has 2.188e-4 for 2.188e-11 in this class.
    chloromethane = evaluated([], "chloromethane").compound
    b = default_correlation(chloromethane, "tsonopoulos")(np.array([300.0]))
    assert b == pytest.approx(-389e-6, rel=0.02)


def test_with_no_dipole_moment_a_ketone_has_the_usual_one_and_says_so():
    acetone = evaluated([], "acetone").compound
    known = {name: each for name, each in acetone.constants.items() if name != "dipole"}
    guessed = default_correlation(replace(acetone, constants=known), "tsonopoulos")
    assert guessed(np.array([350.0])) == pytest.approx(-1056e-6, rel=0.03)  # CoolProp's
    assert "our fallback" in guessed.source


@pytest.mark.parametrize(
    ("module", "kind", "low", "high"),
    [
        (vapor_pressure, "psat", 280, 555),
        (liquid_density, "liquid_density", 280, 530),
        (liquid_density, "liquid_density", 515, 560),
    ],
)
def test_stored_constants_give_the_curve_that_was_fitted(module, kind, low, high):
    t = np.linspace(low, high, 30)
    values = truth(kind, t)
    for form in module.forms(t, values, BENZENE):
        fitted = fit(form, np.full(30, 1e6))
        ratio = EQUATIONS[form.equation](t, fitted.constants) / values
        deviations = 1 - ratio if form.equation.startswith("francis") else -np.log(ratio)
        # Frost-Kalkwarf is fitted with the measured P in its last term.
        slack = 2e-3 if form.equation == "frost-kalkwarf" else 1e-8
        assert deviations == pytest.approx(fitted.deviations, abs=slack)


def test_cross_validation_equals_refitting_without_each_fold():
    t = np.linspace(290, 500, 12)
    p = truth("psat", t) * (1 + 1e-3 * np.random.default_rng(0).standard_normal(12))
    weights = np.linspace(1e5, 1e6, 12)
    forms = list(vapor_pressure.forms(t, p, BENZENE))
    fits = cross_validated(forms, weights, Folds.of(np.repeat([2, 0, 1], [3, 4, 5])))
    for form, batched in zip(forms, fits, strict=True):
        assert batched.deviations == pytest.approx(fit(form, weights).deviations, abs=1e-9)
    form, missed = forms[3], fits[3].missed
    for fold in (slice(0, 3), slice(3, 7), slice(7, 12)):
        root = np.sqrt(weights)
        root[fold] = 0
        found = np.linalg.lstsq(form.bases[0] * root[:, None], form.target * root)[0]
        assert missed[fold] == pytest.approx((form.target - form.bases[0] @ found)[fold], rel=1e-3)
