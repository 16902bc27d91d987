"""The features that a trained model decides on, with its own filters, scales and thresholds."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from myowrist.learn.model import Model
from myowrist.pipeline.conditioning import usable
from myowrist.pipeline.counts import Floats, stretches
from myowrist.pipeline.extract import FeatureTable, table_of
from myowrist.pipeline.stream import Stream
from myowrist.recordings import Recording, match_channels


def unit_scales(model: Model) -> Floats:
    """For each channel, the core's units in one of the recording's."""
    return np.multiply(model.pipeline.scales, model.units.gains)


def model_feature_tables(model: Model, recordings: Sequence[Recording]) -> Iterator[FeatureTable]:
    matched = [match_channels(r, model.channels, model.named) for r in recordings]
    stream = Stream(model.pipeline)
    for recording in usable(matched, model.training.profile):
        parts = stretches(recording, model.units, model.rate)
        codes: NDArray[np.int32] = np.concatenate([stream.run(x.counts).features for x in parts])
        yield table_of(recording, model.pipeline, parts, codes, unit_scales(model))
