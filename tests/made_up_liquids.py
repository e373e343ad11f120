"""Synthetic binaries with no bank: Margules's liquid under an ideal vapor."""

import numpy as np

from databank.mixture.answers.correlations import Correlations
from databank.mixture.mdata.mixture import Mixture
from databank.mixture.mdata.records import EXTENDED, MixtureCorrelation
from databank.pure.compound import Correlation, Identity, PureCompound
from databank.quantities.constants import R

T0 = 330.0
X = np.array([0.1, 0.4, 0.8])


def compound(name, p, molar_mass):
    """Its vapor pressure at T0 is `p`, with no uncertainty to speak of."""
    about = {"t_min_k": 200.0, "t_max_k": 500.0, "source": "made up", "uncertainty": 1e-9}
    antoine = {"A": np.log(p) + 4000 / T0, "B": 4000.0, "C": 0.0}
    density = {"A": 750.0, "B": 0.0, "C": 0.0, "D": 1e3}
    return PureCompound(
        Identity(name, name, molar_mass=molar_mass),
        correlations=(
            Correlation(property="psat", equation="antoine", constants=antoine, **about),
            Correlation(property="liquid_density", equation="francis", constants=density, **about),
        ),
    )


def margules(a, *, u=1e-4, g1=0.0, u1=0.0, h0=0.0, pressures=(4e4, 2.5e4)):
    """GE/RT = x1x2 [a + g1 (x1 − x2)] at T0, and HE = h0 x1x2. `u` and `u1` are of a and g1."""
    limits = {"t_min_k": 250.0, "t_max_k": 450.0, "x1_min": 0.0, "x1_max": 1.0}
    correlation = MixtureCorrelation(
        form=EXTENDED,
        recommended=True,
        constants={"g0": a * R * T0, "g1": g1 * R * T0, "h0": h0},
        t0_k=T0,
        covariance_names=["g0", "g1", "h0"],
        covariance=np.diag(np.square([u * R * T0, u1 * R * T0, 0])).tolist(),
        ranges={name: {"from": name, **limits} for name in ("vle", "he")},
        t_min_k=250.0,
        t_max_k=450.0,
        vapor_model="raoult",
        psat_offsets=(0.0, 0.0),
        cross_validation=1.0,
        used_mrl=(),
        not_used_mrl=(),
    )
    compounds = compound("light", pressures[0], 0.044), compound("other", pressures[1], 0.142)
    return Correlations.of(Mixture(compounds, correlation))


def psat(binary, t):
    return np.array([each.estimate("psat", np.array([t])).values[0] for each in binary.compounds])
