"""The equations that CDATA stores and evaluates."""
