"""What every export says of its origin."""

import json
from dataclasses import dataclass

from databank.settings import Settings
from databank.version import VERSION

STALE = (
    "STALE: some results are missing, or older than the data, decisions or settings. "
    "Use 'databank run' and export again before you cite them."
)


@dataclass(frozen=True)
class Stamp:
    fingerprint: str
    settings: Settings
    stale: bool = False
    version: str = VERSION

    @property
    def warning(self) -> str:
        return STALE if self.stale else ""

    @property
    def short(self) -> str:
        """For the foot of a page."""
        return f"databank {self.version}, bank fingerprint {self.fingerprint}" + (
            ", STALE" if self.stale else ""
        )

    @property
    def settings_named(self) -> str:
        changed = ", ".join(
            f"{section}.{name} = {json.dumps(value)}"
            for section, values in self.settings.departures().items()
            for name, value in values.items()
        )
        return "the defaults of this version" + (f", except {changed}" if changed else "")

    def __str__(self) -> str:
        return (
            f"Made by databank {self.version} from the bank with fingerprint {self.fingerprint}. "
            f"Settings: {self.settings_named}. {self.warning}"
        ).strip()

    def facts(self) -> list[tuple[str, str]]:
        """For a spreadsheet, with every setting."""
        return [
            ("product", f"databank {self.version}"),
            ("bank fingerprint", self.fingerprint),
            ("results", self.warning or "up to date"),
            ("settings", self.settings_named),
            *(
                (f"setting {section}.{name}", json.dumps(value))
                for section, values in vars(self.settings).items()
                for name, value in vars(values).items()
            ),
        ]
