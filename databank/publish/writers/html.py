"""One self-contained page: no script, and nothing fetched."""

import base64
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import jinja2
from markupsafe import Markup, escape

from databank.publish.description import Figure, Report
from databank.publish.drawing import svg
from databank.publish.notation import Run, Text, runs
from databank.publish.writers.typesetting import numbered, set_rows, template


def write_html(report: Report, path: Path) -> list[Path]:
    page = _environment().get_template("report.html")
    path.write_text(page.render(report=report, blocks=list(numbered(report))), encoding="utf-8")
    return [path]


def text_html(text: Text) -> Markup:
    return _runs_html(runs(text))


def _runs_html(parts: Iterable[Run]) -> Markup:
    marked = []
    for run in parts:
        html = escape(run.text)
        for tag in filter(None, ("i" if run.italic else "", run.script)):
            html = Markup("<{0}>{1}</{0}>").format(tag, html)
        marked.append(html)
    return Markup().join(marked)


def _data_url(figure: Figure) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg(figure).encode()).decode()


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(template),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        text=text_html, runs=_runs_html, set_rows=set_rows, data_url=_data_url
    )
    return environment
