"""The relational bank."""
