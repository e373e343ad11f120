"""The figures of docs/excess.md and docs/mdata.md, measured on mixtures.tar.xz."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from databank.mixture.mdata.simulator import simulator_fits

from benchmarks.common import archive_bank, arguments, print_table
from benchmarks.excess_faults import planted_outliers, scaled_enthalpies
from benchmarks.mdata_holdout import (
    Prediction,
    Sources,
    hottest_left_out,
    paper_left_out,
    well_rated,
)
from databank.mixture.mdata.equilibrium import bubble_pressure
from databank.mixture.mdata.mixture import Mixture
from databank.mixture.mdata.observations import ORDER, Source, gather
from databank.mixture.mdata.records import SetDeviation
from databank.mixture.records import Binary
from databank.records import LETTERS
from databank.settings import Settings
from databank.store.decisions import stored_settings
from databank.store.loading import binary_members, load_binaries
from databank.store.mdata import load_deviations, load_mixtures

LONG_ENOUGH = 7
VERDICTS = ("pass", "undecided", "fail", "not_applicable")


def main() -> None:
    with archive_bank(arguments(__doc__).parse_args().db) as bank, bank._database.reading() as read:
        system_ids = list(binary_members(read))
        binaries, settings = load_binaries(read, system_ids), stored_settings(read)
        mixtures, deviations = load_mixtures(read, system_ids), load_deviations(read, system_ids)
    sources = gather(binaries, settings)
    good = {each.system_id: well_rated(each, sources, settings) for each in binaries}
    joint = {
        system_id: sets
        for system_id, sets in good.items()
        if {"vle", "he"} <= {each.measured for each in sets} and system_id in mixtures
    }
    rated_curves(binaries)
    faults(binaries, settings)
    print(f"{len(mixtures)} correlations; {len(joint)} binaries have well-rated VLE and HE.\n")
    counts = [len(mixtures[each].correlation.constants) for each in joint]
    print(f"These have {np.median(counts):.0f} constants in the median, {max(counts)} at most.\n")
    given_back(joint, good, mixtures, deviations)
    predictions(binaries, sources, settings)
    simulators(joint, mixtures, deviations, settings)


def rated_curves(binaries: Sequence[Binary]) -> None:
    """Nonelectrolytes' sets of seven points or more."""
    rows, reasons = [], Counter[str]()
    for kind in ("he", "ve", "mixture_density"):
        outcomes = [
            data.outcome
            for binary in binaries
            for data in binary.sets
            if data.kind == kind and len(data.points.t_k) >= LONG_ENOUGH and data.outcome
            if not data.outcome.reason.startswith("electrolyte")
        ]
        letters = Counter(each.rating for each in outcomes)
        reasons.update(f"{kind}, {o.reason.split(':')[0]}" for o in outcomes if not o.rating)
        share = _percent(1 - letters[None] / len(outcomes), 1)
        rows.append((kind, len(outcomes), share, *(letters[each] for each in LETTERS)))
    print_table(("kind", "sets", "rated", *LETTERS), rows)
    print_table(("not rated", "sets"), reasons.most_common())


def faults(binaries: Sequence[Binary], settings: Settings) -> None:
    rows = []
    for size in (0.05, 0.1, 0.2):
        count, found, other = planted_outliers(binaries, size, settings)
        rows.append((_percent(size, 0), count, _percent(found, 0), _percent(other, 1)))
    print_table(("one point moved by", "sets", "found", "another point blamed"), rows)

    def verdicts(kind: str) -> Iterable[str]:
        tests = (d.tests.get("gibbs_helmholtz") for b in binaries for d in b.sets if d.kind == kind)
        return (each.verdict for each in tests if each)

    tallies = {
        "VLE sets": Counter(verdicts("vle")),
        "HE sets": Counter(verdicts("he")),
        "HE sets that passed, sign reversed": Counter(scaled_enthalpies(binaries, -1, settings)),
        "the same, 4.184 times too large": Counter(scaled_enthalpies(binaries, 4.184, settings)),
    }
    counts = ((name, *(tally[each] for each in VERDICTS)) for name, tally in tallies.items())
    print_table(("Gibbs-Helmholtz", *VERDICTS), counts)


def given_back(
    joint: Mapping[int, Sequence[Source]],
    good: Mapping[int, Sequence[Source]],
    mixtures: Mapping[int, Mixture],
    deviations: Mapping[int, SetDeviation],
) -> None:
    """Every well-rated set counts, also one that the fit then left out."""
    rows = []
    for label, chosen, measured, letters in (
        ("P", joint, "vle", LETTERS),
        ("P, sets rated A or B", joint, "vle", "AB"),
        ("HE", joint, "he", LETTERS),
        ("VE", joint, "ve", LETTERS),
        *(
            (f"{each.upper().replace('VLE', 'P')}, all binaries", good, each, LETTERS)
            for each in ORDER
        ),
    ):
        found = [
            deviations[each.data.set_id]
            for sets in chosen.values()
            for each in sets
            if each.measured == measured and each.data.outcome
            if (each.data.outcome.rating or "") in letters
        ]
        best, four = [each.deviation for each in found], [d.deviation_four_constant for d in found]
        rows.append((label, len(found), *_spread(best), *_spread(four)))

    # By the road that `databank mixture` takes, not by the stage's own residuals.
    bubble = [
        np.sqrt(
            np.mean((bubble_pressure(mixtures[key], s.rows.t, s.rows.x1).p / s.rows.p - 1) ** 2)
        )
        for key, sets in joint.items()
        for s in sets
        if s.measured == "vle" and mixtures[key].correlation.vapor_model
    ]
    rows.insert(2, ("P, with CDATA's vapor pressures", len(bubble), *_spread(bubble), "", ""))
    titles = ("recommended: median", "90th centile", "four constants: median", "90th centile")
    print_table(("given back", "sets", *titles), rows)


def predictions(binaries: Sequence[Binary], sources: Sources, settings: Settings) -> None:
    pairs = list(hottest_left_out(binaries, sources, settings))
    trials = {
        "hottest VLE set, HE in the fit": [each[0] for each in pairs],
        "hottest VLE set, no HE": [each[1] for each in pairs],
        **{
            f"another paper's {each.upper()}": list(
                paper_left_out(binaries, sources, each, settings)
            )
            for each in ORDER
        },
    }
    titles = ("median", "90th centile", "mean", "points in the 95 % band", "with their own error")
    print_table(("left out", "sets", *titles), ((k, *_summary(v)) for k, v in trials.items()))
    rows = []
    for label, left in (("one", {1}), ("two", {2}), ("more", {n for *_, n in pairs if n > 2})):
        rms = np.array([(with_he.rms, without.rms) for with_he, without, n in pairs if n in left])
        better = _percent(np.mean(rms[:, 0] < rms[:, 1]), 0)
        rows.append((label, len(rms), *map(_percent, np.median(rms, axis=0)), better))
    print_table(("VLE sets in the fit", "binaries", "median with HE", "without", "HE wins"), rows)


def simulators(
    joint: Mapping[int, Sequence[Source]],
    mixtures: Mapping[int, Mixture],
    deviations: Mapping[int, SetDeviation],
    settings: Settings,
) -> None:
    """Every fifth of the binaries with VLE and HE, in order of their compounds."""
    keys = sorted(joint, key=lambda key: [each.identity.key for each in mixtures[key].compounds])
    fits = [
        fit
        for key in keys[::5]
        if "vle" in mixtures[key].correlation.ranges
        for fit in simulator_fits(
            mixtures[key], [s for s in joint[key] if deviations[s.data.set_id].used], settings
        )
        if fit.parameters
    ]
    rows = []
    for model in dict.fromkeys(fit.model for fit in fits):
        p, he = zip(
            *((f.deviation_p, f.deviation_he) for f in fits if f.model == model), strict=True
        )
        rows.append((model, len(p), *_spread(p), *_spread(he)))
    print_table(
        ("model", "binaries", "P: median", "90th centile", "HE: median", "90th centile"), rows
    )


def _summary(found: Sequence[Prediction]) -> tuple[object, ...]:
    rms = [each.rms for each in found]
    covered = (np.mean([each.covered(with_own_error=w) for each in found]) for w in (False, True))
    return len(found), *_spread(rms), _percent(np.mean(rms)), *(_percent(c, 0) for c in covered)


def _spread(values: Sequence[float | None]) -> list[str]:
    """The median and the 90th centile. A set that cannot be given back counts as the worst."""
    known = np.nan_to_num(np.array(values, dtype=float), nan=1e3)
    return [_percent(each) for each in np.percentile(known, [50, 90])]


def _percent(share: float | np.floating, decimals: int = 2) -> str:
    return f"{100 * share:.{decimals}f} %"


if __name__ == "__main__":
    main()
