"""How often a planted fault is named, and how often each classical test catches it."""

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

import databank
from benchmarks.common import archive_bank, arguments, print_table
from benchmarks.synthetic import FAULTS, GRADED, Table, synthetic

SEED = 1982
CLASSICAL = (
    "area", "herington", "van_ness_direct", "point", "kojima_point", "infinite_dilution",
    "mcdermott_ellis", "wisniak_lw", "end_point", "gamma_offset",
)  # fmt: skip
REAL_SETS = """
    SELECT s.set_id, s.inchikey1, s.inchikey2, s.mode, p.x1, p.y1, p.t_k, p.p_pa
    FROM v_sets s JOIN v_points p USING (set_id) JOIN v_tests t USING (set_id)
    WHERE s.kind = 'vle' AND s.rating = 'A'
      AND t.test = 'area' AND t.verdict <> 'not_applicable' AND p.y1 IS NOT NULL
    ORDER BY s.doi, s.label, s.t_k, s.p_pa, p.point_no"""
Results = dict[str, list[dict[str, Any]]]


def checked(groups: Sequence[Sequence[Table]], vapor: str) -> list[list[dict[str, Any]]]:
    """All the tables are one document, so none is compared with another."""
    with tempfile.TemporaryDirectory() as folder:
        for g, tables in enumerate(groups):
            for k, table in enumerate(tables):
                Path(folder, f"{g}-{k}.csv").write_text(table.text())
        found = databank.check(folder, vapor=vapor).as_dict()["sets"]
    by_name = {Path(each["file"]).stem: each for each in found}
    return [[by_name[f"{g}-{k}"] for k in range(len(tables))] for g, tables in enumerate(groups)]


def evaluate(tables: Sequence[Table], vapor: str, seed: int = SEED) -> Results:
    """Each table under each fault."""
    rng = np.random.default_rng(seed)
    groups = [[plant(table, rng) for table in tables] for plant, _ in FAULTS.values()]
    return dict(zip(FAULTS, checked(groups, vapor), strict=True))


def smallest_faults(isotherms: Sequence[Table]) -> Iterator[tuple[str, str, str]]:
    """The size at which each fault is named in half of the sets, by interpolation."""
    rng = np.random.default_rng(SEED)
    for fault, (plant, cause, sizes) in GRADED.items():
        groups = [[plant(table, rng, size) for table in isotherms] for size in sizes]
        found = checked(groups, "raoult")
        shares = [np.mean([cause in causes_of(each) for each in sets]) for sets in found]
        tried = ", ".join(f"{a:g}: {100 * b:.0f} %" for a, b in zip(sizes, shares, strict=True))
        yield fault, f"{np.interp(0.5, np.maximum.accumulate(shares), sizes):.2g}", tried


def causes_of(result: dict[str, Any]) -> set[str]:
    return {each["cause"] for each in result["findings"]}


def is_right(result: dict[str, Any], cause: str | None) -> bool:
    """A sound set gets A or B and no finding; a fault is named, and named alone."""
    if cause is None:
        return result["rating"] in ("A", "B") and not result["findings"]
    return [each["cause"] for each in result["findings"]] == [cause]


def real_tables(bank: databank.Bank) -> list[Table]:
    """The sets rated A that span the range and give both pure ends."""
    return [
        Table(
            (rows["inchikey1"].iloc[0], rows["inchikey2"].iloc[0]),
            rows["mode"].iloc[0] == "isobaric",
            *rows[["x1", "y1", "t_k", "p_pa"]].to_numpy(dtype=float).T,
        )
        for _, rows in bank.sql(REAL_SETS).groupby("set_id", sort=False)
        if {0, 1} <= set(rows["x1"])
    ]


def report(title: str, results: Results) -> None:
    def share(flags: Sequence[bool]) -> str:
        return f"{100 * np.mean(flags):.1f}" if len(flags) else ""

    print(f"{title}: {len(results['none'])} sets under each fault, in per cent.\n")
    print_table(
        ("planted", "named", "named alone", "A or B", "D or E"),
        (
            (
                fault,
                share([FAULTS[fault][1] in causes_of(each) for each in sets]),
                share([is_right(each, FAULTS[fault][1]) for each in sets]),
                share([each["rating"] in ("A", "B") for each in sets]),
                share([each["rating"] in ("D", "E") for each in sets]),
            )
            for fault, sets in results.items()
        ),
    )

    def failures(sets: list[dict[str, Any]], name: str) -> list[bool]:
        verdicts = (
            test["verdict"] for each in sets for test in each["tests"] if test["test"] == name
        )
        return [verdict == "fail" for verdict in verdicts if verdict != "not_applicable"]

    print_table(
        ("fails, where it applies", *results),
        (
            (f"`{name}`", *(share(failures(sets, name)) for sets in results.values()))
            for name in CLASSICAL
        ),
    )


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--sets", type=int, default=60, help="synthetic sets, half of them isobars")
    parser.add_argument("--real-sets", type=int, default=80, help="the size of a seeded sample")
    parser.add_argument("--synthetic-only", action="store_true")
    options = parser.parse_args()
    rng = np.random.default_rng(SEED)
    tables = [synthetic(rng, isobaric=bool(k % 2)) for k in range(options.sets)]
    report("Synthetic", evaluate(tables, "raoult"))
    print_table(("fault", "named half of the time", "named at"), smallest_faults(tables[::2]))
    if not options.synthetic_only:
        with archive_bank(options.db) as bank:
            tables = real_tables(bank)
        sample = rng.permutation(len(tables))[: options.real_sets]
        results = evaluate([tables[k] for k in sample], "auto")
        # Alone, a set has only handbook vapor pressures: keep those that are still rated A.
        kept = [k for k, each in enumerate(results["none"]) if each["rating"] == "A"]
        report("Real, rated A", {fault: [sets[k] for k in kept] for fault, sets in results.items()})


if __name__ == "__main__":
    main()
