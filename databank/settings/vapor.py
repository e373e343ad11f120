"""Settings of the vapor model."""

from dataclasses import dataclass

from databank.settings.entry import setting

VAPOR_MODELS = (
    *("auto", "raoult", "ideal-gas", "pitzer-curl", "tsonopoulos", "oconnell-prausnitz"),
    *("nothnagel", "kreglewski", "hayden-oconnell", "virial-b", "virial-pressure", "virial-c"),
    *("rk", "rk-chueh-prausnitz", "rk-lu", "peng-robinson"),
    *("bwr", "bwr-sood-haselden", "bwr-starling"),
)


@dataclass(frozen=True)
class VaporSettings:
    model: str = setting("auto", "The vapor model of every set", choices=VAPOR_MODELS)


@dataclass(frozen=True)
class VirialSettings:
    min_points: int = setting(3, "The fewest measured B that can choose a correlation")
