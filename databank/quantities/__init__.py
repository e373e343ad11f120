"""Units, temperature scales and physical constants."""
