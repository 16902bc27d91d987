"""Calibrates as a board does, through its own C: each class moves, and its spread stays."""

from collections.abc import Iterator, Sequence

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.learn.adapt.refusal import Implausible
from myowrist.learn.data.groups import label_runs, origin
from myowrist.learn.model import Model
from myowrist.pipeline.calibration import Calibration
from myowrist.pipeline.counts import stretches
from myowrist.recordings import Recording

LETTING_GO = 0.02 * c.ROUTINE_RELAX  # seconds after a movement that do not count as rest


def tally(model: Model, trials: Sequence[Recording]) -> Calibration:
    """Plays the trials, each after whatever came before it in its recording."""
    calibration, rest = Calibration(model.pipeline), model.pipeline.gate.rest
    signals = list(_cued_signals(model, trials))
    # A board hears rest first, and measures each movement's level from it.
    for counts, cues in sorted(signals, key=lambda signal: rest not in signal[1]):
        calibration.restart()
        for first, end in label_runs(cues):
            calibration.take(counts[first:end], int(cues[first]))
    return calibration


def placed(model: Model, trials: Sequence[Recording]) -> Model:
    """Raises Implausible where a board would refuse."""
    calibration = tally(model, trials)
    if refusal := calibration.end():
        raise Implausible(model.classes, *refusal)
    return with_placement(model, calibration.placement)


def with_placement(model: Model, placement: NDArray[np.integer]) -> Model:
    """The model that decides as a board does with this placement."""
    pipeline = model.pipeline
    assert pipeline.phases
    phases = pipeline.phases.placed(placement, pipeline.state_classes)
    gains = np.divide(phases.levels, np.maximum(pipeline.phases.levels, 1))[:, None]
    efforts = np.rint(gains * pipeline.efforts).clip(1, 65536).astype(int).tolist()
    pipeline = replace(pipeline, predictor=None, phases=phases, efforts=tuple(map(tuple, efforts)))
    training = replace(model.training, calibrated=True, score=None, quantisation=None)
    return replace(model, kind="lda", pipeline=pipeline, original=None, training=training)


def _cued_signals(
    model: Model, trials: Sequence[Recording]
) -> Iterator[tuple[NDArray[np.int16], NDArray[np.uint8]]]:
    """Each unbroken stretch of counts, and the class that was asked for at each row."""
    cues: dict[Recording, NDArray[np.uint8]] = {}
    for trial in trials:
        source, first = origin(trial)
        own = cues.setdefault(source, np.full(len(source.samples), c.NO_CLASS, np.uint8))
        own[first : first + len(trial.samples)] = model.classes.index(trial.meta["label"])
    for source, own in cues.items():
        for part in stretches(source, model.units, model.rate):
            if len(part.counts):
                rows = part.rows_read(np.arange(1, len(part.counts) + 1)) - 1
                yield part.counts, _settled(model, own[rows.clip(max=len(own) - 1)])


def _settled(model: Model, cues: NDArray[np.uint8]) -> NDArray[np.uint8]:
    for first, end in list(label_runs(cues))[1:]:
        if cues[first] == model.pipeline.gate.rest and cues[first - 1] != c.NO_CLASS:
            cues[first : first + min(round(LETTING_GO * model.rate), (end - first) // 2)] = (
                c.NO_CLASS
            )
    return cues
