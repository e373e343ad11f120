"""Bubble and dew points of the real liquid:  yi P φi = xi γi fi,  with CDATA's vapor pressures.

Where the liquid splits, x is the composition of both liquids together and γi is the activity
over xi. The equation then holds as it stands, and gives the three-phase point.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from databank.mixture.answers.roots import root
from databank.mixture.mdata.mixture import Mixture
from databank.mixture.mdata.terms import P0
from databank.numerics.arrays import Flags, Floats, PointArrays, both
from databank.order import Order
from databank.vapor.bubble_point import PureLiquids, bubble_points, liquid_volumes
from databank.vapor.models import build_vapor

JUMP = 0.01  # relative: the most by which a root may miss, where two of CDATA's correlations meet
SEARCH_GRID = (1 - np.cos(np.linspace(0, np.pi, 61))) / 2  # closer near the pure ends
HOTTEST = 900.0  # K, where no critical temperature is known
BRACKET_STEPS, BRACKET_RATIO = 12, 0.9

# T and x1 of a single liquid to its ln γ, as a function of the pressure.
SingleLiquid = Callable[[Floats, Floats], Callable[[Floats], Floats]]


@dataclass(frozen=True)
class Equilibrium(PointArrays):
    """NaN where there is no solution."""

    t: Floats
    p: Floats
    x1: Floats
    y1: Floats
    ln_volatility: Floats  # ln(K1/K2), which has a limit at the pure ends
    liquids: Floats  # x1 of the two liquids that exist at `t`, (2, points); NaN if there is one

    @property
    def is_split(self) -> Flags:
        return is_inside(self.x1, self.liquids)


# The bubble points of some liquids, along one isotherm or one isobar.
Boiling = Callable[[Floats], Equilibrium]


@dataclass(frozen=True)
class GammaPhi:
    """The compounds and the vapor of `mixture`, over a liquid that may be another model's."""

    mixture: Mixture
    single_liquid: SingleLiquid
    liquids: Callable[[Floats], Floats]  # T to x1 of the two liquids, as in `Equilibrium`

    def boiling(self, t: float | None, p: float | None) -> Boiling:
        if t is None:
            return lambda x1: self.bubble_temperature(np.full(len(x1), p), x1)
        liquids = self.liquids(np.array([t]))
        return lambda x1: self._bubble(np.full(len(x1), t), x1, liquids.repeat(len(x1), axis=1))

    def bubble_pressure(self, t: Floats, x1: Floats) -> Equilibrium:
        distinct, place = np.unique(t, return_inverse=True)
        return self._bubble(t, x1, self.liquids(distinct)[:, place])

    def bubble_temperature(self, p: Floats, x1: Floats) -> Equilibrium:
        # ln P is nearly linear in −1/T, so the root is sought in that.
        def too_hot(inverse: Floats) -> Floats:
            with np.errstate(all="ignore"):
                return np.log(self.bubble_pressure(-1 / inverse, x1).p / p)

        # From the data outwards, since far from them the correlation may give anything.
        hottest = min(each.constant("Tc") or HOTTEST for each in self.mixture.compounds) - 1e-9
        low = high = np.full(len(p), min(self.mixture.correlation.t0_k, 0.99 * hottest))
        at_low = at_high = too_hot(-1 / low)
        for _ in range(BRACKET_STEPS):
            colder, hotter = ~(at_low <= 0), (at_high < 0) & (high < hottest)
            if not (colder | hotter).any():
                break
            t = np.where(colder, BRACKET_RATIO * low, np.minimum(high / BRACKET_RATIO, hottest))
            at_t = too_hot(-1 / t)
            low, high, at_low, at_high = np.select(
                [colder, hotter],
                [np.array([t, low, at_t, at_low]), np.array([high, t, at_high, at_t])],
                np.array([low, high, at_low, at_high]),
            )
        found = self.bubble_pressure(-1 / root(too_hot, -1 / low, -1 / high, at_low, at_high), x1)
        failed = np.where(np.abs(found.p / p - 1) <= JUMP, 0.0, np.nan)
        t, y1, ln_volatility = np.array([found.t, found.y1, found.ln_volatility]) + failed
        return Equilibrium(t, p, x1, y1, ln_volatility, found.liquids + failed)

    def ln_gamma(self, t: Floats, x1: Floats, liquids: Floats) -> Callable[[Floats], Floats]:
        """Of the real liquid, as a function of the pressure.

        In a gap each component's activity is taken from the liquid that is rich in it, where its
        γ is near one and best known. Measured liquids need not have equal activities by GE. The
        difference is then spread over the dilute branch, so that P has no step at the gap (ours).
        """
        if np.isnan(liquids).all():
            return self.single_liquid(t, x1)
        x, inside, (poor, rich) = both(x1), is_inside(x1, liquids), liquids
        dilute, concentrated = np.array([poor, 1 - rich]), np.array([rich, 1 - poor])
        three = self.single_liquid(np.tile(t, 3), np.concatenate([poor, rich, x1]))

        def single(p: Floats) -> tuple[Floats, Floats, Floats]:
            """ln γ of each component where it is dilute, where it is concentrated, and at x1."""
            first, second = three(np.tile(p, 3)).reshape(2, 3, -1)
            return (
                np.array([first[0], second[1]]),
                np.array([first[1], second[0]]),
                np.array([first[2], second[2]]),
            )

        with np.errstate(divide="ignore", invalid="ignore"):
            of_dilute, of_concentrated, here = single(np.full(len(t), P0))
            share = np.log(concentrated / x)
            step = of_concentrated - of_dilute + np.log(concentrated / dilute)
            # No liquid beside the gap has a higher activity than those in it.
            spread = np.minimum(step * x / dilute, of_concentrated + share - here)
        shift = np.where(x <= dilute, spread, 0.0)

        def real(p: Floats) -> Floats:
            _, of_concentrated, here = single(p)
            return np.where(inside, of_concentrated + share, here + shift)

        return real

    def _bubble(self, t: Floats, x1: Floats, liquids: Floats) -> Equilibrium:
        # The vapor is built in the binary's own order, which its overrides assume.
        mixture = self.mixture
        order, model = Order(mixture.swapped), mixture.correlation.vapor_model
        assert model
        pair = mixture.compounds[::-1] if order.swapped else mixture.compounds
        with np.errstate(all="ignore"):
            vapor = build_vapor(model, pair, mixture.overrides, t)
            psat = np.array([each.estimate("psat", t).values for each in pair])
            volume = vapor.poynting * np.nan_to_num(liquid_volumes(pair, t, smooth=False))
            ln_gamma = self.ln_gamma(t, x1, liquids)
        found = bubble_points(
            PureLiquids(vapor, psat, volume), order.fraction(x1), lambda p: ln_gamma(p)[order.pair]
        )
        ln_volatility = -found.ln_volatility if order.swapped else found.ln_volatility
        return Equilibrium(t, found.p, x1, order.fraction(found.y1), ln_volatility, liquids)


def is_inside(x1: Floats, liquids: Floats) -> Flags:
    """Whether each composition lies between its two liquids."""
    return np.asarray((liquids[0] < x1) & (x1 < liquids[1]))


def dew_liquids(bubble: Boiling, y1: Floats) -> Floats:
    """The first liquid to condense from each vapor; NaN if there is none."""
    curve = bubble(SEARCH_GRID)
    if curve.is_split.any():
        # A branch beside the gap may be far shorter than a step of the grid.
        curve = bubble(np.union1d(SEARCH_GRID, curve.liquids[:, curve.is_split][:, 0]))
    miss = curve.y1 - y1[:, None]
    vapor, step = np.nonzero((miss[:, :-1] <= 0) & (miss[:, 1:] >= 0))
    x1 = np.full(len(y1), np.nan)
    if vapor.size:
        ends = curve.x1[step], curve.x1[step + 1], miss[vapor, step], miss[vapor, step + 1]
        found = bubble(root(lambda x: bubble(x).y1 - y1[vapor], *ends))
        is_root = np.abs(found.y1 - y1[vapor]) <= JUMP * y1[vapor] * (1 - y1[vapor])
        # Should there be two, the one of lower P or higher T comes first.
        for index in np.argsort(found.t / found.p):
            if is_root[index]:
                x1[vapor[index]] = found.x1[index]
    return x1


def azeotropic_liquids(bubble: Boiling, on_grid: Equilibrium) -> Floats:
    """Every x1 at which K1 = K2, from the bubble points of a rising grid."""
    grid, values = on_grid.x1, on_grid.ln_volatility
    step = np.flatnonzero((values[:-1] * values[1:] <= 0) & (values[:-1] != 0))
    if not step.size:
        return np.empty(0)
    sign = -np.sign(values[step])
    ends = grid[step], grid[step + 1], sign * values[step], sign * values[step + 1]
    x1 = root(lambda x: sign * bubble(x).ln_volatility, *ends)
    if on_grid.is_split.any():
        found = bubble(x1)
        return np.where(found.is_split & is_inside(found.y1, found.liquids), found.y1, x1)
    return x1
