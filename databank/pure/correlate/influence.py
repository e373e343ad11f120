"""What a fit would be without one of its papers, so that no paper is judged by its own points."""

import numpy as np

from databank.numerics.arrays import Floats
from databank.pure.compound import Influence
from databank.pure.correlate.fitting import Fit, Folds, left_out
from databank.pure.screen.sample import Sample

SLIGHT = 2e-4  # in ln P: an influence smaller than this is not stored
UNFIXED = 0.2  # a standard error at which the other papers say nothing of the curve


def influences(fit: Fit, weights: Floats, sample: Sample) -> dict[str, Influence]:
    """By MRL number, at each paper's lowest, middle and highest point."""
    if sample.n_papers == 1:
        return {}
    papers = Folds.of(sample.paper)
    shift, variance = left_out(fit, weights, papers)
    added = np.sqrt(np.maximum(variance - fit.variance, 0))
    last = np.append(papers.starts[1:], len(weights)) - 1
    three = np.array([papers.starts, (papers.starts + last) // 2, last]).T
    found: dict[str, Influence] = {}
    for rows in three[np.maximum(np.abs(shift), added)[three].max(axis=1) > SLIGHT]:
        columns = np.array([sample.t[rows], shift[rows], added[rows]]).round(5)
        found[str(sample.mrl[rows[0]])] = columns.tolist() if added[rows].min() < UNFIXED else []
    return found
