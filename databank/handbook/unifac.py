"""The groups and parameters of modified UNIFAC (Dortmund), from the files that `thermo` ships."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from databank.ge_models.unifac import Groups
from databank.handbook.tables import package_folder, row
from databank.pure.compound import Identity

# The published matrix has gaps. Hayer, Hasse and Jirasek (Ind. Eng. Chem. Res. 64, 10304, 2025)
# refitted it, whole, as modified UNIFAC 2.0.
PUBLISHED, COMPLETED = "Dortmund 2016", "Dortmund 2.0"
MATRICES = {
    PUBLISHED: "UNIFAC modified Dortmund interaction parameters.tsv",
    COMPLETED: "UNIFAC 2.0 Dortmund interaction parameters.tsv",
}
# Ours: the published matrix was fitted to compounds that were long known, as those in these tables
# are. It is surest for such compounds, if they have at most one group that is no hydrocarbon.
CLASSICAL = (
    "Vapor Pressure/Antoine Collection Poling.tsv",
    "Vapor Pressure/Wagner Collection Poling.tsv",
    "Vapor Pressure/Wagner Original McGarry.tsv",
)
HYDROCARBON = (1, 2, 3, 4, 42)  # main groups
SKELETON = 14  # the letters of an InChIKey that stereoisomers share
SUBGROUP = re.compile(
    r'^DOUFSG\[(\d+)\] = UNIFAC_subgroup\(\d+, "[^"]*", (\d+), "[^"]*", ([\d.]+), ([\d.]+)', re.M
)


@dataclass(frozen=True)
class UnifacEntry:
    """All that UNIFAC needs for a binary, as the bank keeps it."""

    key1: str
    key2: str
    subgroups: Sequence[Sequence[float]]  # each one's number, count in 1, count in 2, R and Q
    energies: Mapping[str, Sequence[Sequence[Sequence[float]]]]  # by each matrix that has them all
    familiar: bool  # both compounds are simple and long known

    def groups(self, matrix: str) -> Groups:
        columns = np.array(self.subgroups, dtype=float).T
        return Groups(columns[1:3], columns[3], columns[4], np.array(self.energies[matrix]))


def look_up_unifac(first: Identity, second: Identity) -> UnifacEntry:
    """It has no energies if either compound has no groups."""
    counts = [group_counts(each) for each in (first, second)]
    numbers = sorted({*counts[0], *counts[1]}) if all(counts) else []
    known = _subgroups()
    mains = [known[number][0] for number in numbers]
    energies = {}
    for name in MATRICES:
        matrix = _matrix(name)
        if mains and all((m, n) in matrix for m in mains for n in mains):
            energies[name] = [[matrix[m, n] for n in mains] for m in mains]
    subgroups = [(k, counts[0].get(k, 0), counts[1].get(k, 0), *known[k][1:]) for k in numbers]
    familiar = all(map(_is_familiar, (first, second), counts))
    return UnifacEntry(first.key, second.key, subgroups, energies, familiar)


def group_counts(compound: Identity) -> dict[int, int]:
    """By the number of the subgroup, as DDBST assigned them; empty if it has not."""
    line = _assignments().get((compound.inchikey or "")[:SKELETON])
    cells = [int(each) for each in line.split("\t")[3].split()] if line else []
    counts = dict(zip(cells[::2], cells[1::2], strict=True))
    return counts if counts.keys() <= _subgroups().keys() else {}


def _is_familiar(compound: Identity, counts: Mapping[int, int]) -> bool:
    functional = sum(n for k, n in counts.items() if _subgroups()[k][0] not in HYDROCARBON)
    return functional <= 1 and any(row(table, compound.cas or "") for table in CLASSICAL)


@cache
def _assignments() -> dict[str, str]:
    # After the key come three flags; the second says that the modified model's groups are valid.
    lines = _lines("DDBST UNIFAC assignments.tsv")
    return {line[:SKELETON]: line for line in lines if line.partition("\t")[2][2:3] == "1"}


@cache
def _subgroups() -> dict[int, tuple[int, float, float]]:
    """The main group, R and Q. Read as text: importing `thermo` would slow `databank check`."""
    found = SUBGROUP.findall((package_folder("thermo") / "unifac.py").read_text(encoding="utf-8"))
    return {int(number): (int(main), float(r), float(q)) for number, main, r, q in found}


@cache
def _matrix(name: str) -> dict[tuple[int, int], tuple[float, ...]]:
    rows = (line.split("\t") for line in _lines(MATRICES[name]))
    within = {(main, main): (0.0, 0.0, 0.0) for main, _, _ in _subgroups().values()}
    return {(int(m), int(n)): tuple(map(float, rest)) for m, n, *rest in rows} | within


def _lines(name: str) -> list[str]:
    path = package_folder("thermo") / "Phase Change" / name
    return path.read_text(encoding="utf-8").splitlines()
