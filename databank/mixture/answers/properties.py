"""GE, HE, VE and γ of the real liquid, with their uncertainties and how much comes from data."""

import numpy as np

from databank.mixture.answers.correlations import Correlations
from databank.mixture.answers.gamma_phi import is_inside
from databank.mixture.answers.gap import ln_gamma_terms
from databank.mixture.mdata.mixture import Mixture
from databank.numerics.arrays import Floats, both
from databank.quantities.constants import R

# Each measured property, in words, and the columns that rest on it.
PROPERTIES = {
    "vle": ("VLE", ("ge_j_mol", "gamma1", "gamma2")),
    "he": ("HE", ("he_j_mol",)),
    "ve": ("VE", ("ve_m3_mol",)),
}
DATA_SHARES = {"vle": "data_share_ge", "he": "data_share_he", "ve": "data_share_ve"}
NEARLY_PURE = 1e-6  # a share is 0/0 for a pure liquid, so its limit is taken


def liquid_properties(
    binary: Correlations, t: Floats, p: Floats, x1: Floats, liquids: Floats
) -> dict[str, Floats]:
    """The columns that the correlation supports. Inside a gap they are of both liquids together."""
    if not (mixture := binary.mixture):
        return {}
    columns: dict[str, Floats] = {}
    with np.errstate(all="ignore"):
        terms = _excess_terms(mixture, t, p, x1, liquids)
        inner = _excess_terms(mixture, t, p, np.clip(x1, NEARLY_PURE, 1 - NEARLY_PURE), liquids)
        for measured, (_, (name, *_)) in PROPERTIES.items():
            if measured in binary.ranges:
                columns[name] = mixture.value(terms[measured])
                columns[f"u_{name}"] = mixture.uncertainty(terms[measured])
                columns[DATA_SHARES[measured]] = _data_share(mixture, inner[measured])
        if model := binary.gamma_phi:
            ln_gamma = model.ln_gamma(t, x1, liquids)(p)
            u_ln_gamma = mixture.uncertainty(ln_gamma_terms(mixture, t, p, x1, liquids))
            of_both = R * t * (both(x1) * ln_gamma).sum(axis=0)
            columns["ge_j_mol"] = np.where(is_inside(x1, liquids), of_both, columns["ge_j_mol"])
            columns["gamma1"], columns["gamma2"] = gamma = np.exp(ln_gamma)
            columns["u_gamma1"], columns["u_gamma2"] = gamma * u_ln_gamma
    return {name: np.where(np.isfinite(each), each, np.nan) for name, each in columns.items()}


def _excess_terms(
    mixture: Mixture, t: Floats, p: Floats, x1: Floats, liquids: Floats
) -> dict[str, Floats]:
    """By the lever rule, where there are two liquids."""
    inside = is_inside(x1, liquids)
    poor, rich = np.where(inside, liquids, x1)
    share = np.where(inside, (x1 - poor) / (rich - poor), 0.0)
    first = mixture.basis(t, p, poor)
    second = mixture.basis(t, p, rich) if inside.any() else first
    pairs = {"vle": (first.ge, second.ge), "he": (first.he, second.he), "ve": (first.ve, second.ve)}
    return {measured: a + share * (b - a) for measured, (a, b) in pairs.items()}


def _data_share(mixture: Mixture, terms: Floats) -> Floats:
    """The share of the prior's variance that the data have removed."""
    prior = mixture.correlation.prior_variance(terms)
    if prior is None:
        return np.full(terms.shape[1], np.nan)
    return np.clip(1 - mixture.uncertainty(terms) ** 2 / prior, 0, 1)
