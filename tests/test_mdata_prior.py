"""The prior: modified UNIFAC against `thermo`, and its projection onto MDATA's series."""

import numpy as np
import pytest
from thermo.unifac import DOUF2IP, DOUFIP2016, DOUFSG, UNIFAC, UNIFAC_group_assignment_DDBST

from databank.ge_models.unifac import excess_gibbs
from databank.handbook.unifac import COMPLETED, PUBLISHED, look_up_unifac
from databank.mixture.mdata.mixture import Mixture
from databank.mixture.mdata.prediction import predicted
from databank.quantities.constants import R
from tests.two_liquids_support import compound

X = np.array([0.0, 0.05, 0.3, 0.7, 1.0])


def in_thermo(names, t, x1, matrix=DOUFIP2016):
    groups = [
        UNIFAC_group_assignment_DDBST(compound(name).identity.cas, "MODIFIED_UNIFAC")
        for name in names
    ]
    return UNIFAC.from_subgroups(
        t, [x1, 1 - x1], groups, subgroups=DOUFSG, interaction_data=matrix, version=1
    )


def prior_of(names, t0=None):
    pair = tuple(map(compound, names))
    return Mixture(pair, predicted(pair, t0=t0))


@pytest.mark.parametrize("names", [("ethanol", "toluene"), ("water", "1,4-dioxane")])
@pytest.mark.parametrize(("name", "matrix"), [(PUBLISHED, DOUFIP2016), (COMPLETED, DOUF2IP)])
def test_unifac_gives_thermos_ge(names, name, matrix):
    groups = look_up_unifac(*(compound(each).identity for each in names)).groups(name)
    t = np.array([290.0, 370.0])
    expected = [[in_thermo(names, a, b, matrix).GE() / (R * a) for b in X[1:-1]] for a in t]
    assert excess_gibbs(groups, t, X[1:-1]) == pytest.approx(np.array(expected), rel=1e-8)


@pytest.mark.parametrize("names", [("ethanol", "heptane"), ("chloroform", "acetone")])
@pytest.mark.parametrize("t0", [305.0, 400.0])
def test_the_series_keeps_unifacs_gamma_and_he_whatever_its_t0(names, t0):
    mixture = prior_of(names, t0)
    for t in (298.0, 360.0):
        basis = mixture.basis(np.full(5, t), np.full(5, 101325.0), X)
        models = [in_thermo(names, t, x1) for x1 in np.clip(X, 1e-9, 1 - 1e-9)]
        ln_gamma = np.log([each.gammas() for each in models]).T
        assert mixture.value(basis.ln_gamma) == pytest.approx(ln_gamma, abs=0.04)
        assert mixture.value(basis.he) == pytest.approx([each.HE() for each in models], abs=40)


def test_a_pair_without_groups_gets_a_local_composition_shape_and_a_wider_band():
    known, unknown = prior_of(("propane", "benzene")), prior_of(("difluoromethane", "benzene"))
    assert unknown.correlation.prior == "local composition"
    state = np.array([300.0]), np.array([1e5]), np.array([0.5])
    narrow, wide = (each.uncertainty(each.basis(*state).ge)[0] for each in (known, unknown))
    assert wide > 3 * narrow > 0
    assert unknown.value(unknown.basis(*state).ve) == 0


def test_the_other_order_of_compounds_gives_the_reversed_prior():
    names = ("methanol", "toluene")
    turned, direct = prior_of(names).correlation.reversed(), prior_of(names[::-1]).correlation
    assert turned.constants == pytest.approx(direct.constants, rel=1e-5)
    assert np.array(turned.covariance) == pytest.approx(direct.covariance, rel=1e-4, abs=1e-6)
