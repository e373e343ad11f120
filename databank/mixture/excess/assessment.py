"""The tests and findings of HE, VE and mixture-density sets."""

from collections.abc import Iterator, Sequence

import numpy as np

from databank.mixture.excess.comparison import compare
from databank.mixture.excess.curves import Curve, curves_of
from databank.mixture.excess.densities import cdata_density
from databank.mixture.excess.gibbs_helmholtz import gibbs_helmholtz_tests
from databank.mixture.excess.properties import HE, PROPERTY_OF, VE
from databank.mixture.records import Binary, MixtureSet, TestResult, Verdict
from databank.numerics.arrays import Floats
from databank.records import Finding
from databank.settings import Settings
from databank.settings.excess import ExcessSettings

# More than any two liquids give; ours.
IMPOSSIBLE = {HE: 3e4, VE: 5e-5}
CLOSURE_REACH = 0.21  # in x1
NEAR_CRITICAL = 0.85  # T/Tc above which VE may be of any size


def assess_excess(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    limits = settings.excess
    for binary in binaries:
        yield from gibbs_helmholtz_tests(binary, limits)
        for data in binary.sets:
            # The edit checks may have flagged so many points that no curve is left.
            if data.kind in ("he", "ve") and not data.is_reduced and not data.points.usable.all():
                yield from _impossible_size(data, data.points.value)
        for quantity in (HE, VE):
            witnesses = []
            for curve in curves_of(binary, quantity):
                yield _scatter(curve, limits)
                yield from (results := _gross_faults(curve, limits))
                if any(isinstance(each, Finding) or each.verdict == "fail" for each in results):
                    why = "The table must be mended first."
                    yield TestResult.not_applicable(curve.data.set_id, "comparison", why)
                else:
                    witnesses.append(curve)
            yield from compare(witnesses, limits)


def _gross_faults(curve: Curve, limits: ExcessSettings) -> list[TestResult | Finding]:
    results = [*_end_points(curve, limits)]
    if not any(isinstance(each, Finding) for each in results):
        too_large = _impossible_size(curve.data, curve.measured)
        results += too_large if too_large and not curve.not_liquid(NEAR_CRITICAL) else []
    return [*results, _closure(curve, limits)] if curve.quantity is VE else results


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


def _closure(curve: Curve, limits: ExcessSettings) -> TestResult:
    """VE must vanish at both ends. A wrong pure density adds a straight line that does not.

    The series forces the ends to zero and can hide this, so a free cubic is fitted here.
    """
    set_id, test, x1 = curve.data.set_id, "closure", curve.x1
    reached = np.array([x1[0], 1 - x1[-1]]) <= CLOSURE_REACH
    if not reached.any():
        return TestResult.not_applicable(set_id, test, "No point lies near a pure end.")
    cubic = np.linalg.lstsq(np.vander(x1, 4), curve.measured)[0]
    offset = float(np.abs([cubic[-1], cubic.sum()])[reached].max())
    share = offset / max(curve.largest, limits.closure_floor)
    words = f"A free cubic through the points gives |VE| = {VE.shown(offset)} for a pure liquid."
    if share <= limits.closure_limit:
        return TestResult(set_id, test, share, limits.closure_limit, "pass", words)
    if reason := curve.not_liquid(NEAR_CRITICAL):
        return TestResult.not_applicable(set_id, test, f"VE may be very steep: {reason}.")
    words += " Check the pure densities, and which compounds these are."
    return TestResult(set_id, test, share, limits.closure_limit, "fail", words)


def _impossible_size(data: MixtureSet, values: Floats) -> list[Finding]:
    quantity = PROPERTY_OF[data.kind]
    if 2 * (np.abs(values) > IMPOSSIBLE[quantity]).sum() <= len(values):
        return []
    largest = quantity.shown(np.nanmax(np.abs(values)))
    message = f"|{quantity.name}| reaches {largest}, which no two liquids give: check its unit."
    return [Finding(data.set_id, None, "wrong_unit", message)]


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
