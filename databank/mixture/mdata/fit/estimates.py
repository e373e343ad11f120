"""Two estimates of a binary's GE that need no data, as constants of the series.

They are modified UNIFAC with each of its two matrices. A pair that has no groups gets the same
local-composition equation with one group for each molecule: once with no energy of mixing, and
once with twice its family's usual one.
"""

import re
from collections.abc import Sequence
from functools import cache

import numpy as np

from databank.ge_models.unifac import Groups, excess_gibbs
from databank.handbook.unifac import COMPLETED, PUBLISHED, UnifacEntry
from databank.mixture.mdata.fit.space import GIBBS, X_NODES, projection
from databank.mixture.mdata.terms import FACTORS
from databank.numerics.arrays import Floats
from databank.pure.compound import PureCompound
from databank.pure.molecule.chemical_class import class_of

FAMILIAR, BOTH_MATRICES = "modified UNIFAC, familiar compounds", "modified UNIFAC"
ONE_MATRIX, NO_GROUPS = "modified UNIFAC 2.0", "local composition"
ZERO_VOLUME = "no excess volume"  # the prior of a binary that has VE alone

# All that follows is ours.
ASSOCIATING = {"acid", "methanol", "alcohol", "phenol", "amide", "hydrogen fluoride"}
USUAL_ENERGY = {"nonpolar": 15.0, "polar": 30.0, "associating": 50.0, "aqueous": 120.0}  # K
LARGEST = 60.0  # an estimate of ln γ∞ beyond this is UNIFAC far outside its temperatures
T_NODES = np.linspace(0.82, 1.27, 7)  # over the temperature that the constants are about


def family_of(pair: Sequence[PureCompound]) -> str:
    classes = {class_of(each) for each in pair}
    if "water" in classes:
        return "aqueous"
    if classes & ASSOCIATING:
        return "associating"
    return "nonpolar" if classes == {"nonpolar"} else "polar"


def estimates(
    pair: Sequence[PureCompound], entry: UnifacEntry | None, family: str, t0: float
) -> tuple[str, list[Floats]]:
    assert entry
    found = {name: _series(entry.groups(name), t0) for name in entry.energies}
    sane = {name: each for name, each in found.items() if np.abs(each).max() < LARGEST}
    if PUBLISHED in sane and COMPLETED in sane:
        return FAMILIAR if entry.familiar else BOTH_MATRICES, [sane[PUBLISHED], sane[COMPLETED]]
    if COMPLETED in sane:
        return ONE_MATRIX, [sane[COMPLETED]] * 2
    energies = (0.0, 2 * USUAL_ENERGY[family])
    return NO_GROUPS, [_series(_whole_molecules(pair, each), t0) for each in energies]


def _whole_molecules(pair: Sequence[PureCompound], energy: float) -> Groups:
    """R and Q grow with the atoms other than hydrogen, about as they do in UNIFAC."""
    formulas = (re.findall(r"([A-Z][a-z]?)(\d*)", each.identity.formula or "") for each in pair)
    atoms = np.array(
        [sum(int(n or 1) for symbol, n in each if symbol != "H") or 6 for each in formulas]
    )
    energies = (1 - np.eye(2))[:, :, None] * [energy, 0, 0]
    return Groups(np.eye(2), 1.1 + 0.5 * atoms, 1.6 + 0.5 * atoms, energies)


def _series(groups: Groups, t0: float) -> Floats:
    """The constants g, h, c and d that follow UNIFAC about T0."""
    with np.errstate(all="ignore"):
        q = excess_gibbs(groups, t0 * T_NODES, X_NODES) / (X_NODES * (1 - X_NODES))
        by_letter = zip(GIBBS, _temperature_projection() @ q, strict=True)
        return np.concatenate([projection(FACTORS[c].orders) @ each for c, each in by_letter])


@cache
def _temperature_projection() -> Floats:
    factors = np.array([FACTORS[letter].of(T_NODES, 0, 1.0) / T_NODES for letter in GIBBS])
    return np.linalg.pinv(factors.T)
