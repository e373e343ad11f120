"""Simulator parameters, in the conventions of Aspen Plus, DWSIM and thermo."""
