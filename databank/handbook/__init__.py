"""Everything taken from the `chemicals` and `thermo` packages, which are imported late."""
