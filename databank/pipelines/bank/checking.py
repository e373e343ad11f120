"""`check`: the whole line on a bank that lives only in memory."""

import json
from collections.abc import Sequence
from dataclasses import astuple, dataclass, field, fields
from typing import TYPE_CHECKING, Any

from databank.mixture.vle.reduce.objective_table import Deviations, compare_objectives
from databank.pipelines.bank.base import FilePath, frame
from databank.pipelines.ingest import IngestReport
from databank.settings import Settings
from databank.store.decisions import stored_settings
from databank.store.loading import load_binaries

if TYPE_CHECKING:
    import pandas as pd

    from databank.pipelines.bank import Bank

LISTS = {
    "points": "point_no",
    "tests": "test",
    "fits": "fit_no",
    "findings": "cause, point_no",
    "notes": "stage, note_no",
}
JSON_COLUMNS = ("parameters", "standard_errors", "details")


@dataclass(frozen=True)
class Checked:
    """The evaluation of some files. Each table has the columns of the view of its name."""

    _bank: "Bank" = field(repr=False)
    _ingested: IngestReport = field(repr=False)
    _against_bank: bool = field(default=False, repr=False)

    @property
    def sets(self) -> "pd.DataFrame":
        return self._bank.sql(f"SELECT * FROM v_sets WHERE {self._own} ORDER BY set_id")

    @property
    def points(self) -> "pd.DataFrame":
        return self._table("points")

    @property
    def tests(self) -> "pd.DataFrame":
        return self._table("tests")

    @property
    def fits(self) -> "pd.DataFrame":
        return self._table("fits")

    @property
    def findings(self) -> "pd.DataFrame":
        return self._table("findings")

    @property
    def notes(self) -> "pd.DataFrame":
        return self._table("notes")

    @property
    def read_as(self) -> Sequence[str]:
        """How each table was read: its kind, columns, units, basis and compounds."""
        return tuple(self._ingested.tables)

    @property
    def warnings(self) -> Sequence[str]:
        return tuple(self._ingested.warnings)

    def as_dict(self) -> dict[str, list[dict[str, Any]]]:
        """What `databank check --json` prints."""
        rows = self._bank._select(f"SELECT * FROM v_sets WHERE {self._own}")
        sets = {row["set_id"]: row for row in rows}
        for name in LISTS:
            for each in sets.values():
                each[name] = []
            for row in self._rows(name)[1]:
                sets[row["set_id"]][name].append(row)
        found = (
            ({**sets[set_id], "file": file})
            for file, set_id in self._ingested.files
            if set_id in sets
        )
        return {"sets": list(found)}

    def objectives(self) -> "pd.DataFrame":
        """The deviations of each VLE set under every objective function."""
        with self._bank._database.reading() as connection:
            query = f"SELECT DISTINCT system_id FROM sets WHERE {self._own}"
            system_ids = connection.exec_driver_sql(query).scalars().all()
            binaries = load_binaries(connection, system_ids, through="reduce")
            settings = stored_settings(connection)
        own = [data for each in binaries for data in each.sets if data.set_id in self._set_ids]
        found = compare_objectives(own, settings)
        rows = sorted(map(astuple, found), key=lambda row: row[0])
        return frame([each.name for each in fields(Deviations)], rows)

    def report(self, path: FilePath) -> None:
        """Write a .pdf or .html report for an author or a referee."""
        self._bank._check_report(path, self._set_ids)

    def __str__(self) -> str:
        return "\n\n".join(self._bank.show(each["set_id"]) for each in self.as_dict()["sets"])

    @property
    def _set_ids(self) -> set[int]:
        """Against a bank, the bank in memory holds other papers' sets too."""
        return {set_id for _, set_id in self._ingested.files}

    @property
    def _own(self) -> str:
        return f"set_id IN ({', '.join(map(str, self._set_ids or [0]))})"

    def _table(self, name: str) -> "pd.DataFrame":
        return frame(*self._rows(name))

    def _rows(self, name: str) -> tuple[list[str], list[dict[str, Any]]]:
        columns, rows = self._bank._database.query(
            f"SELECT * FROM v_{name} WHERE {self._own} ORDER BY set_id, {LISTS[name]}"
        )
        return columns, [
            {
                column: json.loads(value) if column in JSON_COLUMNS else value
                for column, value in zip(columns, row, strict=True)
            }
            for row in rows
        ]


def chosen_settings(
    base: Settings, vapor: str | None, model: str | None, objective: str | None
) -> Settings:
    chosen = {"vapor": {"model": vapor}, "reduction": {"model": model, "objective": objective}}
    return base.changed(
        {
            name: {k: v for k, v in values.items() if v is not None}
            for name, values in chosen.items()
        }
    )
