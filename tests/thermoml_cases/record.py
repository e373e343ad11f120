"""Make bank-0001.sql.gz. Run it with the first release's code:

PYTHONPATH=CHECKOUT_OF_THE_RELEASE python tests/thermoml_cases/record.py
"""

import gzip
import runpy
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from databank import Bank

HERE = Path(__file__).parent
made = runpy.run_path(str(HERE.with_name("made_up_thermoml.py")))

with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    with Bank(folder / "bank.sqlite") as bank:
        for file, content in {**made["STORED"], "corrected.xml": made["CORRECTED"]}.items():
            (folder / file).write_bytes(content)
            bank.ingest(folder / file)
        bank.exclude(1, points=[1], why="same", who="a test")
        bank.exclude(3, points=[2], why="smoothed", who="a test")
        bank.correct(4, {"p": "310"}, point=3, why="partial", who="a test")
        bank.correct(4, {"p_unit": "mbar"}, why="partial", who="a test")
        bank.override({"rating": "D"}, set_id=4, why="partial", who="a test")
    with closing(sqlite3.connect(folder / "bank.sqlite")) as connection:
        dump = "\n".join(connection.iterdump()).encode()
        (HERE / "bank-0001.sql.gz").write_bytes(gzip.compress(dump, mtime=0))
