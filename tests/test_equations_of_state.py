"""Fugacity coefficients against check values, `thermo`, and the derivative of their own energy."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from benchmarks.propene_propane import (
    PAIR,
    PUBLISHED,
    STATES,
    compound,
    midpoint_ge,
    saturated_pair,
)
from databank.errors import NotEvaluable
from databank.pure.compound import Identity
from databank.pure.equations.hayden_oconnell import Interaction, nonpolar_omega
from databank.quantities.constants import R
from databank.settings.vapor import VAPOR_MODELS
from databank.vapor.bwr import BenedictWebbRubin
from databank.vapor.cubic import Cubic
from databank.vapor.cubic_models import saturation_omegas
from databank.vapor.dimers import Dimerising
from databank.vapor.interface import Vapors
from databank.vapor.models import DECLINED, MODELS, build_vapor
from databank.vapor.pair import own_constants
from databank.vapor.virial import chueh_prausnitz_c
from databank.vapor.virial_models import amdur_mason

CM3 = 1e-6
NAMES = VAPOR_MODELS[1:]
WARM = saturated_pair(STATES[0])
ACID = compound(
    Identity("a", "acetic acid", inchi="InChI=1S/C2H4O2/c1-2(3)4/h1H3,(H,3,4)"),
    {}, Tc=594.4, Pc=5786e3, dipole=1.74, gyration_radius=2.595e-10, Tb=391.1,
)  # fmt: skip
BENZENE = compound(
    Identity("b", "benzene", inchi="InChI=1S/C6H6/c1-2-4-6-5-3-1/h1-6H"),
    {}, Tc=562.0, Pc=4906e3, dipole=0.0, gyration_radius=3.004e-10, Tb=353.2, omega=0.211,
)  # fmt: skip


def one(value):
    return np.array([float(value)])


def ln_phi(model, t, p, y1, pair=WARM, **overrides):
    return build_vapor(model, pair, overrides, one(t)).ln_phi(one(p), one(y1))[:, 0]


def test_every_name_of_the_vapor_option_is_a_model():
    assert set(NAMES) == set(MODELS) - {DECLINED}


EQUAL_D = tuple(
    compound(
        each.identity,
        {"virial_c_constants": "d=2.2"},
        **{name: constant.value for name, constant in each.constants.items()},
    )
    for each in PAIR
)


@pytest.mark.parametrize(
    ("model", "options", "expected"),
    [
        ("rk", {}, (-0.18848, -0.21377, 0.77909)),
        ("peng-robinson", {}, (-0.20864, -0.23684, 0.75699)),
        ("rk-chueh-prausnitz", {}, (-0.19131, -0.21794, 0.77487)),
        ("bwr", {}, (-0.19735, -0.22727, 0.76511)),
        ("bwr-sood-haselden", {}, (-0.19735, -0.22727, 0.76511)),
        ("bwr-starling", {"starling": "specific"}, (-0.18950, -0.21555, 0.77898)),
        ("bwr-starling", {}, (-0.19403, -0.22303, 0.76956)),
        ("tsonopoulos", {}, (-0.20139, -0.23201, 0.74337)),
        ("virial-c", {"pair": EQUAL_D}, (-0.19374, -0.22170, 0.76942)),
        ("tsonopoulos", {"virial_form": "pressure"}, (-0.17939, -0.20215, 0.80923)),
        ("virial-pressure", {}, (-0.17939, -0.20215, 0.80923)),
    ],
)
def test_propene_and_propane_at_2000_kpa(model, options, expected):
    below, at, above = (ln_phi(model, 344.26, 2e6 * f, 0.5, **options) for f in (0.9999, 1, 1.0001))
    z = 1 + (above - below).mean() / 2e-4  # Z − 1 = ∂ ln φ/∂ ln P
    assert (*at, z) == pytest.approx(expected, abs=2e-5)


@pytest.mark.parametrize(("model", "b12"), [("tsonopoulos", -367.58), ("pitzer-curl", -372.84)])
def test_cross_virial_of_propene_and_propane(model, b12):
    assert build_vapor(model, PAIR, {}, one(300)).b[0, 1, 0] / CM3 == pytest.approx(b12, abs=0.02)


def test_cross_constants_of_propene_and_propane():
    from databank.vapor.pair import Pair
    from databank.vapor.virial_models import _cross_constants

    cross = _cross_constants(Pair(PAIR, {}, one(300)), [each.correlations[0] for each in PAIR])
    assert cross["Tc"] == pytest.approx(367.039, abs=0.002)
    assert cross["Pc"] == pytest.approx(4399.09e3, abs=20)


def test_amdur_mason_rules():
    assert amdur_mason(one(-100), one(-400), "cube-root") == pytest.approx(-216.52, abs=0.02)
    assert amdur_mason(one(-100), one(-400)) == pytest.approx(-200)
    assert amdur_mason(one(8), one(-64)) == pytest.approx(-1)


@pytest.mark.parametrize(("tr", "d", "c"), [(1, 0, 0.41254), (1, 1, 0.46812), (0.9, 1, 0.49835)])
def test_third_virial(tr, d, c):
    assert chueh_prausnitz_c(one(tr), 1.0, 1.0, d) == pytest.approx(c, abs=2e-5)


def test_lu_fallback_for_propane():
    t, p = 344.26, 2643.39e3
    omegas = saturation_omegas(one(t / 369.89), one(p / 4251.2e3), one(p * 110.07e-6 / (R * t)))
    assert np.ravel(omegas) == pytest.approx((0.4049, 0.07825), abs=1e-4)


@pytest.mark.parametrize(
    ("tc", "pc", "radius", "dipole", "eta", "t", "parts", "tolerance"),
    [
        (369.89, 4251.2e3, 2.431, 0, 0, 300, (-43.25, -341.06), 0.02),
        (508.1, 4700e3, 2.74, 2.88, 0.9, 350, (-102.14, -993.45), 0.02),
        (594.4, 5786e3, 2.595, 1.74, 4.5, 373.15, (10.84, -256509), 2),
    ],
)
def test_hayden_oconnell(tc, pc, radius, dipole, eta, t, parts, tolerance):
    w = nonpolar_omega(radius * 1e-10)
    free, bound = Interaction.like(
        {"Tc": tc, "Pc": pc, "w": w, "dipole": dipole, "eta": eta}
    ).parts(one(t))
    assert free / CM3 == pytest.approx(parts[0], abs=0.02)
    assert bound / CM3 == pytest.approx(parts[1], abs=tolerance)


def test_acetic_acid_dimerises_in_benzene():
    vapor = build_vapor("hayden-oconnell", (ACID, BENZENE), {}, one(373.15))
    cross = (vapor.free[0, 1, 0] / CM3, vapor.bound[0, 1, 0] / CM3)
    assert cross == pytest.approx((-34.03, -354.38), abs=0.02)
    phi = np.exp(vapor.ln_phi(one(101325), one(0.5))[:, 0])
    assert phi == pytest.approx((0.32861, 1.19446), abs=2e-5)


@pytest.mark.parametrize("model", ["hayden-oconnell", "nothnagel"])
def test_dimers_tend_to_the_virial_equation_at_low_pressure(model):
    vapor = build_vapor(model, (ACID, BENZENE), {}, one(373.15))
    b, y = (vapor.free + vapor.bound)[..., 0], np.array([0.3, 0.7])
    b[0, 1] = b[1, 0] = vapor.bound[0, 1, 0] + np.trace(vapor.free[..., 0]) / 2
    expected = (2 * b @ y - y @ b @ y) * 0.1 / (R * 373.15)
    assert vapor.ln_phi(one(0.1), one(0.3))[:, 0] == pytest.approx(expected, rel=1e-3)


def test_dimer_balances_converge_however_strong_the_association():
    rng, n = np.random.default_rng(1), 20_000
    k = 10 ** rng.uniform(-6, 5, (3, n))
    k[1] = np.minimum(k[1], 10 * np.sqrt(k[0] * k[2]) + 1)
    y1 = rng.uniform(-0.1, 1.1, n).clip(0, 1)
    bound = -np.array([[k[0], k[1] / 2], [k[1] / 2, k[2]]])
    vapor = Dimerising(np.full(n, 1 / R), np.zeros((2, 2, n)), bound)
    z1, z2 = np.exp(vapor.ln_phi(np.ones(n), y1)) * [y1, 1 - y1]
    z11, z12, z22 = k * [z1 * z1, z1 * z2, z2 * z2]
    assert np.abs(z1 + z2 + z11 + z12 + z22 - 1).max() < 1e-10
    assert np.abs((z1 + 2 * z11 + z12) / (1 + z11 + z12 + z22) - y1).max() < 1e-10


def compressibility(vapor, k12):
    """Z(ρ, y) written apart from the product's ln φ."""
    t = vapor.t[0]
    if isinstance(vapor, Cubic):
        (d1, d2), a, b = vapor.deltas, vapor.a[..., 0], vapor.b[:, 0]
        return lambda rho, y: (
            1 / (1 - y @ b * rho)
            - y @ a @ y * rho / (R * t * (1 + d1 * (y @ b) * rho) * (1 + d2 * (y @ b) * rho))
        )
    if isinstance(vapor, BenedictWebbRubin):
        pure = [own_constants(each, "bwr-starling").constants for each in PAIR]
        c = {name: np.array([each[name] for each in pure]) for name in pure[0]}
        n = 1 - k12 * (1 - np.eye(2))
        a0, c0, d0, e0 = (np.sqrt(np.outer(c[k], c[k])) for k in ("A0", "C0", "D0", "E0"))
        q = a0 * n + c0 * n**3 / t**2 - d0 * n**4 / t**3 + e0 * n**5 / t**4

        def z(rho, y):
            m = {name: (y @ np.cbrt(c[name])) ** 3 for name in ("a", "b", "c", "d", "alpha")}
            x, pull = (y @ np.sqrt(c["gamma"]) * rho) ** 2, m["a"] + m["d"] / t
            energy = -(y @ q @ y) * rho - pull * rho**2 + m["alpha"] * pull * rho**5
            energy += m["c"] * rho**2 / t**2 * (1 + x) * np.exp(-x)
            return 1 + y @ c["B0"] * rho + m["b"] * rho**2 + energy / (R * t)

        return z
    third = vapor.c[:, 0] * [1, 3, 3, 1] if hasattr(vapor, "c") else np.zeros(4)
    powers = np.arange(4)
    return lambda rho, y: (
        1 + y @ vapor.b[..., 0] @ y * rho + third @ (y[0] ** powers[::-1] * y[1] ** powers) * rho**2
    )


def gradient(energy, moles, step=1e-4):
    return np.array(
        [(energy(moles + h) - energy(moles - h)) / (2 * step) for h in step * np.eye(2)]
    )


EXPLICIT_IN_PRESSURE = ("raoult", "ideal-gas", "virial-pressure")


@pytest.mark.parametrize(
    "model", sorted(set(NAMES) - {*EXPLICIT_IN_PRESSURE, "bwr", "bwr-sood-haselden"})
)
def test_ln_phi_is_the_derivative_of_the_helmholtz_energy(model):
    t, p, y = 344.26, 1.8e6, np.array([0.3, 0.7])
    vapor = build_vapor(model, WARM, {"k12": "0.05", "starling": "specific"}, one(t))
    z = compressibility(vapor, 0.05)
    ideal = p / (R * t)
    rho = brentq(lambda rho: rho * z(rho, y) - ideal, ideal, 1.6 * ideal, xtol=1e-12)

    def residual_energy(moles):
        n = moles.sum()
        return n * quad(lambda r: (z(r, moles / n) - 1) / r, 0, n * rho, epsabs=1e-13)[0]

    expected = gradient(residual_energy, y) - np.log(z(rho, y))
    assert vapor.ln_phi(one(p), one(y[0]))[:, 0] == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(
    ("model", "pair", "p"),
    [
        *((model, WARM, 1.8e6) for model in NAMES),
        *((model, (ACID, BENZENE), 3e4) for model in ("hayden-oconnell", "nothnagel")),
    ],
)
def test_ln_phi_is_the_derivative_of_the_gibbs_energy(model, pair, p):
    def residual_energy(moles):
        return moles @ ln_phi(model, 344.26, p, moles[0] / moles.sum(), pair)

    expected = gradient(residual_energy, np.array([0.3, 0.7]))
    assert ln_phi(model, 344.26, p, 0.3, pair) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(("model", "name"), [("rk", "RKMIX"), ("peng-robinson", "PRMIX")])
@pytest.mark.parametrize(("t", "p"), [(250, 1e2), (250, 2e5), (344.26, 2.7e6), (420, 9e6)])
@pytest.mark.parametrize("k12", [0.0, 0.08])
def test_cubics_agree_with_thermo(model, name, t, p, k12):
    import thermo

    tcs, pcs, omegas = ([each.constant(k) for each in PAIR] for k in ("Tc", "Pc", "omega"))
    theirs = getattr(thermo, name)(
        Tcs=tcs, Pcs=pcs, omegas=omegas, zs=[0.3, 0.7], kijs=[[0, k12], [k12, 0]], T=t, P=p
    )
    expected = getattr(theirs, "lnphis_g", None) or theirs.lnphis_l
    assert ln_phi(model, t, p, 0.3, k12=str(k12)) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("model", NAMES)
def test_a_model_is_symmetric_finite_at_the_ends_and_blind_to_its_neighbours(model):
    t, p, y1 = np.array([300.0, 320, 344.26]), np.array([5e5, 1e6, 2e6]), np.array([0, 0.4, 1.0])
    vapor = build_vapor(model, WARM, {}, t)
    found = vapor.ln_phi(p, y1)
    assert np.isfinite(found).all()
    assert build_vapor(model, WARM[::-1], {}, t).ln_phi(p, 1 - y1)[::-1] == pytest.approx(found)
    joined = Vapors.of([vapor.take(slice(1)), build_vapor("rk", WARM, {}, t), vapor])
    assert (joined.ln_phi(np.r_[p[0], p, p], np.r_[y1[0], y1, y1])[:, 4:] == found).all()


@pytest.mark.parametrize("model", sorted(set(NAMES) - {"raoult", "ideal-gas"}))
def test_a_liquid_state_has_no_vapor_root(model):
    assert np.isnan(ln_phi(model, 250, 5e6, 0.5, saturated_pair(STATES[1]))).all()


def test_a_measured_b12_is_met_at_its_temperatures():
    entry = {"b12": "-300 cm3/mol at 50 degC; -0.4 L/mol at 280 K"}
    for model in ("tsonopoulos", "kreglewski", "nothnagel", "hayden-oconnell", "virial-c"):
        b = build_vapor(model, PAIR, entry, np.array([280, 323.15])).b
        assert b[0, 1] / CM3 == pytest.approx([-400, -300]) and (b[0, 1] == b[1, 0]).all()


def test_missing_constants_are_named():
    with pytest.raises(NotEvaluable, match=r"no vapor model: .* bwr constants of acetic acid"):
        build_vapor("bwr", (ACID, BENZENE), {}, one(350))
    with pytest.raises(NotEvaluable, match="needs omega of acetic acid"):
        build_vapor("peng-robinson", (ACID, BENZENE), {}, one(350))


# GE at 344 K and at 245 K from the same inputs, worked out apart from this code.
WORKED = {
    "ideal gas": (36.83, 69.63),
    "Redlich-Kwong": (20.27, 65.48),
    "Peng-Robinson": (18.50, 65.07),
    "Starling, specific": (66.12, 67.17),
    "Pitzer-Curl": (None, 64.49),
    "Tsonopoulos": (None, 64.42),
    "Nothnagel, pressure form": (None, 64.60),
    "Chueh-Prausnitz": (27.46, 66.02),
    "Lu (our fallback)": (27.98, 66.06),
    "BWR (recalled constants)": (18.81, 64.11),
    "Starling, generalized": (19.00, None),
}


@pytest.mark.parametrize("row", [r for r in PUBLISHED if r.title in WORKED], ids=lambda r: r.title)
def test_the_papers_midpoint_ge(row):
    for state, worked, printed, tolerance in zip(
        STATES, WORKED[row.title], row.ge, row.tolerance, strict=True
    ):
        ours = midpoint_ge(state, row.model, row.overrides)
        assert worked is None or ours == pytest.approx(worked, abs=0.03)
        assert tolerance is None or ours == pytest.approx(printed, abs=tolerance)
