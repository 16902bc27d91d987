"""Fits what follows the predictor: the gate's states and limits, and the effort."""
