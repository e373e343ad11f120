"""What an evaluator runs: the stages, their runner, the Python API and the commands."""
