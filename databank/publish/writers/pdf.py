"""PDF by Typst, in the fonts that it bundles.

The report reaches the template as JSON, so Typst never parses a user's text.
"""

import json
import re
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from databank.publish.description import Block, Figure, Heading, Report, Table
from databank.publish.drawing import svg
from databank.publish.notation import Run, runs
from databank.publish.writers.typesetting import numbered, set_rows, template

_LONG_WORD = re.compile(r"[^\s/-]{22}(?=[^\s/-]{5})")


def write_pdf(report: Report, path: Path) -> list[Path]:
    import typst

    described = {
        "title": report.title,
        "heading": _runs(runs(report.title)),
        "subtitle": _runs(runs(report.subtitle)),
        "warning": report.stamp.warning,
        "footer": report.stamp.short,
        "stamp": str(report.stamp),
        "blocks": [
            {"kind": kind, "number": number, **_block(block)}
            for kind, number, block in numbered(report)
        ],
    }
    compiler = typst.Compiler(
        template("report.typ").encode(),
        font_paths=_fallback_fonts(),
        ignore_system_fonts=True,
        sys_inputs={"report": json.dumps(described)},
    )
    content = compiler.compile(format="pdf", pdf_tags=False)
    assert isinstance(content, bytes)
    path.write_bytes(content)
    return [path]


def _block(block: Block) -> dict[str, Any]:
    if isinstance(block, Figure):
        return {"name": block.name, "text": _runs(runs(block.caption)), "svg": svg(block)}
    if not isinstance(block, Table):
        return {
            "text": _runs(runs(block.text)),
            "level": isinstance(block, Heading) and block.level,
        }
    return {
        "name": block.name,
        "text": _runs(runs(block.caption)),
        "columns": [
            {"title": _runs(runs(each.title)), "prose": each.prose, "numeric": each.is_numeric}
            for each in block.columns
        ],
        "rows": [[(_runs(cell.runs), cell.padding) for cell in row] for row in set_rows(block)],
        "notes": [_runs(runs(note)) for note in block.notes],
    }


def _runs(parts: Iterable[Run]) -> list[tuple[str, bool, str]]:
    # A systematic name may be longer than its column: it needs places where it can break.
    return [
        (_LONG_WORD.sub("\\g<0>\N{ZERO WIDTH SPACE}", run.text), run.italic, run.script)
        for run in parts
    ]


def _fallback_fonts() -> list[Any]:
    """Matplotlib's DejaVu has symbols that Typst's own fonts lack."""
    found = find_spec("matplotlib")
    return [Path(found.origin).parent / "mpl-data/fonts/ttf"] if found and found.origin else []
