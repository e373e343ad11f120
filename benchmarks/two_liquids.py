"""LLE, γ∞ and azeotropes against real data: the figures of docs/other-equilibria.md.

The constants were tuned on one half of the binaries, chosen by a hash of their compounds. The
figures are of the other half, unless --tuning is given.
"""

import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from scipy.stats import spearmanr

from benchmarks.common import ARCHIVES, archive_bank, arguments, print_table
from benchmarks.in_memory import METHODS, rated_again, renumbered
from benchmarks.two_liquids_faults import print_planted_faults
from databank.mixture.answers.correlations import Correlations
from databank.mixture.azeotrope.assessment import azeotrope_subjects
from databank.mixture.gamma_infinite.assessment import dilution_subjects
from databank.mixture.lle.assessment import lle_subjects
from databank.mixture.lle.cloud_curve import CloudCurve
from databank.mixture.lle.kind import CLOUD_POINTS, CONSOLUTE_POINTS, THREE_PHASES
from databank.mixture.lle.liquids import Liquids, liquids_of, ln_ratio
from databank.mixture.mdata.mixture import Mixture
from databank.mixture.mdata.records import MixtureCorrelation
from databank.mixture.records import Binary, MixtureSet, sets_of
from databank.mixture.trend.witnesses import Subject, are_independent, mutual_differences
from databank.numerics.arrays import Flags, Floats
from databank.pipelines import mdata
from databank.pure.scope import outside_scope
from databank.settings import Settings
from databank.store.loading import load_binaries

SEED = "1982"
T_STEPS = np.array([0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 5])  # K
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
    misses: Floats  # in ln x of the minor component, for the liquids that get an answer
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


def correlations(binaries: Sequence[Binary]) -> list[Correlations]:
    """What the mdata stage makes of each binary: the source of a user's `liquids`."""
    found = {each.system_id: Correlations(each.compounds) for each in binaries}
    for result in mdata.compute(binaries, SETTINGS):
        record, known = result.record, found[result.system_id]
        if isinstance(record, CloudCurve):
            found[result.system_id] = replace(known, cloud_curve=record)
        elif isinstance(record, MixtureCorrelation) and record.recommended:
            found[result.system_id] = replace(known, mixture=Mixture(known.compounds, record))
    return list(found.values())


def answered(source: Correlations, liquids: Liquids) -> tuple[Floats, Floats]:
    """x1 on each liquid's branch, and the uncertainty of its ln(x1/x2); NaN if none is given."""
    gap = source.gap(liquids.t_k)
    x1 = np.where(gap.splits, on_branch(gap.x1, liquids), np.nan)
    return x1, on_branch(gap.u_x1, liquids) / (x1 * (1 - x1))


def cloud_misses(source: Correlations, liquids: Liquids) -> Floats:
    """The least of `T_STEPS` within which each liquid both is and is not inside the gap."""
    steps = np.array([-T_STEPS, T_STEPS])[..., None]
    t, x1 = (each.ravel() for each in np.broadcast_arrays(liquids.t_k + steps, liquids.x1))
    gap = source.gap(t)
    inside = gap.splits & ~(x1 < gap.x1[0]) & ~(x1 > gap.x1[1])
    crossed = np.not_equal(*inside.reshape(2, len(T_STEPS), -1))
    return np.where(crossed, T_STEPS[:, None], np.inf).min(axis=0)


def print_given_back(binaries: Sequence[Binary]) -> None:
    """A liquid that gets no answer counts as an infinite miss."""
    chosen = [each for each in binaries if any(map(_is_well_rated, sets_of([each], "lle")))]
    in_x, in_t = [], []
    for binary, source in zip(chosen, correlations(chosen), strict=True):
        for data, liquids in ordinary_liquids(binary):
            if _is_well_rated(data):
                misses = minor_misses(answered(source, liquids)[0], liquids.x1)
                in_x.append(np.median(np.where(np.isnan(misses), np.inf, misses)))
                if data.variety == CLOUD_POINTS:
                    in_t.append(np.median(cloud_misses(source, liquids)))
    rows = [("LLE, ln x", *_centiles(in_x)), ("cloud points, K, at most", *_centiles(in_t))]
    print_table(("sets rated A or B, given back", "sets", "median", "90th centile"), rows)


def _is_well_rated(data: MixtureSet) -> bool:
    return data.outcome is not None and data.outcome.rating in ("A", "B")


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
    for (alone, rest), source in zip(cases, correlations([rest for _, rest in cases]), strict=True):
        if not (others := [found for _, found in ordinary_liquids(rest)]):
            continue
        known = Liquids.join(others)
        for data, liquids in ordinary_liquids(alone):
            assert data.outcome and data.outcome.rating
            x1, error = answered(source, liquids)
            apart = np.abs(liquids.t_k[:, None] - known.t_k)
            nearest = known.x1[(apart + 1e3 * (liquids.rich[:, None] != known.rich)).argmin(axis=1)]
            held = np.abs(ln_ratio(x1) - ln_ratio(liquids.x1)) <= 2 * error
            misses, free = minor_misses(x1, liquids.x1), minor_misses(nearest, liquids.x1)
            given = np.isfinite(misses)
            yield Foretold(data.outcome.rating, misses[given], held[given], free[given])


def print_left_out(found: Sequence[Foretold]) -> None:
    rows = []
    for letters in ("ABCDE", "ABC", "AB"):
        asked = [each for each in found if each.letter in letters]
        chosen = [each for each in asked if each.misses.size]
        held = np.mean([each.held.mean() for each in chosen])
        free = np.median([np.median(each.nearest) for each in chosen])
        misses = _centiles([np.median(each.misses) for each in chosen])
        rows.append((letters, len(asked), *misses, f"{100 * held:.0f} %", f"{free:.2f}"))
    titles = (
        "LLE left out, rated",
        "sets",
        "answered",
        "median, ln x",
        "90th centile",
        "within 2u",
    )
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
        query = f"SELECT system_id FROM v_sets WHERE kind IN {tuple(METHODS)}"
        binaries = load_binaries(connection, set(connection.exec_driver_sql(query).scalars()))
    report(binaries, tuning=options.tuning)


def report(binaries: Sequence[Binary], *, tuning: bool) -> None:
    print_letters([b for b in binaries if not any(outside_scope(c.identity) for c in b.compounds)])
    half = [each for each in binaries if is_tuning(each) == tuning]
    print_calibration(half)
    print_given_back(half)
    print_left_out(list(foretold(without_each_laboratory(half))))
    print_planted_faults(half, SETTINGS)


if __name__ == "__main__":
    main()
