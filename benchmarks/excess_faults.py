"""How often a fault planted in a real HE or VE set is found."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import get_args

import numpy as np

from benchmarks.common import archive_bank, arguments, print_table
from benchmarks.stages import SEED, binaries_of
from databank.mixture.excess.curves import curve_of
from databank.mixture.excess.reduction import reduce_excess
from databank.mixture.records import Binary, MixtureSet, TestResult, Verdict
from databank.mixture.vle.assess.assessment import assess_vle
from databank.records import Finding
from databank.settings import Settings

WITH_EXCESS = "SELECT DISTINCT system_id FROM v_sets WHERE kind IN ('he', 've') AND rating <= 'B'"


def planted_outliers(
    binaries: Sequence[Binary], size: float, settings: Settings
) -> tuple[int, float, float]:
    """One point of each clean set is moved by `size` of the largest value.

    The number of sets, the share in which it is found, and the share with another point blamed.
    """
    rng, planted, spoilt = np.random.default_rng(SEED), {}, []
    for binary in binaries:
        for data in filter(_is_clean, binary.sets):
            points, curve = data.points, curve_of(data)
            row = rng.choice(np.flatnonzero(points.usable & (points.x1 > 0) & (points.x1 < 1)))
            value = points.value.copy()
            scale = max(curve.largest, curve.quantity.floor(settings.excess))
            value[row] += rng.choice([-size, size]) * scale
            planted[data.set_id] = int(points.point_no[row])
            spoilt.append(
                replace(binary, sets=(replace(data, points=replace(points, value=value)),))
            )
    found = [each for each in reduce_excess(spoilt, settings) if isinstance(each, Finding)]
    right = {each.set_id for each in found if each.point_no == planted[each.set_id]}
    wrong = {each.set_id for each in found if each.point_no != planted[each.set_id]}
    return len(planted), len(right) / len(planted), len(wrong) / len(planted)


def scaled_enthalpies(
    binaries: Sequence[Binary], factor: float, settings: Settings
) -> Iterator[str]:
    """The Gibbs-Helmholtz verdict of each HE set that passed, once its values are multiplied."""
    for binary in binaries:
        for data in binary.sets:
            test, reduced = data.tests.get("gibbs_helmholtz"), data.reduced
            if data.kind == "he" and test and reduced and test.verdict == "pass":
                excess, smoothed = factor * reduced.excess, factor * reduced.excess_calc
                wrong = replace(data, reduced=replace(reduced, excess=excess, excess_calc=smoothed))
                sets = tuple(wrong if each is data else each for each in binary.sets)
                results = assess_vle([replace(binary, sets=sets)], settings)
                tests = (each for each in results if isinstance(each, TestResult))
                yield next(each.verdict for each in tests if each.set_id == data.set_id)


def _is_clean(data: MixtureSet) -> bool:
    good = data.outcome is not None and data.outcome.rating in ("A", "B")
    return data.kind in ("he", "ve") and good and not data.findings


def report(binaries: Sequence[Binary], settings: Settings) -> None:
    found = {size: planted_outliers(binaries, size, settings) for size in (0.03, 0.05, 0.1, 0.2)}
    print_table(
        ("one point moved by", "sets", "found", "another point blamed"),
        ((f"{size:.0%}", n, f"{a:.0%}", f"{b:.1%}") for size, (n, a, b) in found.items()),
    )
    factors = {"sign reversed": -1.0, "4.184 times too large": 4.184}
    counts = {k: Counter(scaled_enthalpies(binaries, f, settings)) for k, f in factors.items()}
    verdicts = get_args(Verdict)
    print_table(
        ("HE that passed Gibbs-Helmholtz", *verdicts),
        ((name, *(count[each] for each in verdicts)) for name, count in counts.items()),
    )


def main() -> None:
    with archive_bank(arguments(__doc__).parse_args().db) as bank:
        report(binaries_of(bank, WITH_EXCESS, ["vle", "he", "ve"]), Settings())


if __name__ == "__main__":
    main()
