"""Which model gives the phase equilibrium."""

from databank.mixture.answers.saturation import gamma_phi_saturation

saturation = gamma_phi_saturation
