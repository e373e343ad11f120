"""VLE sets made ready for the kernels, with their vapor pressures."""
