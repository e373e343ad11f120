"""How often a fault that is planted in a real φ-φ set is named, with the set judged alone."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from benchmarks.common import ARCHIVES, archive_bank, arguments, print_table
from benchmarks.supercritical import binaries_of, mixture_rows, phi_phi_sets
from databank.mixture.records import MixtureSet
from databank.mixture.supercritical.reduction import reduce_phi_phi
from databank.records import Cause, Finding, Points
from databank.settings import Settings

SEED = 16
SETS = 300
# A set's points and one row, to the faulty points; None where the fault cannot be planted.
Plant = Callable[[Points, int, np.random.Generator], Points | None]


def pressure_off(share: float) -> Plant:
    def plant(points: Points, row: int, rng: np.random.Generator) -> Points:
        error = share * rng.choice([-1, 1]) * (np.arange(len(points.p_pa)) == row)
        return replace(points, p_pa=points.p_pa * (1 + error))

    return plant


def fraction_off(name: str, size: float) -> Plant:
    def plant(points: Points, row: int, rng: np.random.Generator) -> Points | None:
        values = getattr(points, name).copy()
        if np.isnan(values[row] + points.x1[row]):
            return None
        possible = [each for each in values[row] + np.array([-size, size]) if 0 < each < 1]
        values[row] = rng.choice(possible)
        return replace(points, **{name: values})

    return plant


def swapped(points: Points, row: int, rng: np.random.Generator) -> Points:
    return replace(points, x1=1 - points.x1, y1=1 - points.y1)


def wrong_unit(points: Points, row: int, rng: np.random.Generator) -> Points:
    """The numbers are in mmHg, mbar, psia, bar or MPa, and the heading still says kPa."""
    return replace(points, p_pa=points.p_pa * rng.choice([7.50062, 10.0, 0.145038, 0.01, 0.001]))


FAULTS: dict[str, tuple[Plant, Cause]] = {
    "one P off by 5 %": (pressure_off(0.05), "outlier"),
    "one P off by 10 %": (pressure_off(0.1), "outlier"),
    "one P off by 20 %": (pressure_off(0.2), "outlier"),
    "one x off by 0.05": (fraction_off("x1", 0.05), "outlier"),
    "one y off by 0.03": (fraction_off("y1", 0.03), "outlier"),
    "one y off by 0.05": (fraction_off("y1", 0.05), "outlier"),
    "components swapped": (swapped, "swapped_components"),
    "wrong pressure unit": (wrong_unit, "wrong_unit"),
}


def sound_sets(sets: Sequence[MixtureSet], count: int = SETS) -> list[MixtureSet]:
    """A seeded sample of those with six mixture points, a letter from A to C, and no finding."""
    sound = [
        replace(data, conditions=replace(data.conditions, p_unit="kPa"))
        for data in sets
        if data.outcome
        and data.outcome.rating in ("A", "B", "C")
        and not data.findings
        and not data.conditions.partial_of
        and len(mixture_rows(data)) >= 6
    ]
    return [sound[k] for k in np.random.default_rng(SEED).permutation(len(sound))[:count]]


def report(sets: Sequence[MixtureSet], names: Sequence[str] = tuple(FAULTS)) -> None:
    rows = []
    for name in names:
        (plant, cause), rng = FAULTS[name], np.random.default_rng(SEED)
        planted, wanted = [], set()
        for data in sets:
            row = int(rng.choice(mixture_rows(data)[1:-1]))
            if points := plant(data.points, row, rng):
                planted.append(replace(data, points=points))
                point_no = int(points.point_no[row]) if cause == "outlier" else None
                wanted.add((data.set_id, point_no, cause))
        found = {
            (each.set_id, each.point_no, each.cause)
            for each in reduce_phi_phi(planted, Settings())
            if isinstance(each, Finding)
        }
        shares = (len(found & wanted), len({each[0] for each in found - wanted}))
        rows.append((name, len(planted), *(f"{100 * each / len(planted):.1f}" for each in shares)))
    print_table(("planted", "sets", "named, %", "something else named, %"), rows)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--tuning", action="store_true", help="the half that was tuned on")
    options = parser.parse_args()
    with archive_bank(options.db, sorted(ARCHIVES.glob("*.tar.xz"))) as bank:
        report(sound_sets(phi_phi_sets(binaries_of(bank, tuning=options.tuning))))


if __name__ == "__main__":
    main()
