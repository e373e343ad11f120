"""Pure compounds: the correlations that make up CDATA."""
