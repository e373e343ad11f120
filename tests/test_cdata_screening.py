from dataclasses import replace

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from databank.pure.compound import ScreenedPoints
from databank.pure.correlate.jumps import jumps
from databank.records import Finding, Outcome
from tests.pure_support import data_set, error, evaluated, paper, truth, used

T = np.linspace(295, 365, 15)
KINDS = pytest.mark.parametrize(("kind", "close"), [("psat", 1e-3), ("liquid_density", 1e-4)])


def honest(kind, papers=3, **more):
    return [
        paper(no, kind, np.linspace(288 + no, 366 + no, 8), **more) for no in range(1, papers + 1)
    ]


def fits(found, kind="psat"):
    return {c.region: c for c in found.compound.correlations if c.property == kind and c.region}


@KINDS
@pytest.mark.parametrize("bias", [10, -30, 300])
@pytest.mark.parametrize("papers", [2, 4])
@pytest.mark.parametrize("top", [370, 450])
def test_a_large_biased_paper_that_claims_great_accuracy_does_not_move_the_curve(
    kind, close, bias, papers, top
):
    large = paper(9, kind, np.linspace(285, top, 300), 1 + bias * close, u=1e-5, saturated=True)
    found = evaluated([*honest(kind, papers), large])
    assert error(found, kind, T) < close
    assert not used(found)[9].any()
    assert (fits(found, kind)[2].used_mrl, fits(found, kind)[2].not_used_mrl) == (
        tuple(range(1, papers + 1)),
        (9,),
    )
    assert (9, "disagrees_with_others") in {
        (each.set_id, each.cause) for each in found.of_sets if isinstance(each, Finding)
    }


@KINDS
@pytest.mark.parametrize("rows", [[7], [0], [14], [0, 6, 14], [3, 4]])
@pytest.mark.parametrize("factor", [1.05, 0.1])
def test_wild_points_in_a_lone_paper_are_trimmed_and_named(kind, close, rows, factor):
    factors = np.ones(15)
    factors[rows] = factor
    found = evaluated([paper(1, kind, T, factors)])
    assert np.flatnonzero(~used(found)[1]).tolist() == rows
    assert error(found, kind, T[1:-1]) < close
    assert [each.point_no - 1 for each in found.of_sets if isinstance(each, Finding)] == rows


def test_a_slip_in_a_temperature_does_not_stretch_the_range():
    sets = honest("psat")
    sets[0].points.t_k[2] += 200
    found = evaluated(sets)
    assert fits(found)[1].t_max_k < 370
    assert error(found, "psat", T) < 1e-3


@KINDS
def test_honest_scatter_is_retained(kind, close):
    found = evaluated(honest(kind, 8))
    assert all(each.all() for each in used(found).values())
    assert error(found, kind, T) < close / 2


def test_two_papers_that_disagree_both_stay_and_the_uncertainty_says_so():
    found = evaluated([paper(1, "psat", T, 1.01), paper(2, "psat", T[::2], 0.99)])
    assert all(each.all() for each in used(found).values())
    assert error(found, "psat", T) < 4e-3
    assert (found.compound.estimate("psat", T).uncertainty > 6e-3).all()


def test_weights_follow_stated_uncertainties_down_to_a_floor():
    def level(u1, u2):
        found = evaluated([paper(1, "psat", T, 1.002, u=u1), paper(2, "psat", T, 0.998, u=u2)])
        return np.mean(found.compound.estimate("psat", T).values / truth("psat", T) - 1)

    assert level(1e-3, 1e-2) == pytest.approx(0.002, abs=3e-4)
    assert level(1e-2, 1e-3) == pytest.approx(-0.002, abs=3e-4)
    assert level(1e-8, 1e-5) == pytest.approx(0, abs=5e-4)


def test_residuals_are_given_for_every_point_in_per_cent_and_in_rmsd():
    factors = np.where(np.arange(15) == 4, 1.05, 1.0)
    found = evaluated([paper(1, "psat", T[::-1], factors)])
    (points,) = (each for each in found.of_sets if isinstance(each, ScreenedPoints))
    assert points.point_no.tolist() == list(range(1, 16))
    assert points.deviation_percent[4] == pytest.approx(5, abs=0.2)
    assert np.sqrt(np.mean(points.deviation_rmsd[points.used] ** 2)) == pytest.approx(1)


def test_the_regions_are_the_papers_and_are_looked_up_in_its_order():
    t = np.linspace(280, 561, 90)
    kinds = ("psat", "liquid_density")
    sets = [paper(no, kinds[no % 2], t + no / 100, saturated=True) for no in range(1, 7)]
    found = evaluated(sets)
    tb, tc = (found.compound.constant(name) for name in ("Tb", "Tc"))
    limits = {
        "psat": {2: (280, tb + 20), 4: (tb - 20, tc), 3: (280, 0.85 * tc), 1: (280, tc)},
        "liquid_density": {2: (280, tb + 20), 4: (tc - 50, tc), 3: (280, tc - 30), 1: (280, tc)},
    }
    for kind, expected in limits.items():
        assert list(fits(found, kind)) == [2, 4, 3, 1]
        for region, (low, high) in expected.items():
            fit = fits(found, kind)[region]
            assert low <= fit.t_min_k < low + 4
            assert high - 8 < fit.t_max_k <= high
        steps = list(jumps(found.compound, kind))
        assert any(each.sides[0].region == 2 for each in steps)
        assert all(abs(each.jump) < 2 * each.uncertainty for each in steps)
    assert not found.remarks  # so no uncertainty had to be raised to cover a jump
    for kind, t_k, region in (("psat", 350, 2), ("psat", 400, 4), ("liquid_density", 400, 3)):
        assert found.compound.serving(kind, np.array([t_k]))[0][0].region == region
    assert fits(found, "liquid_density")[4].equation == "francis-critical"
    assert error(found, "psat", t[1:]) < 1e-3
    assert error(found, "liquid_density", t[1:-4]) < 3e-3


def test_a_short_noisy_range_gets_an_equation_that_predicts_beyond_it():
    t = np.linspace(320, 335, 9)
    noise = 1 + 2e-3 * np.random.default_rng(0).standard_normal(9)
    assert error(evaluated([paper(1, "psat", t, noise)]), "psat", np.array([300, 355.0])) < 0.01


def test_sublimation_pressures_are_left_out():
    cold = np.array([255.0, 262.0, 270.0, 276.0])
    liquid = evaluated(honest("psat")).compound.estimate("psat", cold).values
    solid = liquid * np.exp(-9870 / 8.314 * (1 / cold - 1 / 278.7))
    found = evaluated([paper(1, "psat", T), data_set(2, "psat", cold, p=solid)])
    assert not used(found)[2].any()
    assert error(found, "psat", T) < 1e-3
    assert (
        "melting point" in [each for each in found.of_sets if isinstance(each, Outcome)][1].reason
    )


def test_compressed_liquid_densities_are_left_out():
    def compressed(no):
        return data_set(
            no, "liquid_density", T, p=2e6, value=PropsSI("D", "T", T, "P", 2e6, "benzene")
        )

    found = evaluated([paper(1, "liquid_density", T, p=101325), *map(compressed, (2, 3, 4))])
    assert [each.any() for each in used(found).values()] == [True, False, False, False]
    assert error(found, "liquid_density", T) < 1e-4


def test_the_evaluator_keeps_a_point_in_or_takes_a_sets_weight_away():
    biased = paper(9, "psat", T, 1.03)
    kept = replace(biased, points=replace(biased.points, kept=np.ones(15, dtype=bool)))
    found = evaluated([*honest("psat"), kept])
    assert used(found)[9].all()
    assert error(found, "psat", T) > 3e-3

    def off(weight):
        weighted = replace(biased, overrides={"weight": weight})
        return error(evaluated([paper(1, "psat", T), weighted]), "psat", T)

    assert off("0") < 1e-3 < off("0.2") < 0.01 < off("1") < 0.02 < off("10")


@pytest.mark.parametrize(
    "equation",
    [
        "riedel",
        "frost-kalkwarf",
        "riedel-plank-miller-2",
        "riedel-plank-miller-3",
        "vapres-2",
        "wagner",
    ],
)
def test_each_equation_can_be_chosen_for_a_region_and_fits_it(equation):
    found = evaluated(honest("psat", 6), psat_equation_2=equation)
    assert fits(found)[2].equation == equation
    assert error(found, "psat", T) < 8e-4


def test_an_equation_that_cannot_be_fitted_is_reported():
    found = evaluated(honest("liquid_density"), liquid_density_equation_2="francis-critical")
    assert "francis-critical equation cannot be fitted" in found.remarks[0].text


def test_the_order_of_points_and_the_numbers_of_papers_change_nothing():
    sets = [*honest("psat"), paper(9, "psat", T, 1.02)]
    turned = [replace(s, mrl=50 - s.mrl, points=s.points.take(slice(None, None, -1))) for s in sets]
    assert fits(evaluated(turned))[2].constants == fits(evaluated(sets))[2].constants
