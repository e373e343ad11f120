"""An answer's uncertainty is how far it moves when the constants move by theirs."""

from dataclasses import replace

import numpy as np
import pytest
from thermo import NRTL

from databank.mixture.answers.azeotropes import azeotropes
from databank.mixture.answers.saturation import psat_uncertainties
from databank.mixture.answers.states import states
from databank.mixture.simulator import comparison
from databank.mixture.simulator.models import LocalComposition
from databank.mixture.simulator.span import Span
from databank.mixture.supercritical import equilibria
from databank.quantities.constants import R
from tests.made_up_liquids import T0, X, margules

U = 0.002
PRESSURES = np.array([4e4, 2.5e4])


def moved(g1=0.2, **more):
    """A liquid whose g1 is uncertain, and the same with g1 one σ lower and higher."""
    return [margules(1.0, u=0, g1=g1 + k * U, u1=U, **more) for k in (0, -1, 1)]


@pytest.mark.parametrize(
    ("asked", "names"),
    [
        ({"t": T0, "x1": X}, ("p_pa", "y1", "ge_j_mol", "gamma1", "gamma2")),
        ({"t": T0, "y1": X}, ("p_pa", "x1")),
        ({"p": 4e4, "x1": X}, ("t_k", "y1")),
    ],
)
def test_from_the_constants_of_ge(asked, names):
    here, low, high = (states(each, **asked).columns for each in moved())
    for name in names:
        assert here[f"u_{name}"] == pytest.approx(abs(high[name] - low[name]) / 2, rel=0.002), name


def test_from_a_vapor_pressure():
    binary = margules(1.0, u=0)
    record = replace(binary.mixture.correlation, psat_offsets=(U, 0.0))
    binary = replace(binary, mixture=replace(binary.mixture, correlation=record))
    assert psat_uncertainties(binary.mixture, np.array([T0]))[:, 0] == pytest.approx(
        [U, 0], abs=1e-8
    )
    here = states(binary, t=T0, x1=X).columns
    other = states(margules(1.0, pressures=PRESSURES * [1 + U, 1]), t=T0, x1=X).columns
    for name in ("p_pa", "y1"):
        assert here[f"u_{name}"] == pytest.approx(other[name] - here[name], rel=0.005)


def test_of_an_azeotrope():
    here, low, high = (azeotropes(each, t=T0).columns for each in moved(g1=0.4))
    for name in ("x1", "p_pa"):
        assert here[f"u_{name}"] == pytest.approx(abs(high[name] - low[name]) / 2, rel=0.002)


def test_the_data_share_is_the_variance_that_the_data_have_removed():
    binary = margules(1.0, u=0.01)
    record = binary.mixture.correlation
    record = replace(record, prior_covariance=(5 * np.array(record.covariance)).tolist())
    binary = replace(binary, mixture=replace(binary.mixture, correlation=record))
    found = states(binary, t=T0, x1=np.array([0, 0.3, 1])).columns
    assert found["data_share_ge"] == pytest.approx([0.8] * 3)


@pytest.mark.parametrize(("given", "other"), [("x1", "y1"), ("y1", "x1")])
def test_from_the_constants_of_an_equation_of_state(reference, given, other):
    mixture = reference.answering("decane", "carbon dioxide").eos
    record, asked = (
        mixture.correlation,
        {"t": 347.0, given: np.array([0.6 if given == "x1" else 0.0036])},
    )
    step = 1e-3 * np.random.default_rng(0).normal(size=len(record.constants))

    def answer(k, variance):
        constants = dict(
            zip(record.constants, [*record.constants.values()] + k * step, strict=True)
        )
        changed = replace(record, constants=constants, covariance=variance * np.outer(step, step))
        found = equilibria.saturation(replace(mixture, correlation=changed), **asked).columns
        # Twice `u_p_pa` reaches the far side of a band that is even in ln P.
        u_ln_p = np.log1p(2 * found["u_p_pa"] / found["p_pa"]) / 2
        return np.array([np.log(found["p_pa"]), found[other]]), np.array(
            [u_ln_p, found[f"u_{other}"]]
        )

    added = np.sqrt(answer(0, 1)[1] ** 2 - answer(0, 0)[1] ** 2)
    assert added == pytest.approx(abs(answer(1, 0)[0] - answer(-1, 0)[0]) / 2, rel=0.02)


def test_a_simulators_misfit_is_from_the_bubble_points_of_both():
    span = Span(T0, T0, None, ())
    found = comparison.misfits(
        *(comparison.Portrait.of(margules(a).gamma_phi, span) for a in (1.0, 0.9))
    )
    x = np.array([comparison.COMPOSITIONS, 1 - comparison.COMPOSITIONS])
    fitted, true = (x * PRESSURES[:, None] * np.exp(a * x[::-1] ** 2) for a in (1.0, 0.9))
    p, y1 = fitted.sum(0) / true.sum(0) - 1, fitted[0] / fitted.sum(0) - true[0] / true.sum(0)
    expected = np.sqrt(np.mean(p**2)), np.abs(p).max(), np.sqrt(np.mean(y1**2)), None
    assert tuple(found.values()) == pytest.approx(expected)


def test_a_simulators_deviations_are_from_the_measurements(reference):
    """The reference's ethanol + benzene was made from this NRTL."""
    binary = reference.binary("ethanol", "benzene")
    b = np.array([200.0, 520.0])[:: 1 if binary.compounds[0].name == "ethanol" else -1]
    fitted = LocalComposition("nrtl", np.zeros(2), b, np.array(0.3), np.ones(4))
    mdata = reference.correlations[binary.system_id].gamma_phi
    model = replace(mdata, single_liquid=fitted.single_liquid, liquids=fitted.liquids)
    used = [s for s in binary.sets if s.conditions.t_k in (313.15, 318.15)]
    found = comparison.set_deviations(fitted, model, used, Span(310.0, 320.0, None, ()))
    heats, isotherm = (next(s for s in used if s.kind == kind) for kind in ("he", "vle"))
    taus = {"tau_bs": [[0, 520], [200, 0]], "alpha_cs": [[0, 0.3], [0.3, 0]]}
    he = [NRTL(T=318.15, xs=[x, 1 - x], **taus).HE() for x in heats.points.x1]
    miss = (he - heats.points.value) / heats.points.value.max()
    assert found["deviation_he"] == pytest.approx(np.sqrt(np.mean(miss**2)), rel=1e-3)
    points = isotherm.points
    p = model.bubble_pressure(points.t_k, isotherm.order.fraction(points.x1)).p
    assert found["deviation_p"] == pytest.approx(np.sqrt(np.mean((p / points.p_pa - 1) ** 2)))
    assert found["deviation_p"] < 0.01


def test_the_answers_obey_gibbs_helmholtz_and_sum_to_ge(reference):
    binary = reference.answering("water", "ethanol")
    cool, here, warm = (states(binary, t=t, p=1e5, x1=X).columns for t in (319.9, 320, 320.1))
    slope = (warm["ge_j_mol"] / 320.1 - cool["ge_j_mol"] / 319.9) / 0.2
    assert here["he_j_mol"] == pytest.approx(-(320**2) * slope, rel=1e-4)
    ge = R * 320 * (X * np.log(here["gamma1"]) + (1 - X) * np.log(here["gamma2"]))
    assert here["ge_j_mol"] == pytest.approx(ge)
