"""CDATA's vapor pressures against papers: those that agree in its bank, and those it never saw."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from thermo import VaporPressure

from benchmarks.common import ARCHIVES, arguments, print_table
from databank import Bank
from databank.numerics.arrays import Floats
from databank.pipelines.workers import local_cores
from databank.pure.compound import PureCompound
from databank.store.loading import load_compounds

OLDER = ARCHIVES.parent / "older-vle" / "kdb.tar.xz"
FEWEST, AGREEMENT, TOO_FAR = 3, 0.02, 0.03  # papers; their spread; their distance from CDATA
WINDOW_K = 10.0
GROSS = 0.3  # an older end this far from both CDATA and thermo is a fault of its table
OF_AN_END = 0.005  # the error allowed to an older end itself
CHUNK = 500
EXTRACTS = ("mixtures", "pure-and-density", "other-equilibria")
PURE_POINTS = """
    SELECT c.key, s.mrl, p.t_k, p.p_pa FROM points p JOIN sets s USING (set_id)
    JOIN compounds c ON c.compound_id = s.compound1
    WHERE s.kind = 'psat' AND s.superseded_by IS NULL AND p.usable AND p.t_k > 0 AND p.p_pa > 0"""
ENDS = """
    SELECT DISTINCT c.key, s.mrl, p.t_k, p.p_pa FROM points p JOIN sets s USING (set_id)
    JOIN compounds c ON c.compound_id = CASE WHEN p.x1 = 1 THEN s.compound1 ELSE s.compound2 END
    WHERE s.kind = 'vle' AND s.superseded_by IS NULL AND p.usable AND p.t_k > 0 AND p.p_pa > 0
    AND p.x1 IN (0, 1) AND COALESCE(p.y1, p.x1) = p.x1"""


@dataclass(frozen=True)
class Group:
    """Papers that agree with each other near one temperature."""

    t_k: float
    p_pa: float
    papers: int
    deviation: float  # from CDATA, in ln P
    backers: int  # the papers there that lie near CDATA


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--older", help="a bank of the older tables; else a new one is made")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        with Bank(given.db or Path(folder) / "bank.sqlite") as bank:
            if given.db is None:
                bank.ingest(*(ARCHIVES / f"{name}.tar.xz" for name in EXTRACTS))
                bank.run("cdata", jobs=local_cores())
            points = _points(bank, f"{PURE_POINTS} UNION {ENDS}")
            compounds = _compounds(bank)
        with Bank(given.older or Path(folder) / "older.sqlite") as bank:
            if given.older is None:
                bank.ingest(OLDER)
                bank.run("convert", jobs=local_cores())
            older = _points(bank, ENDS)
    _report_groups(compounds, points)
    _report_unseen(compounds, older)


def _points(bank: Bank, query: str) -> dict[str, Floats]:
    """By compound: the rows MRL number, T and P."""
    found = defaultdict(list)
    for key, *point in bank._database.query(query)[1]:
        found[key].append(point)
    return {key: np.array(rows, dtype=float).T for key, rows in found.items()}


def _compounds(bank: Bank) -> dict[str, PureCompound]:
    ids = bank.sql("SELECT system_id FROM systems WHERE compound_b IS NULL").system_id.tolist()
    with bank._database.reading() as connection:
        chunks = (load_compounds(connection, ids[k : k + CHUNK]) for k in range(0, len(ids), CHUNK))
        return {each.identity.key: each for chunk in chunks for each in chunk.values()}


def _groups(compound: PureCompound, points: Floats) -> Iterator[Group]:
    tm = compound.constants.get("Tm")
    mrl, t, p = points[:, points[1] > (tm.value if tm and not tm.is_estimate else 0)]
    off = np.log(p / compound.estimate("psat", t).values)
    for middle in np.unique(np.round(t / (WINDOW_K / 2))) * WINDOW_K / 2:
        near = (np.abs(t - middle) <= WINDOW_K / 2) & np.isfinite(off)
        levels = np.sort([np.median(off[near & (mrl == each)]) for each in set(mrl[near])])
        backers = int((np.abs(levels) <= TOO_FAR).sum())
        for lowest in levels:
            agreeing = levels[(lowest <= levels) & (levels <= lowest + AGREEMENT)]
            if len(agreeing) >= FEWEST:
                pressure, deviation = float(np.median(p[near])), float(np.median(agreeing))
                yield Group(middle, pressure, len(agreeing), deviation, backers)


def _report_groups(compounds: Mapping[str, PureCompound], points: Mapping[str, Floats]) -> None:
    groups = {key: list(_groups(compounds[key], each)) for key, each in points.items()}
    rows = []
    for key, found in groups.items():
        if far := [each for each in found if abs(np.expm1(each.deviation)) > TOO_FAR]:
            worst = max(far, key=lambda each: (each.papers - each.backers, abs(each.deviation)))
            at = f"{worst.t_k:.0f}", f"{worst.p_pa / 1000:.3g}"
            percent = f"{100 * np.expm1(worst.deviation):+.1f}"
            rows.append((compounds[key].name, *at, worst.papers, percent, worst.backers))
    tested = sum(map(bool, groups.values()))
    print(f"{tested} compounds have {FEWEST} papers that agree; {len(rows)} lie over 3 % off.\n")
    print_table(("compound", "T/K", "P/kPa", "papers", "off, %", "papers within 3 %"), rows)


def _report_unseen(compounds: Mapping[str, PureCompound], older: Mapping[str, Floats]) -> None:
    """On the half of the compounds that was not looked at while the rules were made."""
    found = []
    for key, (_, t, p) in older.items():
        compound = compounds.get(key)
        if compound and compound.identity.cas and sum(map(ord, key)) % 2:
            t, p = np.unique([t, p], axis=1)
            ours = compound.estimate("psat", t)
            constants = {name: compound.constant(name) for name in ("Tb", "Tc", "Pc", "omega")}
            free = VaporPressure(CASRN=compound.identity.cas, **constants)
            theirs = np.array([free(each) or np.nan for each in t.tolist()])
            found.append([np.log(p / ours.values), np.log(p / theirs), ours.uncertainty])
    ours_off, theirs_off, u = np.abs(np.concatenate(found, axis=1))
    sound = np.minimum(ours_off, theirs_off) < GROSS
    print(f"{sound.sum()} older ends of {len(found)} compounds, less {(~sound).sum()} faulty.\n")
    print_table(
        ("", "median, %", "75th percentile, %", "90th percentile, %"),
        (
            (name, *(f"{100 * each:.2f}" for each in np.percentile(off[sound], [50, 75, 90])))
            for name, off in (("CDATA", ours_off), ("thermo's default", theirs_off))
        ),
    )
    z = (ours_off / np.hypot(u, OF_AN_END))[sound]
    print(
        f"Within one, two and three uncertainties: {[f'{(z < k).mean():.0%}' for k in (1, 2, 3)]}"
    )


if __name__ == "__main__":
    main()
