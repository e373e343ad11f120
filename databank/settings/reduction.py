"""Settings of the reduction of VLE data."""

from dataclasses import dataclass

from databank.settings.entry import setting

MODELS = ("legendre",)
OBJECTIVES = ("barker",)


@dataclass(frozen=True)
class ReductionSettings:
    model: str = setting("legendre", "The GE model of the reported fit", choices=MODELS)
    objective: str = setting(
        "barker", "What the reported fit minimises", "Van Ness 1995", choices=OBJECTIVES
    )
    min_points: int = setting(4, "The fewest mixture points that a VLE set needs")
    max_terms: int = setting(5, "The most Legendre terms", "Fredenslund et al. 1977, recalled")
    term_significance: float = setting(4.0, "The F ratio that one more term must reach")
