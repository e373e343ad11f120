"""γ, GE and the model fits of VLE sets."""
