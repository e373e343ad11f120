"""Settings of the edit checks and of CDATA."""

from dataclasses import dataclass

from databank.settings.entry import setting


@dataclass(frozen=True)
class EditSettings:
    max_temperature: float = setting(3000.0, "A temperature above this, in K, is a slip")
    max_pressure: float = setting(1e10, "A pressure above this, in Pa, is a slip")
    density_limits: tuple[float, ...] = setting(
        (20.0, 25000.0), "A liquid density outside these, in kg/m3, is a slip"
    )
    max_heat_of_mixing: float = setting(1e5, "A larger |HE|, in J/mol, is a slip")
    max_excess_volume: float = setting(2e-3, "A larger |VE|, in m3/mol, is a slip")
    republished_points: int = setting(
        3, "The fewest identical points that show that a set was published before"
    )
    republished_share: float = setting(
        0.5, "The share of the points at the same conditions that must be identical"
    )
    republished_chance: float = setting(
        1e-3, "Identical points are republished if their chance of being so is below this"
    )


@dataclass(frozen=True)
class CdataSettings:
    max_extrapolation: float = setting(
        30.0, "How far outside its range, in K, a curve must stay sound, and may be judged"
    )
    max_supercooling: float = setting(10.0, "How far below Tm, in K, a liquid's points are fitted")
    max_compression: float = setting(
        2e5, "A density at more than this above the vapor pressure, in Pa, is not saturated"
    )
    compressible_tr: float = setting(
        0.8, "Above this T/Tc the allowance for compression falls, to nothing at Tc"
    )
    psat_floor: float = setting(5e-4, "The least relative uncertainty of a vapor pressure")
    psat_unstated: float = setting(3e-3, "The same, where the source states none")
    end_uncertainty: float = setting(5e-3, "The same, of the pure end of a mixture set")
    entered_uncertainty: float = setting(5e-3, "That of an equation that the evaluator enters")
    gross_departure: float = setting(
        0.3, "An end this far from the handbook, in ln P, counts only if enough papers agree"
    )
    density_floor: float = setting(1e-4, "The least relative uncertainty of a liquid density")
    density_unstated: float = setting(5e-4, "The same, where the source states none")
    neighbourhood: float = setting(10.0, "Points within this, in K, are neighbours")
    shared_error: float = setting(
        0.5, "The share of its variance that a point has in common with its paper's neighbours"
    )
    trim_limit: float = setting(4.0, "A point is trimmed beyond this many robust deviations")
    least_scatter: float = setting(
        0.25, "The robust deviation is at least this share of a point's uncertainty"
    )
    settled: float = setting(
        0.1, "Trimming stops when it moves the curve by less than this share of its standard error"
    )
    outvoted_points: int = setting(3, "The fewest outvoted points that drop a whole set")
    outvoted_share: float = setting(
        2 / 3, "The share of a set's judged points that must be outvoted to drop it"
    )
    better_prediction: float = setting(
        1.0,
        "By how many standard errors an equation must predict better to displace an earlier one",
    )
    enough_papers: int = setting(3, "With fewer papers near a temperature, the data are thin")
    handbook_leeway: float = setting(
        2.0, "The bank's fit is preferred until it is this many times as uncertain as a handbook"
    )
    contradiction: float = setting(
        3.0, "Two curves contradict each other beyond this many combined uncertainties"
    )
    outvoting: float = setting(
        2.0, "Enough papers outvote a handbook that lies this many of their uncertainties away"
    )
    surer_row: float = setting(
        1.5, "A handbook row goes before a better-ranked one that is this many times as uncertain"
    )
    good_handbook: float = setting(
        0.01, "A handbook correlation this certain overrules thin data that contradict it"
    )
    critical_slip: float = setting(
        0.15, "Tables this far apart in Tc, relatively, or thrice as far in Pc or Vc, show a slip"
    )
    extrapolation_error: float = setting(
        0.15, "How far ln P may stray for each unit of ln P by which a row is extrapolated to Tb"
    )
    boiling_ratio: tuple[float, ...] = setting(
        (0.55, 0.92), "Outside these limits of Tb/Tc, the weaker of the two is dropped"
    )
    boiling_tolerance: float = setting(
        3.0, "How far, in K, a handbook's Tb may lie from a vapor pressure curve's"
    )
