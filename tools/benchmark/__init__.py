"""The parts of tools/bench.py. docs/reference/performance.md gives the method."""
