"""What to beware of in a property's values. The margins are ours."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from databank.mixture.answers.chance import LIKELY, SURE, in_words
from databank.mixture.answers.correlations import Correlations
from databank.mixture.answers.gamma_phi import is_inside
from databank.mixture.answers.gap import Gap
from databank.mixture.answers.properties import PROPERTIES
from databank.mixture.answers.saturation import psat_uncertainties
from databank.mixture.mdata.mixture import Mixture
from databank.numerics.arrays import Floats, both

# How far outside the data a state may lie without a word. Its uncertainty grows all the same.
T_MARGIN, P_MARGIN, X_MARGIN = 10.0, 1e6, 0.2
DOUBTFUL_PSAT = 0.05  # its relative standard uncertainty
DISPUTED_SHARE = 0.2  # of a binary's papers: fewer are outvoted
VALUES_OF = {"vle": "the phase equilibrium, γ, GE", "he": "HE", "ve": "VE"}
SOURCES = {"vle": "VLE", "he": "HE", "ve": "VE", "lle": "LLE", "gamma_infinite": "γ∞"}


def of_property(
    binary: Correlations, measured: str, t: Floats, p: Floats | None, x1: Floats
) -> Iterator[str]:
    """`p` is None at a bubble point, where a warning of T says all."""
    assert binary.mixture
    limits, correlation = binary.ranges[measured], binary.mixture.correlation
    source, words = limits["from"], PROPERTIES[measured][0]
    for each in binary.compounds:
        if t.max() > (each.constant("Tc") or np.inf):
            yield f"{each.name} is above its critical temperature: there is no such pure liquid"
    if t.min() < min(each.constant("Tm") or 0 for each in binary.compounds):
        yield "T lies below both melting points: the liquid may freeze, which is not calculated"
    if binary.is_predicted(measured):
        return
    if measured == "he" and source != "he":
        yield "HE comes from the change of GE with temperature, not from a calorimeter"
    elif source != measured:
        yield f"GE rests on {SOURCES[source]} data, with no {words}"
    disputed = limits.get("disputed_mrl", ())
    if disputed and len(disputed) >= DISPUTED_SHARE * len(correlation.used_mrl):
        yield (
            f"well-rated {SOURCES[source]} data of MRL {', '.join(map(str, disputed))} lie far from"
            " the correlation, so its uncertainty may be too small"
        )
    mixed = (x1 > 0) & (x1 < 1)
    # The pure ends are exact, but for γ at infinite dilution.
    rows = mixed if mixed.any() or measured != "vle" else ~mixed
    outside = [
        _outside("T", t[rows], limits, "t_{}_k", T_MARGIN, " K"),
        p is not None and _outside("P", p[rows], limits, "p_{}_pa", P_MARGIN, " kPa", 1e3),
        source == measured and _outside("x1", x1[rows], limits, "x1_{}", X_MARGIN),
    ]
    if found := [each for each in outside if each]:
        names, spans = (" and ".join(each) for each in zip(*found, strict=True))
        yield (
            f"{names} {'lie' if found[1:] else 'lies'} outside the range of the {SOURCES[source]}"
            f" data, {spans}: this is an extrapolation"
        )


def of_prediction(binary: Correlations, predicted: list[str]) -> Iterator[str]:
    """`predicted` are the properties that no data support."""
    if binary.prior and (modelled := [VALUES_OF[each] for each in predicted if each != "ve"]):
        yield f"predicted by {binary.prior}, with no data of this binary: {', '.join(modelled)}"
    if "ve" in predicted:
        yield "VE is predicted as zero, with no data: only its uncertainty says anything"


def of_vapor_pressures(mixture: Mixture, t: Floats, x1: Floats) -> Iterator[str]:
    """One sentence at most for each component, at the states that hold it."""
    rows = zip(mixture.compounds, both(x1) > 0, psat_uncertainties(mixture, t), strict=True)
    for compound, present, uncertainty in rows:
        if not present.any():
            continue
        faults = []
        if any(each.is_estimate for each, _ in compound.serving("psat", t[present])):
            faults.append("an estimate, not from measurements")
        elif (beyond := compound.estimate("psat", t[present]).extrapolated.max()) > T_MARGIN:
            faults.append(f"extrapolated by {beyond:.0f} K")
        if (largest := uncertainty[present].max()) > DOUBTFUL_PSAT:
            faults.append(f"uncertain by {100 * largest:.0f} %")
        if faults:
            yield f"the vapor pressure of {compound.name} is {', and '.join(faults)}"


def of_split(gap: Gap, x1: Floats | None = None) -> Iterator[str]:
    """Doubts about the gap, where it bears on these compositions, or on any."""
    near = np.ones(len(gap.t), dtype=bool)
    if x1 is not None:
        near = is_inside(x1, np.where(np.isnan(gap.x1), [[0.0], [1.0]], gap.x1))
    known = np.isfinite(gap.x1).sum(axis=0)
    if (near & gap.splits & (known == 1)).any():
        yield (
            "the liquid splits in two, but only one of the two is known: any other values here are"
            " those of a single liquid, which may not exist"
        )
    doubtful = near & (gap.probability > 1 - LIKELY) & (gap.probability < SURE)
    if doubtful.any():
        row = np.where(doubtful, gap.probability, 0).argmax()
        taken = "two liquids" if gap.splits[row] else "one liquid"
        yield (
            "the data do not settle whether the liquid splits in two (the chance is"
            f" {in_words(gap.probability[row])}): the values are those of {taken}"
        )


def _outside(
    name: str,
    values: Floats,
    limits: Mapping[str, Any],
    key: str,
    margin: float,
    unit: str = "",
    scale: float = 1.0,
) -> tuple[str, str] | None:
    """The variable's name and its range in words, if any value lies outside it."""
    low, high = limits.get(key.format("min")), limits.get(key.format("max"))
    if (
        low is None
        or high is None
        or not ((values < low - margin) | (values > high + margin)).any()
    ):
        return None
    ends = dict.fromkeys(f"{each / scale:.{5 if unit else 2}g}" for each in (low, high))
    return name, " to ".join(ends) + unit
