"""Settings for VLE with a supercritical component."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SupercriticalSettings:
    pass
