"""Parameters for process simulators, fitted to MDATA over a range that the user names."""
