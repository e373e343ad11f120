"""A LaTeX article with booktabs tables, and its figures as PDF files in a folder beside it."""

from collections.abc import Iterator
from pathlib import Path

from databank.publish.description import (
    Block,
    Cell,
    Equation,
    Figure,
    Heading,
    PageBreak,
    Report,
    Table,
)
from databank.publish.drawing import image
from databank.publish.writers.tex import escaped, runs_tex, text_tex
from databank.publish.writers.typesetting import SetCell, numbered, set_rows, template

LINE_CHARACTERS = 106  # about how many digits a line holds in a table's type
CAPITAL_WIDTH = 1.5


def write_latex(report: Report, path: Path) -> list[Path]:
    folder = path.with_name(f"{path.stem}-figures")
    figures = [folder / f"{figure.name}.pdf" for figure in report.figures]
    for figure, file in zip(report.figures, figures, strict=True):
        folder.mkdir(exist_ok=True)
        file.write_bytes(image([figure], "pdf"))
    lines = [
        template("preamble.tex"),
        rf"\graphicspath{{{{{folder.name}/}}}}",
        rf"\newcommand{{\stamp}}{{{escaped(report.stamp.short)}}}",
        r"\begin{document}",
        rf"{{\raggedright\LARGE\bfseries {escaped(report.title)}\par}}\medskip",
        text_tex(report.subtitle),
        rf"\par\textbf{{{escaped(report.stamp.warning)}}}" if report.stamp.stale else "",
        *("\n".join(_block(block)) + "\n" for _, _, block in numbered(report)),
        rf"\bigskip{{\footnotesize {escaped(str(report.stamp))}\par}}",
        r"\end{document}",
    ]
    path.write_text("\n".join(lines) + "\n", encoding="ascii")
    return [path, *figures]


def _block(block: Block) -> Iterator[str]:
    if isinstance(block, Table):
        yield from _table(block)
    elif isinstance(block, Figure):
        yield r"\begin{minipage}{\linewidth}\centering"  # no float: it belongs with its table
        yield rf"\includegraphics[width=0.88\linewidth]{{{block.name}.pdf}}"
        yield rf"\figurecaption{{{text_tex(block.caption)}}}\label{{fig:{block.name}}}"
        yield r"\end{minipage}\bigskip"
    elif isinstance(block, Heading):
        yield rf"\{'sub' * (block.level - 1)}section{{{text_tex(block.text)}}}"
    elif isinstance(block, PageBreak):
        yield r"\clearpage"
    elif isinstance(block, Equation):
        yield rf"\begin{{center}}{text_tex(block.text)}\end{{center}}"
    else:
        yield text_tex(block.text)


def _table(table: Table) -> Iterator[str]:
    titles = " & ".join(text_tex(column.title) for column in table.columns)
    head = rf"\toprule {titles} \\ \midrule"
    yield r"\begingroup" + (r"\scriptsize" if _is_wide(table) else r"\footnotesize")
    yield rf"\begin{{longtable}}{{@{{\extracolsep{{\fill}}}}{_columns(table)}@{{}}}}"
    yield rf"\caption{{{text_tex(table.caption)}}}\label{{tab:{table.name}}}\\"
    yield rf"{head} \endfirsthead"
    yield rf"{head} \endhead"
    yield r"\bottomrule \endfoot"
    for row in set_rows(table):
        yield " & ".join(map(_cell, row)) + r" \\"
    yield r"\end{longtable}"
    yield from (rf"{text_tex(note)}\par" for note in table.notes)
    yield r"\endgroup\medskip"


def _is_wide(table: Table) -> bool:
    return len(table.columns) > 10


def _columns(table: Table) -> str:
    """Prose shares what the other columns leave of the line."""
    taken = sum(
        1.5 + (0 if each.prose else max(map(_width, (each.title, *each.cells))))
        for each in table.columns
    )
    spare = max(0.12, 1 - taken / LINE_CHARACTERS * (7 / 8 if _is_wide(table) else 1))
    shares = sum(each.prose for each in table.columns)
    return "".join(
        rf"L{{{spare * each.prose / shares:.2f}}}"
        if each.prose
        else "r"
        if each.is_numeric
        else "l"
        for each in table.columns
    )


def _width(cell: Cell) -> float:
    return sum(CAPITAL_WIDTH if letter.isupper() else 1 for letter in str(cell or ""))


def _cell(cell: SetCell) -> str:
    return runs_tex(cell.runs) + (rf"\phantom{{{cell.padding}}}" if cell.padding else "")
