"""What `databank mixture` says over a whole bank, and how simulator parameters do in `thermo`."""

import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from thermo import NRTL, UNIQUAC, Wilson
from thermo.interaction_parameters import InteractionParameterDB

from benchmarks.common import ARCHIVES, archive_bank, arguments, print_table
from databank.mixture.answers.correlations import Correlations
from databank.mixture.answers.diagram import phase_diagram
from databank.mixture.answers.gamma_phi import GammaPhi
from databank.mixture.answers.states import states
from databank.mixture.simulator.models import EQUATIONS
from databank.mixture.simulator.parameters import fit_many
from databank.numerics.arrays import Floats, both
from databank.publish.simulators.library import Library, Pair
from databank.publish.simulators.thermo_tables import write_thermo
from databank.publish.stamp import Stamp
from databank.quantities.constants import ATMOSPHERE
from databank.settings import Settings
from databank.store.correlations import load_correlations
from databank.store.loading import binary_members

SAMPLE = 100
X1 = np.array([0.1, 0.3, 0.5, 0.7, 0.9])


def main() -> None:
    options = arguments(__doc__).parse_args()
    archives = sorted(ARCHIVES.glob("*.tar.xz"))
    with archive_bank(options.db, archives) as bank, bank._database.reading() as connection:
        binaries = list(load_correlations(connection, list(binary_members(connection))).values())
    diagrams(sample(binaries))
    simulators(sample(binaries))


def sample(binaries: Sequence[Correlations], count: int = SAMPLE) -> list[Correlations]:
    """Of those whose GE rests on VLE, and whose compounds have CAS numbers."""
    chosen = [
        each
        for each in binaries
        if each.ranges.get("vle", {}).get("from") == "vle"
        and all(compound.identity.cas for compound in each.compounds)
    ]
    return [chosen[each] for each in np.random.default_rng(0).permutation(len(chosen))[:count]]


def diagrams(binaries: Sequence[Correlations]) -> None:
    seconds, warned, several = [], [], []
    for binary in binaries:
        start = time.process_time()
        found = phase_diagram(binary, p=ATMOSPHERE, smooth=False)
        seconds.append(time.process_time() - start)
        several.append(found.azeotropes is not None and len(found.azeotropes) > 1)
        limits = binary.ranges["vle"]
        t = (limits["t_min_k"] + limits["t_max_k"]) / 2
        warned.append(bool(states(binary, t=t, x1=np.array([0.5])).warnings))
    print_table(
        ("binaries", "T-x-y table: median s", "90th centile", "several azeotropes", "warned of"),
        [(len(binaries), *np.percentile(seconds, [50, 90]).round(2), sum(several), sum(warned))],
    )


def simulators(binaries: Sequence[Correlations]) -> None:
    start = time.process_time()
    fitted = [
        (binary, Pair(tuple(each.identity for each in binary.compounds), fit))
        for binary, fits in zip(binaries, fit_many(binaries), strict=True)
        for fit in ([] if isinstance(fits, str) else fits)
        if fit.parameters and fit.model in EQUATIONS
    ]
    print(f"{(time.process_time() - start) / len(binaries):.2f} s for each binary\n")
    tables = InteractionParameterDB()
    with tempfile.TemporaryDirectory() as folder:
        library = Library([pair for _, pair in fitted], [], Stamp("", Settings()))
        for path in write_thermo(library, Path(folder)):
            tables.load_json(path, path.stem)
    rows = []
    for model in EQUATIONS:
        own = [(binary, pair) for binary, pair in fitted if pair.fit.model == model]
        real, ideal = np.array([list(_in_thermo(tables, *each)) for each in own]).T
        by_split: dict[bool, list[bool | None]] = {True: [], False: []}
        for binary, pair in own:
            gap = binary.gap(np.linspace(pair.fit.t_min_k, pair.fit.t_max_k, 25))
            by_split[bool(np.isfinite(gap.liquids).any())].append(pair.fit.splits_as_mdata)
        agreed = (f"{each.count(True)} of {len(each)}" for each in by_split.values())
        rows.append((model, len(own), *_spread(real), *_spread(ideal), *agreed))
    titles = ("P: median", "90th centile", "ideal vapor: median", "90th centile")
    print_table(("model", "binaries", *titles, "split as MDATA", "stay whole"), rows)


def _in_thermo(tables: InteractionParameterDB, binary: Correlations, pair: Pair) -> Iterator[float]:
    """The RMS of δP/P with `thermo`'s γ: under our vapor, and under an ideal one."""
    assert binary.gamma_phi
    name, cas = pair.fit.model, [each.cas for each in pair.compounds]
    a, b = (tables.get_ip_asymmetric_matrix(name, cas, key) for key in ("aij", "bij"))
    model: Any
    if name == "nrtl":
        alpha = tables.get_ip_asymmetric_matrix(name, cas, "alphaij")
        model = NRTL(T=300, xs=[0.5, 0.5], tau_as=a, tau_bs=b, alpha_cs=alpha)
    elif name == "wilson":
        model = Wilson(T=300, xs=[0.5, 0.5], lambda_as=a, lambda_bs=b)
    else:
        r, q = (
            [tables.get_ip_specific(name, ij, key) for ij in (cas, cas[::-1])]
            for key in ("ri", "qi")
        )
        model = UNIQUAC(T=300, xs=[0.5, 0.5], rs=r, qs=q, tau_as=a, tau_bs=b)
    t = np.linspace(pair.fit.t_min_k, pair.fit.t_max_k, 3).repeat(len(X1))
    ours = binary.gamma_phi.bubble_pressure(t, np.tile(X1, 3))
    ours = ours.take(np.isfinite(ours.p) & ~ours.is_split)
    at = zip(ours.t.tolist(), ours.x1.tolist(), strict=True)
    gamma = np.array([model.to_T_xs(t, [x, 1 - x]).gammas() for t, x in at]).reshape(-1, 2).T
    theirs = GammaPhi(
        binary.gamma_phi.mixture,
        lambda t, x1: lambda p: np.log(gamma),
        lambda t: np.full((2, len(t)), np.nan),
    )
    psat = [each.estimate("psat", ours.t).values for each in binary.compounds]
    for p in (
        theirs.bubble_pressure(ours.t, ours.x1).p,
        (both(ours.x1) * gamma * psat).sum(axis=0),
    ):
        yield float(np.sqrt(np.nanmean((p / ours.p - 1) ** 2))) if len(p) else np.nan


def _spread(values: Floats) -> list[str]:
    return [f"{100 * each:.2f} %" for each in np.nanpercentile(values, [50, 90])]


if __name__ == "__main__":
    main()
