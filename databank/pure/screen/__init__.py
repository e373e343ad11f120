"""Which points and which handbook rows are to be believed."""
