"""The tests and findings of HE, VE and mixture-density sets."""

from collections.abc import Iterator, Sequence

import numpy as np

from databank.mixture.excess.comparison import compare
from databank.mixture.excess.curves import Curve, curves_of
from databank.mixture.excess.densities import cdata_density
from databank.mixture.excess.gibbs_helmholtz import gibbs_helmholtz_tests
from databank.mixture.excess.properties import HE, VE
from databank.mixture.records import Binary, TestResult, Verdict
from databank.records import Finding
from databank.settings import Settings
from databank.settings.excess import ExcessSettings

# No two liquids mix with more: sulfuric acid and water reach about half of this HE (recalled).
IMPOSSIBLE = {HE: 3e4, VE: 5e-5}


def assess_excess(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    limits = settings.excess
    for binary in binaries:
        yield from gibbs_helmholtz_tests(binary, limits)
        for quantity in (HE, VE):
            curves, witnesses = curves_of(binary, quantity), []
            for curve in curves:
                yield _scatter(curve, limits)
                faults = [*_end_points(curve, limits)]
                if not any(isinstance(each, Finding) for each in faults):
                    faults += _impossible_size(curve)
                yield from faults
                if any(isinstance(each, Finding) for each in faults):
                    why = "Its unit or its order of components must be mended first."
                    yield TestResult.not_applicable(curve.data.set_id, "comparison", why)
                else:
                    witnesses.append(curve)
            yield from compare(witnesses, limits)


def _scatter(curve: Curve, limits: ExcessSettings) -> TestResult:
    quantity = curve.quantity
    scale = max(curve.largest, quantity.floor(limits))
    share = curve.scatter / scale
    of_what = f"the largest |{quantity.name}|" if scale == curve.largest else "the least scale"
    return TestResult(
        curve.data.set_id,
        "scatter",
        share,
        limits.scatter_limit,
        "pass" if share <= limits.scatter_limit else "fail",
        f"{quantity.name} scatters about its series by {quantity.shown(curve.scatter)}:"
        f" {100 * share:.2g} % of {of_what}, {quantity.shown(scale)}.",
        {"scale": scale, "points": len(curve.x1), "widest_gap": curve.gap},
    )


def _impossible_size(curve: Curve) -> Iterator[Finding]:
    quantity = curve.quantity
    if np.median(np.abs(curve.measured)) > IMPOSSIBLE[quantity] and not curve.not_liquid(0.85):
        yield Finding(
            curve.data.set_id,
            None,
            "wrong_unit",
            f"|{quantity.name}| reaches {quantity.shown(curve.largest)}, which no two liquids"
            " give: check the unit.",
        )


def _end_points(curve: Curve, limits: ExcessSettings) -> Iterator[TestResult | Finding]:
    """The authors' pure densities against CDATA's."""
    data, test = curve.data, "end_point"
    if data.kind != "mixture_density":
        return
    assert data.reduction
    details = data.reduction.details
    own = np.where(details["own_densities"], details["pure_densities"], np.nan)
    found = (cdata_density(each, curve.t, curve.p, limits) for each in data.components)
    reference = np.array([each.value if each else np.nan for each in found])
    gaps = np.abs(own / reference - 1)
    if np.isnan(gaps).all():
        why = "No pure density is given by both the authors and CDATA at these conditions."
        yield TestResult.not_applicable(data.set_id, test, why)
        return
    worst, limit = int(np.nanargmax(gaps)), limits.pure_density_limit
    words = (
        f"The authors' density of {data.components[worst].name} is {own[worst]:.6g} kg/m³,"
        f" and CDATA's {reference[worst]:.6g}."
    )
    swapped = gaps.min() > 2 * limit and np.abs(own[::-1] / reference - 1).max() <= limit
    wrong_unit = np.nanmin(np.abs(np.log10(own / reference))) > 0.9
    # Otherwise CDATA may be the one at fault, and an impurity largely cancels in VE.
    verdict: Verdict = "pass" if gaps[worst] <= limit else "undecided"
    if swapped:
        message = f"{words} Each end point fits the other compound: check which one x1 means."
        yield Finding(data.set_id, None, "swapped_components", message)
    elif wrong_unit:
        yield Finding(data.set_id, None, "wrong_unit", f"{words} Check the unit.")
    verdict = "fail" if swapped or wrong_unit else verdict
    yield TestResult(data.set_id, test, gaps[worst], limit, verdict, words)
