"""A folder with one CSV file for each sheet: a row of titles, then the data, and nothing else."""

import csv
from collections.abc import Iterable
from pathlib import Path

from databank.publish.spreadsheet import as_text
from databank.publish.writers.sheets import Sheet


def write_csv(sheets: Iterable[Sheet], folder: Path) -> list[Path]:
    folder.mkdir(exist_ok=True)
    paths = []
    for sheet in sheets:
        paths.append(folder / f"{sheet.name}.csv")
        with paths[-1].open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(map(as_text, sheet.titles))
            writer.writerows(
                [as_text(cell) if type(cell) is str else cell for cell in row] for row in sheet.rows
            )
    return paths
