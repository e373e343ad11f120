"""Every equation that CDATA can store, by its identifier."""

from collections.abc import Callable, Mapping

from databank.numerics.arrays import Floats
from databank.pure import handbook_forms, second_virial

Equation = Callable[[Floats, Mapping[str, float]], Floats]

EQUATIONS: dict[str, Equation] = {**handbook_forms.EQUATIONS, **second_virial.EQUATIONS}
