"""Settings for VLE with a supercritical component."""

from dataclasses import dataclass

from databank.settings.entry import setting


@dataclass(frozen=True)
class SupercriticalSettings:
    min_points: int = setting(3, "The fewest different mixture points that a set needs")
    sigma_p: float = setting(0.005, "The usual relative error of a pressure, the model's included")
    sigma_x: float = setting(0.001, "The usual error of a liquid's mole fraction")
    sigma_trace_x: float = setting(0.01, "And its most, as a share of the scarcer component's")
    sigma_y: float = setting(0.005, "The usual error of a vapor's mole fraction")
    sigma_trace_y: float = setting(0.3, "And its most, as a share of the scarcer component's")
    sigma_trace_dew: float = setting(0.05, "The same for a dew point")
    max_raoult_error: float = setting(
        0.02, "A partial pressure is made a total only if that errs by less than this share"
    )
    gross_gain: float = setting(
        6.0, "A swap or a unit is named if it lowers −2 ln(probability) by this much"
    )
    gross_share: float = setting(0.7, "And leaves less than this share of it")
    outlier_chance: float = setting(0.1, "The chance that a sound set's worst point is named")
    outlier_least: float = setting(6.0, "An outlier in P or x is this many usual errors away")
    outlier_least_y: float = setting(3.0, "And one in y")
    adequate_ratio: float = setting(
        1.5, "A mixing rule is adequate if its mean miss is within this many times the scatter"
    )
    adequate_margin: float = setting(0.005, "Plus this share of P")
    scatter_limit: float = setting(3.0, "The most scatter, in usual errors")
    pressure_limit: float = setting(0.03, "The largest mean |δP/P|")
    vapor_limit: float = setting(0.01, "The largest mean |δy|", "as in the point test")
    poor_vapor: float = setting(0.04, "A failed mean |δy| beyond this gives D, not C")
    trace_limit: float = setting(0.5, "The largest mean |δ ln y| of the solvent")
    henry_limit: float = setting(0.1, "The largest offset in P, as a share of the lowest P")
    end_point_limit: float = setting(0.02, "How far the pure solvent's P may lie from CDATA's")
    gauge_error: float = setting(0.003, "Widened by this share of the set's highest pressure")
    comparison_reach: float = setting(10.0, "Sets are compared within this many kelvins")
    comparison_limit: float = setting(3.0, "And disagree beyond this many expected errors")
    error_least: float = setting(1.5, "The expected error of a flawless set, in usual errors")
    error_of_solubility: float = setting(
        6.9, "What a sparingly soluble gas adds, in quadrature, since papers differ most on those"
    )
    error_per_scatter: float = setting(1.5, "What each unit of the set's scatter adds")
    error_per_misfit: float = setting(0.6, "What each unit of the best rule's mean miss adds")
    sure_points: int = setting(5, "A set with fewer mixture points gets C at best")
    band_p: float = setting(0.007, "The least relative uncertainty of a recommended pressure")
    band_solubility: float = setting(
        0.18, "The relative uncertainty of a sparing solubility that rests on one paper"
    )
