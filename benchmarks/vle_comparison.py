"""Does a sound VLE set pass against other papers, and is it caught once its GE is wrong?

One set that is rated A alone is drawn from each binary. It is judged against the other papers as
it is, and again remade with GE/RT off by 0.05 at x1 = 0.5, so that it still obeys Gibbs-Duhem.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from benchmarks.common import archive_bank, arguments, print_table
from benchmarks.expected_error import ARCHIVE, OLDER
from benchmarks.stages import SEED, each_alone, evaluated, is_for_tuning, measured_twice
from databank.mixture.records import Binary, MixtureSet, Verdict, gamma_phi_sets
from databank.numerics.arrays import both

SHIFT = 0.05
NEWTON_STEPS, STEP_K = 6, 0.01


@dataclass(frozen=True)
class Trial:
    binary: Binary
    sound: MixtureSet
    remade: MixtureSet

    @property
    def other_papers(self) -> int:
        rated = (data for data in gamma_phi_sets([self.binary]) if data.is_reduced)
        return len({data.mrl for data in rated} - {self.sound.mrl})


def remade(data: MixtureSet, shift: float) -> MixtureSet:
    """With 4·shift·x1x2 added to GE/RT. The points keep their scatter, and the ends stay."""
    assert data.reduced
    points = data.points
    y1 = np.where(np.isnan(points.y1), data.reduced.y1_calc, points.y1)
    shares = both(np.where(np.isnan(y1), points.x1, y1))
    shares = shares * np.exp(4 * shift * both(points.x1)[::-1] ** 2)
    t, p = points.t_k, points.p_pa * shares.sum(axis=0)
    if data.conditions.mode == "isobaric":

        def boiling(t: np.ndarray) -> np.ndarray:
            psat = [each.estimate("psat", t, smooth=True).values for each in data.components]
            return np.array(psat)

        shares, p = shares / boiling(t), points.p_pa
        for _ in range(NEWTON_STEPS):
            here, warmer = (np.log((shares * boiling(each)).sum(0)) for each in (t, t + STEP_K))
            t = t - np.nan_to_num(here * STEP_K / (warmer - here))
        shares = shares * boiling(t)
    y1 = np.where(np.isnan(points.y1), np.nan, shares[0] / shares.sum(axis=0))
    return replace(data, points=replace(points, t_k=t, p_pa=p, y1=y1))


def trials(binaries: Sequence[Binary]) -> list[Trial]:
    rng = np.random.default_rng(SEED)
    spanning = [data for data in gamma_phi_sets(binaries) if _spans_the_middle(data)]
    best = {d.set_id for d in each_alone(spanning) if d.outcome and d.outcome.rating == "A"}
    drawn = []
    for binary in binaries:
        if candidates := [data for data in binary.sets if data.set_id in best]:
            data = candidates[rng.integers(len(candidates))]
            drawn.append((binary, data, remade(data, rng.choice([-SHIFT, SHIFT]))))
    spoilt = evaluated([_with_first(binary, wrong) for binary, _, wrong in drawn])
    return [Trial(b, data, each.sets[0]) for (b, data, _), each in zip(drawn, spoilt, strict=True)]


def _with_first(binary: Binary, data: MixtureSet) -> Binary:
    others = (each for each in binary.sets if each.set_id != data.set_id)
    return replace(binary, sets=(data, *others))


def _spans_the_middle(data: MixtureSet) -> bool:
    x1 = data.points.x1[data.points.usable]
    return data.is_reduced and bool(((x1 > 0) & (x1 < 0.5)).any() and ((x1 > 0.5) & (x1 < 1)).any())


def rows(found: Sequence[Trial]) -> Iterator[Sequence[object]]:
    witnessed = [each for each in found if each.other_papers >= 2]
    groups = {
        "as it is": [each.sound for each in found],
        "remade, with two other papers": [each.remade for each in witnessed],
        "remade, with one": [each.remade for each in found if each.other_papers == 1],
    }
    for title, sets in groups.items():
        tests = [data.tests.get("comparison") for data in sets]
        verdicts = [each.verdict if each else "not_applicable" for each in tests]
        good = sum(bool(data.outcome and data.outcome.rating in ("A", "B")) for data in sets)
        counts = (*map(verdicts.count, get_args(Verdict)), good)
        yield title, len(sets), *(f"{100 * count / max(len(sets), 1):.0f} %" for count in counts)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--older-db", help="a bank of the older tables; else a new one is made")
    options, found = parser.parse_args(), []
    for db, files in ((options.db, ARCHIVE), (options.older_db, OLDER)):
        with archive_bank(db, files) as bank:
            found += trials(measured_twice(bank, "vle", ["vle", "he"]))
    for title, side in (("used for tuning", True), ("not used for tuning", False)):
        half = [each for each in found if is_for_tuning(each.binary) is side]
        print_table((f"binaries {title}", "sets", *get_args(Verdict), "A or B"), rows(half))


if __name__ == "__main__":
    main()
