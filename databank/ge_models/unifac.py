"""Modified UNIFAC (Dortmund): Weidlich and Gmehling, Ind. Eng. Chem. Res. 26, 1372 (1987).

    GE/RT = Σ xi [1 − V′i + ln V′i − 5 qi (1 − Vi/Fi + ln(Vi/Fi))] + Σ xi Σ νki (ln Γk − ln Γk(i))

with Vi = ri/Σ xj rj, V′i the same of r^(3/4), and Fi the same of q.
"""

from dataclasses import dataclass

import numpy as np

from databank.numerics.arrays import Floats, both


@dataclass(frozen=True)
class Groups:
    """The subgroups of a binary. Ψmn = exp[−(amn + bmn T + cmn T²)/T]."""

    counts: Floats  # νki, shape (2, subgroups)
    volumes: Floats  # Rk
    areas: Floats  # Qk
    energies: Floats  # a, b and c, shape (subgroups, subgroups, 3)


def excess_gibbs(groups: Groups, t: Floats, x1: Floats) -> Floats:
    """GE/RT, shape (temperatures, compositions)."""
    x, surfaces = both(x1), groups.counts * groups.areas
    r, q = (groups.counts @ groups.volumes)[:, None], surfaces.sum(axis=1)[:, None]
    v, v_modified, f = (each / (x * each).sum(axis=0) for each in (r, r**0.75, q))
    # Σ xi (1 − V′i) and Σ xi qi (1 − Vi/Fi) are zero.
    combinatorial = (x * (np.log(v_modified) - 5 * q * np.log(v / f))).sum(axis=0)

    # Likewise Σ νk ln Γk comes to −Σ νk Qk ln(Σ θm Ψmk).
    psi = np.exp(-(groups.energies @ np.array([1 / t, np.ones(len(t)), t]))).transpose(2, 0, 1)
    present = np.vstack([x.T @ surfaces, surfaces])  # in the mixtures, then in the pure liquids
    residual = -(present * np.log(present / present.sum(axis=1)[:, None] @ psi)).sum(axis=2)
    found: Floats = combinatorial + residual[:, :-2] - residual[:, -2:] @ x
    return found
