"""The consistency tests of VLE data, one to a file."""
