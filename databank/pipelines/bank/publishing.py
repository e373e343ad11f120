"""`Bank.export` and `Bank.plot`."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from databank.errors import UsageError
from databank.pipelines.bank.base import FilePath, OpenBank
from databank.pipelines.bank.mixture import limits
from databank.pipelines.fingerprints import make_plan

if TYPE_CHECKING:
    from databank.publish.export import Edition


class Publishing(OpenBank):
    def export(
        self,
        out: FilePath,
        *,
        format: str = "csv",
        system: Sequence[str] = (),
        compound: str | None = None,
        kind: str | None = None,
        min_rating: str | None = None,
        scale: str = "ITS-90",
        units: str | Sequence[str] = "SI",
        T_range: Any = None,
        P_range: Any = None,
    ) -> list[Path]:
        """Write the evaluation of the chosen sets into a folder, and return the files.

        `format` is csv, xlsx, latex, pdf, html, thermoml or bibtex. `scale` is ITS-90 or IPTS-68.
        `units` is SI, cgs, english, or a list such as "degC,mmHg". The formats aspen, dwsim and
        thermo hold simulator parameters, with the ranges of `simulator_parameters`.
        """
        chosen = {"system": system, "compound": compound, "kind": kind, "min_rating": min_rating}
        with self._edition(None, scale=scale, units=units, **chosen) as edition:
            return edition.write(format, Path(out), *limits(T_range, P_range))

    def plot(
        self,
        out: FilePath,
        set_id: int | None = None,
        *,
        system: Sequence[str] = (),
        compound: str | None = None,
        kind: str | None = None,
        scale: str = "ITS-90",
        units: str | Sequence[str] = "SI",
    ) -> Path:
        """Draw a set, a binary's sets or a compound's residuals, to a .png, .svg or .pdf file."""
        if (set_id is not None) + bool(system) + bool(compound) != 1:
            raise UsageError("name one thing to plot: a set, a system or a compound")
        chosen = {"system": system, "compound": compound, "kind": kind}
        with self._edition(set_id, scale=scale, units=units, **chosen) as edition:
            edition.write_image(Path(out), one_set=set_id is not None)
        return Path(out)

    def _check_report(self, path: FilePath, set_ids: Collection[int]) -> None:
        """As .pdf or .html. `check` stops at the rating, which is not stale."""
        with self._edition() as edition:
            current = replace(edition, stamp=replace(edition.stamp, stale=False))
            current.write_referee_report(Path(path), set_ids)

    @contextmanager
    def _edition(
        self,
        set_id: int | None = None,
        *,
        scale: str = "ITS-90",
        units: str | Sequence[str] = "SI",
        **chosen: Any,
    ) -> Iterator["Edition"]:
        """One consistent view of the bank, with the fingerprint that belongs to it."""
        from databank.publish.export import Edition
        from databank.publish.presentation import Presentation
        from databank.publish.selection import select, select_set
        from databank.publish.stamp import Stamp

        shown = Presentation.chosen(scale, units)
        with self._database.reading() as connection:
            found = (
                select(connection, **chosen) if set_id is None else select_set(connection, set_id)
            )
            plan = make_plan(connection)
            stamp = Stamp(plan.fingerprint, plan.settings, stale=not plan.is_current)
            yield Edition(connection, found, shown, stamp)
