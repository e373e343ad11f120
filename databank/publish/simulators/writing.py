"""From a selection of the bank to a simulator's files."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from databank.errors import InputError
from databank.publish.simulators.aspen import write_aspen
from databank.publish.simulators.dwsim import write_dwsim
from databank.publish.simulators.library import Library
from databank.publish.simulators.thermo_tables import write_thermo
from databank.publish.text import printable

WRITERS = {"aspen": write_aspen, "dwsim": write_dwsim, "thermo": write_thermo}


def write_parameters(form: str, library: Library, out: Path) -> list[Path]:
    """With a list of the binaries that have none, since a simulator takes those as ideal."""
    if form == "thermo":
        library = _known_by_cas(library)
    if not library.pairs:
        only = library.left_out[0] if len(library.left_out) == 1 else None
        raise InputError(f"no parameters for {only or 'any chosen binary'}")
    out.mkdir(parents=True, exist_ok=True)
    paths = WRITERS[form](library, out)
    if library.left_out:
        paths.append(out / "left-out.txt")
        paths[-1].write_text(printable("\n".join(library.left_out)) + "\n", encoding="utf-8")
    return paths


def _known_by_cas(library: Library) -> Library:
    """Without the pairs that CAS numbers do not name, or do not tell from another pair."""
    keys = [(pair.fit.model, frozenset(c.cas for c in pair.compounds)) for pair in library.pairs]
    counts = Counter(keys)
    sound = [None not in key[1] and len(key[1]) == 2 and counts[key] == 1 for key in keys]
    kept = [pair for pair, is_sound in zip(library.pairs, sound, strict=True) if is_sound]
    lost = dict.fromkeys(
        f"{pair.name}: thermo needs a CAS number of its own for each compound"
        for pair, is_sound in zip(library.pairs, sound, strict=True)
        if not is_sound
    )
    return replace(library, pairs=kept, left_out=[*library.left_out, *lost])
