"""The parameters of a selection's binaries, ready to write."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sqlalchemy as sa

from databank.mixture.simulator.parameters import SimulatorFit, fit_many
from databank.mixture.simulator.span import Limits
from databank.publish.selection import Selection
from databank.publish.stamp import Stamp
from databank.pure.compound import Identity
from databank.store.correlations import load_correlations

BINARIES_AT_ONCE = 50


@dataclass(frozen=True)
class Pair:
    """One model's parameters for one binary."""

    compounds: tuple[Identity, ...]
    fit: SimulatorFit

    @property
    def name(self) -> str:
        return " + ".join(each.name for each in self.compounds)

    @property
    def quality(self) -> str:
        """What whoever pastes the numbers must know of them."""
        fit = self.fit
        said = [f"{fit.t_min_k:.0f} to {fit.t_max_k:.0f} K"]
        if fit.misfit_p is not None:
            said.append(f"{fit.vapor_model} vapor")
            said.append(f"within {100 * fit.misfit_p:.2f} % of MDATA's pressures")
        elif fit.deviation_p is not None:
            said.append(f"within {100 * fit.deviation_p:.1f} % of the measured pressures")
        return "; ".join([", ".join(said), *fit.remarks])

    def directions(self) -> Iterator[tuple[Identity, Identity, str]]:
        """Compounds i and j, and the ij that ends the names of their parameters."""
        first, second = self.compounds
        yield from ((first, second, "12"), (second, first, "21"))


@dataclass(frozen=True)
class Library:
    pairs: Sequence[Pair]
    left_out: Sequence[str]  # each binary that has no parameters, and why
    stamp: Stamp

    def of_model(self, model: str) -> list[Pair]:
        return [each for each in self.pairs if each.fit.model == model]


def library_of(
    connection: sa.Connection, chosen: Selection, stamp: Stamp, t: Limits | None, p: Limits | None
) -> Library:
    """Over a range of `t` or of `p`; with neither, each binary's normal boiling range."""
    binaries = [each for each in chosen.by_system() if len(chosen.systems[each].compounds) == 2]
    pairs, left_out = [], []
    for start in range(0, len(binaries), BINARIES_AT_ONCE):
        found = load_correlations(connection, binaries[start : start + BINARIES_AT_ONCE])
        for system_id, fits in zip(found, fit_many(list(found.values()), t=t, p=p), strict=True):
            compounds = chosen.systems[system_id].compounds
            name = " + ".join(each.name for each in compounds)
            if isinstance(fits, str):
                left_out.append(f"{name}: {fits}")
                continue
            pairs += [Pair(compounds, each) for each in fits if each.parameters]
            left_out += [f"{name}, {f.model}: {f.remarks[-1]}" for f in fits if not f.parameters]
    return Library(pairs, left_out, stamp)
