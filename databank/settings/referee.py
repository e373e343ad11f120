"""Settings of the test of a new table against a bank's correlation."""

from dataclasses import dataclass

from databank.settings.entry import setting


@dataclass(frozen=True)
class RefereeSettings:
    sigmas: float = setting(3.0, "The limit on a table's RMS distance from the correlation, in σ")
    p_error: float = setting(0.005, "What a sound table adds to that σ, relative, in P")
    excess_error: float = setting(0.02, "Likewise in HE or VE, over the largest value")
