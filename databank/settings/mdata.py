"""Settings of MDATA."""

from dataclasses import dataclass

from databank.settings.entry import setting

LETTERS = tuple("ABCDE")


@dataclass(frozen=True)
class MdataSettings:
    min_rating: str = setting("C", "The worst letter that enters MDATA", choices=LETTERS)
    letter_factors: tuple[float, ...] = setting(
        (1.0, 2.0, 4.0, 8.0, 16.0), "The standard error of each letter, over that of A"
    )
    p_error: float = setting(0.002, "The relative standard error in P of a set rated A")
    x_error: float = setting(0.0005, "The standard error in x1 of a VLE set rated A")
    excess_error: float = setting(0.005, "That of HE or VE, over the set's largest value")
    paper_p_error: float = setting(
        0.01, "The error in P at x1 = 0.5 that all the points of a paper rated A share"
    )
    paper_error: float = setting(0.03, "Likewise of HE or VE, over the largest value")
    full_set: int = setting(20, "A set with more points weighs no more than one with this many")
    full_paper: int = setting(5, "Likewise for one paper's sets of one property")
    max_reduced_t: float = setting(0.95, "HE and VE above this T/Tc of a component stay out")
    folds: int = setting(5, "The folds of the cross-validation")
    min_gain: float = setting(2.0, "The fall in cross-validated χ² that one more constant must win")
    max_constants: int = setting(36, "The most constants of one binary")
    max_p_deviation: float = setting(0.05, "A VLE set further from the rest is not used (RMS δP/P)")
    max_excess_deviation: float = setting(0.25, "Likewise for HE or VE, over the largest value")
    he_from_vle_span: float = setting(20.0, "VLE sets this many K apart support HE on their own")
