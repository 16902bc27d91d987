"""myowrist: what the host scores is what the wrist runs, bit for bit."""

__version__ = "0.1.0"
