"""Calibrate the expected error of VLE sets on half of the binaries, and judge it on the others.

Each set is judged alone. Its disagreement is the difference between its GE/RT at x1 = 0.5, by
Barker's fit, and the median of other papers within 6 K, as the bank reduces those.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from scipy import optimize, stats

from benchmarks.common import ARCHIVES, MIXTURES, archive_bank, arguments, print_table
from benchmarks.stages import SETTINGS, each_alone, is_for_tuning, measured_twice
from databank.mixture.rating import GROSS
from databank.mixture.records import Binary, MixtureSet, gamma_phi_sets
from databank.mixture.vle.assess.comparison import TAIL
from databank.mixture.vle.assess.error_budget import SIGNS
from databank.mixture.vle.reduce.fitted_curves import smoothed_g
from databank.quantities.constants import R
from databank.records import LETTERS

ARCHIVE = (MIXTURES, ARCHIVES / "pure-and-density.tar.xz")
OLDER = (ARCHIVES.parent / "older-vle" / "kdb.tar.xz",)
NEAR_K = 6.0
TYPICAL_HE = 400.0  # J/mol, allowed for between two sets of the calibration
FULL_WEIGHT = 4  # a binary with more sets weighs as the root of their number
# What all papers share, such as a borrowed vapor pressure, shows in no difference between them;
# and too few sets of few points have a neighbor.
FIXED = ("laboratory", "borrowed", "few_points")
ONE_SIGMA = stats.t.ppf(stats.norm.cdf(1), TAIL)  # the 68 % point, over the scale of Student's t


def set_table(source: str, binaries: Sequence[Binary]) -> pd.DataFrame:
    """One row for each set that spans x1 = 0.5 and has no gross fault."""
    binary_of = {data.set_id: each for each in binaries for data in each.sets}
    in_bank = {data.set_id: data for data in gamma_phi_sets(binaries) if _counts(data)}
    rows = []
    for data in filter(_counts, each_alone(list(in_bank.values()))):
        assert data.outcome
        assert data.reduction
        binary, half = binary_of[data.set_id], np.array([0.5])
        (g, _, t), signs = smoothed_g(data, half), data.tests["joint_fit"].details["signs"]
        rows.append(
            {
                "source": source,
                "binary": " + ".join(each.identity.key for each in binary.compounds),
                "tuning": is_for_tuning(binary),
                "paper": f"{source} {data.mrl}",
                "series": _series(data, source),
                "t": t[0],
                "g": g[0],
                "g_in_bank": smoothed_g(in_bank[data.set_id], half)[0][0],
                "error": data.outcome.expected_error,
                "letter": data.outcome.rating,
                "direct": data.tests["van_ness_direct"].statistic,
                **signs,
            }
        )
    return pd.DataFrame(rows).dropna(subset=["t", "g", "g_in_bank"])


def _counts(data: MixtureSet) -> bool:
    if not (data.is_reduced and data.reduction and "joint_fit" in data.tests) or data.is_phi_phi:
        return False
    low, high = np.array(data.reduction.details["x_range"], dtype=float)
    return bool(low <= 0.5 <= high) and not any(each.cause in GROSS for each in data.findings)


def _series(data: MixtureSet, source: str) -> str:
    """The older tables cite no paper. Those with the same compositions are taken for one."""
    if data.authors or data.year:
        return f"{source} {data.mrl}"
    x1 = data.order.fraction(data.points.x1)
    return f"{source} {len(x1)} {np.nansum(x1) / len(x1):.2f}"


def pairs_of(sets: pd.DataFrame, by: str) -> pd.DataFrame:
    """Each set with the nearest set of each other paper, or of each other series."""
    rows = sets.reset_index(names="row")
    pairs = rows.merge(rows, on="binary", suffixes=("", "_other"))
    pairs["apart"] = (pairs["t"] - pairs["t_other"]).abs()
    pairs = pairs[(pairs[by] != pairs[f"{by}_other"]) & (pairs["apart"] <= NEAR_K)]
    pairs = pairs.sort_values("apart", kind="stable").drop_duplicates(["row", f"{by}_other"])
    return pairs.assign(difference=pairs["g"] - pairs["g_in_bank_other"])


def calibrated(sets: pd.DataFrame) -> dict[str, float]:
    """The factors under which the differences between papers are likeliest, by Student's t."""
    pairs = pairs_of(sets[sets["tuning"]], "paper")
    weight = 1 / pairs.groupby("row")["row"].transform("size")
    weight /= np.maximum(weight.groupby(pairs["binary"]).transform("sum") / FULL_WEIGHT, 1) ** 0.5
    names, limits = [name for name in SIGNS if name not in FIXED], SETTINGS.consistency
    squares = np.array([pairs[name] ** 2 + pairs[f"{name}_other"] ** 2 for name in names])
    carried = (TYPICAL_HE / R * (1 / pairs["t"] - 1 / pairs["t_other"])).to_numpy() ** 2
    few = (pairs["few_points"] ** 2 + pairs["few_points_other"] ** 2).to_numpy()
    least = 2 * limits.error_laboratory**2 + few * limits.error_few_points**2
    difference, weights = pairs["difference"].to_numpy(), weight.to_numpy()

    def surprise(ln_factors: np.ndarray) -> float:
        scale = np.sqrt(np.exp(2 * ln_factors) @ squares + carried + least) / ONE_SIGMA
        return float(-weights @ stats.t.logpdf(difference, TAIL, scale=scale))

    start = np.log(0.003 / np.sqrt(squares.mean(axis=1)))
    found = optimize.minimize(surprise, start, bounds=[(-9, 2)] * len(names))
    return dict(zip(names, np.exp(found.x), strict=True))


def compared(sets: pd.DataFrame, by: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The sets that have a neighbor in their own source, with their disagreement; and the pairs."""
    pairs = pairs_of(sets, by)
    pairs = pairs[pairs["source"] == pairs["source_other"]]
    disagreement = pairs.groupby("row")["difference"].median().abs()
    z = pairs["difference"].abs() / np.hypot(pairs["error"], pairs["error_other"])
    return sets.assign(disagreement=disagreement).dropna(subset="disagreement"), pairs.assign(z=z)


def ranking(sets: pd.DataFrame) -> Iterator[Sequence[object]]:
    for source, every in sets.groupby("source"):
        for title, each in (("all", every), ("with a direct test", every.dropna(subset="direct"))):
            ranks = each[["error", "letter", "direct", "disagreement"]].rank()
            found = ranks.corr(method="spearman")["disagreement"]
            shown = (f"{found[name]:.2f}" for name in ("error", "letter", "direct"))
            yield f"{source}, {title}", len(each), each["binary"].nunique(), *shown


def coverage(pairs: pd.DataFrame) -> Iterator[Sequence[object]]:
    for (source, untested), each in pairs.groupby(["source", "untested"]):
        within = [(each["z"] <= k).groupby(each["row"]).mean().mean() for k in (1, 2)]
        title = f"{source}, {'without' if untested else 'with'} y"
        yield title, each["row"].nunique(), *(f"{100 * share:.0f} %" for share in within)


def meanings(sets: pd.DataFrame) -> Iterator[Sequence[object]]:
    for letter in LETTERS:
        cells: list[object] = [letter]
        for untested in (0, 1):
            each = sets[(sets["letter"] == letter) & (sets["untested"] == untested)]
            cells += [
                len(each),
                f"{100 * each['disagreement'].median():.1f} %" if len(each) else "",
            ]
        yield cells


def report(sets: pd.DataFrame, by: str) -> None:
    judged, pairs = compared(sets, by)
    titles = ("expected error", "letter", "direct test")
    print_table(("rank correlation", "sets", "binaries", *titles), ranking(judged))
    print_table(("differences", "sets", "within one error", "within two"), coverage(pairs))
    print_table(("letter", "with y", "median", "without y", "median"), meanings(judged))


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--older-db", help="a bank of the older tables; else a new one is made")
    options, tables = parser.parse_args(), []
    for source, db, files in (("archive", options.db, ARCHIVE), ("older", options.older_db, OLDER)):
        with archive_bank(db, files) as bank:
            tables.append(set_table(source, measured_twice(bank, "vle", ["vle"])))
    sets = pd.concat(tables, ignore_index=True)
    print_table(
        ("setting", "calibrated", "default"),
        (
            (f"error_{name}", f"{value:.2g}", getattr(SETTINGS.consistency, f"error_{name}"))
            for name, value in calibrated(sets).items()
        ),
    )
    print("Binaries not used for tuning. Each of the older tables counts as a paper:\n")
    report(sets[~sets["tuning"]], "paper")
    print("The same, but older tables with the same compositions count as one paper:\n")
    report(sets[~sets["tuning"]], "series")


if __name__ == "__main__":
    main()
