"""The page of gaps: where a measurement would help most, and where papers contradict each other.

The order is ours. A gap counts by its uncertainty, and by how much both compounds are studied.
"""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
import sqlalchemy as sa
from flask import render_template

from databank.mixture.mdata.mixture import Mixture
from databank.pipelines.workbench.arguments import one_of, page_of
from databank.pipelines.workbench.loading import sets_by_id
from databank.pipelines.workbench.search import catalogue
from databank.pipelines.workbench.state import reading, workbench
from databank.quantities.constants import ATMOSPHERE, R
from databank.store.mdata import load_mixtures

ROOM_K, STEP_K = 298.15, 25.0
COMPOSITIONS = np.arange(1, 10) / 10
# Beyond it a liquid is hardly known at all, and a larger figure says no more.
LARGEST = 0.2
# Two liquids, or a liquid and a gas, give no one liquid to measure at mid composition.
_UNCERTAINTIES = """
    SELECT system_id, u_ln_p_mid FROM v_mdata
    WHERE u_ln_p_mid IS NOT NULL AND system_id NOT IN (
        SELECT system_id FROM cloud_curves UNION SELECT system_id FROM eos_correlations)"""
_DISPUTED = """
    SELECT s.system_id, s.set_id, s.mrl, t.verdict, t.explanation
    FROM tests t JOIN sets s ON s.set_id = t.set_id
    WHERE t.test = 'comparison' AND t.verdict IN ('fail', 'undecided')
    ORDER BY t.verdict DESC, s.mrl, s.set_id"""


@dataclass(frozen=True)
class Gap:
    """Where, from room temperature to the normal boiling range, a binary's GE is least known."""

    system: Any
    t_k: float
    x1_range: tuple[float, float]
    uncertainty: float  # of GE/RT, which is about that of P, relative
    vle_k: tuple[float, float] | None  # the range that is measured
    has_he: bool


@dataclass(frozen=True)
class Dispute:
    system: Any
    sets: list[Any]  # one for each paper

    @property
    def is_open(self) -> bool:
        return any(each.verdict == "undecided" for each in self.sets)


def gaps() -> str:
    if one_of("view", ["measure", "disputes"]) == "disputes":
        disputes = page_of(workbench().kept(reading(), _disputes))
        shown = sets_by_id([row.set_id for each in disputes.items for row in each.sets])
        return render_template("gaps.html", view="disputes", page=disputes, sets=shown)
    page = page_of(workbench().kept(reading(), _least_known))
    mixtures = load_mixtures(reading(), [each.system_id for each in page.items])
    found = [_widest(each, mixtures[each.system_id]) for each in page.items]
    return render_template("gaps.html", view="measure", page=page, gaps=found)


def _least_known(connection: sa.Connection) -> list[Any]:
    known = workbench().kept(connection, catalogue)
    partners = Counter(c for each in known.binaries for c in (each.compound_a, each.compound_b))
    uncertainty: dict[int, float] = dict(connection.exec_driver_sql(_UNCERTAINTIES).all())

    def worth(binary: Any) -> float:
        studied = min(partners[binary.compound_a], partners[binary.compound_b])
        return min(uncertainty[binary.system_id], LARGEST) * math.log1p(studied)

    fitted = (each for each in known.binaries if each.system_id in uncertainty)
    return sorted(fitted, key=worth, reverse=True)


def _widest(system: Any, mixture: Mixture) -> Gap:
    boiling = min(each.constant("Tb") or math.inf for each in mixture.compounds)
    steps = round((min(boiling, ROOM_K + 4 * STEP_K) - ROOM_K) / STEP_K)
    ts = ROOM_K + STEP_K * np.arange(min(steps, 0), max(steps, 0) + 1)
    t, x1 = (each.ravel() for each in np.meshgrid(ts, COMPOSITIONS, indexing="ij"))
    ge = mixture.basis(t, np.full(len(t), ATMOSPHERE), x1).ge
    u = (mixture.uncertainty(ge) / (R * t)).reshape(len(ts), -1)
    worst = int(u.max(axis=1).argmax())
    wide = COMPOSITIONS[u[worst] >= 0.9 * u[worst].max()]
    ranges = mixture.correlation.ranges
    vle, he = (ranges.get(name, {}) for name in ("vle", "he"))
    return Gap(
        system,
        float(ts[worst]),
        (float(wide[0]), float(wide[-1])),
        float(u[worst].max()),
        (vle["t_min_k"], vle["t_max_k"]) if vle.get("from") == "vle" else None,
        he.get("from") == "he",
    )


def _disputes(connection: sa.Connection) -> list[Dispute]:
    """First those that no majority settles, since a new measurement would."""
    systems = workbench().kept(connection, catalogue).systems
    papers: dict[int, dict[int, Any]] = defaultdict(dict)
    for row in connection.exec_driver_sql(_DISPUTED).all():
        papers[row.system_id].setdefault(row.mrl, row)
    found = (Dispute(systems[key], list(rows.values())) for key, rows in papers.items())
    return sorted(found, key=lambda each: (not each.is_open, -len(each.sets)))
