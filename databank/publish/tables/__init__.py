"""The tables of the reports, as plain data."""
