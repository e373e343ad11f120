"""UNIQUAC's size r and area q of a pair of compounds."""

import numpy as np

from databank.numerics.arrays import Floats
from databank.pure.compound import PureCompound

VC_PER_SEGMENT = 80e-6  # m³/mol: ours, from Vc/r of benzene, hexane and ethanol


def uniquac_sizes(pair: tuple[PureCompound, PureCompound]) -> tuple[Floats, str | None]:
    """r1, r2, q1, q2 (NaN if they cannot be had), and a remark where they are estimates."""
    r, q, estimated = [], [], []
    for compound in pair:
        size, area = compound.constant("uniquac_r"), compound.constant("uniquac_q")
        if not (size and area):
            size = (compound.constant("Vc") or np.nan) / VC_PER_SEGMENT
            area = 0.8 * size + 0.2  # an open chain on a lattice of coordination 10
            estimated.append(compound.name)
        r.append(size)
        q.append(area)
    remark = f"r and q of {' and '.join(estimated)} are our estimates from Vc"
    return np.array([*r, *q]), remark if estimated else None
