"""Physical constants, in SI."""

R = 8.314462618  # J/(mol K)
ATMOSPHERE = 101325.0  # Pa
ICE_POINT = 273.15  # K
