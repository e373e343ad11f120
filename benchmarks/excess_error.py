"""Calibrate the expected error of HE and VE sets on half of the binaries; judge it on the others.

Each set is judged alone, and set against each other paper's nearest set within 1 K.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import optimize, stats

from benchmarks.common import archive_bank, arguments, print_table
from benchmarks.expected_error import ARCHIVE, ONE_SIGMA
from benchmarks.stages import SETTINGS, is_for_tuning, measured_twice
from databank.mixture.excess.comparison import nearest_of_each_paper
from databank.mixture.excess.curves import Curve, curves_of
from databank.mixture.excess.properties import HE, VE, ExcessProperty
from databank.mixture.excess.rating import ExcessEvidence
from databank.mixture.rating import gross_faults
from databank.mixture.records import Binary
from databank.mixture.vle.assess.comparison import TAIL

NEAR = replace(SETTINGS.excess, like_t=1.0)
KINDS = {HE: ("he", ["he"]), VE: ("mixture_density", ["ve", "mixture_density"])}


def pairs_of(binaries: Sequence[Binary], quantity: ExcessProperty) -> pd.DataFrame:
    """Sizes are in SI units. The pairs of a binary together weigh as the root of their number."""

    def described(curve: Curve, suffix: str) -> dict[str, float]:
        evidence, scale = ExcessEvidence.of(curve.data, SETTINGS.excess_rating), curve.scale(NEAR)
        shares = {"scale": 1, "scatter": evidence.scatter, "borrowed": evidence.borrowed}
        shares["error"] = evidence.error_alone
        return {name + suffix: share * scale for name, share in shares.items()}

    rows = []
    for binary in binaries:
        curves = [c for c in curves_of(binary, quantity) if not any(gross_faults(c.data.findings))]
        for curve in curves:
            for other in nearest_of_each_paper(curve, curves, NEAR).values():
                rms = np.sqrt(np.nanmean((curve.on_grid - other.on_grid) ** 2))
                about = {"binary": binary.system_id, "tuning": is_for_tuning(binary), "rms": rms}
                rows.append(about | described(curve, "") | described(other, "_other"))
    pairs = pd.DataFrame(rows)
    return pairs.assign(weight=pairs.groupby("binary")["rms"].transform("size") ** -0.5)


def calibrated(pairs: pd.DataFrame, quantity: ExcessProperty) -> Sequence[float]:
    """The share of the scale, the least error, and the factor of the scatter."""
    floor = quantity.floor(NEAR)
    scale, scatter, borrowed = (
        (pairs[name] ** 2 + pairs[f"{name}_other"] ** 2).to_numpy()
        for name in ("scale", "scatter", "borrowed")
    )

    def surprise(ln_factors: np.ndarray) -> float:
        a, b, c = np.exp(2 * ln_factors)
        sigma = np.sqrt(a * scale + 2 * b * floor**2 + c * scatter + borrowed) / ONE_SIGMA
        return float(-pairs["weight"] @ stats.t.logpdf(pairs["rms"], TAIL, scale=sigma))

    share, least, factor = np.exp(optimize.minimize(surprise, np.log([0.03, 0.1, 1.0])).x)
    return share, least * floor, factor


def rows(binaries: Sequence[Binary], quantity: ExcessProperty) -> Iterator[object]:
    pairs = pairs_of(binaries, quantity)
    yield quantity.name
    yield ", ".join(f"{each:.2g}" for each in calibrated(pairs[pairs["tuning"]], quantity))
    judged = pairs[~pairs["tuning"]]
    z = judged["rms"] / np.hypot(judged["error"], judged["error_other"])
    yield from (len(judged) // 2, judged["binary"].nunique())
    yield from (f"{100 * np.average(z <= k, weights=judged['weight']):.0f} %" for k in (1, 2))


def main() -> None:
    with archive_bank(arguments(__doc__).parse_args().db, ARCHIVE) as bank:
        found = [list(rows(measured_twice(bank, *KINDS[each]), each)) for each in KINDS]
    print_table(("", "calibrated", "pairs", "binaries", "within one error", "within two"), found)


if __name__ == "__main__":
    main()
