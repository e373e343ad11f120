"""Users' text stays text in every format."""

import csv
import shutil
import subprocess

import openpyxl
import pytest
from lxml import etree, html

from databank import Bank
from databank.publish.spreadsheet import as_text
from databank.publish.writers.tex import escaped
from tests.support import MERTL

NAME = "../=1 <q>x</q> $y$ #z"
REFERENCE = r'=HYPERLINK("a") <script>b</script> \input{c} #panic("d") *e* _f_ @g } 5% & Šťastný'
WHY = "@SUM(A1) ]] \\end{document} \x07 中"


@pytest.fixture(scope="module")
def bank(tmp_path_factory):
    folder = tmp_path_factory.mktemp("text")
    table = MERTL.split("\n", 1)[1]
    (folder / "known.csv").write_text(f"reference: {REFERENCE}\n{table}", encoding="utf-8")
    (folder / "unknown.csv").write_text(table.replace("ethanol", NAME), encoding="utf-8")
    with Bank("sqlite://") as bank:
        bank.ingest(folder)
        bank.exclude(1, points=[2], why=WHY)
        bank.run()
        assert REFERENCE in set(bank.sql("SELECT * FROM v_documents").citation)
        assert NAME in set(bank.sets().name1)
        yield bank


def exported(bank, tmp_path, form):
    paths = bank.export(tmp_path / "out", format=form)
    assert {each for each in tmp_path.rglob("*") if each.is_file()} == set(paths)
    assert [each.name for each in tmp_path.iterdir()] == ["out"]
    return paths


def tool(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


@pytest.mark.parametrize("cell", ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "\t1", "-1+1"])
def test_a_formula_is_guarded(cell):
    assert as_text(cell) == f"'{cell}"


@pytest.mark.parametrize("cell", ["-0.0600", "-1e-6", -3.5, None, "a=b", ""])
def test_numbers_and_plain_text_pass(cell):
    assert as_text(cell) == cell


def test_csv(bank, tmp_path):
    cells = set()
    for path in exported(bank, tmp_path, "csv"):
        with path.open(encoding="utf-8", newline="") as file:
            cells |= {cell for row in csv.reader(file) for cell in row}
    assert f"'{REFERENCE}" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "@"))]


def test_workbook(bank, tmp_path):
    books = map(openpyxl.load_workbook, exported(bank, tmp_path, "xlsx"))
    cells = [cell for book in books for sheet in book for row in sheet for cell in row]
    assert REFERENCE in {cell.value for cell in cells}
    assert not [cell for cell in cells if cell.data_type == "f"]


def test_html(bank, tmp_path):
    pages = [html.fromstring(each.read_bytes()) for each in exported(bank, tmp_path, "html")]
    text = "".join(each.text_content() for each in pages)
    assert REFERENCE in text and NAME in text
    assert not [each for page in pages for each in page.xpath("//script | //q[text()='x']")]


def test_thermoml(bank, tmp_path):
    texts = {
        t
        for each in exported(bank, tmp_path, "thermoml")
        for t in etree.parse(each).getroot().itertext()
    }
    assert {REFERENCE, NAME} <= texts


def printed(pdf):
    text = subprocess.run([tool("pdftotext"), pdf, "-"], capture_output=True, check=True).stdout
    return "".join(text.decode().replace("\u200b", "").split())


def test_pdf(bank, tmp_path):
    text = "".join(map(printed, exported(bank, tmp_path, "pdf")))
    assert REFERENCE.replace(" ", "") in text and NAME.replace(" ", "") in text
    assert bank.status().fingerprint in text


def test_latex_compiles(bank, tmp_path):
    sources = [each for each in exported(bank, tmp_path, "latex") if each.suffix == ".tex"]
    assert all(each.read_text().count(r"\end{document}") == 1 for each in sources)
    assert not any(r"\input" in each.read_text() for each in sources)
    for source in sources:
        command = [tool("pdflatex"), "-halt-on-error", "-interaction=batchmode", source.name]
        subprocess.run(command, cwd=source.parent, capture_output=True, check=True)
    assert "input{c}#panic" in printed(tmp_path / "out/index.pdf")


def test_bibtex_braces_balance(bank, tmp_path):
    (path,) = exported(bank, tmp_path, "bibtex")
    text = path.read_text()
    assert text.count("{") == text.count("}") and r"\input" not in text


def test_accents_and_greek_become_latex():
    assert escaped("Müller, α-pinene, 5 m³") == (
        r"M{\"{u}}ller, \ensuremath{\alpha}-pinene, 5 m\textsuperscript{3}"
    )
