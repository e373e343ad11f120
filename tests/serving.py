"""A workbench of the test's own, on a free loopback port."""

import http.client
import re
import subprocess
import sys
from contextlib import closing, contextmanager
from dataclasses import dataclass
from urllib.parse import urlencode

from tests.support import ROOT


@dataclass
class Served:
    port: int

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    def request(self, path, form=None, **headers):
        """The status, the text and the headers."""
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        if form is not None:
            headers["Content-Type"] = "application/x-www-form-urlencoded"
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            method, body = ("GET", None) if form is None else ("POST", urlencode(form))
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            return response.status, response.read().decode(), response.headers


@contextmanager
def served(bank_file, *options):
    command = [sys.executable, "-m", "pipelines", "serve", "--port", "0", "--db", str(bank_file)]
    with subprocess.Popen([*command, *options], cwd=ROOT, stdout=subprocess.PIPE) as process:
        try:
            yield Served(
                int(re.search(rb"http://127\.0\.0\.1:(\d+)", process.stdout.readline())[1])
            )
        finally:
            process.terminate()


def the_set(bank, file):
    """The row of `v_sets` for a file of the starter library, by the start of its name."""
    (row,) = bank.sql(f"SELECT * FROM v_sets WHERE file LIKE '{file}%'").itertuples()
    return row
