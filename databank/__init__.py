"""Critical evaluation of binary mixture data.

The names in `__all__` are the public interface; every submodule is private.
"""

from typing import TYPE_CHECKING

from databank.errors import BankError, DatabankError, InputError, UsageError
from databank.version import VERSION

if TYPE_CHECKING:
    from databank.pipelines.bank import Bank, check

__version__ = VERSION
__all__ = ["Bank", "BankError", "DatabankError", "InputError", "UsageError", "check"]


def __getattr__(name: str) -> object:
    # Late, so that importing the library loads neither the stages nor the database.
    if name in ("Bank", "check"):
        from databank.pipelines import bank

        return getattr(bank, name)
    raise AttributeError(f"module 'databank' has no attribute {name!r}")
