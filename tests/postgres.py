"""A throwaway PostgreSQL cluster, which listens only on a socket in its own folder."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

PASSWORD = "sesame-4711"


def _missing(why):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(why)


@contextmanager
def cluster():
    """Yields a function from a database's name to its URL."""
    pytest.importorskip("psycopg", reason="the postgres extra is not installed")
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")) or [shutil.which("initdb")]
    if found[-1] is None:
        _missing("no PostgreSQL server is installed")
    tools = Path(found[-1]).parent
    owner = {"user": "nobody"} if os.geteuid() == 0 else {}  # the server refuses to run as root
    with tempfile.TemporaryDirectory(prefix="pg", dir="/tmp") as folder:  # a socket's path is short
        Path(folder, "password").write_text(PASSWORD)
        if owner:
            for each in (folder, f"{folder}/password"):
                shutil.chown(each, **owner)

        def call(tool, *arguments):
            command = [tools / tool, "-D", "data", *arguments]
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL, **owner)

        account = "-U", "evaluator", "-A", "scram-sha-256", "--pwfile=password"
        call("initdb", *account, "-E", "UTF8", "--no-locale", "--no-sync")
        options = f"-k {folder} -c listen_addresses= -c fsync=off"
        call("pg_ctl", "start", "-w", "-l", "log", "-o", options)
        try:
            yield lambda name: f"postgresql://evaluator:{PASSWORD}@/{name}?host={folder}"
        finally:
            call("pg_ctl", "stop", "-w", "-m", "immediate")
