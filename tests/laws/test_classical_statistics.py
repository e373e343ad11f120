"""Each classical test's statistic, from its published formula and for one set at a time.

The sets are the starter library's. Some are given a made-up ε, so that its sign counts.
"""

from dataclasses import dataclass

import numpy as np
import pytest
from numpy.polynomial import Legendre, Polynomial
from scipy.optimize import brentq, least_squares
from thermo.nrtl import NRTL_gammas_binaries

from databank.mixture.vle.assess.gibbs_duhem import gibbs_duhem_tests
from databank.mixture.vle.prepare.batch import VleBatch, prepare
from databank.mixture.vle.reduce.series_fit import stored_series
from databank.quantities.constants import R

FINE = np.linspace(0, 1, 4001)


@dataclass
class Tested:
    __test__ = False
    case: object
    points: object  # those whose γ are resolved
    ln_gamma: np.ndarray
    direct: np.ndarray
    tests: dict

    def __post_init__(self):
        self.x, self.y = (np.array([v, 1 - v]) for v in (self.points.x1, self.points.y1))
        self.r, self.g = self.ln_gamma[0] - self.ln_gamma[1], (self.x * self.ln_gamma).sum(axis=0)

    def areas(self, values):
        smooth = Polynomial.fit(self.x[0], values, 4)(FINE)
        return np.array([np.trapezoid(np.maximum(sign * smooth, 0), FINE) for sign in (1, -1)])

    def series(self, terms):
        """Q = g/x1x2, fitted by Σ(δg)²."""
        basis = np.polynomial.legendre.legvander(2 * self.x[0] - 1, terms - 1)
        return Legendre(np.linalg.lstsq(basis * self.x.prod(0)[:, None], self.g)[0], domain=[0, 1])

    def psat(self, i, t, point):
        """CDATA's curve, at the level of the set's own vapor pressure at one of its points."""
        curve = self.case.data.components[i].estimate("psat", np.array([t, self.points.t[point]]))
        return self.points.psat[i, point] * curve.values[0] / curve.values[1]

    def boiling_point(self, i, point):
        tc = self.case.data.components[i].constant("Tc")
        return brentq(lambda t: self.psat(i, t, point) - self.points.p[point], tc / 3, tc - 0.2)


@pytest.fixture(scope="module")
def tested(reference):
    sets = [s for s in reference.sets("vle") if not s.is_phi_phi and s.outcome.rating != "E"]
    sets = [s for s in sets if s.tests["area"].verdict != "not_applicable"]
    chosen = [
        *[s for s in sets if s.conditions.t_k][:3],
        *[s for s in sets if s.conditions.p_pa][:3],
    ]
    batch, settings = (
        VleBatch.of([prepare(s, reference.settings) for s in chosen]),
        reference.settings,
    )
    barker, x1 = stored_series(batch, settings.reduction), batch.points.x1
    isobaric = batch.layout.spread(batch.isobaric)
    batch = batch.with_points(
        epsilon=isobaric * 0.04 * np.cos(2 * x1), he=isobaric * -2000 * x1 * (1 - x1)
    )
    tests, direct = gibbs_duhem_tests(batch, barker, np.ones(len(chosen), dtype=bool), settings)
    found = []
    for case, rows, own in zip(batch.cases, batch.layout.slices(), tests, strict=True):
        resolved = rows.start + np.flatnonzero(np.isfinite(direct[rows]))
        points, reduced = batch.points.take(resolved), case.data.reduced
        ln_gamma = np.log([reduced.gamma1, reduced.gamma2])[:, points.row]
        found.append(Tested(case, points, ln_gamma, direct[resolved], own))
    return found


@pytest.fixture(params=range(6))
def one(request, tested):
    return tested[request.param]


def test_the_area_test(one):
    a, b = one.areas(one.r + one.points.epsilon)
    assert one.tests["area"].statistic == pytest.approx(100 * abs(a - b) / (a + b), abs=0.01)


def test_the_corrected_area_ratio(one):
    points = one.points
    if one.case.isobaric:
        areas, c = one.areas(one.r), np.subtract(*one.areas(points.epsilon))
    else:
        ln_poynting = points.volume * (points.p - points.psat)
        areas = one.areas(one.r + ln_poynting[0] - ln_poynting[1])
        x1, p = [0, *one.x[0], 1], [points.psat[1, 0], *points.p, points.psat[0, 0]]
        c = np.trapezoid(np.interp(x1, [0, 1], points.volume[::-1, 0]), p)
    areas[int(c < 0)] += abs(c)
    assert one.tests["area_ratio"].details["correction"] == pytest.approx(c, rel=1e-3)
    assert one.tests["area_ratio"].statistic == pytest.approx(areas.min() / areas.max(), abs=2e-5)


def test_the_direct_and_infinite_dilution_tests_share_one_series_of_g(one):
    x1, x2 = one.x
    r = one.r + one.points.epsilon
    fits = [one.series(terms) for terms in range(2, 9)]
    misses = [(x2 - x1) * q(x1) + x1 * x2 * q.deriv()(x1) - r for q in fits]
    k = np.argmin([np.abs(each - one.direct).max() for each in misses])
    assert one.direct == pytest.approx(misses[k], abs=1e-6)
    assert one.tests["van_ness_direct"].statistic == pytest.approx(np.sqrt(np.mean(misses[k] ** 2)))

    q, r = fits[k], Polynomial.fit(x1, r, 4)
    expected = {"I1": 100 * abs((q(0) - r(0)) / r(0)), "I2": 100 * abs((q(1) + r(1)) / r(1))}
    found = one.tests["infinite_dilution"]
    assert found.details == pytest.approx(expected, abs=1e-3)
    assert (found.verdict == "pass") == (max(expected.values()) < 30)


def test_mcdermott_and_ellis(one, reference):
    points, limits, ratios = one.points, reference.settings.consistency, []
    for a in range(len(one.r) - 1):
        pair, b = [a, a + 1], a + 1
        w, step = one.x[:, a] + one.x[:, b], one.ln_gamma[:, b] - one.ln_gamma[:, a]
        d = w @ step - points.epsilon[pair].sum() * (points.x1[b] - points.x1[a])
        most = w @ (limits.sigma_x / one.x[:, pair] + limits.sigma_y / one.y[:, pair]).sum(axis=1)
        most += 2 * np.abs(step).sum() * limits.sigma_x
        most += w.sum() * np.mean(limits.sigma_ln_p + limits.sigma_p / points.p[pair])
        most += w @ points.psat_slope[:, pair].sum(axis=1) * limits.sigma_t
        ratios.append(abs(d) / most)
    numbers, found = one.case.data.points.point_no[points.row], one.tests["mcdermott_ellis"]
    failing = [sorted(numbers[a : a + 2]) for a, ratio in enumerate(ratios) if ratio >= 1]
    assert (found.statistic, found.details["pairs"]) == (
        pytest.approx(max(ratios)),
        sorted(failing),
    )


def test_herington_and_wisniak(tested):
    for one in tested[3:]:
        t, (a, b) = one.points.t, one.areas(one.r)
        boiling = [np.mean([one.boiling_point(i, k) for k in range(len(t))]) for i in (0, 1)]
        low, high = min(*t, *boiling), max(*t, *boiling)
        d, j = 100 * abs(a - b) / (a + b), 150 * (high - low) / low
        he, ge = (max(each, key=abs) for each in (one.points.he, R * t * one.g))
        corrected = 34 * abs(he / ge) * abs(boiling[0] - boiling[1]) / low
        for name, statistic, limit in (
            ("herington", d - j, 10),
            ("herington_as_printed", abs(d - j), 10),
            ("wisniak_herington", d - corrected, 10),
            ("wisniak_as_printed", d - corrected, 0),
        ):
            found = one.tests[name]
            assert (found.statistic, found.limit_value) == pytest.approx(
                (statistic, limit), abs=0.02
            )
            assert (found.verdict == "pass") == (statistic < limit)


def test_wisniaks_l_w(one):
    points, left, right = one.points, [], []
    for k, t in enumerate(points.t):
        x, boiling = one.x[:, k], np.array([one.boiling_point(i, k) for i in (0, 1)])
        slopes = [np.log(one.psat(i, boiling[i] + 0.1, k) / points.p[k]) / 0.1 for i in (0, 1)]
        entropies = R * boiling * slopes
        left.append(x @ (entropies * boiling) / (x @ entropies) - t)
        right.append(R * t / (x @ entropies) * (x @ np.log(points.p[k] / points.psat[:, k])))
    a, b = np.trapezoid(left, points.x1), np.trapezoid(right, points.x1)
    assert one.tests["wisniak_lw"].statistic == pytest.approx(
        100 * abs((a - b) / (a + b)), abs=0.03
    )


def test_the_gamma_offsets_of_an_isotherm(tested):
    for one in tested[:3]:

        def misses(a, one=one):
            gamma = np.array([NRTL_gammas_binaries(list(x), *a[:2], 0.3, 0.3) for x in one.x.T]).T
            return (one.x * (gamma + a[2:, None] - np.exp(one.ln_gamma))).ravel()

        offsets = least_squares(misses, [0.5, 0.5, 0, 0]).x[2:]
        found = one.tests["gamma_offset"]
        assert list(found.details.values()) == pytest.approx(offsets, abs=5e-5)
        assert found.statistic == pytest.approx(np.abs(offsets).max(), abs=5e-5)


def test_the_point_test(one):
    points, reduced, found = one.case.data.points, one.case.data.reduced, one.tests["point"]
    delta_y = (reduced.y1_calc - points.y1)[one.case.points.row]
    delta_p = (reduced.p_calc_pa / points.p_pa - 1)[one.case.points.row]
    assert (found.statistic, found.details["bias"]) == pytest.approx(
        (np.abs(delta_y).mean(), delta_y.mean()), abs=1e-7
    )
    assert found.details["mean_abs_relative_p"] == pytest.approx(np.abs(delta_p).mean(), abs=1e-7)


def test_q_follows_from_the_other_tests(reference):
    for data in reference.sets("vle"):
        if data.is_phi_phi:
            continue
        tests = {name: t for name, t in data.tests.items() if t.verdict != "not_applicable"}
        factors, expected = dict(tests["q_vle"].details), {}
        if area := tests.get("area"):
            limit, d = (10, tests["herington"]) if "herington" in tests else (5, area)
            small = abs(area.details["above"] - area.details["below"]) < 0.03
            expected["area"] = 1 if small else limit / np.clip(d.statistic, limit, 10 * limit)
        if "kojima_point" in tests:
            expected["Kojima point"] = 5 / np.clip(tests["kojima_point"].statistic, 5, 50)
        if ends := tests.get("infinite_dilution"):
            expected["infinite dilution"] = 60 / np.clip([*ends.details.values()], 30, 300).sum()
        if len(departures := [*data.tests["end_point"].details.values()]) == 2:
            expected["pure"] = 2 / np.clip(100 * np.abs(departures), 1, 10).sum()
        assert {name: factors[name] for name in expected} == pytest.approx(expected)
        pure, skipped = factors.pop("pure"), 4 - len(factors)
        q = pure * (sum(factors.values()) + 0.5 * skipped) / 4
        limit = 0.5 * (len(factors) + 0.5 * skipped) / 4
        assert (tests["q_vle"].statistic, tests["q_vle"].limit_value) == pytest.approx((q, limit))


def test_each_fits_deviations_are_those_of_its_points(reference):
    for data in reference.sets("vle"):
        points, reduced, fit = data.points, data.reduced, data.fits[0]
        rows = reduced.used & (points.x1 > 0) & (points.x1 < 1)
        rms = np.sqrt(np.mean((reduced.p_calc_pa - points.p_pa)[rows] ** 2))
        assert fit.rms_p_pa == pytest.approx(rms)
        if fit.rms_t_k:
            rms = np.sqrt(np.mean((reduced.t_calc_k - points.t_k)[rows] ** 2))
            assert fit.rms_t_k == pytest.approx(rms)
            assert ((reduced.t_calc_k - points.t_k) * (reduced.p_calc_pa - points.p_pa))[
                rows
            ].max() < 0
        if fit.mean_abs_y and not data.is_phi_phi:
            assert fit.mean_abs_y == pytest.approx(np.abs(reduced.y1_calc - points.y1)[rows].mean())
            ge = (
                R
                * points.t_k
                * np.log(reduced.gamma1**points.x1 * reduced.gamma2 ** (1 - points.x1))
            )
            assert reduced.ge_j_mol[rows] == pytest.approx(ge[rows], nan_ok=True)


def test_a_verdict_is_on_the_side_of_its_limit_that_its_statistic_is(reference):
    higher_is_better = {"area_ratio", "q_vle"}
    by_vote = {"comparison", "gibbs_helmholtz", "against_vle"}
    judged = [
        test
        for binary in reference.binaries
        for data in binary.sets
        for test in data.tests.values()
        if test.verdict in ("pass", "fail") and test.test not in by_vote
    ]
    assert {test.verdict for test in judged} == {"pass", "fail"}
    for test in judged:
        within = (test.statistic <= test.limit_value) != (test.test in higher_is_better)
        escapes = "is so small" in test.explanation  # a nearly ideal liquid's area
        assert (test.verdict == "pass") == (within or escapes), (test.set_id, test.test)


def test_a_failure_is_undecided_just_where_its_excuse_is_large_enough(reference):
    limits, verdicts = reference.settings.consistency, set()
    for data in reference.sets("vle"):
        direct, area = (data.tests.get(name) for name in ("van_ness_direct", "area"))
        if not direct or direct.statistic is None:
            continue
        points = prepare(data, reference.settings).points
        smallest = np.min([points.x1, 1 - points.x1, points.y1, 1 - points.y1], axis=0)
        points = points.take(smallest >= limits.resolution - 1e-12)
        if direct.verdict != "pass":
            noise = np.sqrt(np.mean((limits.sigma_y / points.y1 / (1 - points.y1)) ** 2))
            assert (direct.verdict == "undecided") == (direct.statistic <= 2 * noise)
            verdicts.add(direct.verdict)
        if area.verdict in ("fail", "undecided") and "for want of HE" in area.explanation:
            he = 2 * limits.sigma_he * np.mean(4 * FINE * (1 - FINE))
            excuse = limits.area_escape + he / R * np.ptp(1 / points.t)
            net = abs(area.details["above"] - area.details["below"])
            assert (area.verdict == "undecided") == (net < excuse)
    assert verdicts == {"fail", "undecided"}
