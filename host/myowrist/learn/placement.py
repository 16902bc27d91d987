"""Finds where each class lies today, in the space of a model's gate."""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.errors import require
from myowrist.learn.dataset import dataset_of
from myowrist.learn.model import Model
from myowrist.learn.scenes import STILL, phase_runs
from myowrist.pipeline.profile import Profile
from myowrist.recordings import Recording

TRUST = 0.7  # how far a class moves towards where a few seconds put it


def placed(model: Model, profile: Profile, trials: Sequence[Recording]) -> Model:
    """The model with its classes moved. All that training learnt about their spread stays."""
    pipeline, placement = model.pipeline, find_placement(model, profile, trials)
    assert pipeline.phases
    phases = pipeline.phases.placed(placement, pipeline.state_classes)
    gains = np.divide(phases.levels, np.maximum(pipeline.phases.levels, 1))[:, None]
    efforts = np.rint(gains * pipeline.efforts).clip(1, 65536).astype(int).tolist()
    pipeline = replace(pipeline, predictor=None, phases=phases, efforts=tuple(map(tuple, efforts)))
    training = replace(model.training, profile=profile)
    return replace(model, kind="lda", pipeline=pipeline, original=None, training=training)


def find_placement(
    model: Model, profile: Profile, trials: Sequence[Recording]
) -> NDArray[np.int16]:
    pipeline, phases, rest = model.pipeline, model.pipeline.phases, model.pipeline.gate.rest
    assert phases
    labels = [model.classes.index(trial.meta["label"]) for trial in trials]
    require(set(labels) & set(pipeline.moving), "calibration needs a recording of a movement")
    data = dataset_of(trials, profile, model.units, pipeline)
    runs = [
        x for x in phase_runs(data, labels, pipeline.moving, rest) if x.phase != c.PHASE_RELEASE
    ]
    rows = np.zeros((pipeline.classes, c.SHIFT_SIZE + phases.dimensions))
    for label in {run.label for run in runs} & {rest, *pipeline.moving}:
        own = [run for run in runs if run.label == label]
        first = 0 if label == rest else c.PHASE_RELEASE * pipeline.moving.index(label)
        away = [phases.points(run.codes) - phases.means[first + run.phase] for run in own]
        rows[label, c.SHIFT_SIZE :] = TRUST * np.vstack(away).mean(axis=0)
        if levels := [run.levels for run in own if run.phase in (STILL, c.PHASE_ONSET)]:
            change = np.concatenate(levels).mean() - phases.levels[label]
            rows[label, c.SHIFT_LEVEL] = np.clip(phases.levels[label] + TRUST * change, 1, 32767)
    rows[:, c.SHIFT_SIZE :] = rows[:, c.SHIFT_SIZE :].clip(-c.SPACE_SHIFT, c.SPACE_SHIFT)
    return np.r_[1, np.rint(rows).ravel()].astype(np.int16)
