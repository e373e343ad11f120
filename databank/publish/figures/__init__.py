"""The figures of the reports, as plain data."""
