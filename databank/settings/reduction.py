"""Settings of the reduction of VLE data."""

from dataclasses import dataclass

from databank.ge_models import MODELS
from databank.settings.entry import setting

OBJECTIVES = (
    "barker", "relative-p", "y", "g", "gamma", "ln-gamma1", "ln-gamma2", "ln-ratio", "y-and-p",
    "x-y-p", "maximum-likelihood",
)  # fmt: skip
USUAL = "the usual default, recalled"


@dataclass(frozen=True)
class ReductionSettings:
    model: str = setting("legendre", "The GE model of the first fit", choices=tuple(MODELS))
    further_models: tuple[str, ...] = setting(
        ("nrtl", "wilson"), "Models that are fitted as well", choices=tuple(MODELS)
    )
    objective: str = setting(
        "barker", "What the fits minimise", "Van Ness 1995", choices=OBJECTIVES
    )
    nrtl_alpha: float = setting(0.3, "NRTL's α", USUAL)
    sigma_x: float = setting(0.001, "Maximum likelihood: σ of x", USUAL)
    sigma_y: float = setting(0.003, "Maximum likelihood: σ of y", USUAL)
    sigma_t: float = setting(0.05, "Maximum likelihood: σ of T, in K", USUAL)
    sigma_p: float = setting(130.0, "Maximum likelihood: σ of P, in Pa", USUAL)
    min_points: int = setting(4, "The fewest mixture points that a VLE set needs")
    min_terms: int = setting(
        3, "The fewest series terms, given the points", "Fredenslund, recalled"
    )
    max_terms: int = setting(5, "The most series terms", "Fredenslund, recalled")
    term_significance: float = setting(5.0, "The F ratio that one more term must reach")
    own_psat_reach: float = setting(
        10.0, "How near, in K, the same paper's pure vapor pressures must come to serve a set"
    )
    max_psat_uncertainty: float = setting(
        0.15, "A set that must borrow a vapor pressure more uncertain than this is not evaluated"
    )
    involatile: float = setting(
        0.005, "A component with Ps/P below this may use a vapor pressure however doubtful"
    )
    dilute_reach: float = setting(
        0.05, "Regressed end points need points this near both ends; the model-free method, 4 times"
    )
    precise: float = setting(0.002, "Regressed end points need an RMS δP/P below this")
    flat_span: float = setting(0.2, "The narrowest range of x1 that can show a liquid split")
    flat_y: float = setting(0.02, "Across a split, ln(y1/y2) moves less than this × ln(x1/x2)")
    flat_p: float = setting(
        0.003, "Across a split, ln P moves less than this; half as far with no y"
    )
