"""A binary's parameters for process simulators, with how well they do and where they fail."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.answers.gamma_phi import GammaPhi
from databank.mixture.answers.gap import gap_of_ge
from databank.mixture.mdata.mixture import Mixture
from databank.mixture.records import MixtureSet
from databank.mixture.simulator.fitting import fit, surface_of
from databank.mixture.simulator.models import EQUATIONS, UNITS
from databank.pure.molecule.sizes import uniquac_sizes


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


def simulator_fits(mixture: Mixture, used: Sequence[MixtureSet]) -> Iterator[SimulatorFit]:
    """With the mixture's order of components. `used` are the sets of its correlation."""
    ranges = mixture.correlation.ranges
    if "vle" not in ranges:
        raise NotEvaluable("no well-rated VLE data support them")
    # The fit is in the binary's own order, so that both orders get the same numbers.
    own = mixture.reversed() if mixture.swapped else mixture
    mdata = GammaPhi(own, own.ln_gamma, lambda t: gap_of_ge(own, t).liquids)
    sizes, size_remark = uniquac_sizes(own.compounds)
    limits = ranges["vle"]["t_min_k"], ranges["vle"]["t_max_k"]
    surface = surface_of(mdata, *limits, sizes)
    labels = "21" if mixture.swapped else "12"
    for name, equation in EQUATIONS.items():
        about = equation, UNITS, *limits, mixture.correlation.vapor_model
        if name == "uniquac" and np.isnan(sizes).any():
            why = "not fitted: CDATA has neither r and q nor Vc"
            yield SimulatorFit(name, {}, *about, None, None, [why])
            continue
        (model,) = fit(name, [surface])
        parameters = {
            letter + pair: float(value)
            for letter, both in {"a": model.a, "b": model.b}.items()
            for pair, value in sorted(zip((labels, labels[::-1]), both, strict=True))
        }
        remarks = []
        if name == "nrtl":
            parameters["alpha"] = float(model.alpha)
        if name == "uniquac":
            names = (letter + label for letter in "rq" for label in labels)
            parameters |= dict(sorted(zip(names, sizes.tolist(), strict=True)))
            remarks += filter(None, [size_remark])
        if "he" not in ranges:
            remarks.append("the data give no dependence on temperature")
        fitted = GammaPhi(own, model.single_liquid, model.liquids)
        p, he = [], []
        for data in used:
            t, x1 = data.points.t_k, data.order.fraction(data.points.x1)
            with np.errstate(all="ignore"):
                if data.kind == "vle" and np.isfinite(x1).any():
                    p.append(
                        np.nanmean((fitted.bubble_pressure(t, x1).p / data.points.p_pa - 1) ** 2)
                    )
                elif data.kind == "he":
                    miss = (model.he(t, x1) - data.points.value) / np.abs(data.points.value).max()
                    he.append(np.mean(miss**2))
        medians = (float(np.nanmedian(each)) ** 0.5 if each else None for each in (p, he))
        yield SimulatorFit(name, parameters, *about, next(medians), next(medians), remarks)
