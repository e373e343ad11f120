"""What an evaluator may override in the vapor model."""

from databank.overrides import Overridable, choice
from databank.settings.vapor import VAPOR_MODELS

OVERRIDES = (Overridable("vapor", "binary", "the vapor model", choice(VAPOR_MODELS)),)
