"""The parts of tools/bench.py. docs/performance.md gives the method."""
