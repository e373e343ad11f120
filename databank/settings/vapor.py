"""Settings of the vapor model."""

from dataclasses import dataclass

from databank.settings.entry import setting

VAPOR_MODELS = (
    *("auto", "raoult", "ideal-gas", "pitzer-curl", "tsonopoulos", "oconnell-prausnitz"),
    *("nothnagel", "kreglewski", "hayden-oconnell", "virial-b", "virial-pressure", "virial-c"),
    *("rk", "rk-chueh-prausnitz", "rk-lu", "peng-robinson"),
    *("bwr", "bwr-sood-haselden", "bwr-starling"),
)
DYMOND = "Dymond and Smith 1980, as quoted with the starter library"


@dataclass(frozen=True)
class VaporSettings:
    model: str = setting("auto", "The vapor model of every set", choices=VAPOR_MODELS)
    trial_spread: float = setting(
        0.02,
        "Off path A, a set is tried under each suitable equation if they differ by this in some "
        "ln γ, which moves y by up to half the point test's limit",
    )
    trial_pressure: float = setting(
        200e3, "Equations are compared only where P or a vapor pressure reaches this, in Pa"
    )


@dataclass(frozen=True)
class VirialSettings:
    min_points: int = setting(3, "The fewest measured B that can choose a correlation")
    min_span: float = setting(20.0, "The range, in K, that fitting two or more constants needs")
    precision: float = setting(0.02, "The best relative precision of a measured B", DYMOND)
    small_b: float = setting(
        150e-6, "A smaller |B|, in m³/mol, counts as this in a relative deviation", DYMOND
    )
    full_paper: int = setting(5, "A paper with more points than this has no more weight")
    paper_limit: float = setting(
        0.2, "A paper this far from the consensus is not used: twice Dymond's class II"
    )
    lone_paper_limit: float = setting(
        0.7, "Nor is an only paper that differs from the estimate by this share of the larger"
    )
    point_limit: float = setting(
        3.0, "Nor is a point beyond paper_limit and this many robust standard deviations"
    )
