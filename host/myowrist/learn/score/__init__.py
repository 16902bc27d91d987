"""Scores what the whole controller did: a timeline, its figures, and a verdict on them.

Users' pickles look for these records here.
"""

from myowrist.learn.score.record import Doubt, Quantisation, Score

__all__ = ["Doubt", "Quantisation", "Score"]
