"""Settings of the VLE tests, of the diagnosis and of the VLE rating."""

from dataclasses import dataclass
from typing import ClassVar

from databank.settings.entry import setting

KANG = "Kang et al. 2010, recalled"
TDE = "NIST's ThermoData Engine"
CALIBRATED = "ours, calibrated by benchmarks/expected_error.py"


@dataclass(frozen=True)
class ConsistencySettings:
    RETIRED: ClassVar[tuple[str, ...]] = ("comparison_sigmas", "comparison_floor")

    min_points: int = setting(5, "The fewest points with y that a Gibbs-Duhem test needs", KANG)
    resolution: float = setting(
        0.003, "A mole fraction below this gives a γ that is mostly rounding"
    )
    reach: float = setting(0.2, "How near to both pure ends a test of the whole range must come")
    widest_gap: float = setting(0.6, "The widest step in x1 that such a test allows", KANG)
    area_degree: int = setting(4, "The degree of the polynomial that smooths ln(γ1/γ2)")
    area_limit: float = setting(10.0, "The area test's limit on D, per cent", "Van Ness 1995")
    area_escape: float = setting(0.03, "The area tests also pass if |A − B| is below this", KANG)
    herington_limit: float = setting(10.0, "The limit on D − J", "Wisniak 1994")
    point_limit: float = setting(
        0.01, "The point test's limit on mean |δy|", "Fredenslund, recalled"
    )
    point_misfit: float = setting(0.02, "The RMS δP/P above which the point test is undecided")
    direct_limit: float = setting(0.15, "The direct test's limit on the RMS of δln(γ1/γ2): index 6")
    kojima_limit: float = setting(5.0, "The limit of Kojima's point test", TDE)
    dilution_limit: float = setting(30.0, "The limit of the infinite-dilution test", TDE)
    nearly_ideal: float = setting(0.1, "A miss in ln γ∞ below this leaves that test undecided")
    lw_limit: float = setting(5.0, "The L-W limit, with ΔHvap estimated", "Wisniak 1993, recalled")
    offset_limit: float = setting(0.015, "The gamma-offset test's limit", "Zbytovský et al. 2025")
    end_point_limit: float = setting(
        0.01, "The limit on an end point, beside CDATA's own error", KANG
    )
    end_point_reach: float = setting(5.0, "How far, in K, CDATA is extrapolated to test an end")
    quality_limit: float = setting(0.5, "The share of the Q that a set could reach, to pass")
    sigma_x: float = setting(0.001, "What measurement achieves: σ of x, at x1 = 0.5")
    sigma_y: float = setting(0.002, "What measurement achieves: σ of y")
    sigma_t: float = setting(0.05, "What measurement achieves: σ of T, in K")
    sigma_ln_p: float = setting(0.001, "What measurement achieves: σ of P, relative")
    sigma_p: float = setting(5.0, "What measurement achieves: σ of P, in Pa, at the least")
    sigma_psat: float = setting(0.003, "What measurement achieves: σ of a vapor pressure, relative")
    sigma_he: float = setting(1000.0, "The σ of an unknown HE at x1 = 0.5, in J/mol")
    sigma_vapor: float = setting(0.25, "The σ of the vapor model's corrections, relative")
    joint_limit: float = setting(3.0, "The limit of the joint fit and of scatter, in those σ")
    bent_scatter: float = setting(
        2.0, "Past this many times the limit of scatter, a close joint fit is undecided"
    )
    stated_limit: float = setting(2.5, "The limit on the residuals, in the stated uncertainties")
    max_outliers: int = setting(3, "The most points of a set that can be called outliers")
    outlier_sigmas: float = setting(5.0, "How far, in the set's own σ, an outlier lies")
    outlier_surprise: float = setting(
        14.0, "What calling a point an outlier costs in χ²: 1 point in 40, off by one of 30 sizes"
    )
    outlier_y: float = setting(0.01, "The least error of an outlier in x or y")
    outlier_ln_p: float = setting(0.008, "The least error of an outlier in P, relative")
    fault_sigmas: float = setting(5.0, "How significant, in σ, a bias or a wrong Ps must be")
    second_fault: float = setting(16.0, "What a second fault must gain in χ² to be named too")
    unstable_margin: float = setting(0.05, "A liquid splits if 1 + x1x2 g″ is this far below zero")
    fault_share: float = setting(
        0.7, "The share of a set's inconsistency that its cause must explain"
    )
    fault_psat: float = setting(0.02, "The least error of a vapor pressure that is named, relative")
    fault_bias: float = setting(0.05, "The least b, in a bias of b·y1·y2, that is named")
    gross_gain: float = setting(6.0, "How many times better a swap or another unit must fit")
    gross_poor: float = setting(1.2, "A table is reread if its crude fit misses by this many σ")
    gross_good: float = setting(4.0, "The crude fit of a rereading must come within this many σ")
    gross_psat: float = setting(
        0.25, "A vapor pressure this far off in ln P, beside CDATA's error, doubts the compound"
    )
    consensus_limit: float = setting(
        2.25, "How far from other papers, in the expected errors of both, a set disagrees"
    )
    comparison_reach: float = setting(0.04, "Sets are not compared if the σ of GE/RT exceeds this")
    telling_y: float = setting(0.01, "With a median y1·y2 below this, y tests nothing")
    volatile_share: float = setting(0.1, "An error in Ps counts if the median Ps/P reaches this")
    error_laboratory: float = setting(0.002, "Expected error: the least, of any laboratory")
    error_untested: float = setting(0.0032, "Expected error: where y tests nothing", CALIBRATED)
    error_few_points: float = setting(0.025, "Expected error: over the count of points")
    error_scatter: float = setting(1.4, "Expected error: times the scatter of P", CALIBRATED)
    error_curve: float = setting(
        0.61,
        "Expected error: times the gap in GE/RT from Barker's to the joint fit",
        CALIBRATED,
    )
    error_vapor: float = setting(
        0.21, "Expected error: times the gap in GE/RT between P alone and y alone", CALIBRATED
    )
    error_end_points: float = setting(
        0.37, "Expected error: times the departure of the end points from CDATA", CALIBRATED
    )
    error_boil_off: float = setting(
        0.2, "Expected error: times |y − x|, on an isobar whose y tests nothing", CALIBRATED
    )
    error_borrowed: float = setting(
        1.0, "Expected error: times the uncertainty of borrowed vapor pressures"
    )


@dataclass(frozen=True)
class RatingSettings:
    RETIRED: ClassVar[tuple[str, ...]] = (
        "grades", "point_grades", "scatter_grades", "least_points", "least_span",
        "untested_scatter", "least_y_weight", "psat_uncertainty", "least_psat_share",
    )  # fmt: skip

    error_grades: tuple[float, ...] = setting(
        (0.01, 0.02, 0.04, 0.1), "The largest expected error, relative to P, for A, B, C and D"
    )
    outlier_letter: str = setting("A", "The best letter with an outlier", choices=tuple("ABCDE"))
    fault_letter: str = setting(
        "C", "The best letter with a bias, a wrong Ps, or a disagreement", choices=tuple("ABCDE")
    )
