"""The tests and findings of HE, VE and mixture-density sets. Gibbs-Helmholtz is with the VLE."""

from collections.abc import Iterator, Sequence

import numpy as np

from databank.mixture.excess.comparison import compare
from databank.mixture.excess.curves import Curve, curves_of
from databank.mixture.excess.densities import cdata_density
from databank.mixture.excess.details import PureDensities, ScatterDetails
from databank.mixture.excess.properties import HE, PROPERTY_OF, VE
from databank.mixture.records import Binary, MixtureSet, TestResult, Verdict
from databank.mixture.stated_uncertainty import allowed, judged_claim, no_claim
from databank.numerics.arrays import Floats, both, filled
from databank.records import Finding
from databank.settings import Settings
from databank.settings.excess import ExcessSettings

STEP = 1e-3  # in x1
USUAL_TERMS = 4  # of a series


def assess_excess(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    limits = settings.excess
    for binary in binaries:
        for data in binary.sets:
            # The edit checks may have flagged so many points that no curve is left.
            if data.kind in ("he", "ve") and not data.is_reduced and not data.points.usable.all():
                yield from _impossible_size(data, data.points.value, limits)
        for quantity in (HE, VE):
            witnesses = []
            for curve in curves_of(binary, quantity):
                claim, understated = _stated_uncertainty(curve, limits)
                yield from (_scatter(curve, limits), claim, *understated)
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
        too_large = _impossible_size(curve.data, curve.measured, limits)
        results += too_large if too_large and not curve.not_liquid(limits.near_critical) else []
    return [*results, _closure(curve, limits)] if curve.quantity is VE else results


def _scatter(curve: Curve, limits: ExcessSettings) -> TestResult:
    quantity = curve.quantity
    scale = curve.scale(limits)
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
        vars(ScatterDetails(scale, len(curve.x1), curve.gap)),
    )


def _stated_uncertainty(curve: Curve, limits: ExcessSettings) -> tuple[TestResult, list[Finding]]:
    """The scatter over what the stated uncertainties of the value and of x give it."""
    data, rows = curve.data, curve.rows
    stated, measured = data.points.u_value[rows], data.points.value[rows]
    if not (stated > 0).all():
        return no_claim(data)
    if data.kind == "mixture_density":  # δVE = −M δρ/ρ²
        masses = np.array([each.identity.molar_mass for each in data.components])
        stated = stated * (masses @ both(data.points.x1[rows])) / measured**2
    slope = (curve(curve.x1 + STEP) - curve(curve.x1 - STEP)) / (2 * STEP)
    from_x = slope * filled(data.points.u_x1[rows], 0.0)
    ratio = curve.scatter / float(np.sqrt(np.mean(stated**2 + from_x**2)))
    limit = allowed(limits.stated_limit, max(len(rows) - USUAL_TERMS, 1))
    return judged_claim(data, curve.quantity.name, ratio, limit, {})


def _closure(curve: Curve, limits: ExcessSettings) -> TestResult:
    """VE must vanish at both ends. A wrong pure density adds a straight line that does not.

    The series forces the ends to zero and can hide this, so a free cubic is fitted here.
    """
    set_id, test, x1 = curve.data.set_id, "closure", curve.x1
    reached = np.array([x1[0], 1 - x1[-1]]) <= limits.closure_reach
    if not reached.any():
        return TestResult.not_applicable(set_id, test, "No point lies near a pure end.")
    cubic = np.linalg.lstsq(np.vander(x1, 4), curve.measured)[0]
    offset = float(np.abs([cubic[-1], cubic.sum()])[reached].max())
    share = offset / max(curve.largest, limits.closure_floor)
    words = f"A free cubic through the points gives |VE| = {VE.shown(offset)} for a pure liquid."
    if share <= limits.closure_limit:
        return TestResult(set_id, test, share, limits.closure_limit, "pass", words)
    if reason := curve.not_liquid(limits.near_critical):
        return TestResult.not_applicable(set_id, test, f"VE may be very steep: {reason}.")
    words += " Check the pure densities, and which compounds these are."
    return TestResult(set_id, test, share, limits.closure_limit, "fail", words)


def _impossible_size(data: MixtureSet, values: Floats, limits: ExcessSettings) -> list[Finding]:
    quantity = PROPERTY_OF[data.kind]
    if 2 * (np.abs(values) > quantity.impossible(limits)).sum() <= len(values):
        return []
    largest = quantity.shown(np.nanmax(np.abs(values)))
    message = f"|{quantity.name}| reaches {largest}, which no two liquids give: check its unit."
    return [Finding(data.set_id, None, "wrong_unit", message)]


def _end_points(curve: Curve, limits: ExcessSettings) -> Iterator[TestResult | Finding]:
    """The authors' pure densities against CDATA's."""
    data, test = curve.data, "end_point"
    if data.kind != "mixture_density":
        return
    densities = PureDensities.of(data)
    own = np.where(densities.own_densities, densities.pure_densities, np.nan)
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
