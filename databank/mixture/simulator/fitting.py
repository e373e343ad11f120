"""The fit of a simulator's model to MDATA's own surface. The tolerances are ours.

The model follows the bubble pressure and the vapor first, and HE as far as that leaves room. It is
held to MDATA's tie lines where the liquid splits, and kept stable where it does not.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from databank.ge_models import MODELS
from databank.mixture.answers.gamma_phi import GammaPhi
from databank.mixture.simulator.models import LocalComposition
from databank.numerics.arrays import Flags, Floats, Ints, PointArrays, Ragged, both
from databank.numerics.least_squares import Problem, Residuals, best_of_starts, least_squares

TEMPERATURES = 9
COMPOSITIONS = np.array([0.003, 0.02, *np.linspace(0.05, 0.95, 14), 0.98, 0.997])
IN_GAP = np.array([0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98])  # shares of its width
P_TOLERANCE, Y_TOLERANCE = 0.003, 0.002
VOLATILITY_TOLERANCE = 0.05  # in ln(K1/K2), which counts where y1 is near 0 or 1
HE_TOLERANCE, USUAL_HE = 0.2, 500.0  # of the largest |HE|, or of this many J/mol if that is more
TIE_TOLERANCE = 0.005  # in ln of an activity
LEAST_STABILITY, STABILITY_TOLERANCE = 0.02, 0.0005  # in 1 + x1x2 ∂²(GE/RT)/∂x1²
PRIOR = 5.0  # the size of aij and of aij + bij/T0: it keeps a flat minimum from running away
ALPHAS = (0.3, 0.2, 0.4, 0.47)
LIQUID_TOLERANCE = 0.4  # in ln x of the minor component
OTHER_ALPHA_COST = 1.25  # the usual 0.3 stays unless its χ² is this many times another's


@dataclass(frozen=True)
class Surface(PointArrays):
    """MDATA's liquids at their bubble points, on a grid of T and x1."""

    t: Floats
    t0: Floats  # the middle of the range
    p: Floats
    x1: Floats
    y1: Floats
    x1_other: Floats  # the other end of a tie line, or inside a gap either end; elsewhere x1 itself
    is_whole: Flags  # at every composition
    in_gap: Flags
    ln_gamma: Floats
    he: Floats
    he_tolerance: Floats
    sizes: Floats


def surface_of(mdata: GammaPhi, t_min: float, t_max: float, sizes: Floats) -> Surface:
    levels = np.linspace(t_min, t_max, TEMPERATURES)
    grids = [_liquids_beside(*ends) for ends in mdata.liquids(levels).T]
    x1, x1_other = np.concatenate(grids, axis=1)
    t, mixture = levels.repeat([each.shape[1] for each in grids]), mdata.mixture
    found = mdata.bubble_pressure(t, x1)
    basis = mixture.basis(t, found.p, x1)
    he = mixture.value(basis.he)
    allowed = HE_TOLERANCE * np.fmax.reduce(np.abs(he), initial=USUAL_HE)
    surface = Surface(
        t=t,
        t0=np.full(len(t), levels.mean()),
        p=found.p,
        x1=x1,
        y1=found.y1,
        x1_other=x1_other,
        is_whole=np.isnan(found.liquids[0]),
        in_gap=found.is_split,
        ln_gamma=mdata.ln_gamma(t, x1, found.liquids)(found.p),
        he=he,
        he_tolerance=np.hypot(allowed, mixture.uncertainty(basis.he)),
        sizes=sizes[:, None].repeat(len(t), axis=1),
    )
    return surface.take(np.isfinite(found.p))


def _liquids_beside(poor: float, rich: float) -> Floats:
    """x1 and `x1_other` at one temperature: the grid, or a gap and its two branches."""
    if np.isnan(poor):
        return np.array([COMPOSITIONS, COMPOSITIONS])
    shares = np.linspace(0.03, 1, len(COMPOSITIONS) // 2)[:-1]
    x1 = [*(poor * shares), *(1 - (1 - rich) * shares)]
    between = poor + (rich - poor) * IN_GAP
    return np.array([[*x1, poor, rich, *between], [*x1, rich, poor, *[poor] * len(between)]])


def fit(name: str, surfaces: Sequence[Surface]) -> list[LocalComposition]:
    """The model's best parameters for each surface, all in one batch."""
    alphas = np.array(ALPHAS if name == "nrtl" else [0.0])
    cases = [each for each in surfaces for _ in alphas]
    alpha = np.tile(alphas, len(surfaces))

    # The many starts are tried at the middle temperature alone, with aij = 0.
    middles = [
        each.take(np.abs(each.t - each.t0) == np.abs(each.t - each.t0).min()) for each in cases
    ]
    pairs = dict.fromkeys(start[:2] for start in MODELS[name].starts)
    starts = np.array([[np.full(len(cases), value) for value in (*pair, 0, 0)] for pair in pairs])
    free = np.array([True, True, False, False])[:, None].repeat(len(cases), axis=1)
    problem, layout = _problem(name, middles, alpha, with_he=False)
    rough = best_of_starts(problem, starts, layout, free, rough=True, bound=MODELS[name].bound)

    problem, layout = _problem(name, cases, alpha, with_he=True)
    found = least_squares(problem, rough.parameters, layout)
    models = [
        _model(name, found.parameters[:, i], each.t0[0], alpha[i], each.sizes[:, 0])
        for i, each in enumerate(cases)
    ]
    costs = found.cost * np.where(alpha == alphas[0], 1, OTHER_ALPHA_COST)
    for i in np.flatnonzero(alpha > alphas[0]):
        if not _keeps_the_gap(models[i], cases[i]):
            costs[i] = np.inf
    best = costs.reshape(len(surfaces), -1).argmin(axis=1) + len(alphas) * np.arange(len(surfaces))
    return [models[i] for i in best]


def _keeps_the_gap(model: LocalComposition, surface: Surface) -> bool:
    """With a large α, NRTL may meet a tie line and yet have its stable liquids elsewhere."""
    ties = surface.take((surface.x1 < surface.x1_other) & ~surface.in_gap)
    poor, rich = model.liquids(ties.t)
    misses = np.log([poor / ties.x1, (1 - rich) / (1 - ties.x1_other)])
    return bool((np.abs(misses) < LIQUID_TOLERANCE).all())


def _model(name: str, fitted: Floats, t0: Floats, alpha: Floats, sizes: Floats) -> LocalComposition:
    """`fitted` holds aij + bij/T0 and then aij, which are nearly independent."""
    return LocalComposition(name, fitted[2:], (fitted[:2] - fitted[2:]) * t0, alpha, sizes)


def _problem(
    name: str, surfaces: Sequence[Surface], alphas: Floats, *, with_he: bool
) -> tuple[Problem, Ragged]:
    layout, joined = Ragged.of([len(each.t) for each in surfaces]), Surface.join(surfaces)
    alpha, prior = layout.spread(alphas), layout.spread(PRIOR * np.sqrt(layout.counts))
    if name == "wilson":  # it never splits, and would spoil its pressures by trying
        joined = replace(joined, x1_other=joined.x1)

    def problem(rows: Ints) -> Residuals:
        wanted = joined.take(rows)
        t, x1, y = wanted.t, wanted.x1, both(wanted.y1)
        volatility_weight = np.hypot(y[0] * y[1] / Y_TOLERANCE, 1 / VOLATILITY_TOLERANCE)
        ln_ratio, has_ties = np.log(both(x1) / both(wanted.x1_other)), (wanted.x1_other != x1).any()

        def residuals(fitted: Floats) -> Floats:
            model = _model(name, fitted, wanted.t0, alpha[rows], wanted.sizes)
            ln_gamma = model.ln_gamma(t, x1)
            miss = (ln_gamma - wanted.ln_gamma) * ~wanted.in_gap
            unstable = np.minimum(model.stability(t, x1) - LEAST_STABILITY, 0) * wanted.is_whole
            found = [
                (y * miss).sum(axis=0) / P_TOLERANCE,
                (miss[0] - miss[1]) * volatility_weight,
                unstable / STABILITY_TOLERANCE,
                fitted / prior[rows],
            ]
            if with_he:
                found.append((model.he(t, x1) - wanted.he) / wanted.he_tolerance * ~wanted.in_gap)
            if has_ties:
                unequal = ln_ratio + ln_gamma - model.ln_gamma(t, wanted.x1_other)
                # Equal activities prove no split if a liquid between lies below their tangent.
                below = np.minimum((both(x1) * unequal).sum(axis=0), 0)
                found.append(np.where(wanted.in_gap, below, unequal) / TIE_TOLERANCE)
            return np.vstack(found)

        return residuals

    return problem, layout
