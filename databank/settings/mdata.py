"""Settings of MDATA."""

from dataclasses import dataclass
from typing import ClassVar

from databank.settings.entry import setting

LETTERS = tuple("ABCDE")


@dataclass(frozen=True)
class MdataSettings:
    RETIRED: ClassVar[tuple[str, ...]] = (
        *("paper_p_error", "paper_error", "full_paper"),
        *("folds", "min_gain", "max_constants"),
    )

    min_rating: str = setting("C", "The worst letter that enters MDATA", choices=LETTERS)
    vle_set_errors: tuple[float, ...] = setting(
        (0.007, 0.014, 0.028, 0.06, 0.15),
        "By letter, the expected error of VLE that has none, or whose letter is the evaluator's",
    )
    excess_set_errors: tuple[float, ...] = setting(
        (0.03, 0.05, 0.08, 0.2, 0.5), "That of HE or VE, over the set's largest value"
    )
    other_set_errors: tuple[float, ...] = setting(
        (0.05, 0.11, 0.25, 0.6, 1.5), "That of LLE or γ∞ whose letter is the evaluator's, in ln"
    )
    letter_factors: tuple[float, ...] = setting(
        (1.0, 2.0, 4.0, 8.0, 16.0), "The standard error of a point of each letter, over that of A"
    )
    p_error: float = setting(0.002, "The relative standard error in P of a point rated A")
    x_error: float = setting(0.0005, "The standard error in x1 of a VLE point rated A")
    y_error: float = setting(0.002, "That in y1, at y1 = 0.5")
    excess_error: float = setting(0.005, "That of HE or VE, over the set's largest value")
    full_set: int = setting(20, "A set with more points weighs no more than one with this many")
    max_reduced_t: float = setting(0.95, "HE and VE above this T/Tc of a component stay out")
    max_p_deviation: float = setting(0.05, "A VLE set further from the rest is not used (RMS δP/P)")
    max_excess_deviation: float = setting(0.25, "Likewise for HE or VE, over the largest value")
    max_ln_deviation: float = setting(1.0, "Likewise for LLE or γ∞, in ln x or ln γ∞")
    he_from_vle_span: float = setting(20.0, "VLE sets this many K apart support HE on their own")
    whole_step: float = setting(0.25, "A set with no wider step in x1 shows a whole liquid")
    whole_cost: float = setting(25.0, "The most χ² that keeping such a liquid whole may cost")
    unsure_split_cost: float = setting(2.0, "The most χ² more for keeping it whole down to 0 °C")
