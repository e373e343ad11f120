"""A miscibility gap that closes at a consolute point: upper, lower, or both, as a loop.

Near such a point the gap's width goes as |T − Tc|^β with β = 0.326, where any analytic GE gives
0.5. The form is ours. With u = ln(x1/x2), both liquids obey one equation:

    |v|^(1/β) = W(T),   v = [d + c (√(1 + d²) − 1)] exp(−s(T)),   d = u − m(T)

W is a parabola in T that opens downwards, and its roots are the consolute temperatures. m is the
middle of the gap, c its skew, and s lets its width depart from the limiting law far from them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from databank.mixture.lle.liquids import CONSOLUTE, HELD_K, HELD_PA, K_PER_LN_X, PA_PER_LN_X, POOR
from databank.mixture.trend.curves import P_SCALE, Values
from databank.numerics.arrays import Flags, Floats

BETA = 0.326
POWER = 1 / BETA
T_SCALE = 30.0  # K
# Ours: each constant's prior size. A digit is a power of (T − T0)/30 K; p, of (P − P0)/10 MPa.
SIZES = {
    **{"m0": 3, "m1": 0.3, "m2": 0.1, "m3": 0.03, "mp": 0.1, "c": 0.2, "s1": 0.2, "s2": 0.05},
    **{"w0": 20, "w1": 10, "w2": 2.5, "wp": 3, "wpp": 0.5},
}
ODD = np.array([name[0] in "mc" for name in SIZES])  # these change sign with u
MOST_SKEW = 0.9
BEND = -0.05  # the τ² term of W is this times exp(w2), and so never turns a gap open again
START_MIDDLES = 9


@dataclass(frozen=True)
class Dome:
    """While it is being fitted, each field has a last axis of points."""

    t0_k: float | Floats
    p0_pa: float | Floats
    constants: Floats  # in the order of SIZES

    @classmethod
    def stored(cls, fields: Mapping[str, Any]) -> Self:
        return cls(fields["t0_k"], fields["p0_pa"], np.array(fields["constants"], dtype=float))

    def liquids(self, t: Floats, p: Floats | None = None) -> Floats:
        """ln(x1/x2) of the poor and the rich liquid, shape (2, points); NaN where there is one.

        Eight times nearer the top, the gap is about half as wide:

        >>> dome = Dome(300.0, 1e5, np.array([0, 0, 0, 0, 0, 0, 0, 0, 0, -30.0, -9, 0, 0]))
        >>> dome.liquids(np.array([292.0, 299.0, 301.0]))[1].round(2).tolist()
        [1.97, 1.0, nan]
        """
        middle, stretch, w, *_ = self._shape(t, self.p0_pa if p is None else p)
        c = self._skew
        shifted = np.array([[-1], [1]]) * np.where(w >= 0, w, np.nan) ** BETA * stretch + c
        found: Floats = middle + (shifted - c * np.sqrt(shifted**2 + 1 - c**2)) / (1 - c**2)
        return found

    def middle(self, t: Floats, p: Floats | None = None) -> Floats:
        return self._shape(t, self.p0_pa if p is None else p)[0]

    def half_width(self, t: Floats, p: Floats | None = None) -> Floats:
        """In ln(x1/x2), but for the skew; zero where the liquid is whole."""
        _, stretch, w, *_ = self._shape(t, self.p0_pa if p is None else p)
        return np.maximum(w, 0) ** BETA * stretch

    def misses(self, values: Values) -> Floats:
        """The shortest way from the curve to each point, which near the top is a way in T."""
        middle, stretch, w, by_t, by_p = self._shape(values.t_k, values.p_pa)
        at_top = values.branch == CONSOLUTE
        d = np.where(at_top, 0, values.value - middle)
        v = np.abs(d + self._skew * (np.sqrt(1 + d * d) - 1)) / stretch
        edge = np.maximum(w, 0) ** BETA
        # The chord of v^(1/β) from the curve to the point, which is exact for β = 1/3.
        near, far = v ** ((POWER - 1) / 2), edge ** ((POWER - 1) / 2)
        by_u = POWER / 3 * (near * near + near * far + far * far) / stretch * ~at_top
        steepness = np.sqrt(by_u**2 + (K_PER_LN_X * by_t) ** 2 + (PA_PER_LN_X * by_p) ** 2 + 1e-12)
        outwards = np.where(at_top, -np.sign(by_t), np.where(values.branch == POOR, -1, 1))
        found: Floats = outwards * (v**POWER - w) / steepness
        return found

    def consolute_temperatures(self) -> tuple[float, float]:
        """The lower and the upper at P0, however far from the data; NaN where W has no root."""
        w0, w1, w2 = *self.constants[8:10], self._bend
        with np.errstate(all="ignore"):
            root = np.sqrt(w1 * w1 - 4 * w0 * w2)
            lower, upper = self.t0_k + T_SCALE * 2 * w0 / (-w1 + np.array([-root, root]))
        return float(lower), float(upper)

    @property
    def _skew(self) -> Floats:
        return np.asarray(MOST_SKEW * np.tanh(self.constants[5]))

    @property
    def _bend(self) -> Floats:
        return np.asarray(BEND * np.exp(np.minimum(self.constants[10], 20)))

    def _shape(self, t: Floats, p: Floats | float) -> tuple[Floats, ...]:
        """m, exp(s), W, ∂W/∂T and ∂W/∂P."""
        m0, m1, m2, m3, mp, _, s1, s2, w0, w1, _, wp, wpp = self.constants
        w2 = self._bend
        tau, pi = (t - self.t0_k) / T_SCALE, (p - self.p0_pa) / P_SCALE
        return (
            m0 + tau * (m1 + tau * (m2 + tau * m3)) + mp * pi,
            np.exp(np.clip(tau * (s1 + tau * s2), -5, 5)),
            w0 + tau * (w1 + tau * w2) + pi * (wp + pi * wpp),
            (w1 + 2 * tau * w2) / T_SCALE,
            (wp + 2 * pi * wpp) / P_SCALE,
        )


def free_constants(values: Values) -> Flags:
    """A condition that was held gets no slope, which would excuse any miss as an error in it."""
    t_varies, p_varies = np.ptp(values.t_k) > HELD_K, np.ptp(values.p_pa) > HELD_PA
    held = ("w1", "w2") * (not t_varies) + ("wp", "wpp") * (not p_varies)
    return np.array([name not in held for name in SIZES])


def first_dome(values: Values) -> Dome:
    """A start for the fit: of several fixed middles, that for which W is most nearly a parabola."""
    liquids = values.take(values.branch != CONSOLUTE)
    t0, p0, u = float(liquids.t_k.mean()), float(liquids.p_pa.min()), liquids.value
    tau, pi = (liquids.t_k - t0) / T_SCALE, (liquids.p_pa - p0) / P_SCALE
    sizes = (np.array(list(SIZES.values())) * free_constants(values))[8:12]
    sizes = np.repeat([sizes * [1, 1, 0, 1], sizes], START_MIDDLES, axis=0)  # straight, and bent
    middles = np.tile(np.linspace(u.min(), u.max(), START_MIDDLES + 2)[1:-1], 2)
    d = np.abs(u - middles[:, None])
    weights = 1 / (0.05 * (POWER * d**2 + 1))
    basis = np.array([np.ones(len(u)), tau, tau**2, pi]).T * sizes[:, None] * weights[..., None]
    across, target = basis.transpose(0, 2, 1), (d**POWER * weights)[..., None]
    w = np.linalg.solve(across @ basis + np.eye(4), across @ target)
    cost = np.abs(basis @ w - target).sum(axis=(1, 2))
    best = np.where(w[:, 2, 0] > 0, np.inf, cost).argmin()
    constants = np.zeros(len(SIZES))
    constants[0], constants[8:12] = middles[best], w[best, :, 0] * sizes[best]
    constants[10] = np.log(max(constants[10] / BEND, 1))
    return Dome(t0, p0, constants)
