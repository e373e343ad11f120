"""Settings of the VLE tests and of the VLE rating."""

from dataclasses import dataclass

from databank.settings.entry import setting


@dataclass(frozen=True)
class ConsistencySettings:
    min_points: int = setting(5, "The fewest points with y that a Gibbs-Duhem test needs")
    area_limit: float = setting(10.0, "The area test's limit on D, per cent", "Van Ness 1995")
    area_escape: float = setting(
        0.03, "The area test also passes if |A - B| is below this", "Kang et al. 2010, recalled"
    )
    area_reach: float = setting(0.2, "How near to both pure ends the area test's points must come")
    point_limit: float = setting(
        0.01, "The point test's limit on mean |δy|", "Fredenslund et al. 1977, recalled"
    )
    direct_limit: float = setting(0.16, "The direct test's limit on the RMS of δln(γ1/γ2)")


@dataclass(frozen=True)
class RatingSettings:
    point_grades: tuple[float, ...] = setting(
        (0.004, 0.007, 0.012, 0.02), "The largest mean |δy| for A, B, C and D"
    )
    scatter_grades: tuple[float, ...] = setting(
        (0.003, 0.006, 0.015, 0.03), "The largest RMS of δP/P for A, B, C and D"
    )
