"""Settings of the VLE tests, of the diagnosis and of the VLE rating."""

from dataclasses import dataclass

from databank.settings.entry import setting

KANG = "Kang et al. 2010, recalled"
TDE = "NIST's ThermoData Engine"


@dataclass(frozen=True)
class ConsistencySettings:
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
    lw_limit: float = setting(5.0, "The L-W limit, with ΔHvap estimated", "Wisniak 1993, recalled")
    offset_limit: float = setting(0.015, "The gamma-offset test's limit", "Zbytovský et al. 2025")
    end_point_limit: float = setting(
        0.01, "The limit on an end point, beside CDATA's own error", KANG
    )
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
    max_outliers: int = setting(3, "The most points of a set that can be called outliers")
    outlier_sigmas: float = setting(5.0, "How far, in the set's own σ, an outlier lies")
    outlier_y: float = setting(0.01, "The least error of an outlier in x or y")
    outlier_ln_p: float = setting(0.008, "The least error of an outlier in P, relative")
    fault_sigmas: float = setting(5.0, "How significant, in σ, a bias or a wrong Ps must be")
    fault_share: float = setting(
        0.7, "The share of a set's inconsistency that its cause must explain"
    )
    fault_psat: float = setting(0.02, "The least error of a vapor pressure that is named, relative")
    fault_bias: float = setting(0.05, "The least b, in a bias of b·y1·y2, that is named")
    gross_gain: float = setting(6.0, "How many times better a swap or another unit must fit")
    comparison_sigmas: float = setting(3.0, "How far apart, in σ, two sets disagree")
    comparison_floor: float = setting(0.008, "The σ of GE/RT between laboratories, at the least")
    comparison_reach: float = setting(0.04, "Sets are not compared if the σ of GE/RT exceeds this")


@dataclass(frozen=True)
class RatingSettings:
    grades: tuple[float, ...] = setting(
        (1.5, 3.0, 6.0, 12.0), "The largest joint-fit statistic for A, B, C and D"
    )
    point_grades: tuple[float, ...] = setting(
        (0.006, 0.01, 0.02, 0.04), "The largest mean |δy| for A, B, C and D"
    )
    scatter_grades: tuple[float, ...] = setting(
        (6.0, 24.0, 96.0), "The most scatter in P, in the usual errors, for B, C and D"
    )
    least_points: tuple[int, ...] = setting((8, 6), "The fewest mixture points for A and for B")
    least_span: float = setting(0.5, "The narrowest range of x1 for A")
    untested_scatter: float = setting(0.003, "The most scatter in P, relative, for A with no y")
    least_y_weight: float = setting(0.01, "With a median y1·y2 below this, y tests nothing")
    psat_uncertainty: tuple[float, ...] = setting(
        (0.015, 0.05), "The most uncertain borrowed vapor pressure for A and for B"
    )
    least_psat_share: float = setting(0.1, "An error in Ps counts if the median Ps/P reaches this")
    outlier_letter: str = setting("B", "The best letter with one outlier", choices=tuple("ABCDE"))
    fault_letter: str = setting(
        "C", "The best letter with a bias, a wrong Ps, or a disagreement", choices=tuple("ABCDE")
    )
