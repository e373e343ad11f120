"""Activity coefficients at infinite dilution, as a kind of set."""

from databank.kind import Kind

# `x1` is 0 or 1, and `value` is γ∞ of the absent component.
GAMMA_INFINITE = Kind(
    name="gamma_infinite",
    words="activity coefficient at infinite dilution",
    symbol="*γ*^{∞}",
    dimension="ratio",
    value_title="γ∞",
    not_rated="no method rates this kind",
)
