"""VLE with a supercritical component: fits, letters, cost, and the older tables foretold.

The constants were tuned on one half of the binaries, chosen by a hash of their InChIKeys. The
figures are of the other half, unless `--tuning` is given.
"""

import hashlib
import time
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from benchmarks.common import ARCHIVES, archive_bank, arguments, print_table
from databank import Bank
from databank.mixture.rating import GROSS
from databank.mixture.records import Binary, MixtureSet
from databank.mixture.supercritical.cases import gas_and_solvent
from databank.mixture.supercritical.correlation import correlate
from databank.mixture.supercritical.equilibria import saturation
from databank.mixture.supercritical.expected_error import own_error
from databank.mixture.supercritical.mixture import EosMixture
from databank.mixture.supercritical.records import EosCorrelation
from databank.numerics.arrays import Floats, Ints
from databank.pipelines.line import STAGES
from databank.records import LETTERS
from databank.settings import Settings
from databank.store.loading import advanced, load_binaries

OLDER = ARCHIVES.parent / "older-vle" / "kdb.tar.xz"
PHI_PHI_BINARIES = (
    "SELECT DISTINCT system_id FROM sets JOIN matches USING (set_id) WHERE route > ''"
)
JUMP_LIQUIDS = (0.1, 0.3, 0.5, 0.7, 0.9)
SETS_IN_CHUNK = 40  # about what one chunk of a whole run holds


def is_for_tuning(binary: Binary) -> bool:
    keys = " ".join(each.identity.key for each in binary.compounds)
    return hashlib.sha256(f"16 {keys}".encode()).digest()[0] % 2 == 0


def binaries_of(bank: Bank, *, tuning: bool) -> list[Binary]:
    with bank._database.reading() as connection:
        found = load_binaries(connection, bank.sql(PHI_PHI_BINARIES)["system_id"].tolist())
    return [each for each in found if is_for_tuning(each) == tuning]


def phi_phi_sets(binaries: Sequence[Binary]) -> list[MixtureSet]:
    return [data for binary in binaries for data in binary.sets if data.is_phi_phi]


def mixture_rows(data: MixtureSet) -> Ints:
    points = data.points
    composition = np.where(np.isnan(points.x1), points.y1, points.x1)
    return np.flatnonzero(points.usable & (composition > 0) & (composition < 1))


def is_gross(data: MixtureSet) -> bool:
    return any(each.cause in GROSS for each in data.findings)


def centiles(values: Sequence[Any], form: str) -> str:
    return " / ".join(format(each, form) for each in np.percentile(values, [50, 90]))


def report_fits(sets: Sequence[MixtureSet]) -> None:
    """Of the sets with five mixture points and both compounds' Tc, Pc and ω."""
    chosen = [
        data
        for data in sets
        if len(mixture_rows(data)) >= 5
        and all(
            name in each.constants for each in data.components for name in ("Tc", "Pc", "omega")
        )
    ]
    rated = [data for data in chosen if data.outcome and data.outcome.rating]
    print(f"{len(rated)} of {len(chosen)} sets are rated ({len(rated) / len(chosen):.1%}).\n")
    rows = []
    for title, some in (
        ("all rated", rated),
        ("no swap or wrong unit named", [data for data in rated if not is_gross(data)]),
    ):
        delta_p, delta_y, lost, count = [], [], 0, 0
        for data in some:
            assert data.reduced
            at = mixture_rows(data)
            points, found = data.points.take(at), data.reduced.take(at)
            lost, count = lost + np.isnan(found.p_calc_pa).sum(), count + len(at)
            if np.isfinite(ratio := found.p_calc_pa / points.p_pa).any():
                delta_p.append(100 * np.nanmean(np.abs(ratio - 1)))
            if np.isfinite(miss := found.y1_calc - points.y1 + 0 * points.x1).any():
                delta_y.append(np.nanmean(np.abs(miss)))
        figures = centiles(delta_p, ".2f"), centiles(delta_y, ".4f"), f"{lost / count:.2%}"
        rows.append((title, len(some), *figures))
    print_table(("sets", "number", "mean δP/P, %", "mean δy", "points with no residual"), rows)
    causes = Counter(cause for data in rated for cause in {each.cause for each in data.findings})
    print_table(("finding", "sets"), causes.most_common())


def report_letters(sets: Sequence[MixtureSet]) -> None:
    """Each set's error, judged alone, beside its distance from each other laboratory."""
    grades = Settings().rating.error_grades
    pairs: list[tuple[float, float, float]] = []
    for data in sets:
        if (test := data.tests.get("comparison")) and test.details and not is_gross(data):
            own, others = own_error(data, Settings().supercritical), test.details
            pairs += zip(
                [own] * len(others["mrl"]), others["errors"], others["deviations"], strict=True
            )
    own_errors, errors, deviations = np.abs(pairs).T
    z, alone = deviations / np.hypot(own_errors, errors), np.searchsorted(grades, own_errors)
    letters = Counter(data.outcome.rating for data in sets if data.outcome)
    rows = []
    for grade, letter in enumerate(LETTERS):
        if (here := alone == grade).any():
            within = (f"{np.mean(z[here] < each):.0%}" for each in (1, 2))
            rows.append(
                (letter, letters[letter], here.sum(), f"{np.median(deviations[here]):.1%}", *within)
            )
        else:
            rows.append((letter, letters[letter], 0, "", "", ""))
    titles = ("letter", "sets", "pairs", "median distance", "within the errors", "within twice")
    print_table(titles, rows)
    ranks = np.argsort(np.argsort([np.hypot(own_errors, errors), deviations]))
    print(f"Rank correlation of error and distance: {np.asarray(np.corrcoef(ranks))[0, 1]:.2f}\n")


def eos_mixtures(binaries: Sequence[Binary]) -> dict[tuple[str, ...], EosMixture]:
    compounds = {each.system_id: each.compounds for each in binaries}
    return {
        tuple(each.identity.key for each in compounds[system_id]): EosMixture(
            compounds[system_id], record
        )
        for system_id, record in correlate(binaries, Settings())
        if isinstance(record, EosCorrelation)
    }


def foretold(
    archive: Sequence[Binary], older: Sequence[Binary]
) -> Iterator[tuple[MixtureSet, EosMixture, dict[str, Floats]]]:
    """Each older isotherm above a Tc whose binary the archive has, with the answers at its x."""
    mixtures = eos_mixtures(archive)
    for binary in older:
        if mixture := mixtures.get(tuple(each.identity.key for each in binary.compounds)):
            tc = gas_and_solvent(binary.compounds)[0].constant("Tc")
            for data in phi_phi_sets([binary]):
                points = data.points.take(mixture_rows(data))
                points, t = points.take(np.isfinite(points.x1)), data.conditions.t_k
                if t and tc and t > tc and len(points.x1) >= 3:
                    own = mixture.reversed() if data.order.swapped else mixture
                    found = saturation(own, t=t, x1=points.x1).columns
                    yield data, own, {**found, "p": points.p_pa, "y": points.y1}


def plain_peng_robinson(mixture: EosMixture) -> EosMixture:
    """The free alternative: k12 = 0, though with CDATA's vapor pressures."""
    constants = dict.fromkeys(mixture.correlation.constants, 0.0)
    return replace(mixture, correlation=replace(mixture.correlation, constants=constants))


def report_foretelling(archive: Sequence[Binary], older: Sequence[Binary]) -> None:
    results = list(foretold(archive, older))
    sound = [each for each in results if not is_gross(each[0])]

    def inside(each: tuple[MixtureSet, EosMixture, dict[str, Floats]]) -> bool:
        fit = each[1].correlation
        return bool(fit.t_min_k - 5 <= each[2]["t_k"][0] <= fit.t_max_k + 5)

    rows = []
    for title, some in (
        ("all", results),
        ("no swap or wrong unit named", sound),
        ("of those, within 5 K of the archive's range", [each for each in sound if inside(each)]),
        ("beyond it", [each for each in sound if not inside(each)]),
    ):
        joined = {name: np.concatenate([each[2][name] for each in some]) for name in some[0][2]}
        answered, miss = np.isfinite(joined["p_pa"]), np.abs(joined["p_pa"] - joined["p"])
        with_y = np.isfinite(joined["y1"] + joined["y"])
        held_y = (np.abs(joined["y1"] - joined["y"]) <= 2 * joined["u_y1"])[with_y]
        rows.append(
            (
                *(title, len(some), centiles([_mean_miss(each[2]) for each in some], ".1f")),
                f"{answered.mean():.1%}",
                f"{np.mean((miss <= 2 * joined['u_p_pa'])[answered]):.1%}",
                f"{np.nanmedian(joined['u_p_pa'] / joined['p_pa']):.1%}",
                f"{held_y.mean():.1%}",
            )
        )
    titles = ("older isotherms", "number", "mean δP/P, %", "points answered", "P within 2u")
    print_table((*titles, "median u", "y within 2u"), rows)
    free = (
        saturation(plain_peng_robinson(mixture), t=own["t_k"][0], x1=own["x1"]).columns
        for _, mixture, own in results
    )
    misses = [_mean_miss({**own[2], **each}) for own, each in zip(results, free, strict=True)]
    print(f"With k12 = 0, the first row's δP/P is {centiles(misses, '.1f')} %.\n")


def _mean_miss(found: dict[str, Floats]) -> float:
    """In per cent; 100 for an isotherm with no answer."""
    miss = np.abs(found["p_pa"] / found["p"] - 1)
    return 100 * float(np.nanmean(miss)) if np.isfinite(miss).any() else 100.0


def report_jumps(bank: Bank, binaries: Sequence[Binary]) -> None:
    """Just below and above the temperature at which the model changes."""
    changes = bank.sql("SELECT system_id, t_from_k FROM v_eos WHERE t_from_k > 0")
    t_from, jumps, ratios = dict(changes.to_numpy().tolist()), [], []
    for binary in (each for each in binaries if each.system_id in t_from):
        first, second = (each.identity.key for each in binary.compounds)
        with warnings.catch_warnings(action="ignore"):
            below, above = (
                bank.mixture(first, second, f"{t_from[binary.system_id] + each} K", JUMP_LIQUIDS)
                for each in (-0.01, 0.01)
            )
        jump = (above["p_pa"] - below["p_pa"]).abs()
        jumps += (100 * jump / above["p_pa"]).dropna().tolist()
        ratios += (jump / np.minimum(below["u_p_pa"], above["u_p_pa"])).dropna().tolist()
    print(
        f"At {len(jumps)} states, P jumps by {centiles(jumps, '.1f')} % where the model changes, "
        f"and at most by {max(ratios):.2f} times its uncertainty.\n"
    )


def report_cost(binaries: Sequence[Binary]) -> None:
    """From the match to the correlation, without loading and storing."""
    chunks: list[list[Binary]] = [[]]
    for binary in binaries:
        if len(phi_phi_sets(chunks[-1])) >= SETS_IN_CHUNK:
            chunks.append([])
        sets = tuple(replace(data, findings=()) for data in phi_phi_sets([binary]))
        chunks[-1].append(replace(binary, sets=sets))
    start = time.process_time()
    for chunk in chunks:
        for name in ("match", "reduce", "assess", "rate"):
            chunk = advanced(chunk, STAGES[name].rows(chunk, Settings()))
        list(correlate(chunk, Settings()))
    cost = (time.process_time() - start) / len(phi_phi_sets(binaries))
    print(f"A set costs {1000 * cost:.1f} ms of CPU.\n")


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--older-db", help="a bank of the older tables alone; else one is made")
    parser.add_argument("--tuning", action="store_true", help="the half that was tuned on")
    options = parser.parse_args()
    with archive_bank(options.db, sorted(ARCHIVES.glob("*.tar.xz"))) as bank:
        archive = binaries_of(bank, tuning=options.tuning)
        report_jumps(bank, archive)
    with archive_bank(options.older_db, (OLDER,)) as bank:
        older = binaries_of(bank, tuning=options.tuning)
    for title, binaries in (("The archive", archive), ("The older tables", older)):
        print(f"## {title}\n")
        report_fits(phi_phi_sets(binaries))
        report_letters(phi_phi_sets(binaries))
    report_foretelling(archive, older)
    report_cost(archive)


if __name__ == "__main__":
    main()
