"""A recording's rate and its gaps."""
