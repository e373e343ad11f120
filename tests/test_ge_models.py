import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from thermo.nrtl import NRTL_gammas
from thermo.uniquac import UNIQUAC_gammas
from thermo.wilson import Wilson_gammas

from databank.ge_models import MODELS
from databank.mixture.vle.reduce.objectives import OBJECTIVES
from databank.settings import Settings, reduction

SIZES = np.array([[2.1055], [0.92], [1.972], [1.4]])
X1 = np.array([0.0, 0.2, 0.55, 0.9, 1.0])


def test_every_name_that_a_user_can_choose_exists():
    for name in MODELS:
        assert Settings().changed({"reduction": {"model": name}}).reduction.model == name
    assert set(OBJECTIVES) == set(reduction.OBJECTIVES)


@pytest.mark.parametrize("name", MODELS)
@given(x1=st.floats(0.01, 0.99), values=st.lists(st.floats(0.1, 1.5), min_size=5, max_size=5))
def test_gibbs_duhem_holds_and_a_pure_liquid_is_ideal(name, x1, values):
    model = MODELS[name]
    parameters = np.array(values[: len(model.names)])[:, None]
    ln_gamma = model.ln_gamma(np.array([x1 - 1e-6, x1 + 1e-6, 1.0, 0.0]), parameters, SIZES)
    slopes = (ln_gamma[:, 1] - ln_gamma[:, 0]) / 2e-6
    assert x1 * slopes[0] + (1 - x1) * slopes[1] == pytest.approx(0, abs=1e-6)
    assert [ln_gamma[0, 2], ln_gamma[1, 3]] == pytest.approx([0, 0], abs=1e-12)


@pytest.mark.parametrize(
    ("name", "parameters", "oracle"),
    [
        ("wilson", np.log([0.2, 0.8]), lambda x: Wilson_gammas(x, [[1, 0.2], [0.8, 1]])),
        (
            "nrtl",
            [-0.1, 1.9, 0.3],
            lambda x: NRTL_gammas(x, [[0, -0.1], [1.9, 0]], [[0, 0.3], [0.3, 0]]),
        ),
        (
            "uniquac",
            np.log([1.1, 0.6]),
            lambda x: UNIQUAC_gammas(x, [2.1055, 0.92], [1.972, 1.4], [[1, 1.1], [0.6, 1]]),
        ),
    ],
)
def test_local_composition_models_agree_with_thermo(name, parameters, oracle):
    ours = np.exp(MODELS[name].ln_gamma(X1, np.array(parameters)[:, None], SIZES))
    inside = np.clip(X1, 1e-12, 1 - 1e-12)
    assert pytest.approx(np.array([oracle([x, 1 - x]) for x in inside]), rel=1e-9) == ours.T


def test_a_symmetric_margules_liquid_splits_at_two():
    middle = np.array([0.5])
    for a, expected in ((1.0, 0.5), (2.0, 0.0), (3.0, -0.5)):
        assert MODELS["margules2"].stability(middle, np.array([a, a])) == pytest.approx(
            expected, abs=1e-6
        )
