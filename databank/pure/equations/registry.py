"""Every equation that CDATA can store, by its identifier."""

from collections.abc import Callable, Mapping

from databank.numerics.arrays import Floats
from databank.pure.equations import handbook_forms, liquid_density, second_virial, vapor_pressure

Equation = Callable[[Floats, Mapping[str, float]], Floats]

EQUATIONS: dict[str, Equation] = {
    **vapor_pressure.EQUATIONS,
    **liquid_density.EQUATIONS,
    **second_virial.EQUATIONS,
    **handbook_forms.EQUATIONS,
}
