"""VLE that one equation of state describes in both phases (φ-φ), as above a critical point."""
