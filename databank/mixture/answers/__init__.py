"""What a binary's stored correlations say: states, azeotropes, two liquids and diagrams."""
