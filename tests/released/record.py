"""Record a release: run this with that release's code, and name the folder to write into.

    PYTHONPATH=CHECKOUT_OF_THE_RELEASE python tests/released/record.py tests/released/0001

It keeps a small bank with decisions and a policy, the release's settings file, and every name
that a program could rely on. tests/test_promises.py holds each later release to them.
"""

import csv
import gzip
import inspect
import json
import re
import sqlite3
import sys
import tempfile
from contextlib import closing
from importlib import import_module
from pathlib import Path

import typer.main

import databank

SEED = Path(__file__).parents[2] / "seed_data"
FILES = (
    "bae1981-ethylene-propylene-Pxy-20",
    "behbehani",
    "bottomley",
    "gao",
    "kurihara",
    "lu2",
    "mejia",
    "mohammadi",
    "ott",
    "pemberton",
)
POLICY = (
    "[reduction]\nnrtl_alpha = 0.47\n[rating]\ngrades = [1.0, 3.0, 6.0, 12.0]\n[mdata]\nfolds = 4\n"
)


def module(name):
    inside = Path(databank.__file__).with_name("pipelines").is_dir()
    return import_module(f"databank.pipelines.{name}" if inside else f"pipelines.{name}")


def signature(function):
    return [
        [name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for name, each in inspect.signature(function).parameters.items()
    ]


def public(kind):
    return {name: each for name, each in inspect.getmembers(kind) if not name.startswith("_")}


def csv_titles(bank, folder):
    """The column titles of each CSV file that is no table of a single set or report."""
    titles = {}
    for path in bank.export(folder, format="csv"):
        if path.parent == Path(folder):
            lines = path.read_text(encoding="utf-8-sig").splitlines()
            titles[path.name] = next(csv.reader(line for line in lines if not line.startswith("#")))
    return titles


def interface(bank, folder):
    commands = typer.main.get_command(module("cli").app).commands
    with bank._database.reading() as connection:
        query = "SELECT name FROM sqlite_master WHERE type = 'view'"
        views = connection.exec_driver_sql(query).scalars().all()
    functions = {f"Bank.{name}": each for name, each in public(databank.Bank).items()}
    functions |= {"Bank": databank.Bank, "check": databank.check}
    return {
        "names": databank.__all__,
        "functions": {name: signature(each) for name, each in functions.items()},
        "checked": list(public(module("bank.checking").Checked)),
        "commands": {
            name: [flag for each in command.params for flag in each.opts]
            for name, command in commands.items()
        },
        "routes": [f"{how[0]} {rule}" for rule, how, _ in module("workbench.app").ROUTES],
        "views": {name: list(bank.sql(f"SELECT * FROM {name}").columns) for name in views},
        "mixture": list(bank.mixture("methanol", "water", T="333.15 K", x=0.5).columns),
        "csv": csv_titles(bank, folder),
    }


def decide(bank):
    def the_set(file):
        return int(bank.sql(f"SELECT set_id FROM v_sets WHERE file LIKE '{file}%'").set_id[0])

    said = {"why": "to test the format", "who": "test"}
    bank.exclude(the_set("kurihara"), points=[3], **said)
    bank.exclude(the_set("ott"), **said)
    bank.override({"rating": "C", "weight": 0.5}, set_id=the_set("lu2"), **said)
    bank.override({"Tc": 513.9}, compound="ethanol", **said)
    bank.override({"vapor": "ideal-gas"}, system=("acetone", "chloroform"), **said)
    bank.correct(the_set("pemberton"), {"y": "0.05"}, point=1, **said)


if __name__ == "__main__":
    out = Path(sys.argv[1])
    out.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "policy.toml").write_text(POLICY)
        with databank.Bank(folder / "bank.sqlite") as bank:
            bank.ingest(*sorted(path for start in FILES for path in SEED.glob(f"{start}*.csv")))
            decide(bank)
            bank.run(settings=folder / "policy.toml")
            settings = re.sub(r"^#.*\n", "", bank.settings(), flags=re.MULTILINE)
            (out / "settings.toml").write_text(settings, encoding="utf-8")
            found = interface(bank, folder / "csv")
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in found.items())
        (out / "interface.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
        with closing(sqlite3.connect(folder / "bank.sqlite")) as driver:
            dump = "\n".join(driver.iterdump()).encode()
        (out / "bank.sql.gz").write_bytes(gzip.compress(dump, mtime=0))
