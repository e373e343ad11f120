"""What LLE, γ∞ and azeotropes share: a value followed along T, and judged by other papers."""
