"""No result may turn on which compound a paper, or the bank, calls component 1."""

from dataclasses import replace

import numpy as np
import pytest

from databank.mixture.lle.cloud_curve import CloudCurve
from databank.mixture.mdata.mixture import Mixture
from databank.mixture.mdata.records import MixtureCorrelation, SetDeviation
from databank.mixture.supercritical.records import EosCorrelation
from databank.pipelines.line import STAGES
from databank.store.loading import advanced

X = np.array([0.05, 0.3, 0.6, 0.9])


def mirrored(data):
    """The same measurements, written for the other component."""
    points, held = data.points, data.conditions
    return replace(
        data,
        components=data.components[::-1],
        own_pure_sets=data.own_pure_sets[::-1],
        points=replace(points, x1=1 - points.x1, y1=1 - points.y1, x1_second=1 - points.x1_second),
        conditions=replace(held, psat1_pa=held.psat2_pa, psat2_pa=held.psat1_pa),
    )


def filed_the_other_way(binary):
    """A binary's order is that of its compounds' keys."""
    first, second = binary.compounds
    last = replace(first, identity=replace(first.identity, key=f"~{first.identity.key}"))
    sets = (
        replace(data, components=tuple(last if c is first else c for c in data.components))
        for data in binary.sets
    )
    return replace(binary, compounds=(second, last), sets=tuple(sets), unifac=None)


@pytest.fixture(scope="module", params=["every other set", "the other sets, and the binaries"])
def again(request, reference):
    """The binaries and MDATA's records, with some orders reversed and in another batch."""
    refiled = "binaries" in request.param
    binaries = [
        replace(b, sets=tuple(mirrored(s) if k % 2 == refiled else s for k, s in enumerate(b.sets)))
        for b in reference.converted[::-1]
    ]
    if refiled:
        binaries = list(map(filed_the_other_way, binaries))
    for name in ("match", "reduce", "assess", "rate"):
        binaries = advanced(binaries, STAGES[name].rows(binaries, reference.settings))
    return binaries[::-1], list(STAGES["mdata"].compute(binaries, reference.settings))


def pairs_of_sets(reference, again):
    for old, new in zip(reference.binaries, again[0], strict=True):
        yield from zip(old.sets, new.sets, strict=True)


def records(reference, again, kind):
    """Each, with the binary's first correlations in the same order of components."""
    compounds = {each.system_id: each.compounds for each in again[0]}
    found = [
        (reference.answering(*(c.name for c in compounds[each.system_id])), each.record)
        for each in again[1]
        if isinstance(each.record, kind)
    ]
    assert found
    return found


def test_the_reduced_points_are_mirrored(reference, again):
    for old, new in pairs_of_sets(reference, again):
        a, b = old.reduced, new.reduced
        if old.components[0].name != new.components[0].name:
            b = replace(b, gamma1=b.gamma2, gamma2=b.gamma1, x1_calc=1 - b.x1_calc)
            b = replace(b, psat1_pa=b.psat2_pa, psat2_pa=b.psat1_pa, y1_calc=1 - b.y1_calc)
        for name, values in a._arrays().items():
            same = pytest.approx(values, rel=1e-4, abs=1e-15, nan_ok=True)
            assert getattr(b, name) == same, (old.set_id, name)


def test_every_fit_is_as_close(reference, again):
    for old, new in pairs_of_sets(reference, again):
        for a, b in zip(old.fits, new.fits, strict=True):
            for name in ("rms_p_pa", "rms_t_k", "mean_abs_y", "rms_excess"):
                same = pytest.approx(getattr(a, name) or 0, rel=1e-3, abs=1e-15)
                assert (getattr(b, name) or 0) == same, (old.set_id, a.model, name)


def test_every_statistic_and_verdict_is_the_same(reference, again):
    for old, new in pairs_of_sets(reference, again):
        for name, a in old.tests.items():
            b = new.tests[name]
            assert b.verdict == a.verdict, (old.set_id, name)
            same = pytest.approx([a.statistic or 0, a.limit_value or 0], rel=1e-3)
            assert [b.statistic or 0, b.limit_value or 0] == same, (old.set_id, name)


def test_findings_letters_and_expected_errors_are_the_same(reference, again):
    for old, new in pairs_of_sets(reference, again):
        a, b = (sorted((f.cause, f.point_no or 0) for f in each.findings) for each in (old, new))
        assert (b, new.outcome.rating) == (a, old.outcome.rating), old.set_id
        assert new.outcome.expected_error == pytest.approx(old.outcome.expected_error, rel=1e-3)


def test_the_correlation_and_its_uncertainty_are_mirrored(reference, again):
    for first, record in records(reference, again, MixtureCorrelation):
        if not record.recommended:
            continue
        old, new = first.mixture, Mixture(first.compounds, record)
        state = np.full(len(X), record.t0_k + 10), np.full(len(X), 1e5), X
        for measured in record.ranges.keys() & {"vle", "he", "ve"}:
            name = "ge" if measured == "vle" else measured
            a, b = (getattr(each.basis(*state), name) for each in (old, new))
            u = old.uncertainty(a)
            assert (new.value(b) - old.value(a)) / u == pytest.approx(0, abs=0.01)
            assert new.uncertainty(b) == pytest.approx(u, rel=0.002, abs=0)
            for limit, value in old.correlation.ranges[measured].items():
                if isinstance(value, float):
                    assert record.ranges[measured][limit] == pytest.approx(value, rel=1e-4), limit
        assert record.psat_offsets == pytest.approx(old.correlation.psat_offsets, abs=1e-6)


def test_each_set_is_given_back_as_well(reference, again):
    stored = reference.bank.sql("SELECT * FROM v_mdata_sets").set_index("set_id")
    for _, record in records(reference, again, SetDeviation):
        row = stored.loc[record.set_id]
        assert record.used == row.used
        if record.deviation is not None:
            assert record.deviation == pytest.approx(row.deviation, rel=0.01), record.set_id


def test_the_cloud_curve_is_mirrored(reference, again):
    for first, record in records(reference, again, CloudCurve):
        t = np.linspace(record.t_min_k, record.t_max_k - 1, 5)
        same = pytest.approx(np.array(first.cloud_curve.liquids(t)), rel=2e-3, nan_ok=True)
        assert np.array(record.liquids(t)) == same


def test_the_equation_of_state_is_the_same(reference, again):
    for first, record in records(reference, again, EosCorrelation):
        old = first.eos.correlation
        assert record.gas == old.gas
        assert record.constants == pytest.approx(old.constants, rel=1e-4, abs=1e-7)
        assert record.k12["tc_k"] == list(old.k12["tc_k"])
