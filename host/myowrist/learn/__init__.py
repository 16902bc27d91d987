"""From recordings to a model, and from a model to what the wrist would do.

`train`, `calibrate` and `predict` are the ways in, and `model` is the file that they share. They
work through `data`, `fit`, `gate`, `adapt` and `score`, in that order, and return `results`.
"""
