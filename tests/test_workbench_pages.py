import csv
import io
import json
import re
import shutil
import threading
import zipfile
from contextlib import closing
from urllib.parse import urlencode

import pytest
from lxml import html

from databank import Bank
from databank.pipelines.workbench import deciding
from databank.pipelines.workbench.app import create_app
from databank.pipelines.workbench.state import Workbench
from databank.publish.export import FORMATS
from tests.postgres import PASSWORD, cluster
from tests.serving import the_set
from tests.support import MERTL, SEED

HOSTILE = "<script>alert(1)</script>"


class Visitor:
    def __init__(self, workbench):
        self.workbench, self.bank = workbench, workbench.bank
        self.client = create_app(workbench).test_client()

    def page(self, path, status=200, **arguments):
        response = self.client.get(f"{path}?{urlencode(arguments)}" if arguments else path)
        assert response.status_code == status, path
        return html.fromstring(response.text)

    def post(self, path, status=200, **form):
        """The page that follows, once any rerun has ended."""
        response = self.client.post(path, data={"token": self.workbench.token, **form})
        if running := self.workbench.reruns.running:
            assert running.ended.wait(120)
        if response.status_code == 303:
            return self.page(response.location, status)
        assert response.status_code == status
        return html.fromstring(response.text)

    def decide(self, action, status=200, why="a test", **form):
        return self.post("/decisions", status, action=action, why=why, **form)


def words(page, path="//main"):
    return " ".join(" ".join(each.text_content() for each in page.xpath(path)).split())


def visit(file):
    with closing(Workbench(str(file), read_only=False)) as workbench:
        yield Visitor(workbench)


@pytest.fixture(scope="module")
def reader(starter_file, tmp_path_factory):
    yield from visit(shutil.copy(starter_file, tmp_path_factory.mktemp("read") / "bank.sqlite"))


@pytest.fixture(scope="module")
def writer(starter_file, tmp_path_factory):
    """Shared, since its worker takes seconds to start. Each test decides on sets of its own."""
    yield from visit(shutil.copy(starter_file, tmp_path_factory.mktemp("write") / "bank.sqlite"))


def crawl(visitor):
    """Every page that links lead to."""
    found, waiting = {}, {"/", "/?q=e"}
    while waiting:
        path = waiting.pop()
        page = found[path] = visitor.page(path)
        links = page.xpath("//a[not(@download)]/@href")
        waiting |= {each for each in links if each.startswith("/") and each not in found}
    return found


def test_every_set_is_reached_by_links_and_shows_its_own_verdict(reader):
    pages = crawl(reader)
    for row in reader.bank.sql("SELECT set_id, COALESCE(rating, status) AS v FROM v_sets").values:
        shown = words(pages[f"/sets/{row[0]}"], "//div[@class='verdict']/span")
        assert shown == row[1].replace("_", " ")
    assert not any(words(each, "//*[@id='state']") for each in pages.values())


@pytest.mark.parametrize("stages", [(), ("convert",), ("reduce",)])
def test_every_page_of_an_unfinished_bank_opens_and_says_so(tmp_path, stages):
    with Bank(tmp_path / "bank.sqlite") as bank:
        bank.ingest(*SEED.glob("*acetone*"))
        if stages:
            bank.run(*stages)
    for visitor in visit(tmp_path / "bank.sqlite"):
        pages = crawl(visitor)
        assert {path.split("/")[1] for path in pages} >= {"sets", "compounds", "binaries"}
        assert all(words(each, "//*[@id='state']").startswith("Stale.") for each in pages.values())


def test_a_bank_in_postgresql_is_served_without_its_password():
    with cluster() as url:
        with Bank(url("postgres")) as bank:
            bank.ingest(*SEED.glob("*acetone*"))
        for visitor in visit(url("postgres")):
            assert "Recomputed 2 compounds" in words(visitor.post("/runs"), "//*[@id='receipt']")
            assert not any(PASSWORD in words(each, "/html") for each in crawl(visitor).values())


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("ETHANOL", "ethanol"),
        ("64-17-5", "ethanol"),
        ("water + ethanol", "ethanol + water"),
        ("acetic acid water", "acetic acid + water"),
        ("pečar 2005", "Pecar"),
        ("MRL 1", "Bae"),
        ("set 1", "ethene"),
    ],
)
def test_search(reader, typed, found):
    first = words(reader.page("/", q=typed), "(//tbody/tr)[1]/td")
    assert all(re.search(rf"\b{name}\b", first) for name in found.split(" + "))


def test_the_plot_holds_the_bank_s_residuals_with_a_symbol_for_each_paper(reader):
    row = the_set(reader.bank, "mejia2008-acetone")
    plot = json.loads(reader.page(f"/compounds/{row.system_id}").xpath("//figure/script")[0].text)
    (points,) = plot["panels"][0]["points"]
    stored = reader.bank.sql(
        "SELECT set_id, point_no, deviation_percent FROM v_points JOIN v_sets USING (set_id) "
        f"WHERE system_id = {row.system_id} AND kind = 'psat'"
    )
    drawn = dict(zip(zip(points["set"], points["point"], strict=True), points["y"], strict=True))
    assert drawn == pytest.approx({(a, b): y for a, b, y in stored.values})
    assert len({(each["shape"], each["colour"]) for each in plot["sets"].values()}) == 2


def test_the_queue_holds_all_that_needs_a_person_until_it_is_decided(writer):
    def queued():
        return [int(each[6:]) for each in writer.page("/").xpath("//a[@data-item]/@href")]

    needy = writer.bank.sql(
        "SELECT set_id FROM v_findings UNION SELECT set_id FROM v_tests "
        "WHERE verdict = 'undecided' EXCEPT SELECT set_id FROM v_decisions"
    )
    first, *_ = found = queued()
    assert set(found) >= set(needy["set_id"]) != set()
    assert "DATA" in words(writer.page("/"), "(//*[@class='reach'])[1]")  # a correlation uses it
    writer.decide("override", set=first, field="weight", value="1")
    assert first not in queued()


def test_the_page_says_exactly_which_ratings_a_compound_s_decision_changed(writer):
    def letters():
        return dict(writer.bank.sql("SELECT set_id, COALESCE(rating, status) FROM v_sets").values)

    before, acetone = letters(), the_set(writer.bank, "mejia2008-acetone")
    mixture = the_set(writer.bank, "gao2018")
    page = writer.decide("override", system=acetone.system_id, field="Tc", value="320")
    changed = {key: [before[key], now] for key, now in letters().items() if now != before[key]}
    assert mixture.set_id in changed
    assert changed == {
        int(row.xpath("td/a/text()")[0]): [
            each.replace(" ", "_") for each in row.xpath(".//span/@data-is")
        ]
        for row in page.xpath("//tbody/tr")
    }
    assert "Recomputed 1 compound and 1 binary" in words(page, "//*[@id='receipt']")
    writer.decide("undo", decisions=page.xpath("//input[@name='decisions']/@value")[0])
    assert letters() == before


def test_pages_open_during_a_rerun_and_a_second_decision_joins_it(writer, monkeypatch):
    monkeypatch.setattr(deciding, "PATIENCE_S", 0)
    reruns, row = writer.workbench.reruns, the_set(writer.bank, "kurihara1995")
    held, go_on = reruns._run, threading.Event()
    monkeypatch.setattr(reruns, "_run", lambda rerun: go_on.wait(120) and held(rerun))
    for point in (2, 3):
        form = {"action": "exclude", "mark": f"{row.set_id}:{point}", "why": "a test"}
        writer.client.post("/decisions", data={"token": writer.workbench.token, **form})
    running = reruns.running
    assert words(writer.page("/sql"), "//*[@id='state']").startswith("Stale: recomputing")
    go_on.set()
    assert running.ended.wait(120)
    assert len(running.decisions) == 2
    assert writer.bank.is_current()


def test_a_dead_worker_is_replaced(writer):
    writer.workbench.reruns.warm_up()
    writer.workbench.reruns.close()
    writer.bank.override({"weight": 2}, set_id=the_set(writer.bank, "ott1993").set_id, why="test")
    assert words(writer.page("/"), "//*[@id='state']").startswith("Stale.")
    assert "Recomputed 0 compounds and 1 binary" in words(writer.post("/runs"), "//*[@id='state']")


def test_restoring_a_box_does_not_pin_in_the_points_that_were_in_use(writer):
    set_id = the_set(writer.bank, "behbehani2006").set_id
    writer.decide("exclude", mark=f"{set_id}:4")
    writer.decide("restore", mark=[f"{set_id}:{each}" for each in (3, 4, 5)])
    made = writer.bank.sql(f"SELECT point_no, action FROM v_decisions WHERE set_id = {set_id}")
    assert made.values.tolist()[-2:] == [[4, "exclude"], [4, "restore"]]


def test_a_correction_is_in_the_history_as_text_and_the_reported_digits_stay(writer):
    set_id = the_set(writer.bank, "pemberton1978").set_id
    path = f"/sets/{set_id}"
    reported = words(writer.page(path), "//*[@id='reported']")
    given = {"set": set_id, "point": 5, "field": "p", "value": "7.777", "back": path}
    page = writer.decide("correct", why=HOSTILE, **given)
    assert words(page, "//*[@id='reported']") == reported
    assert "7.777" in words(page, "//*[@id='points']")
    for shown in (page, writer.page("/decisions")):
        assert HOSTILE in words(shown, "//*[@id='history']")
        assert not shown.xpath("//script[not(@type)]")


@pytest.mark.parametrize(
    ("form", "cause"),
    [
        ({"action": "exclude", "mark": "1:2", "why": " "}, "needs its reason"),
        ({"action": "exclude"}, "othing is marked"),
        ({"action": "exclude", "mark": "1:999"}, "no point 999"),
        ({"action": "exclude", "mark": "1:"}, "not a whole number"),
        ({"action": "override", "set": 1, "field": "rating", "value": "Z"}, "not one of A"),
        ({"action": "override", "system": 9999, "field": "Tc", "value": "1"}, "one compound"),
        ({"action": "undo", "decisions": "9999"}, "no decision 9999"),
        ({"action": "erase"}, "no action"),
    ],
)
def test_a_refused_decision_names_its_cause_and_stores_nothing(reader, form, cause):
    assert cause in words(reader.decide(status=400, **form))
    assert reader.bank.sql("SELECT * FROM v_decisions").empty


def test_an_address_that_names_nothing(reader):
    for path in ("/sets/9999", f"/sets/{'9' * 30}", "/compounds/9999", "/binaries/1", "/runs/x"):
        reader.page(path, 404)
    assert "choose from" in words(reader.page("/compounds/1", 400, view="x"))


def test_a_pasted_table_takes_hints_and_a_second_paste_is_no_revision(writer):
    bare = MERTL.partition("\n\n")[2]
    refused = writer.post("/add", text=bare)
    assert "components" in words(refused, "//*[@class='notice error']")
    assert refused.xpath("//textarea")[0].text.strip() == bare.strip()
    for text, t in ((bare, "70 degC"), (bare.replace("48.33", "48.34"), "71 degC")):
        page = writer.post("/add", text=text, first="ethanol", second="water", T=t)
        writer.post("/add", action="add", draft=page.xpath("//*[@name='draft']/@value")[0])
    added = writer.bank.sql("SELECT t_k FROM v_sets WHERE file LIKE 'pasted-%' ORDER BY 1")
    assert list(added["t_k"]) == pytest.approx([343.15, 344.15])


def test_sql_reads_and_cannot_write(reader):
    count, cells = len(reader.bank.sets()), "//*[@id='answer']//td"
    assert words(reader.page("/sql", q="SELECT COUNT(*) FROM v_sets"), cells) == str(count)
    assert words(reader.page("/sql", q=f"SELECT '{HOSTILE}'"), cells) == HOSTILE
    reader.page("/sql", 400, q="DELETE FROM outcomes")
    assert len(reader.bank.sql("SELECT * FROM outcomes")) == count
    text = reader.client.get("/sql", query_string={"q": "SELECT '=1+1' AS a", "format": "csv"}).text
    assert list(csv.reader(io.StringIO(text))) == [["a"], ["'=1+1"]]


@pytest.mark.parametrize("form", FORMATS)
def test_a_download_holds_the_files_of_the_export(reader, tmp_path, form):
    row = the_set(reader.bank, "dong2011")
    assert form in reader.page("/export").xpath("//button/@value")
    written = reader.bank.export(tmp_path, format=form, system=[row.name1, row.name2])
    response = reader.client.get(f"/export?format={form}&system={row.system_id}")
    if len(written) == 1:
        assert written[0].name in response.headers["Content-Disposition"]
        assert response.data[:8] == written[0].read_bytes()[:8]
    else:
        names = zipfile.ZipFile(io.BytesIO(response.data)).namelist()
        assert set(names) == {each.relative_to(tmp_path).as_posix() for each in written}


def test_a_set_s_figure_downloads(reader):
    assert reader.client.get("/export?format=png&set=1").data.startswith(b"\x89PNG")


def test_a_set_that_was_seen_leaves_the_queue_and_changes_no_result(writer):
    def queued(**arguments):
        links = writer.page("/", **arguments).xpath("//a[@data-item]/@href")
        return [int(each[6:]) for each in links]

    writer.bank.run()
    first, *_ = before = queued()
    writer.post("/seen", sets=first, action="see", back="/")
    assert set(queued()) == set(before) - {first}
    assert queued(seen="yes") == [first]
    assert writer.bank.is_current()
    writer.post("/seen", sets=first, action="unsee", back="/")
    assert queued() == before
