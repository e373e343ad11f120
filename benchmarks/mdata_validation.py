"""Checks on the stored correlations: how they give their own sets back, and their azeotropes.

    python -m benchmarks.mdata_validation [--db BANK]

Giving the data back is a check and not the aim: see `mdata_unseen` and `mdata_holdout`.
"""

import numpy as np

from benchmarks.common import archive_bank, arguments, print_table
from benchmarks.mdata_cases import THREE_ARCHIVES, centiles, chunks
from databank import Bank
from databank.errors import NotEvaluable
from databank.mixture.answers.gamma_phi import SEARCH_GRID, GammaPhi
from databank.mixture.mdata.mixture import Mixture
from databank.store.mdata import load_mixtures

# A title, the kinds, the worst letter, the column, and what makes it per cent.
GIVEN_BACK = (
    ("P, rated A, %", ("vle",), "A", "deviation", 100),
    ("the same, with CDATA's vapor pressures", ("vle",), "A", "deviation_cdata_psat", 100),
    ("P, rated A to C, %", ("vle",), "C", "deviation", 100),
    ("HE, rated A, %", ("he",), "A", "deviation", 100),
    ("VE, rated A, %", ("ve", "mixture_density"), "A", "deviation", 100),
    ("LLE, rated A or B, ln x", ("lle",), "B", "deviation", 1),
    ("γ∞, rated A or B, ln γ∞", ("gamma_infinite",), "B", "deviation", 1),
)


def given_back(bank: Bank) -> None:
    """Every set that was compared with GE counts, even one that the fit left out."""
    sets, rows = bank.sql("SELECT * FROM v_mdata_sets WHERE deviation_four_constant >= 0"), []
    for title, kinds, letter, column, unit in GIVEN_BACK:
        chosen = sets[sets.kind.isin(kinds) & (sets.rating <= letter)].dropna(subset=column)
        four = centiles(unit * chosen.deviation_four_constant.to_numpy()) * (column == "deviation")
        rows.append((title, len(chosen), centiles(unit * chosen[column].to_numpy()), four))
    print_table(("given back", "sets", "recommended", "four constants"), rows)


def crossings(mixture: Mixture) -> int:
    """How often y1 = x1 in a single liquid, at the middle temperature of the data of GE."""
    limits, x1 = mixture.correlation.ranges["vle"], SEARCH_GRID
    t = np.full(len(x1), (limits["t_min_k"] + limits["t_max_k"]) / 2)
    liquid = GammaPhi(mixture, mixture.ln_gamma, lambda t: np.full((2, len(t)), np.nan))
    try:
        values = liquid.bubble_pressure(t, x1).ln_volatility
    except NotEvaluable:
        return 0
    return int((values[:-1] * values[1:] < 0).sum())


def azeotropes(bank: Bank) -> None:
    """These are all that the correlation has. An answer leaves out those that are not sure."""
    counts, constants = [], []
    chosen = bank.sql("SELECT system_id FROM v_mdata WHERE vapor_model IS NOT NULL").system_id
    with bank._database.reading() as connection:
        for chunk in chunks(chosen.tolist()):
            for mixture in load_mixtures(connection, chunk).values():
                counts.append(crossings(mixture))
                constants.append(len(mixture.correlation.constants))
    several = sum(each > 1 for each in counts)
    print(f"{len(counts)} binaries have GE, with {centiles(np.array(constants))} constants.")
    print(f"{several} of them ({several / len(counts):.2%}) have several azeotropes.")


def main() -> None:
    with archive_bank(arguments(__doc__).parse_args().db, THREE_ARCHIVES) as bank:
        print("The RMS deviation of a set, as median / 90th centile.\n")
        given_back(bank)
        azeotropes(bank)


if __name__ == "__main__":
    main()
