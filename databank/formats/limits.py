"""How much a reader takes on. The limits are ours, and far above real use."""

from databank.errors import InputError

MEGABYTE = 1 << 20
FILE_BYTES = 200 * MEGABYTE  # one file, or one workbook when unpacked
TABLE_BYTES = 20 * MEGABYTE  # a table as text
ROWS = 200_000
COLUMNS = 1_000
CELLS = 4_000_000
JSON_DEPTH = 50
ARCHIVE_DEPTH = 3
ARCHIVE_MEMBERS = 200_000
EXPANSION = 1_000  # unpacked bytes for each byte of an archive, beyond the first FILE_BYTES


def too_large(limit: int) -> str:
    return f"it is larger than the limit of {limit // MEGABYTE} MB: split it"


def check_table_size(n_rows: int, n_columns: int, n_cells: int) -> None:
    sizes = {"rows": (n_rows, ROWS), "columns": (n_columns, COLUMNS), "cells": (n_cells, CELLS)}
    for name, (size, limit) in sizes.items():
        if size > limit:
            raise InputError(f"it has more than the limit of {limit:,} {name}: split it")
