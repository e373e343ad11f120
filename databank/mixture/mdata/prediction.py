"""The prior as a correlation, for a binary or a property that has no data."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from databank.handbook.unifac import look_up_unifac
from databank.mixture.mdata.fit.forms import LEADING, Fitted
from databank.mixture.mdata.fit.prior import Priors
from databank.mixture.mdata.fit.space import GIBBS, VOLUMES, space_of
from databank.mixture.mdata.fit.vapor_model import vapor_without_vle
from databank.mixture.mdata.fit.widths import learned
from databank.mixture.mdata.records import EXTENDED, MixtureCorrelation
from databank.numerics.arrays import Floats
from databank.pure.compound import PureCompound

USUAL_T0 = 330.0  # K


def predicted(
    compounds: Sequence[PureCompound],
    correlation: MixtureCorrelation | None = None,
    *,
    t0: float | None = None,
) -> MixtureCorrelation:
    """The correlation, with what it lacks taken from the prior; with none, the prior alone.

    The compounds are in the correlation's order. `t0` is the temperature of interest;
    a correlation keeps its own. A predicted property's range is {"from": "prior"}.
    """
    if correlation is None:
        return _prior(compounds, t0 or USUAL_T0)
    prior, own = _prior(compounds, correlation.t0_k), correlation
    letters = {name[0] for name in own.covariance_names}
    lacking = ("g" if "he" in own.ranges else GIBBS) * ("vle" not in own.ranges)
    lacking += VOLUMES * ("ve" not in own.ranges)
    added = [n for n in prior.covariance_names if n[0] in lacking and n[0] not in letters]
    block = np.ix_(*[[prior.covariance_names.index(name) for name in added]] * 2)
    before = own.covariance if own.prior_covariance is None else own.prior_covariance
    widths = _beside(before, np.array(prior.covariance)[block])
    return replace(
        own,
        constants={**own.constants, **{n: a for n, a in prior.constants.items() if n in added}},
        covariance_names=[*own.covariance_names, *added],
        covariance=_beside(own.covariance, np.array(prior.covariance)[block]),
        prior_covariance=widths if own.prior else None,
        ranges={**prior.ranges, **own.ranges},
        vapor_model=own.vapor_model or prior.vapor_model,
        prior=own.prior if "vle" in own.ranges else prior.prior,
    )


def _prior(compounds: Sequence[PureCompound], t0: float) -> MixtureCorrelation:
    space, entry = space_of(GIBBS + VOLUMES), look_up_unifac(*(c.identity for c in compounds))
    t = np.array([t0])
    priors = Priors.of(space, [compounds], [entry], t, t, t, learned())
    factor = priors.directions[0] * priors.widths(priors.mean)
    covariance, ranges = factor @ factor.T, {name: {"from": "prior"} for name in LEADING}
    fitted = Fitted(space, t0, ranges, priors.mean[0], covariance, covariance, 0 * covariance)
    fields = fitted.fields(fitted.extended())
    return MixtureCorrelation(
        form=EXTENDED,
        recommended=True,
        **fields | {"prior_covariance": fields["covariance"]},
        ranges=ranges,
        t_min_k=t0,
        t_max_k=t0,
        vapor_model=vapor_without_vle(compounds, t0),
        psat_offsets=(0.0, 0.0),
        cross_validation=None,
        used_mrl=(),
        not_used_mrl=(),
        prior=priors.kinds[0],
    )


def _beside(first: Sequence[Sequence[float]], second: Floats) -> list[list[float]]:
    """The covariance of two independent groups of constants."""
    apart = np.zeros((len(first), len(second)))
    whole: list[list[float]] = np.block([[np.array(first), apart], [apart.T, second]]).tolist()
    return whole
