"""Older isotherms that the bank has never seen: MDATA beside modified UNIFAC.

    python -m benchmarks.mdata_unseen [--db BANK]

The isotherms are those below 1 MPa in ../shared/older-vle/sound.txt. MDATA's pressures and bands
are those of `Bank.mixture`. UNIFAC (Dortmund, 2016) has the same vapor pressures and vapor model.
"""

import tempfile
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.common import ARCHIVES, archive_bank, arguments, print_table
from benchmarks.mdata_cases import (
    BAND,
    THREE_ARCHIVES,
    cases_of,
    centiles,
    is_for_tuning,
    mixtures_of,
    rms,
    unifac_ln_gamma,
    without,
)
from databank import Bank
from databank.mixture.answers.correlations import Correlations
from databank.mixture.answers.gamma_phi import GammaPhi
from databank.mixture.answers.states import states
from databank.mixture.mdata.fit.correlating import Case
from databank.mixture.mdata.mixture import Mixture
from databank.numerics.arrays import Floats
from databank.order import Order

OLDER = ARCHIVES.parent / "older-vle"
HIGHEST_P = 1e6
MEASUREMENT = 0.005  # added to the band in quadrature


@dataclass(frozen=True)
class Isotherm:
    keys: tuple[str, str]  # in the binary's order
    t: float
    x1: Floats
    p: Floats


@dataclass(frozen=True)
class Trial:
    """The RMS of δP/P is NaN for a method that has no answer."""

    for_tuning: bool
    keys: tuple[str, str]
    miss: Floats
    half_width: Floats
    unifac: float
    from_vle_and_he: float  # MDATA, with no LLE and no γ∞ in the fit


def isotherms(older: Bank) -> Iterator[Isotherm]:
    sound = (OLDER / "sound.txt").read_text().split()
    points = older.sql(
        "SELECT set_id, file, inchikey1, inchikey2, s.t_k, p.x1, p.p_pa"
        " FROM v_sets s JOIN v_points p USING (set_id)"
        " WHERE mode = 'isothermal' AND p.x1 > 0 AND p.x1 < 1 AND p.p_pa > 0"
    )
    by_set = points[points.file.isin(sound)].groupby(["set_id", "inchikey1", "inchikey2", "t_k"])
    for _, rows in by_set:
        keys = rows.inchikey1.iloc[0], rows.inchikey2.iloc[0]
        if rows.p_pa.max() < HIGHEST_P:
            x1 = Order.of(*keys).fraction(rows.x1.to_numpy())
            yield Isotherm((min(keys), max(keys)), rows.t_k.iloc[0], x1, rows.p_pa.to_numpy())


def trials(bank: Bank, asked: Sequence[Isotherm]) -> Iterator[Trial]:
    """Of the isotherms for which the bank gives every pressure."""
    cases = cases_of(bank, {each.keys for each in asked})
    fewer = [
        without(case, [each for each in case.used if each.measured in ("lle", "gamma_infinite")])
        for case in cases
    ]
    for case, full, plain in zip(cases, mixtures_of(cases), mixtures_of(fewer), strict=True):
        keys = tuple(each.identity.key for each in case.binary.compounds)
        for each in (each for each in asked if each.keys == keys):
            with warnings.catch_warnings(action="ignore"):
                found = bank.mixture(*each.keys, T=f"{each.t} K", x=each.x1)
            if full is None or found.p_pa.isna().any():
                continue
            other = np.full(len(each.p), np.nan)
            if plain:
                other = states(Correlations.of(plain), t=each.t, x1=each.x1).columns["p_pa"]
            yield Trial(
                is_for_tuning(case.binary.compounds),
                each.keys,
                found.p_pa.to_numpy() / each.p - 1,
                BAND * np.hypot(found.u_p_pa.to_numpy() / each.p, MEASUREMENT),
                rms(_unifac_pressures(case, full, each) / each.p - 1),
                rms(other / each.p - 1),
            )


def _unifac_pressures(case: Case, mixture: Mixture, asked: Isotherm) -> Floats:
    t = np.full(len(asked.x1), asked.t)
    ln_gamma = unifac_ln_gamma(case, t, asked.x1)
    liquid = GammaPhi(
        mixture, lambda *_: lambda p: ln_gamma, lambda t: np.full((2, len(t)), np.nan)
    )
    return liquid.bubble_pressure(t, asked.x1).p


def report(found: Sequence[Trial]) -> None:
    halves = {
        "not tuned on": [each for each in found if not each.for_tuning],
        "tuned on": [each for each in found if each.for_tuning],
        "both": list(found),
    }
    rows, others = [], []
    for name, half in halves.items():
        both = [each for each in half if np.isfinite(each.unifac)]
        ours, unifac = np.array([(rms(each.miss), each.unifac) for each in both]).T
        miss, width = (
            np.concatenate([getattr(e, f) for e in half]) for f in ("miss", "half_width")
        )
        ratios = np.percentile(ours, [50, 90]) / np.percentile(unifac, [50, 90])
        rows.append(
            [
                *(name, f"{len(both)} ({len({each.keys for each in both})})"),
                *(centiles(100 * ours), centiles(100 * unifac), "{:.2f} / {:.2f}".format(*ratios)),
                *(f"{np.mean(ours < unifac):.0%}", f"{np.mean(np.abs(miss) <= width):.1%}"),
                f"{np.median(width):.1%}",
            ]
        )
        pairs = np.array([(rms(e.miss), e.from_vle_and_he, e.unifac) for e in half])
        shared = pairs[np.isfinite(pairs[:, 1])]
        with_vle = shared[np.isfinite(shared[:, 2])]
        others.append(
            [
                *(name, len(shared), *(centiles(100 * each) for each in shared.T[:2])),
                *(len(with_vle), *(centiles(100 * each) for each in with_vle.T[::2])),
                f"{np.mean(with_vle[:, 0] < with_vle[:, 2]):.0%}",
            ]
        )
    print("The RMS of δP/P in per cent, as median / 90th centile.\n")
    titles = ("half", "isotherms (binaries)", "MDATA", "UNIFAC", "ratio", "MDATA is closer")
    print_table((*titles, "points in the band", "its median half-width"), rows)
    print("Only the binaries that have VLE in the bank.\n")
    titles = ("half", "isotherms", "with LLE and γ∞", "without", "with UNIFAC's groups", "MDATA")
    print_table((*titles, "UNIFAC", "MDATA is closer"), others)


def main() -> None:
    options = arguments(__doc__).parse_args()
    with tempfile.TemporaryDirectory() as folder, Bank(Path(folder) / "older.sqlite") as older:
        older.ingest(OLDER / "kdb.tar.xz")
        older.run("convert")
        asked = list(isotherms(older))
    with archive_bank(options.db, THREE_ARCHIVES) as bank:
        report(list(trials(bank, asked)))


if __name__ == "__main__":
    main()
