"""Bubble points, dew points and isotherms from a binary's equation of state, with their bands."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from databank.mixture.supercritical.band import uncertainties
from databank.mixture.supercritical.boundary import (
    LIQUID,
    LN_P,
    VAPOR,
    Fluid,
    equations,
    fraction,
    logit,
    nearest,
)
from databank.mixture.supercritical.isotherm import Trace, instability, trace
from databank.mixture.supercritical.mixture import EosMixture
from databank.mixture.supercritical.peng_robinson import saturation_pressure
from databank.numerics.arrays import Floats

STEPS = 40
# A cubic equation may just split a liquid that was measured whole, as for CO2 + ethanol. P is then
# flat in x, and still right, so the answer is given. The limit is ours.
LEAST_STABLE = -0.03
SPLIT_TOLERANCE = 2e-4  # in G/RT
T_MARGIN, X_MARGIN = 10.0, 0.2  # how far outside the data a state may lie without a warning
SEARCHED_K, SEARCH_NODES = 80.0, 24  # a temperature is sought this far beyond the data
T_STEP = 0.05
ROWS = 30
HIGHEST_P, SHOWN_P = 1e8, 1e7  # a curve is followed, and tabulated, so far whatever the data


@dataclass(frozen=True)
class Equilibria:
    """`u_` columns are standard uncertainties: NaN for what was given, or where nothing is."""

    columns: Mapping[str, Floats]  # t_k, p_pa, x1, y1
    reason: str  # why some rows have no answer; else empty
    warnings: tuple[str, ...]
    critical: tuple[float, float] | None = None  # x1 and P, at a given T


def saturation(
    mixture: EosMixture,
    *,
    t: float | None = None,
    p: float | None = None,
    x1: Floats | None = None,
    y1: Floats | None = None,
) -> Equilibria:
    """Bubble points (x1) or dew points (y1), at `t` or at `p`.

    Of two dew points at one temperature, the one at the lower pressure is given.
    """
    part, given = (LIQUID, x1) if y1 is None else (VAPOR, y1)
    assert given is not None
    gas = mixture.order.fraction(given)
    if t is None:
        assert p is not None
        temperatures, state = _at_pressure(mixture, p, part, gas)
        found = _table(mixture, temperatures, state, part, p)
        reason = "no temperature near the data's gives this pressure at this composition"
        critical = None
    else:
        (curve,) = traced(mixture, np.array([t]))
        temperatures = np.full(len(gas), t)
        state = _on(mixture.fluid(temperatures), [curve] * len(gas), part, gas)
        found = _table(mixture, temperatures, state, part)
        reason, critical = _why_not(mixture, curve, t, part), _critical(mixture, curve)
    found["x1" if part == LIQUID else "y1"] = given
    return Equilibria(
        found,
        reason if np.isnan(state[LN_P]).any() else "",
        tuple(_warnings(mixture, temperatures, state)),
        critical,
    )


def isotherm(mixture: EosMixture, t: float) -> Equilibria:
    """From the pure solvent to the critical point, or to where the curve ends."""
    (curve,) = traced(mixture, np.array([t]))
    if not curve.critical:
        shown = curve.states[LN_P] < np.log(max(1.5 * mixture.correlation.p_max_pa, SHOWN_P))
        curve = Trace(curve.states[:, np.logical_and.accumulate(shown)], critical=False)
    state = spaced(mixture.fluid(np.array([t])), curve, ROWS)
    temperatures = np.full(state.shape[1], t)
    warnings = list(_warnings(mixture, temperatures, state))
    if state.size and not curve.critical and fraction(state[LIQUID, -1]) < 1:
        warnings.append(f"the isotherm reaches no critical point: {_end(curve)}")
    return Equilibria(
        _table(mixture, temperatures, state, LIQUID),
        "" if state.size else _why_not(mixture, curve, t, LIQUID),
        tuple(warnings),
        _critical(mixture, curve),
    )


def traced(mixture: EosMixture, t: Floats) -> list[Trace]:
    """Each isotherm is followed once, and several together cost little more than one."""
    if new := sorted(set(t.tolist()) - mixture.traces.keys()):
        highest = max(2 * mixture.correlation.p_max_pa, HIGHEST_P)
        mixture.traces.update(zip(new, trace(mixture.fluid(np.array(new)), highest), strict=True))
    return [mixture.traces[each] for each in t.tolist()]


def spaced(fluid: Fluid, curve: Trace, count: int) -> Floats:
    """States at even steps along the curve as it is drawn, with its ends; `fluid` has one T."""
    nodes = curve.states
    if nodes.shape[1] < 2:
        return np.empty((3, 0))
    drawn = np.vstack([np.exp(nodes[LN_P] - nodes[LN_P].max()), fraction(nodes[1:])])
    drawn[LIQUID] /= drawn[LIQUID].max()
    along = np.append(0, np.cumsum(np.sqrt((np.diff(drawn) ** 2).T @ [1, 1, 0.02])))
    steps = np.linspace(0, along[-1], count)[1:-1]
    guess = np.array([np.interp(steps, along, each) for each in nodes])
    copies = fluid.take(np.zeros(len(steps), dtype=np.int64))
    inner = nearest(copies, guess, np.ones(guess.shape), guess, STEPS)
    with np.errstate(all="ignore"):
        inner = inner[:, equations(copies, inner).stability.min(axis=0) > LEAST_STABLE]
    solvent, gas = (_pure(fluid, np.array([each])) for each in (0.0, 1.0))
    at_gas = not curve.critical and nodes[LIQUID, -1] > 8 and np.isfinite(gas[LN_P, 0])
    return np.hstack([solvent, inner, gas if at_gas else nodes[:, -1:]])


def _pure(fluid: Fluid, gas: Floats) -> Floats:
    psat, side = saturation_pressure(fluid.b, fluid.q), np.where(gas > 0.5, np.inf, -np.inf)
    ln_p = np.log(np.where(gas > 0.5, psat[0], psat[1]))
    return np.where(np.isnan(ln_p), np.nan, np.array([ln_p, side, side]))


@np.errstate(all="ignore")
def _on(fluid: Fluid, curves: list[Trace], part: int, gas: Floats) -> Floats:
    """The first stable state of each curve with this composition, else the least unstable."""
    wanted, pure = logit(gas), (gas == 0) | (gas == 1)
    guesses = [
        curve.crossings(part, value) if np.isfinite(value) else np.empty((3, 0))
        for curve, value in zip(curves, wanted, strict=True)
    ]
    owner = np.repeat(np.arange(len(gas)), [each.shape[1] for each in guesses])
    state = np.where(pure, _pure(fluid, gas), np.nan)
    if owner.size:
        copies = fluid.take(owner)
        found = _solved(copies, np.hstack(guesses), part, wanted[owner])
        split = np.maximum(instability(copies, found), SPLIT_TOLERANCE)
        best_last = np.argsort(np.nan_to_num(split, nan=np.inf), kind="stable")[::-1]
        state[:, owner[best_last]] = found[:, best_last]
    return state


@np.errstate(all="ignore")
def _solved(fluid: Fluid, guess: Floats, part: int, wanted: Floats) -> Floats:
    """NaN for a root that lies past the critical point, or whose phases could not exist."""
    target, weights = guess.copy(), np.zeros(guess.shape)
    target[part], weights[part] = wanted, 1
    found = nearest(fluid, target, weights, guess, STEPS)
    local = equations(fluid, found)
    past = (local.denser < 0) & (found[VAPOR] < found[LIQUID])
    sound = (
        (np.abs(found[part] - wanted) < 1e-3) & (local.stability.min(axis=0) > LEAST_STABLE) & ~past
    )
    return np.where(sound, found, np.nan)


@np.errstate(all="ignore")
def _at_pressure(mixture: EosMixture, p: float, part: int, gas: Floats) -> tuple[Floats, Floats]:
    """Of several temperatures, the one nearest to the middle of the data."""
    fit, solvent = mixture.correlation, mixture.gas_and_solvent[1]
    hottest = min(fit.t_max_k + 3 * SEARCHED_K, 0.998 * (solvent.constant("Tc") or np.inf))
    grid = np.linspace(max(fit.t_min_k - SEARCHED_K, 0.6 * fit.t_min_k), hottest, SEARCH_NODES)
    curves, count = traced(mixture, grid), len(gas)
    states = _on(
        mixture.fluid(np.tile(grid, count)), curves * count, part, np.repeat(gas, len(grid))
    ).reshape(3, count, -1)
    away = states[LN_P] - np.log(p)
    crossed = away[:, :-1] * away[:, 1:] <= 0
    distance = np.where(crossed, np.abs((grid[:-1] + grid[1:]) / 2 - fit.t0_k), np.inf)
    node = np.where(
        crossed.any(axis=1),
        distance.argmin(axis=1),
        np.nan_to_num(np.abs(away), nan=np.inf).argmin(axis=1),
    )
    t, state = grid[node], states[:, np.arange(count), node]
    for _ in range(12):
        slope = (_carried(mixture, t + T_STEP, state, part, gas)[LN_P] - state[LN_P]) / T_STEP
        step = np.nan_to_num((np.log(p) - state[LN_P]) / slope)
        if np.abs(step).max() < 1e-5:
            break
        t = np.clip(t + np.clip(step, *(np.diff(grid[:2]) * [-0.5, 0.5])), grid[0], grid[-1])
        state = _carried(mixture, t, state, part, gas)
    solved = np.abs(state[LN_P] - np.log(p)) < 1e-5
    return np.where(solved, t, np.nan), np.where(solved, state, np.nan)


@np.errstate(all="ignore")
def _carried(mixture: EosMixture, t: Floats, state: Floats, part: int, gas: Floats) -> Floats:
    """The states of the same composition, at nearby temperatures."""
    fluid = mixture.fluid(t)
    pure = (gas == 0) | (gas == 1)
    return np.where(pure, _pure(fluid, gas), _solved(fluid, state, part, logit(gas)))


@np.errstate(all="ignore")
def _table(
    mixture: EosMixture, t: Floats, state: Floats, part: int, p: float | None = None
) -> dict[str, Floats]:
    known = np.nan_to_num(t, nan=mixture.correlation.t0_k)
    u_ln_p, u_other = uncertainties(mixture, known, state, part)
    x1, y1 = mixture.order.fraction(fraction(state[1:]))
    columns = {"t_k": t, "p_pa": np.exp(state[LN_P]), "x1": x1, "y1": y1}
    columns |= {f"u_{name}": np.full(len(t), np.nan) for name in columns}
    columns["u_y1" if part == LIQUID else "u_x1"] = u_other
    if p is None:
        # Twice this reaches the far side of the band in ln P.
        return columns | {"u_p_pa": columns["p_pa"] * np.expm1(2 * u_ln_p) / 2}
    warmer = _carried(mixture, known + T_STEP, state, part, fraction(state[part]))
    u_t = u_ln_p * T_STEP / np.abs(warmer[LN_P] - state[LN_P])
    shift = np.abs(fraction(warmer[3 - part]) - fraction(state[3 - part])) * u_t / T_STEP
    columns["u_y1" if part == LIQUID else "u_x1"] = np.hypot(u_other, shift)
    return columns | {"p_pa": np.full(len(t), p), "u_t_k": u_t}


def _critical(mixture: EosMixture, curve: Trace) -> tuple[float, float] | None:
    if not curve.critical:
        return None
    ln_p, liquid, _ = curve.states[:, -1]
    return float(mixture.order.fraction(fraction(liquid))), float(np.exp(ln_p))


def _end(curve: Trace) -> str:
    return f"it was followed up to {np.exp(curve.states[LN_P].max()) / 1e6:.3g} MPa"


def _why_not(mixture: EosMixture, curve: Trace, t: float, part: int) -> str:
    solvent = mixture.gas_and_solvent[1]
    if not curve.states.size:
        return f"the equation of state has no liquid {solvent.name} at {t:g} K"
    if part == VAPOR:
        return f"no vapor of this composition is in equilibrium with a liquid at {t:g} K"
    if critical := _critical(mixture, curve):
        return (
            f"no stable liquid has this composition at {t:g} K; the isotherm ends at its "
            f"critical point, x1 = {critical[0]:.3f} and {critical[1] / 1e6:.4g} MPa"
        )
    return f"the isotherm at {t:g} K has no stable liquid of this composition: {_end(curve)}"


def _warnings(mixture: EosMixture, t: Floats, state: Floats) -> Iterator[str]:
    fit, (gas, solvent) = mixture.correlation, mixture.gas_and_solvent
    mixed = np.isfinite(state).all(axis=0)
    if not mixed.any():
        return
    t, state = t[mixed], state[:, mixed]
    x1, beyond = fraction(state[LIQUID]), "this is an extrapolation"
    if t.min() < fit.t_min_k - T_MARGIN or t.max() > fit.t_max_k + T_MARGIN:
        span = f"{fit.t_min_k:.5g} to {fit.t_max_k:.5g} K"
        yield f"T lies outside the range of the VLE data, {span}: {beyond}"
    if fit.x_min is None or fit.x_max is None:
        yield f"the data are all dew points, and give no liquid's composition: {beyond}"
    elif x1.max() > fit.x_max + X_MARGIN or x1.min() < fit.x_min - X_MARGIN:
        yield (
            f"the liquids of the VLE data hold {fit.x_min:.3g} to {fit.x_max:.3g} of {gas.name}: "
            f"outside that range {beyond}"
        )
    if np.exp(state[LN_P].max()) > 1.1 * fit.p_max_pa:
        yield f"P lies above the VLE data, which reach {fit.p_max_pa / 1e6:.4g} MPa: {beyond}"
    if np.isnan(solvent.estimate("psat", t).values).any():
        yield f"CDATA has no vapor pressure of {solvent.name}, so its share of the vapor is a guess"
    if (split := instability(mixture.fluid(t), state) > SPLIT_TOLERANCE).any():
        ends = mixture.order.fraction(x1[split])
        where = " to ".join(dict.fromkeys(f"{each:.3g}" for each in (ends.min(), ends.max())))
        yield f"the equation of state finds a further phase at x1 = {where}, so these are unstable"
