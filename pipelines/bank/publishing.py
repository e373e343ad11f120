"""`Bank.export`."""

import csv
from pathlib import Path

from databank.errors import UsageError
from databank.store.views import VIEWS
from pipelines.bank.base import FilePath, OpenBank


class Publishing(OpenBank):
    def export(self, out: FilePath, *, format: str = "csv") -> list[Path]:
        """Write the bank's tables into a folder, and return the files."""
        if format != "csv":
            raise UsageError(f"{format!r} is no export format; choose csv")
        Path(out).mkdir(parents=True, exist_ok=True)
        paths = [Path(out) / f"{view.removeprefix('v_')}.csv" for view in VIEWS]
        for view, path in zip(VIEWS, paths, strict=True):
            columns, rows = self._database.query(f"SELECT * FROM {view}")
            with path.open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows([columns, *rows])
        return paths
