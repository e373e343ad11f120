"""Settings for VLE with a supercritical component."""

from dataclasses import dataclass

from databank.settings.entry import setting


@dataclass(frozen=True)
class SupercriticalSettings:
    min_points: int = setting(3, "The fewest different mixture points that a set needs")
    sigma_p: float = setting(0.005, "The usual relative error of a pressure, the model's included")
    sigma_x: float = setting(0.002, "The usual error of a liquid's mole fraction")
    sigma_trace_x: float = setting(0.015, "And its most, as a share of the scarcer component's")
    sigma_y: float = setting(0.005, "The usual error of a vapor's mole fraction")
    sigma_trace_y: float = setting(0.3, "And its most, as a share of the scarcer component's")
    max_raoult_error: float = setting(
        0.02, "A partial pressure is made a total only if that errs by less than this share"
    )
