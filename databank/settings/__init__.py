"""Every threshold and choice that an evaluator can change, as one frozen record."""

import json
import logging
import math
import tomllib
from collections.abc import Mapping
from dataclasses import Field, dataclass, field, fields, replace
from pathlib import Path
from typing import Any, Self

from databank.errors import InputError, UsageError
from databank.settings.excess import ExcessRatingSettings, ExcessSettings
from databank.settings.mdata import MdataSettings
from databank.settings.other_equilibria import AzeotropeSettings, GammaInfiniteSettings, LleSettings
from databank.settings.pure import CdataSettings, EditSettings
from databank.settings.reduction import ReductionSettings
from databank.settings.referee import RefereeSettings
from databank.settings.supercritical import SupercriticalSettings
from databank.settings.vapor import VaporSettings, VirialSettings
from databank.settings.vle import ConsistencySettings, RatingSettings

Changes = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class Settings:
    edit: EditSettings = field(default_factory=EditSettings)
    cdata: CdataSettings = field(default_factory=CdataSettings)
    virial: VirialSettings = field(default_factory=VirialSettings)
    vapor: VaporSettings = field(default_factory=VaporSettings)
    reduction: ReductionSettings = field(default_factory=ReductionSettings)
    consistency: ConsistencySettings = field(default_factory=ConsistencySettings)
    rating: RatingSettings = field(default_factory=RatingSettings)
    excess: ExcessSettings = field(default_factory=ExcessSettings)
    excess_rating: ExcessRatingSettings = field(default_factory=ExcessRatingSettings)
    supercritical: SupercriticalSettings = field(default_factory=SupercriticalSettings)
    lle: LleSettings = field(default_factory=LleSettings)
    gamma_infinite: GammaInfiniteSettings = field(default_factory=GammaInfiniteSettings)
    azeotrope: AzeotropeSettings = field(default_factory=AzeotropeSettings)
    mdata: MdataSettings = field(default_factory=MdataSettings)
    referee: RefereeSettings = field(default_factory=RefereeSettings)

    def changed(self, changes: Changes) -> Self:
        """These settings with some changed, each checked against its default's type."""
        sections = {}
        for name, values in changes.items():
            if name not in vars(self) or not isinstance(values, Mapping):
                raise UsageError(f"[{name}] is no section; there are {', '.join(vars(self))}")
            section = getattr(self, name)
            known = {entry.name: entry for entry in fields(section)}
            values = {key: value for key, value in values.items() if key not in _retired(section)}
            if unknown := sorted(set(values) - set(known)):
                raise UsageError(f"[{name}] has no setting {unknown[0]!r}: see `databank settings`")
            checked = {key: _checked(known[key], value) for key, value in values.items()}
            sections[name] = replace(section, **checked)
        return replace(self, **sections)

    def departures(self) -> Changes:
        """The settings that differ from the defaults."""
        found = {
            name: {
                entry.name: getattr(section, entry.name)
                for entry in fields(section)
                if getattr(section, entry.name) != entry.default
            }
            for name, section in vars(self).items()
        }
        return {name: values for name, values in found.items() if values}

    def as_toml(self) -> str:
        lines = []
        for name, section in vars(self).items():
            lines.append(f"[{name}]")
            for entry in fields(section):
                lines.append(f"# {entry.metadata['meaning']} ({entry.metadata['source']})")
                lines.append(f"{entry.name} = {json.dumps(getattr(section, entry.name))}")
            lines.append("")
        return "\n".join(lines)


def read_settings(path: Path) -> Settings:
    try:
        changes = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        settings = Settings().changed(changes)
    except (OSError, ValueError, UsageError) as error:
        raise InputError(f"the settings in {path} cannot be used: {error}") from error
    if idle := retired_among(changes):
        message = "%s: these settings no longer act, and are passed over: %s"
        logging.getLogger("databank").warning(message, path, ", ".join(idle))
    return settings


def retired_among(changes: Changes) -> list[str]:
    sections = vars(Settings())
    return [
        f"{name}.{key}"
        for name in changes
        for key in changes[name]
        if key in _retired(sections[name])
    ]


def _retired(section: object) -> tuple[str, ...]:
    """A section lists as `RETIRED` the settings of earlier releases that no longer act."""
    return getattr(section, "RETIRED", ())


def _checked(entry: Field[Any], value: Any) -> Any:
    choices = entry.metadata["choices"]
    for item in value if isinstance(value, list | tuple) else [value]:
        if choices and item not in choices:
            raise UsageError(f"{item!r} is no {entry.name}; choose from {', '.join(choices)}")
    if not isinstance(entry.default, tuple):
        return _like(entry.name, entry.default, value)
    if not isinstance(value, list | tuple):
        raise UsageError(f"{entry.name} must be a list like {list(entry.default)}")
    if not isinstance(entry.default[0], str) and len(value) != len(entry.default):
        raise UsageError(f"{entry.name} must hold {len(entry.default)} numbers")
    return tuple(_like(entry.name, entry.default[0], item) for item in value)


def _like(name: str, default: Any, value: Any) -> Any:
    if isinstance(default, float) and type(value) is int:
        value = float(value)
    if type(value) is not type(default):
        raise UsageError(f"{name} must be a value like {default!r}, not {value!r}")
    if isinstance(value, int | float) and not (math.isfinite(value) and value >= 0):
        raise UsageError(f"{name} must be zero or more, not {value!r}")
    return value
