"""Learn MDATA's widths from the tuning half of the archives, and compare them with those shipped.

    python -m benchmarks.mdata_widths [--db BANK] [--write]

The widths are those under which the data are likeliest (empirical Bayes). Each pass fits every
binary, and multiplies a width by √(Σz²/Σγ), where z is a fitted value in units of that width and
γ is the share of it that the data determine (MacKay, Neural Computation 4, 415, 1992).
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict

import numpy as np

from benchmarks.common import archive_bank, arguments, print_table
from benchmarks.mdata_cases import THREE_ARCHIVES, cases_of, chunks, is_for_tuning
from databank.mixture.mdata.fit.batch import MEASURED, SHAPES
from databank.mixture.mdata.fit.correlating import Case, Round, fit_rounds
from databank.mixture.mdata.fit.estimates import FAMILIAR
from databank.mixture.mdata.fit.prior import GROWS_WITH, table_of
from databank.mixture.mdata.fit.regression import LEVELS
from databank.mixture.mdata.fit.space import OWN_PARTS
from databank.mixture.mdata.fit.widths import FILE, Widths, learned
from databank.numerics.arrays import Floats
from databank.settings import Settings

Key = tuple[str, str, str]  # a table of `Widths`, and an entry's two names
RESTRAINT = 3.0  # so many imagined values that agree with a width steady one that few data see


def improved(cases: Sequence[Case], widths: Widths) -> Widths:
    """One pass."""
    sums: dict[Key, Floats] = defaultdict(lambda: np.zeros(2))
    for chunk in chunks(cases):
        for found in fit_rounds(chunk, Settings(), widths, tuned=False):
            for key, evidence in (*_of_priors(found), *_of_errors(found)):
                sums[key] += evidence
    tables = asdict(widths)

    def ratio(key: Key) -> float:
        squares, seen = sums[key] + RESTRAINT
        return float(np.sqrt(squares / seen))

    for name, table in tables.items():
        for first, row in table.items():
            for second in row:
                key = name, first, second
                if (name, first) == ("leans", FAMILIAR):
                    continue  # the published matrix alone foretold the older isotherms best
                if name == "leans":
                    row[second] += sums[key][0] / (sums[key][1] + RESTRAINT)
                elif name == "families":  # what all families share goes to the parts
                    row[second] *= ratio(key) / ratio((name, "", second))
                elif name == "levels":
                    row[second] *= ratio(key) / ratio((name, first, ""))
                else:
                    row[second] *= ratio(key)
                row[second] = float(f"{row[second]:.3g}")
    return Widths(**tables)


def _of_priors(found: Round) -> Iterator[tuple[Key, Floats]]:
    priors, posterior = found.priors, found.posterior
    seen = 1 - np.diagonal(posterior.z_covariance, axis1=1, axis2=2)
    sizes = priors.usual * posterior.strain
    classes = list(zip(priors.kinds, priors.families, strict=True))
    for kind, family in set(classes):
        rows = np.array([each == (kind, family) for each in classes])
        z = posterior.z[rows]
        evidence = np.array([(z**2).sum(axis=0), seen[rows].sum(axis=0)]).T
        for k, part in enumerate(priors.space.parts):
            yield ("parts", table_of(part, kind), part), evidence[k]
            yield ("families", family, GROWS_WITH[part[0]]), evidence[k]
            yield ("families", "", GROWS_WITH[part[0]]), evidence[k]
            if part == OWN_PARTS[0]:  # a Newton step in the mean
                size = sizes[rows, k]
                step = (z[:, k] / size).sum(), (seen[rows, k] / size**2).sum()
                yield ("leans", kind, family), np.array(step)


def _of_errors(found: Round) -> Iterator[tuple[Key, Floats]]:
    """The covariance of all that an error depends on is handed down from level to level."""
    batch, posterior, m = found.batch, found.posterior, len(SHAPES)
    above = np.pad(posterior.covariance, ((0, 0), (0, m + 1), (0, m + 1)))
    for name, level, errors, parents, kinds in zip(
        LEVELS[::-1],
        posterior.levels[::-1],
        posterior.errors[::-1],
        batch.parents[::-1],
        batch.measured[::-1],
        strict=True,
    ):
        above = np.repeat(above, parents.counts, axis=0)
        cross = level.gain @ above
        own = cross @ level.gain.mT + level.inverse
        seen = 1 - np.diagonal(own, axis1=1, axis2=2)
        above[:, -m:] -= cross * level.widths[:, :, None]
        above[:, :, -m:] -= cross.mT * level.widths[:, None]
        above[:, -m:, -m:] += own * level.widths[:, :, None] * level.widths[:, None]
        for place, kind in enumerate(MEASURED):
            rows = kinds == place
            evidence = np.array([(errors[rows] ** 2).sum(axis=0), seen[rows].sum(axis=0)]).T
            for shape, each in zip(SHAPES, evidence, strict=True):
                yield ("shapes", kind, shape), each
                yield ("levels", kind, name), each
                yield ("levels", kind, ""), each


def write(widths: Widths) -> None:
    FILE.write_text(json.dumps(asdict(widths), indent=1) + "\n", encoding="utf-8")


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--passes", type=int, default=3)
    parser.add_argument("--write", action="store_true", help="ship the new widths")
    options = parser.parse_args()
    with archive_bank(options.db, THREE_ARCHIVES) as bank:
        cases = [each for each in cases_of(bank) if is_for_tuning(each.binary.compounds)]
    widths = shipped = learned()
    for _ in range(options.passes):
        widths = improved(cases, widths)
    print(f"{len(cases)} binaries; {options.passes} passes from the shipped widths.\n")
    before = asdict(shipped)
    rows = [
        (name, first, second, before[name][first][second], value)
        for name, table in asdict(widths).items()
        for first, row in table.items()
        for second, value in row.items()
    ]
    print_table(("table", "of", "entry", "shipped", "learned"), rows)
    if options.write:
        write(widths)


if __name__ == "__main__":
    main()
