"""One writer for each format. Each takes a description, and knows no thermodynamics."""
