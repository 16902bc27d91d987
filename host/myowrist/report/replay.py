"""What the core saw on the way to each scored window."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from myowrist.errors import MyowristWarning
from myowrist.learn.model import Model
from myowrist.learn.results.model_features import unit_scales
from myowrist.learn.score.metrics import Scored
from myowrist.pipeline.counts import Floats, Segment, stretches
from myowrist.pipeline.stream import Stream
from myowrist.recordings import Recording, match_channels, require_rate


@dataclass(frozen=True, eq=False)
class Take:
    """One recording, with its channels in the model's order. Arrays follow the scored windows."""

    recording: Recording
    scored: Scored
    segments: list[Segment]
    places: NDArray[np.int64]  # the segment of each window, and the count at which it ends there
    codes: NDArray[np.int32]  # windows x features


def replay(model: Model, scored: Sequence[Scored]) -> list[Take]:
    stream = Stream(model.pipeline)
    run = cache(partial(_run, model, stream))  # many trials may lie in one recording
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MyowristWarning)  # scoring has given them
        return [_take(part, *run(part.recording)) for part in scored]


def filtered_values(model: Model, segment: Segment) -> Floats:
    """The core's filtered samples, in the recording's units."""
    return Stream(model.pipeline).filter(segment.counts) / unit_scales(model)


def feature_values(model: Model, column: int, codes: NDArray[np.integer]) -> Floats:
    """One feature's codes, in the recording's units."""
    feature = model.pipeline.features[column]
    return feature.decode(codes, model.window, unit_scales(model)[feature.channel], model.rate)


def _run(
    model: Model, stream: Stream, recording: Recording
) -> tuple[Recording, list[Segment], NDArray[Any], NDArray[Any], NDArray[Any]]:
    """Its segments, and for each of its windows the last row, the place and the features."""
    recording = match_channels(recording, model.channels, model.named)
    segments = [
        segment
        for segment in stretches(recording, model.units, model.rate)
        if len(segment.counts) >= model.window
    ]
    places, rows, codes = [], [], []
    for number, segment in enumerate(segments):
        ends = model.pipeline.ends(0, len(segment.counts))
        places.append(np.c_[np.full(len(ends), number), ends])
        rows.append(segment.rows_read(ends))
        codes.append(stream.run(segment.counts).features)
    return recording, segments, np.concatenate(rows), np.vstack(places), np.vstack(codes)


def _take(
    scored: Scored,
    recording: Recording,
    segments: list[Segment],
    rows: NDArray[Any],
    places: NDArray[Any],
    codes: NDArray[Any],
) -> Take:
    kept = np.searchsorted(rows, np.rint(scored.seconds * require_rate(recording)))
    kept = kept.clip(max=len(rows) - 1)  # a fold's model may have had another hop
    return Take(recording, scored, segments, places[kept], codes[kept])
