"""The figures of docs/vapor.md: Table 6 beside ours, the matches, the acids, and B."""

import json
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from CoolProp.CoolProp import PropsSI

from benchmarks.common import ARCHIVES, archive_bank, arguments, print_table
from benchmarks.propene_propane import ANCHORS, PUBLISHED, STATES, midpoint_ge
from databank import Bank
from databank.errors import NotEvaluable
from databank.mixture.records import MixtureSet
from databank.mixture.vle.assess.gibbs_duhem import trial_results
from databank.mixture.vle.matching import ACID_ROW
from databank.mixture.vle.prepare.batch import batches, prepare
from databank.pure.equations.second_virial import EQUATIONS
from databank.pure.molecule.chemical_class import class_of
from databank.pure.vapor_phase.virial_screening import size
from databank.settings import Settings
from databank.store.loading import load_binaries

ACID_MODELS = {
    "hayden-oconnell": "Hayden-O'Connell with dimerisation",
    "tsonopoulos": "Tsonopoulos, without",
    "ideal-gas": "ideal gas",
}
VIRIAL_DATA = ARCHIVES.parent / "user-files" / "second-virial-many-sets.csv"
MATCHES = """
    SELECT m.table_row AS row_no, m.vapor_model, COUNT(*) AS n,
           SUM(CASE WHEN m.set_id IN (SELECT set_id FROM vapor_trials) THEN 1 ELSE 0 END) AS tried,
           SUM(CASE WHEN m.set_id IN (
               SELECT set_id FROM v_findings WHERE cause = 'vapor_model_sensitive'
           ) THEN 1 ELSE 0 END) AS sensitive
    FROM matches m JOIN v_sets s ON s.set_id = m.set_id
    WHERE s.status = 'rated' GROUP BY 1, 2 ORDER BY 3 DESC, 1"""


def table_6() -> Iterator[list[str]]:
    for row in PUBLISHED:
        cells = [row.title]
        for state, anchor, printed, tolerance in zip(
            STATES, ANCHORS, row.ge, row.tolerance, strict=True
        ):
            ours = midpoint_ge(state, row.model, row.overrides)
            if row.model == anchor:
                verdict = "anchor"
            elif printed is None:
                verdict = ""
            elif tolerance is None:
                verdict = f"{ours - printed:+.2f}, no tolerance"
            else:
                verdict = (
                    f"{'within' if abs(ours - printed) <= tolerance else 'BEYOND'} {tolerance}"
                )
            shown = f"{ours:.2f}" if np.isfinite(ours) else "no root"
            cells += [f"{printed:.2f}" if printed else "", shown, verdict]
        yield cells


def acid_sets(bank: Bank) -> list[MixtureSet]:
    query = f"SELECT system_id FROM matches JOIN sets USING (set_id) WHERE table_row = '{ACID_ROW}'"
    with bank._database.reading() as connection:
        binaries = load_binaries(connection, set(bank.sql(query).system_id.tolist()))
    return [data for each in binaries for data in each.sets if data.kind == "vle"]


def point_tests(sets: list[MixtureSet], model: str) -> dict[int, float]:
    cases, found = [], {}
    for data in sets:
        with suppress(NotEvaluable):
            cases.append(prepare(data, Settings(), model))
    for batch in batches(cases):
        for case, (_, tests) in zip(batch.cases, trial_results(batch, Settings()), strict=True):
            if (statistic := tests["point"].statistic) is not None:
                found[case.data.set_id] = statistic
    return found


def acids(bank: Bank) -> Iterator[tuple[object, ...]]:
    """The point test's median, on the sets that every model can test."""
    sets = acid_sets(bank)
    found = [point_tests(sets, model) for model in ACID_MODELS]
    groups = defaultdict(list)
    for data in sets:
        if all(data.set_id in each for each in found):
            both_acids = all(class_of(each) == "acid" for each in data.components)
            groups["all"].append(data.set_id)
            groups["two acids" if both_acids else "one acid"].append(data.set_id)
    for name, set_ids in sorted(groups.items()):
        statistics = np.array([[each[set_id] for set_id in set_ids] for each in found])
        passed = (statistics <= Settings().consistency.point_limit).sum(axis=1)
        cells = zip(np.median(statistics, axis=1), passed, strict=True)
        yield name, len(set_ids), *(f"{median:.4f} ({n} pass)" for median, n in cells)


def second_virials() -> Iterator[tuple[object, ...]]:
    """The chosen B and the class's estimate against CoolProp, over the range of the data."""
    with archive_bank(None, [VIRIAL_DATA]) as bank:
        stored = bank.sql("SELECT * FROM v_cdata WHERE property = 'virial' ORDER BY name, rank")
        cas = dict(bank.sql("SELECT name, cas FROM compounds").to_numpy().tolist())
    for name, rows in stored.groupby("name"):
        chosen = rows.iloc[0]
        t = np.linspace(chosen.t_min_k, chosen.t_max_k, 40)
        try:
            reference = PropsSI("Bvirial", "T", t, "Dmolar", 1e-6, cas[name])
        except ValueError:  # not one of CoolProp's fluids
            continue
        t, reference = t[np.isfinite(reference)], reference[np.isfinite(reference)]
        errors = (
            np.abs(EQUATIONS[equation](t, json.loads(constants)) - reference)
            / size(reference, Settings().virial)
            for equation, constants in zip(rows.equation, rows.constants, strict=True)
        )
        papers = (len(json.loads(each)) for each in (chosen.used_mrl, chosen.not_used_mrl))
        yield name, *papers, chosen.equation, *(f"{each.mean():.1%}" for each in errors)


def main() -> None:
    db = arguments(__doc__).parse_args().db
    sides = (f"{side}, {state.t} K" for state in STATES for side in ("paper", "ours", "agreement"))
    print_table(("equation", *sides), table_6())
    with archive_bank(db) as bank:
        titles = ("row", "model", "rated sets", "tried under each equation", "verdict turns")
        print_table(titles, bank.sql(MATCHES).to_numpy().tolist())
        print_table(("acid sets", "number", *ACID_MODELS.values()), acids(bank))
    columns = ("compound", "papers used", "not used", "chosen", "its error", "the estimate's")
    print_table(columns, second_virials())


if __name__ == "__main__":
    main()
