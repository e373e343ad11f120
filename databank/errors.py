"""Errors that a user can mend. The command line prints them without a traceback."""


class DatabankError(Exception):
    """The base of every error that names its cause."""


class InputError(DatabankError):
    """A file, a value or a name was refused."""


class UsageError(DatabankError):
    """The arguments make no sense together, or name no known choice."""


class BankError(DatabankError):
    """The bank cannot be opened, read or written."""


class NotEvaluable(DatabankError):
    """A set cannot be evaluated. The message says why, and what would mend it."""
