"""The tests of VLE sets, and the likely cause of a fault."""
