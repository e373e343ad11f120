"""`python -m databank` is the `databank` command."""

from databank.pipelines.cli import main

if __name__ == "__main__":
    main()
