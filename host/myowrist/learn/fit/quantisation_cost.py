"""Measures what a user's estimator loses by being turned into the device's integers."""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from myowrist.errors import warn
from myowrist.learn.data.dataset import build_dataset
from myowrist.learn.data.groups import make_folds
from myowrist.learn.fit.own_estimator import OwnEstimator
from myowrist.learn.fit.quantise import rounded
from myowrist.learn.model import Model
from myowrist.learn.score.record import Quantisation
from myowrist.pipeline.stream import Stream
from myowrist.recordings import Recording

FOLDS = 3
NOTICEABLE = 0.01  # of the accuracy


def quantisation_cost(model: Model, trials: Sequence[Recording], own: OwnEstimator) -> Quantisation:
    """Both forms of each fold's estimator answer the same held-out windows of the same features.

    Training windows would hide the cost: a forest knows them by heart, however its trees vote.
    """
    pipeline, training = model.pipeline, model.training
    data = build_dataset(trials, training.profile, ["mav"], earlier=pipeline.filters)
    data = data.with_features(pipeline.features)
    y, folds = data.classes_of(model.classes), make_folds(trials, True, FOLDS)
    fold_of = np.array(folds.of)[data.recording_of] if folds else np.zeros_like(y)
    floats, integers = np.empty_like(y), np.empty_like(y)
    for fold in np.unique(fold_of):
        held = fold_of == fold
        rows = ~held if folds else held
        fitted = own.fit(data.codes[rows], y[rows], model.classes, training.seed)
        floats[held] = fitted.predict(data.codes[held])
        stream = Stream(replace(pipeline, predictor=fitted.predictor, rejection=None, phases=None))
        integers[held] = stream.decide(data.codes[held]).result("raw")
    shares = rounded([np.mean(floats == y), np.mean(integers == y), np.mean(floats != integers)])
    cost = Quantisation(own.name, folds.unit if folds else "nothing", len(y), *shares)
    if cost.cost > NOTICEABLE:
        warn(str(cost))
    return cost
