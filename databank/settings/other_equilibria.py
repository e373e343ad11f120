"""Settings for LLE, γ∞ and azeotropes.

Errors are in each kind's own measure: ln(x1/x2) for LLE, ln γ∞, and x1 or ln P for an azeotrope.
"""

from dataclasses import dataclass

from databank.settings.entry import setting

SCATTER = "The usual scatter of a set about its curve in T"
SCATTER_LIMIT = "The smoothness test's limit on that scatter"
OUTLIER_FLOOR = "An outlier is also off by at least this much"
LIKE_T = "A set speaks for temperatures within this many K of its own"
PAPER_ERROR = "The standard error of a smooth set that no other paper has checked"
GRADES = "The largest expected error for A, B, C and D"


@dataclass(frozen=True, kw_only=True)
class TrendSettings:
    """What the three kinds have in common. Each sets its own sizes."""

    usual_scatter: float
    scatter_limit: float
    outlier_floor: float
    like_t: float
    paper_error: float
    error_grades: tuple[float, ...]
    outlier_limit: float = setting(5.0, "An outlier is this many standard errors off the rest")
    like_p: float = setting(2e6, "A set speaks for pressures within this many Pa of its own")
    scatter_share: float = setting(3.0, "The multiple of its scatter that adds to a set's error")
    agreement: float = setting(2.5, "Two papers agree within this many standard errors")
    helmholtz_limit: float = setting(3.0, "The limit of the test against HE, in standard errors")


@dataclass(frozen=True, kw_only=True)
class LleSettings(TrendSettings):
    usual_scatter: float = setting(0.03, SCATTER)
    scatter_limit: float = setting(0.15, SCATTER_LIMIT)
    outlier_floor: float = setting(0.2, OUTLIER_FLOOR)
    like_t: float = setting(5.5, LIKE_T)
    paper_error: float = setting(0.075, PAPER_ERROR)
    error_grades: tuple[float, ...] = setting((0.07, 0.17, 0.5, 1.0), GRADES)
    untested_factor: float = setting(1.7, "That error's factor for a set too short to be tested")
    dilute_error: float = setting(
        0.05, "What that error gains for each unit of ln x by which a solubility is below 0.05"
    )
    max_p: float = setting(2e6, "The highest pressure of points in the binary's cloud curve, Pa")
    gap_reach: float = setting(
        20.0, "A VLE point is in a known gap if liquids within this many K surround it"
    )
    gap_margin: float = setting(0.15, "And if it lies this far inside them")


@dataclass(frozen=True, kw_only=True)
class GammaInfiniteSettings(TrendSettings):
    usual_scatter: float = setting(0.012, SCATTER)
    scatter_limit: float = setting(0.06, SCATTER_LIMIT)
    outlier_floor: float = setting(0.08, OUTLIER_FLOOR)
    like_t: float = setting(10.5, LIKE_T)
    paper_error: float = setting(0.09, PAPER_ERROR)
    error_grades: tuple[float, ...] = setting((0.07, 0.15, 0.3, 0.6), GRADES)
    size_error: float = setting(0.02, "What that error gains for each unit of |ln γ∞|")


@dataclass(frozen=True, kw_only=True)
class AzeotropeSettings(TrendSettings):
    usual_scatter: float = setting(0.004, SCATTER)
    scatter_limit: float = setting(0.02, SCATTER_LIMIT)
    outlier_floor: float = setting(0.03, OUTLIER_FLOOR)
    like_t: float = setting(5.5, LIKE_T)
    paper_error: float = setting(0.018, PAPER_ERROR)
    error_grades: tuple[float, ...] = setting((0.014, 0.03, 0.06, 0.12), GRADES)
    pressure_limit: float = setting(
        0.1, "How far ln P may lie outside the range that the pure vapor pressures allow"
    )
