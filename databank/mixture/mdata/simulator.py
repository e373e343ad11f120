"""NRTL, Wilson and UNIQUAC for process simulators, fitted to MDATA's own VLE and HE sets."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from databank.errors import NotEvaluable
from databank.ge_models import MODELS, GeModel
from databank.mixture.mdata.fitting import Weighed, weigh
from databank.mixture.mdata.mixture import Mixture
from databank.mixture.mdata.observations import Observations, Source
from databank.mixture.mdata.terms import COMPLEX_STEP, P0
from databank.numerics.arrays import Floats, Ints, Ragged
from databank.numerics.least_squares import Residuals, Solution, best_of_starts
from databank.pure.molecule.sizes import uniquac_sizes
from databank.quantities.constants import R
from databank.settings import Settings

UNITS = "T and bij in K; the others have no unit"
EQUATIONS = {
    "nrtl": "GE/RT = x1x2 [τ21 G21/(x1 + x2 G21) + τ12 G12/(x2 + x1 G12)];"
    " Gij = exp(−alpha τij); τij = aij + bij/T",
    "wilson": "GE/RT = −x1 ln(x1 + Λ12 x2) − x2 ln(x2 + Λ21 x1); ln Λij = aij + bij/T",
    "uniquac": "GE/RT = Σ xi ln(φi/xi) + 5 Σ qi xi ln(θi/φi) − q1x1 ln(θ1 + θ2τ21)"
    " − q2x2 ln(θ2 + θ1τ12); φi = xi ri/Σxr; θi = xi qi/Σxq; ln τij = aij + bij/T",
}
ALPHAS = (0.3, 0.2, 0.47)
OTHER_ALPHA_COST = 1.25  # the usual 0.3 stays unless its χ² is this many times another's
PRIOR = 5.0  # the size of aij and of aij + bij/T0: it keeps a flat minimum from running away
HE_MISFIT, USUAL_HE = 0.1, 500.0  # of the largest |HE|, or of this many J/mol if that is more
POOR_P, POOR_HE = 0.02, 0.15
STABILITY_GRID = np.linspace(0.005, 0.995, 100)


@dataclass(frozen=True)
class SimulatorFit:
    """The deviations are medians over the sets, defined as in `SetDeviation`."""

    model: str
    parameters: Mapping[str, float]
    equation: str
    units: str
    t_min_k: float
    t_max_k: float
    vapor_model: str | None
    deviation_p: float | None
    deviation_he: float | None
    remarks: Sequence[str]


@dataclass(frozen=True)
class _Problem:
    """Parameters are aij + bij/T0 for 12 and 21, then a12 and a21, then NRTL's α."""

    model: GeModel
    weighed: Weighed
    sizes: Floats

    def at(self, t: NDArray[Any], parameters: Floats) -> Floats:
        here, a = parameters[:2], parameters[2:4]
        varying = a + (here - a) * self.weighed.support.t0 / t
        return np.array([*varying, *(each + 0 * t for each in parameters[4:])])

    def deviations(self, rows: Ints, parameters: Floats) -> Floats:
        observations = self.weighed.regression.observations
        data = observations.rows.take(rows)
        ln_gamma = self.model.ln_gamma(data.x1, self.at(data.t, parameters), self.sizes)
        warmer = self.at(data.t + 1j * COMPLEX_STEP, parameters)
        he = -R * data.t**2 * self.model.energy(data.x1, warmer, self.sizes)[0].imag / COMPLEX_STEP
        is_vle = rows < observations.parts["vle"].stop
        return np.where(is_vle, np.logaddexp(*(data.ln_ideal + ln_gamma)), he) - data.value

    def solve(self, alpha: float | None) -> Solution:
        weights, fixed = _weights(self.weighed), [alpha] if alpha else []

        def problem(rows: Ints) -> Residuals:
            return lambda each: np.vstack(
                [
                    self.deviations(rows, each) * weights[rows],
                    each[:4] / PRIOR / len(weights) ** 0.5,
                ]
            )

        slopes = "h" in self.weighed.support.letters
        pairs = dict.fromkeys(start[:2] for start in self.model.starts)
        starts = [[*pair, *a, *fixed] for pair in pairs for a in ((0, 0), pair)[: 1 + slopes]]
        free = np.array([True, True, slopes, slopes] + [False] * len(fixed))[:, None]
        return best_of_starts(problem, np.array(starts)[..., None], Ragged.of([len(weights)]), free)


def simulator_fits(
    mixture: Mixture, used: Sequence[Source], settings: Settings
) -> Iterator[SimulatorFit]:
    """With the mixture's order of components. `used` are the sets of its correlation."""
    sources = [each for each in used if each.measured != "ve"]
    if not any(each.measured == "vle" for each in sources):
        raise NotEvaluable("no well-rated VLE data support them")
    weighed = weigh(Observations.of(sources), settings)
    # The fit is in the binary's own order, so that both orders get the same numbers.
    own = mixture.reversed() if mixture.swapped else mixture
    sizes, size_remark = uniquac_sizes(own.compounds)
    labels = "21" if mixture.swapped else "12"
    for name in EQUATIONS:
        if name == "uniquac" and np.isnan(sizes).any():
            yield _unfitted(name, weighed, "not fitted: CDATA has neither r and q nor Vc")
            continue
        problem = _Problem(MODELS[name], weighed, sizes[:, None])
        tried = [problem.solve(alpha) for alpha in (ALPHAS if name == "nrtl" else (None,))]
        costs = [each.cost[0] * (OTHER_ALPHA_COST if i else 1) for i, each in enumerate(tried)]
        found = tried[int(np.argmin(costs))].parameters
        here, a = found[:2, 0], found[2:4, 0]
        values = {"a": a, "b": (here - a) * weighed.support.t0}
        parameters = {
            letter + pair: float(value)
            for letter, both in values.items()
            for pair, value in sorted(zip((labels, labels[::-1]), both, strict=True))
        }
        remarks = list(_remarks(problem, found, own))
        if name == "nrtl":
            parameters["alpha"] = float(found[4, 0])
        if name == "uniquac":
            names = (letter + label for letter in "rq" for label in labels)
            parameters |= dict(sorted(zip(names, sizes.tolist(), strict=True)))
            remarks += filter(None, [size_remark])
        t = weighed.regression.observations.rows.t
        yield SimulatorFit(
            name,
            parameters,
            EQUATIONS[name],
            UNITS,
            float(t.min()),
            float(t.max()),
            mixture.correlation.vapor_model,
            *_median_deviations(problem, found),
            remarks,
        )


def _weights(weighed: Weighed) -> Floats:
    """MDATA's, but for HE: these models cannot follow it closely, and must not spoil P to try."""
    observations = weighed.regression.observations
    allowance = [
        HE_MISFIT * max(each.scale, USUAL_HE) * (each.measured == "he")
        for each in observations.sources
    ]
    misfit = observations.layout.spread(allowance / np.sqrt(weighed.shares))
    return 1 / np.hypot(1 / weighed.weights, misfit)


def _unfitted(name: str, weighed: Weighed, why: str) -> SimulatorFit:
    t = weighed.regression.observations.rows.t
    return SimulatorFit(name, {}, EQUATIONS[name], UNITS, t.min(), t.max(), None, None, None, [why])


def _median_deviations(problem: _Problem, parameters: Floats) -> tuple[float | None, float | None]:
    observations = problem.weighed.regression.observations
    deviations = problem.deviations(np.arange(len(observations.rows.t)), parameters)
    rms = np.sqrt(observations.layout.mean(deviations**2)) / [s.scale for s in observations.sources]
    measured = np.array([each.measured for each in observations.sources])
    p, he = (rms[measured == name] for name in ("vle", "he"))
    return float(np.median(p)), float(np.median(he)) if he.size else None


def _remarks(problem: _Problem, parameters: Floats, mixture: Mixture) -> Iterator[str]:
    if "h" not in problem.weighed.support.letters:
        yield "the data give no dependence on temperature, so aij is zero by convention"
    p, he = _median_deviations(problem, parameters)
    if (p or 0) > POOR_P or (he or 0) > POOR_HE:
        yield "it follows the data poorly: see its deviations"
    x1, limits = STABILITY_GRID, mixture.correlation.ranges["vle"]
    for t in dict.fromkeys((limits["t_min_k"], limits["t_max_k"])):
        at_t = np.full(len(x1), t)
        splits = problem.model.stability(x1, problem.at(at_t, parameters), problem.sizes).min() < 0
        if splits != mixture.splits(at_t, np.full(len(x1), P0), x1).any():
            liquids = ("one liquid", "two liquids")
            yield f"it gives {liquids[int(splits)]} at {t:.0f} K, and MDATA {liquids[not splits]}"
