"""Settings of the edit checks and of CDATA."""

from dataclasses import dataclass

from databank.settings.entry import setting


@dataclass(frozen=True)
class EditSettings:
    max_temperature: float = setting(3000.0, "A temperature above this, in K, is a slip")


@dataclass(frozen=True)
class CdataSettings:
    max_extrapolation: float = setting(
        30.0, "How far outside its range, in K, a correlation may serve a mixture"
    )
