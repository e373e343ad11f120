"""How long the workbench's heaviest pages take to open, on the bank made from mixtures.tar.xz.

python -m benchmarks.workbench_pages [--db BANK]
"""

import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import quote
from urllib.request import ProxyHandler, build_opener

from playwright.sync_api import Page, sync_playwright

from benchmarks.common import archive_bank, arguments, print_table
from databank import Bank

REPEATS = 3
LARGEST = """
    SELECT system_id, kind, MIN(name1), MIN(set_id), MIN(mrl) FROM v_sets
    WHERE name2 IS {} AND status <> 'not_evaluated'
    GROUP BY system_id, kind ORDER BY SUM(n_points) DESC LIMIT 1"""
ONE_SET = "SELECT MIN(set_id) FROM v_sets WHERE status IN ('rated', 'used') AND n_points > 9 AND {}"
EXCLUDED = {
    "the first HE set": "kind = 'he'",
    "VLE of ethanol + water": "kind = 'vle' AND name1 = 'ethanol' AND name2 = 'water'",
    "a vapor pressure of ethanol": "kind = 'psat' AND name1 = 'ethanol'",
}
OPENED = """() => new Promise(done => {
    const first = document.querySelector(".panel");
    const look = () => !first || "drawn" in first.dataset
        ? done([performance.getEntriesByType("navigation")[0].domContentLoadedEventEnd,
                first && performance.now()])
        : setTimeout(look, 10);
    look();
})"""


def pages(bank: Bank) -> dict[str, str]:
    def largest(condition: str) -> tuple[int, str, str, int, int]:
        return bank._database.query(LARGEST.format(condition))[1][0]

    compound, kind, name, _, _ = largest("NULL")
    binary, _, _, set_id, mrl = largest("NOT NULL AND kind = 'vle'")
    return {
        "the queue": "/",
        "a search for “ol”": "/?q=ol",
        f"the compound with most points ({name})": f"/compounds/{compound}?view={kind}",
        "the binary with most VLE points": f"/binaries/{binary}",
        "its MDATA correlation": f"/binaries/{binary}?view=mdata",
        "its recommended values, which that page fills in": f"/binaries/{binary}?view=values",
        "one of its sets": f"/sets/{set_id}",
        "a document": f"/documents/{mrl}",
        "SQL, 200 rows of `v_sets`": f"/sql?q={quote('SELECT * FROM v_sets')}",
    }


@contextmanager
def served(bank: Bank) -> Iterator[str]:
    """A copy of the bank, since decisions are timed too."""
    with tempfile.TemporaryDirectory() as folder:
        bank.copy(copy := f"{folder}/bank.sqlite")
        command = [sys.executable, "-m", "pipelines", "serve", "--port", "0", "--db", copy]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
            try:
                assert server.stdout
                yield re.findall(r"http://[\d.:]+", server.stdout.readline().decode())[0]
            finally:
                server.terminate()


def timed(page: Page, url: str) -> list[str]:
    """Seconds: the server's first answer; then medians of its answer, the page and a plot."""
    answers, opened = [], []
    for _ in range(REPEATS + 1):
        start = time.perf_counter()
        build_opener(ProxyHandler({})).open(url).read()
        answers.append(time.perf_counter() - start)
    for _ in range(REPEATS):
        page.goto(url, wait_until="domcontentloaded")
        opened.append(page.evaluate(OPENED))
        page.wait_for_load_state("networkidle")
    medians = (each[0] and statistics.median(each) / 1000 for each in zip(*opened, strict=True))
    figures = (answers[0], statistics.median(answers[1:]), *medians)
    return [f"{each:.2f}" if each else "" for each in figures]


def decided(page: Page, url: str) -> list[str]:
    """What excluding a set's second point made stale, and the seconds to its fit and to the end."""
    page.goto(url)
    page.locator("#points input").nth(1).check()
    page.fill("#marks [name=why]", "a benchmark")
    start, seconds = time.perf_counter(), []
    page.keyboard.press("Enter")
    pure = page.locator("h1 a").count() == 1
    for sign in ("#receipt" + ", [data-compounds='1']" * pure, "#receipt"):
        page.wait_for_function("sign => document.querySelector(sign)", arg=sign, timeout=0)
        seconds.append(f"{time.perf_counter() - start:.1f}")
    return [re.findall("Recomputed (.*?) in ", page.inner_text("#receipt"))[0], *seconds]


def main() -> None:
    given = arguments(__doc__).parse_args()
    with archive_bank(given.db) as bank, served(bank) as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        print_table(
            ("page", "first answer/s", "later answers/s", "page shown/s", "first plot drawn/s"),
            [(name, *timed(page, url + path)) for name, path in pages(bank).items()],
        )
        excluded = {
            name: bank._database.query(ONE_SET.format(which))[1][0][0]
            for name, which in EXCLUDED.items()
        }
        print_table(
            ("a point excluded from", "recomputed", "CDATA or the rating shown/s", "all done/s"),
            [(name, *decided(page, f"{url}/sets/{each}")) for name, each in excluded.items()],
        )


if __name__ == "__main__":
    main()
