"""Settings for heats of mixing and excess volumes."""

from dataclasses import dataclass
from typing import ClassVar

from databank.settings.entry import setting

CALIBRATED = "ours, calibrated by benchmarks/excess_error.py"


@dataclass(frozen=True)
class ExcessSettings:
    min_points: int = setting(5, "The fewest mixture compositions that an HE or VE set needs")
    max_terms: int = setting(8, "The most Legendre terms of one set's series")
    he_floor: float = setting(50.0, "A smaller largest |HE| counts as this much, J/mol")
    ve_floor: float = setting(1e-7, "A smaller largest |VE| counts as this much, m³/mol")
    outlier_limit: float = setting(6.0, "An outlier is this many standard errors off the rest")
    outlier_floor: float = setting(0.02, "An outlier is also off by this much of the largest value")
    scatter_limit: float = setting(0.04, "The scatter test's limit, over the largest value")
    stated_limit: float = setting(2.5, "The limit on the scatter, in the stated uncertainties")
    he_impossible: float = setting(3e4, "An HE mostly above this has a wrong unit, J/mol")
    ve_impossible: float = setting(5e-5, "A VE mostly above this has a wrong unit, m³/mol")
    near_critical: float = setting(0.85, "Above this T/Tc, HE and VE may be of any size")
    same_t: float = setting(0.03, "A pure density serves mixtures within this many K of it")
    same_p: float = setting(6e4, "A pure density serves mixtures within this many Pa of it")
    cdata_max_p: float = setting(5e5, "CDATA's saturated densities serve up to this pressure, Pa")
    pure_density_limit: float = setting(
        0.01, "The end-point test's limit on the relative gap between own and CDATA's densities"
    )
    closure_limit: float = setting(0.6, "The most VE left at a pure end, over the largest value")
    closure_reach: float = setting(0.21, "How near in x1 a point must come to test a pure end")
    closure_floor: float = setting(
        5e-7, "There, a smaller largest |VE| counts as this much, m³/mol"
    )
    like_t: float = setting(10.5, "HE or VE sets within this many K are compared")
    like_p: float = setting(2e6, "HE or VE sets within this many Pa are compared")
    agreement: float = setting(0.08, "Two papers agree within this much of the largest value")
    drift_per_k: float = setting(0.015, "What each K between two sets adds to that allowance")
    he_drift: float = setting(8.0, "But at least this much HE, J/(mol K)")
    ve_drift: float = setting(4e-9, "And at least this much VE, m³/(mol K)")
    witness_gap: float = setting(0.35, "An HE set with a wider gap in x1 does not serve the VLE")
    witness_scatter: float = setting(0.1, "Nor does one that scatters more, over its largest value")
    he_reach: float = setting(80.0, "How far in temperature a measured HE is carried, K")
    heat_capacity: float = setting(4.0, "The standard size of an unmeasured CpE, J/(mol K)")
    helmholtz_limit: float = setting(
        3.0, "The Gibbs-Helmholtz test's limit, in standard uncertainties"
    )
    helmholtz_min_span: float = setting(8.0, "The least distance between its VLE sets, K")
    helmholtz_g_error: float = setting(
        0.004, "The standard error of GE/RT that a VLE set's own scatter does not show"
    )
    helmholtz_scatter: float = setting(
        1.5, "VLE sets that scatter more about their line in 1/T, in σ, cannot fail an HE set"
    )
    helmholtz_he_error: float = setting(0.03, "The relative standard error of a calorimeter's HE")


@dataclass(frozen=True)
class ExcessRatingSettings:
    RETIRED: ClassVar[tuple[str, ...]] = ("gap_grades",)

    scatter_grades: tuple[float, ...] = setting(
        (0.005, 0.015, 0.04, 0.1), "The largest scatter, over the largest value, for A, B, C and D"
    )
    point_grades: tuple[int, ...] = setting(
        (9, 6, 5, 0), "The fewest mixture points for A, B, C and D"
    )
    outlier_share: float = setting(0.1, "A larger share of outliers costs a letter")
    borrowed_density_limit: float = setting(
        0.1, "VE from CDATA's densities is C at best; D if they may move it by this fraction"
    )
    he_error: tuple[float, ...] = setting(
        (0.016, 22.0), "Expected error of HE: a share of the largest value, and J/mol", CALIBRATED
    )
    ve_error: tuple[float, ...] = setting(
        (0.026, 2.7e-8),
        "Expected error of VE: a share of the largest value, and m³/mol",
        CALIBRATED,
    )
    error_scatter: float = setting(2.7, "Expected error of both: times the scatter", CALIBRATED)
