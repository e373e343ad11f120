"""The evaluator's workbench: server-rendered pages over the same `Bank` as the command line."""
