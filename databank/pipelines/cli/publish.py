"""`databank demo`, `export` and `plot`."""

from pathlib import Path
from typing import Annotated

import typer

from databank.locations import STARTER_LIBRARY
from databank.pipelines.cli import common
from databank.pipelines.cli.mixture import PRange, TRange
from databank.pipelines.cli.summaries import say_status

DEMO_FOLDERS = {"csv": "tables", "html": "html", "pdf": "pdf"}
DEMO_REPORT = "binary-ethanol+water"

Kind = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="One kind of set: vle, he, ve, mixture_density, lle, gamma_infinite, azeotrope, psat,"
        " liquid_density, virial.",
    ),
]
Scale = Annotated[str, typer.Option(metavar="NAME", help="ITS-90 or IPTS-68.")]
Units = Annotated[
    str, typer.Option(metavar="LIST", help="SI, cgs, english, or a list such as degC,mmHg,cal/mol.")
]


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write in.")] = Path(
        "demo"
    ),
    db: Annotated[
        str | None,
        typer.Option(metavar="PATH_OR_URL", help="The bank; else databank.sqlite in that folder."),
    ] = None,
) -> None:
    """Take the starter library from ingest to exported tables and reports."""
    out.mkdir(parents=True, exist_ok=True)
    location = db or str(out / "databank.sqlite")
    with common.open_bank(location, create=True) as bank:
        with common.progress_bars() as progress:
            bank.ingest(STARTER_LIBRARY, progress=progress)
            report = bank.run(progress=progress)
        say_status(bank.status())
        with bank._edition() as edition, common.progress_bars() as progress:
            written = [
                path
                for form, name in DEMO_FOLDERS.items()
                for path in edition.write(form, out / name, progress=progress)
            ]
    shown = [path for path in written if path.stem in (DEMO_REPORT, "index")]
    common.say(f"\nCSV tables:  {out / DEMO_FOLDERS['csv']}")
    for path in shown:
        what = f"{path.suffix[1:].upper()} {'index' if path.stem == 'index' else 'report'}:"
        common.say(f"{what:12} {path}")
    common.say(f"Next: databank list --db {bank._database.name}")
    common.warn("the starter figures are second-hand: check the articles before you cite them")
    common.exit_if_refused(report.errors)


def export(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write in.")],
    form: Annotated[
        str,
        typer.Option(
            "--format",
            metavar="NAME",
            help="csv, xlsx, latex, pdf, html, thermoml or bibtex; for simulator parameters, aspen,"
            " dwsim or thermo.",
        ),
    ] = "csv",
    system: common.System = None,
    compound: common.Compound = None,
    kind: Kind = None,
    min_rating: common.MinRating = None,
    scale: Scale = "ITS-90",
    units: Units = "SI",
    t_range: TRange = None,
    p_range: PRange = None,
    db: common.Db = None,
) -> None:
    """Write evaluated tables, figures, bibliographies and simulator parameters.

    Example: databank export --format pdf --out paper --system ethanol water --min-rating B
    """
    from databank.pipelines.bank.mixture import limits

    with common.open_bank(db) as bank:
        chosen = {
            "system": system or (),
            "compound": compound,
            "kind": kind,
            "min_rating": min_rating,
        }
        with bank._edition(None, scale=scale, units=units, **chosen) as edition:
            with common.progress_bars() as progress:
                paths = edition.write(form, out, *limits(t_range, p_range), progress)
            for path in paths:
                common.say(str(path))
            for text in edition.warnings(form):
                common.warn(text)


def plot(
    out: Annotated[Path, typer.Option(metavar="FILE", help="The image: .png, .svg or .pdf.")],
    set_id: Annotated[int | None, typer.Argument(help="One set, with its fit and tests.")] = None,
    system: common.System = None,
    compound: common.Compound = None,
    kind: Kind = None,
    scale: Scale = "ITS-90",
    units: Units = "SI",
    db: common.Db = None,
) -> None:
    """Draw a set, all the sets of a binary, or a compound's residuals.

    Example: databank plot --compound ethanol --kind psat --out residuals.png
    """
    with common.open_bank(db) as bank:
        common.warn_if_stale(bank)
        path = bank.plot(
            out, set_id, system=system or (), compound=compound, kind=kind, scale=scale, units=units
        )
        common.say(str(path))


COMMANDS = (demo, export, plot)
