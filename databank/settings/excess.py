"""Settings for heats of mixing, excess volumes and MDATA."""

from dataclasses import dataclass

from databank.settings.entry import setting


@dataclass(frozen=True)
class ExcessSettings:
    min_points: int = setting(5, "The fewest mixture points that an HE or VE set needs")


@dataclass(frozen=True)
class ExcessRatingSettings:
    scatter_grades: tuple[float, ...] = setting(
        (0.005, 0.015, 0.04, 0.1), "The largest scatter, over the largest value, for A, B, C and D"
    )


@dataclass(frozen=True)
class MdataSettings:
    min_rating: str = setting("C", "The worst letter that enters MDATA", choices=tuple("ABCDE"))
