"""What an evaluator may override in a compound's CDATA record."""

from databank.overrides import Overridable, number

OVERRIDES = (Overridable("omega", "compound", "the acentric factor", number(-1, 3)),)
