"""The chemical theory of a vapor: monomers in equilibrium with their dimers."""

from dataclasses import dataclass

import numpy as np

from databank.numerics.arrays import Floats, both
from databank.quantities.constants import R
from databank.vapor.interface import Vapor

MAX_STEPS = 30
TOLERANCE = 1e-7  # of a Newton step: the error that remains is its square


@dataclass(frozen=True)
class Dimerising(Vapor):
    """φi = (zi/yi) exp(BFii P/RT), where zi is the monomer's true mole fraction.

    zij = Kij P zi zj exp[(BFii + BFjj − BFij) P/RT], and Kij = −(2 − δij) BDij/RT.
    """

    free: Floats  # BF, (2, 2, points)
    bound: Floats  # BD

    @np.errstate(all="ignore")
    def ln_phi(self, p: Floats, y1: Floats) -> Floats:
        ideal = p / (R * self.t)
        free = self.free[(0, 1), (0, 1)] * ideal
        like = -self.bound[(0, 1), (0, 1)] * ideal * np.exp(free)
        unlike = -2 * self.bound[0, 1] * ideal * np.exp(free[0] + free[1] - self.free[0, 1] * ideal)
        return _ln_monomer_share(both(y1), like, unlike) + free


def _ln_monomer_share(y: Floats, like: Floats, unlike: Floats) -> Floats:
    """ln(zi/yi), which unlike zi stays finite as yi vanishes.

    Newton's method on the balances yi (1 + z11 + z12 + z22) = zi + 2 zii + z12, from a start that
    is exact for a component that dimerises in an inert gas.
    """
    ln_share = -np.log(0.5 + np.sqrt(0.25 + like * y * (2 - y)))
    moving = np.ones(len(unlike), dtype=bool)
    for _ in range(MAX_STEPS):
        z = y * np.exp(ln_share)
        own, crossed = 2 * like * z, unlike * z[::-1]  # held in dimers, for each free monomer
        held, paired = 1 + own + crossed, z * (own + crossed)
        total = 1 + (paired[0] + paired[1]) / 2
        residual = ln_share + np.log(held / total)
        diagonal = 1 + own / held - paired / total
        across = crossed / held - paired[::-1] / total
        determinant = diagonal[0] * diagonal[1] - across[0] * across[1]
        step = (diagonal[::-1] * residual - across * residual[::-1]) / determinant
        ln_share -= np.where(moving, np.clip(step, -2, 2), 0.0)
        moving &= np.abs(step).max(axis=0) > TOLERANCE
        if not moving.any():
            break
    return np.where(moving, np.nan, ln_share)
