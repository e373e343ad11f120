"""LLE, γ∞ and azeotropes against real data: the figures of docs/other-equilibria.md.

The constants were tuned on one half of the binaries, chosen by a hash of their compounds. The
figures are of the other half, unless --tuning is given.
"""

import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.stats import spearmanr

from benchmarks.common import ARCHIVES, archive_bank, arguments, print_table
from benchmarks.in_memory import METHODS, rated_again, renumbered
from benchmarks.two_liquids_faults import print_planted_faults
from databank.mixture.azeotrope.assessment import azeotrope_subjects
from databank.mixture.gamma_infinite.assessment import dilution_subjects
from databank.mixture.lle.assessment import lle_subjects
from databank.mixture.lle.cloud_curve import CloudCurve
from databank.mixture.lle.correlation import correlate_gaps
from databank.mixture.lle.kind import CLOUD_POINTS, CONSOLUTE_POINTS, THREE_PHASES
from databank.mixture.lle.liquids import Liquids, liquids_of, ln_ratio
from databank.mixture.records import Binary, MixtureSet, sets_of
from databank.mixture.trend.witnesses import Subject, are_independent, mutual_differences
from databank.numerics.arrays import Flags, Floats
from databank.settings import Settings
from databank.store.loading import load_binaries

SEED = "1982"
T_STEPS = np.arange(-30, 30, 0.02)
SETTINGS = Settings()
SUBJECTS: dict[str, Callable[..., list[Subject]]] = {
    "lle": lle_subjects,
    "gamma_infinite": dilution_subjects,
    "azeotrope": azeotrope_subjects,
}


@dataclass(frozen=True)
class Foretold:
    """One set's liquids, against a prediction made without its laboratory."""

    letter: str  # the set's own, judged alone
    misses: Floats  # in ln x of the minor component; NaN where there is no prediction
    held: Flags  # where twice the uncertainty holds the liquid
    nearest: Floats  # the miss of the free alternative


def is_tuning(binary: Binary) -> bool:
    keys = "".join(each.identity.key for each in binary.compounds)
    return zlib.crc32((SEED + keys).encode()) % 2 == 0


def ordinary_liquids(binary: Binary) -> Iterator[tuple[MixtureSet, Liquids]]:
    """Each rated set's liquids at the pressures of a cloud curve."""
    for data in sets_of([binary], "lle"):
        if data.is_reduced and data.variety != CONSOLUTE_POINTS:
            found = liquids_of(data)
            if data.variety != THREE_PHASES:
                found = found.take(~(found.p_pa > SETTINGS.lle.max_p))
            if len(found.t_k):
                yield data, found


def minor_misses(x1: Floats, measured: Floats) -> Floats:
    return np.abs(np.log(np.where(measured < 0.5, x1 / measured, (1 - x1) / (1 - measured))))


def on_branch(both: Floats, liquids: Liquids) -> Floats:
    return np.where(liquids.rich, both[1], both[0])


def cloud_misses(curve: CloudCurve, liquids: Liquids) -> Iterator[float]:
    """The way in T from each cloud point to where its liquid enters the gap; ∞ if it never does."""
    for t, x1 in zip(liquids.t_k, liquids.x1, strict=True):
        ends, whole = curve.liquids(t + T_STEPS)[0], curve.is_whole(t + T_STEPS)
        inside = ~(whole | (x1 < ends[0]) | (x1 > ends[1]))
        known = whole | np.isfinite(ends).any(axis=0)
        edges = np.diff(inside) & known[1:] & known[:-1]
        yield np.abs(T_STEPS[1:][edges]).min(initial=np.inf)


def print_given_back(binaries: Sequence[Binary]) -> None:
    curves, in_x, in_t = dict(correlate_gaps(binaries, SETTINGS)), [], []
    for binary in binaries:
        for data, liquids in ordinary_liquids(binary):
            if data.outcome and data.outcome.rating in ("A", "B"):
                curve = curves[binary.system_id]
                x1 = on_branch(curve.liquids(liquids.t_k)[0], liquids)
                in_x.append(np.median(np.nan_to_num(minor_misses(x1, liquids.x1), nan=9)))
                if data.variety == CLOUD_POINTS:
                    in_t.append(np.median(list(cloud_misses(curve, liquids))))
    rows = [("LLE, ln x", *_centiles(in_x)), ("cloud points, K", *_centiles(in_t))]
    print_table(("sets rated A or B, given back", "sets", "median", "90th centile"), rows)


def without_each_laboratory(binaries: Sequence[Binary]) -> list[tuple[Binary, Binary]]:
    """For each paper: its LLE judged alone, and its binary rated without any of its authors."""
    alone: list[Binary] = []
    rest: list[Binary] = []
    for binary in binaries:
        for mrl in sorted({data.mrl for data, _ in ordinary_liquids(binary)}):
            own = [data for data in sets_of([binary], "lle") if data.mrl == mrl]
            others = [data for data in binary.sets if are_independent(data, own[0])]
            if any(data.kind == "lle" for data in others):
                alone.append(renumbered(binary, own, 2 * len(alone)))
                rest.append(renumbered(binary, others, 2 * len(rest) + 1))
    return list(zip(rated_again(alone, SETTINGS), rated_again(rest, SETTINGS), strict=True))


def foretold(cases: Sequence[tuple[Binary, Binary]]) -> Iterator[Foretold]:
    curves = dict(correlate_gaps([rest for _, rest in cases], SETTINGS))
    for alone, rest in cases:
        if not (curve := curves.get(rest.system_id)):
            continue
        known = Liquids.join([found for _, found in ordinary_liquids(rest)])
        for data, liquids in ordinary_liquids(alone):
            assert data.outcome and data.outcome.rating
            x1, error = (on_branch(each, liquids) for each in curve.liquids(liquids.t_k))
            apart = np.abs(liquids.t_k[:, None] - known.t_k)
            nearest = known.x1[(apart + 1e3 * (liquids.rich[:, None] != known.rich)).argmin(axis=1)]
            held = np.abs(ln_ratio(x1) - ln_ratio(liquids.x1)) <= 2 * error
            misses, free = minor_misses(x1, liquids.x1), minor_misses(nearest, liquids.x1)
            if (given := np.isfinite(misses)).any():
                yield Foretold(data.outcome.rating, misses[given], held[given], free[given])


def print_left_out(found: Sequence[Foretold]) -> None:
    rows = []
    for letters in ("ABCDE", "ABC", "AB"):
        chosen = [each for each in found if each.letter in letters]
        held = np.mean([each.held.mean() for each in chosen])
        free = np.median([np.median(each.nearest) for each in chosen])
        misses = _centiles([np.median(each.misses) for each in chosen])
        rows.append((letters, *misses, f"{100 * held:.0f} %", f"{free:.2f}"))
    titles = ("LLE left out, rated", "sets", "median, ln x", "90th centile", "within 2u")
    print_table((*titles, "nearest point of another paper"), rows)


def print_calibration(binaries: Sequence[Binary]) -> None:
    """Pairs of sets with no author in common, by branch; each error is that of the set alone."""
    rows = []
    for name in ("lle", "gamma_infinite", "azeotrope"):
        pairs = [
            (abs(each.size), np.hypot(each.error, first.alone[each.branch]))
            for binary in binaries
            for first, second in combinations(SUBJECTS[name](binary, getattr(SETTINGS, name)), 2)
            if are_independent(first.data, second.data)
            for each in mutual_differences(first, second)[0]
        ]
        sizes, errors = np.array(pairs).reshape(-1, 2).T
        within = (f"{100 * np.mean(sizes <= k * errors):.0f} %" for k in (1, 2))
        rows.append((name, *_centiles(sizes)[:2], *within, f"{spearmanr(sizes, errors)[0]:.2f}"))
    titles = ("kind", "pairs", "median difference", "within the error", "within twice it")
    print_table((*titles, "rank correlation"), rows)


def print_letters(binaries: Sequence[Binary]) -> None:
    rows = []
    for name in METHODS:
        outcomes = (data.outcome for data in sets_of(binaries, name))
        letters = Counter(each and each.rating for each in outcomes)
        rows.append((name, *(letters[each] for each in (*"ABCDE", None))))
    print_table(("kind", *"ABCDE", "not evaluated"), rows)


def _centiles(values: Sequence[float] | Floats) -> tuple[int, str, str]:
    middle, high = np.percentile(values, [50, 90], method="higher")
    return len(values), f"{middle:.2g}", f"{high:.2g}"


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--tuning", action="store_true", help="use the half that was tuned on")
    options = parser.parse_args()
    archives = sorted(ARCHIVES.glob("*.tar.xz"))
    with archive_bank(options.db, archives) as bank, bank._database.reading() as connection:
        query = f"SELECT system_id FROM v_sets WHERE status = 'rated' AND kind IN {tuple(METHODS)}"
        binaries = load_binaries(connection, set(connection.exec_driver_sql(query).scalars()))
    print_letters(binaries)
    half = [each for each in binaries if is_tuning(each) == options.tuning]
    print_calibration(half)
    print_given_back(half)
    print_left_out(list(foretold(without_each_laboratory(half))))
    print_planted_faults(half, SETTINGS)


if __name__ == "__main__":
    main()
