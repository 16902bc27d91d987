"""Five papers' methods in floating point, as scikit-learn transformers and estimators.

A transformer of signals takes windows x channels x samples, windows x samples (one channel), or a
list of channels x samples arrays of any lengths. `myowrist.run_study` runs the papers' experiments.
Nothing on the way to a device imports this package.
"""

from myowrist.study.methods.autoregressive import ARFeatures
from myowrist.study.methods.bayes import BayesNetClassifier
from myowrist.study.methods.muscle import MuscleAngleRegressor
from myowrist.study.methods.rprop import RpropClassifier
from myowrist.study.methods.selection import CorrelationSubset, SequentialSubset
from myowrist.study.methods.signals import OnsetClipper, SignalFilter, SignalScaler
from myowrist.study.methods.spectral import SpectralFeatures
from myowrist.study.methods.svm import OneAgainstAllSVC
from myowrist.study.methods.time_domain import TimeFeatures
from myowrist.study.methods.trees import TreeGridClassifier
from myowrist.study.methods.wavelet import WaveletFeatures

__all__ = [
    "ARFeatures",
    "BayesNetClassifier",
    "CorrelationSubset",
    "MuscleAngleRegressor",
    "OneAgainstAllSVC",
    "OnsetClipper",
    "RpropClassifier",
    "SequentialSubset",
    "SignalFilter",
    "SignalScaler",
    "SpectralFeatures",
    "TimeFeatures",
    "TreeGridClassifier",
    "WaveletFeatures",
]
