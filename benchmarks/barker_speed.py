"""Barker fits of NRTL to the archive's real sets: ours, a loop over SciPy, and phasepy."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import product
from typing import TypeVar

import numpy as np
from scipy.optimize import least_squares

from benchmarks.common import archive_bank, arguments, print_table
from databank import Bank
from databank.ge_models import MODELS
from databank.mixture.vle.prepare.batch import VleBatch, prepare
from databank.mixture.vle.reduce.equilibrium import Held
from databank.mixture.vle.reduce.fitting import Fitter
from databank.mixture.vle.reduce.objectives import OBJECTIVES
from databank.mixture.vle.reduce.series_fit import stored_series
from databank.numerics.arrays import Floats
from databank.settings import Settings
from databank.store.loading import binary_members, load_binaries

START, ALPHA = (0.5, 0.5), 0.3
AS_LOW = 1.001
PHASEPY_SETS = 20
GRID = (-2.0, -0.7, 0.5, 1.7, 3.5, 8.0)
T = TypeVar("T")


@dataclass(frozen=True)
class Race:
    """Seconds for each set, and shares of the sets."""

    n_sets: int
    ours: float
    scipy: float
    phasepy: float | None
    as_low: float
    one_start_best: float
    our_starts_best: float


def race(bank: Bank) -> Race:
    batch, settings = _real_sets(bank), Settings().reduction
    state, n = stored_series(batch, settings).state, len(batch.cases)
    fitter = Fitter(batch, MODELS["nrtl"], OBJECTIVES["barker"], settings)
    free = np.repeat([[True], [True], [False]], n, axis=1)

    def cost_from(*starts: tuple[float, ...]) -> Floats:
        return fitter.minimise(
            state, free, np.array([(*s[:2], ALPHA) for s in starts])[:, :, None]
        ).cost

    ours, our_time = min(
        (_timed(lambda: cost_from(START)) for _ in range(3)), key=lambda each: each[1]
    )
    problems = [
        (state.held.take(rows), batch.points.p[rows], case.isobaric)
        for case, rows in zip(batch.cases, batch.layout.slices(), strict=True)
    ]
    with np.errstate(all="ignore"):
        theirs, their_time = _timed(lambda: np.array([_scipy_cost(*each) for each in problems]))
    several = cost_from(*MODELS["nrtl"].starts)
    best = np.minimum(several, cost_from(*product(GRID, GRID)))
    return Race(
        n,
        our_time / n,
        their_time / n,
        _phasepy_time(batch) if find_spec("phasepy") else None,
        *(
            float(np.mean(a <= AS_LOW * b))
            for a, b in ((ours, theirs), (ours, best), (several, best))
        ),
    )


def _real_sets(bank: Bank) -> VleBatch:
    with bank._database.reading() as connection:
        binaries = load_binaries(connection, binary_members(connection), through="reduce")
    sets = (
        data for each in binaries for data in each.sets if data.kind == "vle" and data.is_reduced
    )
    cases = (prepare(data, Settings()) for data in sets)
    return VleBatch.of([case for case in cases if not (case.dew or case.t_ref)])


def _scipy_cost(held: Held, p: Floats, isobaric: bool) -> float:
    """The same objective, written as one would for a single set."""
    x1, x2 = held.x1, 1 - held.x1

    def residuals(tau: Floats) -> Floats:
        g12, g21 = np.exp(-ALPHA * tau)
        a, b = x1 + x2 * g21, x2 + x1 * g12
        first = np.exp(x2**2 * (tau[1] * (g21 / a) ** 2 + tau[0] * g12 / b**2))
        second = np.exp(x1**2 * (tau[0] * (g12 / b) ** 2 + tau[1] * g21 / a**2))
        ln_p = np.log(held.ideal[0] * first + held.ideal[1] * second) / held.stiffness
        return ln_p / held.slope if isobaric else p * np.expm1(ln_p)

    return float(2 * least_squares(residuals, START).cost)


def _phasepy_time(batch: VleBatch) -> float:
    """Its own NRTL fit, to P and y, of the first few isotherms that have y."""
    from phasepy import component, mixture
    from phasepy.fit import fit_nrtl

    def fit(x1: Floats, y1: Floats, t: Floats, p: Floats, psat: Floats) -> object:
        pair = (
            component(Tc=600, Pc=50, Zc=0.25, Vc=200, w=0.3, Ant=[np.log(each / 1e5), 0, 0])
            for each in psat
        )
        data = (np.array([x1, 1 - x1]), np.array([y1, 1 - y1]), t, p / 1e5)
        return fit_nrtl(
            np.array(START) * t[0],
            mixture(*pair),
            data,
            alpha_fixed=True,
            alpha0=ALPHA,
            virialmodel="ideal_gas",
        )

    chosen = [
        c.points
        for c in batch.cases
        if not c.isobaric and np.isfinite(c.points.y1).all() and c.points.p.max() < 3e5
    ][:PHASEPY_SETS]
    with np.errstate(all="ignore"):
        _, seconds = _timed(lambda: [fit(c.x1, c.y1, c.t, c.p, c.psat[:, 0]) for c in chosen])
    return seconds / len(chosen)


def _timed(work: Callable[[], T]) -> tuple[T, float]:
    start = time.process_time()
    return work(), time.process_time() - start


def print_race(found: Race) -> None:
    times = {
        "ours, batched": found.ours,
        "a loop over SciPy": found.scipy,
        "phasepy": found.phasepy,
    }
    print_table(
        (f"NRTL on {found.n_sets} sets", "ms a fit", "times ours"),
        (
            (name, f"{1000 * each:.3g}", f"{each / found.ours:.0f}")
            for name, each in times.items()
            if each
        ),
    )
    print(
        f"From the same start, our objective is as low as SciPy's on {found.as_low:.2%} of the "
        "sets."
    )
    print(
        f"One start finds the best of {len(GRID) ** 2} on {found.one_start_best:.2%}; "
        f"our starts on {found.our_starts_best:.2%}.\n"
    )


if __name__ == "__main__":
    with archive_bank(arguments(__doc__).parse_args().db) as archive:
        print_race(race(archive))
