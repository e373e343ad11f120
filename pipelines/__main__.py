"""`python -m pipelines` is the `databank` command.

The folder has no `__init__.py`, so it never hides a user's own package of this name.
"""

from databank.pipelines.cli import main

if __name__ == "__main__":
    main()
