import json
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from databank import Bank
from tests.serving import served, the_set
from tests.support import MERTL

PATIENCE_MS = 60_000
# Where a point of the first panel is on the screen.
PLACE = """mark => {
    const panel = document.querySelector(".panel");
    const trace = panel.data.find(each => each.customdata?.includes(mark));
    const drawn = panel.querySelectorAll(".scatterlayer .trace")[panel.data.indexOf(trace)];
    const box = drawn.querySelectorAll(".point")[trace.customdata.indexOf(mark)]
        .getBoundingClientRect();
    return [box.x + box.width / 2, box.y + box.height / 2];
}"""
DRAWN = """() => {
    const trace = document.querySelector(".panel").data.find(each => each.customdata);
    return trace.customdata.map((mark, i) => [mark, [trace.y[i], trace.marker.symbol[i]]]);
}"""


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("no chromium on PATH: install it, as .ci/run does")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="module")
def bank(starter_file, tmp_path_factory):
    with Bank(shutil.copy(starter_file, tmp_path_factory.mktemp("browser") / "b.sqlite")) as opened:
        yield opened


@pytest.fixture(scope="module")
def url(browser, bank):
    with served(bank._database.address) as server:
        yield server.url


@pytest.fixture
def page(browser, url):
    """At the start page. No script may fail, break the policy, or ask for another address."""
    faults = []
    page = browser.new_page(viewport={"width": 1300, "height": 900})
    page.set_default_timeout(PATIENCE_MS)
    page.on("pageerror", faults.append)
    page.on("console", lambda said: "Content Security" in said.text and faults.append(said.text))
    page.on("request", lambda asked: asked.url.startswith(url) or faults.append(asked.url))
    page.goto(url)
    yield page
    page.close()
    assert faults == []


def drawn(page):
    page.wait_for_selector(".panel:first-child[data-drawn]")
    return dict(page.evaluate(DRAWN))


def test_from_a_search_to_an_excluded_point_and_back(page, bank):
    row = the_set(bank, "mejia2008-acetone")
    mark = f"{row.set_id}:3"
    page.keyboard.press("/")
    page.keyboard.type("acetone\n")
    page.get_by_role("link", name="acetone", exact=True).click()
    before, fit = drawn(page), page.inner_text("#fit")

    page.mouse.move(*page.evaluate(PLACE, mark))
    expect(page.locator(".hovertext")).to_contain_text("Mejia")
    page.mouse.click(*page.evaluate(PLACE, mark))
    expect(page.locator("#marks output")).to_have_text(f"1 point of set {row.set_id}")
    page.keyboard.press("e")
    page.keyboard.type("<b>off</b> the curve\n")

    expect(page.locator("#receipt")).to_contain_text("Recomputed 1 compound and 1 binary")
    expect(page.locator("#history")).to_contain_text(f"set {row.set_id}, point 3")
    expect(page.locator("#history")).to_contain_text("<b>off</b> the curve")
    after = drawn(page)
    assert after[mark][1] == before[mark][1] + "-open"
    assert page.inner_text("#fit") != fit
    stored = bank.sql(f"SELECT * FROM v_points WHERE set_id = {row.set_id} AND point_no = 4")
    neighbour = f"{row.set_id}:4"
    assert before[neighbour][0] != after[neighbour][0]
    assert after[neighbour][0] == pytest.approx(stored["deviation_percent"][0])

    page.get_by_label("Why undo").fill("it was sound")
    page.locator("#history").get_by_role("button", name="Undo").click()
    expect(page.locator("#receipt")).to_contain_text("Undone")
    page.evaluate("scrollTo(0, 0)")  # a panel is drawn only when it comes into view
    assert (drawn(page), page.inner_text("#fit")) == (before, fit)
    assert list(bank.sql("SELECT action FROM v_decisions")["action"])[-2:] == ["exclude", "restore"]
    assert bank.is_current()


def test_a_box_marks_points_and_a_zoom_outlives_the_refit(page, bank, url):
    row = the_set(bank, "nagamachi2006-ethanol-water-HE-298")
    page.goto(f"{url}/sets/{row.set_id}")
    drawn(page)

    def drag(first, last):
        (x0, y0), (x1, y1) = (page.evaluate(PLACE, f"{row.set_id}:{n}") for n in (first, last))
        page.mouse.move(min(x0, x1) - 3, min(y0, y1) - 12)
        page.mouse.down()
        page.mouse.move(max(x0, x1) + 3, max(y0, y1) + 12, steps=4)
        page.mouse.up()

    n = row.n_points
    drag(n - 4, n - 2)
    expect(page.locator("#marks output")).to_contain_text("3 points")
    expect(page.locator("#points input:checked")).to_have_count(3)
    page.keyboard.press("z")
    drag(n - 6, n - 1)
    span = "document.querySelector('.panel').layout.xaxis.range"
    page.wait_for_function(f"() => {span}[0] > 0")
    zoomed = page.evaluate(span)
    page.get_by_label("Why", exact=True).last.fill("a test of the box")
    page.get_by_role("button", name="Exclude", exact=True).click()
    expect(page.locator("#receipt")).to_contain_text("Excluded")
    opened = {mark for mark, (_, symbol) in drawn(page).items() if symbol.endswith("-open")}
    assert opened >= {f"{row.set_id}:{n - each}" for each in (2, 3, 4)}
    assert page.evaluate(span) == zoomed


def test_the_keyboard_marks_a_point_and_a_refusal_loses_nothing(page, url):
    page.goto(f"{url}/sets/1")
    page.locator("#points input").nth(1).focus()
    for key in ("j", "Space", "e", "a", "Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("alert")).to_contain_text("nothing to restore")
    expect(page.locator("#points input").nth(2)).to_be_checked()
    expect(page.locator("#marks [name=why]")).to_have_value("a")


def test_recommended_values_follow_the_correlation_onto_its_page(page, bank, url):
    page.goto(f"{url}/binaries/{the_set(bank, 'kurihara1995').system_id}?view=mdata")
    expect(page.locator("#values")).to_contain_text("Recommended bubble points of methanol")


def test_a_dropped_table_is_rated_and_then_added_with_its_text_as_text(page, bank, url):
    reference = "<img src=x> <a href='/sql'>A</a> & </script> %{x}"
    table = MERTL.replace(MERTL.splitlines()[0], f"reference: {reference}")
    page.goto(f"{url}/add")
    dropped = page.evaluate_handle(
        f"() => {{ const d = new DataTransfer(); "
        f"d.items.add(new File([{json.dumps(table)}], 'dropped.csv')); return d; }}"
    )
    page.dispatch_event("textarea", "drop", {"dataTransfer": dropped})
    expect(page.locator("article")).to_contain_text("48.33")
    assert bank.sql("SELECT * FROM v_sets WHERE file = 'dropped.csv'").empty

    page.get_by_role("button", name="Add to the bank").click()
    expect(page.locator("#receipt")).to_contain_text("1 new set")
    row = the_set(bank, "dropped.csv")
    expect(page.locator(".verdict > .badge")).to_have_text(row.rating)
    drawn(page)
    page.mouse.move(*page.evaluate(PLACE, f"{row.set_id}:3"))
    expect(page.locator(".hovertext")).to_contain_text(reference)
    assert page.locator("img, .hovertext a").count() == 0


def test_the_calculator_gives_what_the_bank_gives(page, bank, url):
    row = the_set(bank, "lai2014")
    page.goto(f"{url}/binaries/{row.system_id}?view=sets")
    page.get_by_role("link", name="Calculator").click()
    assert drawn(page)
    expect(page.locator("#landmarks")).to_contain_text("Azeotrope")
    expect(page.locator("#parameters")).to_contain_text("UNIQUAC")

    page.get_by_label("Pressure").fill("")
    page.get_by_label("Temperature").fill("70 degC")
    page.get_by_label("Liquid x1").fill("0.3")
    page.keyboard.press("Enter")
    cells = page.locator("#states tbody tr")
    expect(cells).to_have_count(1)
    x1, p_kpa = map(float, cells.locator("td").all_inner_texts()[:2])
    (expected,) = bank.mixture("ethanol", "water", "70 degC", 0.3).p_pa
    assert (x1, p_kpa) == (0.3, pytest.approx(expected / 1000, abs=0.06))

    page.get_by_label("Temperature").fill("70 furlongs")
    page.keyboard.press("Enter")
    expect(page.locator("#error")).to_contain_text("furlongs")
    expect(page.get_by_label("Liquid x1")).to_have_value("0.3")


def test_a_key_marks_a_set_of_the_queue_as_seen_and_a_button_puts_it_back(page):
    first = page.locator("[data-item]").first.get_attribute("href")
    item = page.locator(f"[data-item][href='{first}']")
    page.keyboard.press("j")
    expect(item).to_be_focused()
    page.keyboard.press("s")
    expect(item).to_have_count(0)
    page.get_by_role("link", name="1 seen").click()
    expect(item).to_have_count(1)
    page.get_by_role("button", name="Back", exact=True).click()
    expect(page.locator("#queue")).to_contain_text("Nothing is marked as seen")
    page.get_by_role("link", name="Back to the queue").click()
    expect(page.locator("[data-item]").first).to_have_attribute("href", first)
