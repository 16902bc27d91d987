"""Recordings -> fitted filters and scales, and the core's features of every window."""

import dataclasses
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from myowrist.errors import require, warn
from myowrist.learn.data.groups import identity, label_runs
from myowrist.learn.data.truth import window_angles
from myowrist.learn.fit.quantise import rounded
from myowrist.learn.model import Training
from myowrist.pipeline import conditioning
from myowrist.pipeline.counts import Segment, Units, fit_units, mean_step, stretches
from myowrist.pipeline.envelope import envelope_units, fit_envelope
from myowrist.pipeline.features import Feature, expand
from myowrist.pipeline.filters import Filters
from myowrist.pipeline.hum import Wearers, notched_filters
from myowrist.pipeline.predictors import Gate
from myowrist.pipeline.profile import Profile
from myowrist.pipeline.spec import Pipeline
from myowrist.pipeline.stream import Stream
from myowrist.recordings import Recording


@dataclasses.dataclass(frozen=True, eq=False)
class Dataset:
    recordings: Sequence[Recording]
    profile: Profile
    units: Units
    parts: list[list[Segment]]  # of each recording
    pipeline: Pipeline  # without a predictor
    codes: NDArray[np.int32]  # windows x features
    recording_of: NDArray[np.int64]  # each window's recording

    @cached_property
    def levels(self) -> NDArray[np.float64]:
        """Each window's mean amplitude, added over the channels."""
        return self._amplitudes.sum(axis=1)

    @cached_property
    def log_levels(self) -> NDArray[np.float64]:
        """The mean of its logarithm, to which a weak channel counts as much as a strong one."""
        return np.log1p(self._amplitudes).mean(axis=1)

    @cached_property
    def _amplitudes(self) -> NDArray[np.float64]:
        wanted, features = expand(["mav"], self.pipeline.channels, {}), self.pipeline.features
        if set(wanted) <= set(features):
            codes = self.codes[:, [features.index(feature) for feature in wanted]]
        else:
            codes = self.with_features(wanted).codes
        return wanted[0].decode(codes, self.pipeline.window, 1)

    def trials(self) -> list[slice]:
        """The windows of each recording that has any."""
        return [slice(first, end) for first, end in label_runs(self.recording_of)]

    def columns(self, names: Sequence[str]) -> list[int]:
        return [at for at, feature in enumerate(self.pipeline.features) if feature.name in names]

    def narrowed(self, columns: Sequence[int]) -> Pipeline:
        return replace(self.pipeline, features=tuple(self.pipeline.features[i] for i in columns))

    def with_features(self, features: tuple[Feature, ...]) -> "Dataset":
        pipeline = replace(self.pipeline, features=features)
        return dataclasses.replace(self, pipeline=pipeline, codes=_windows(pipeline, self.parts)[0])

    def classes_of(self, classes: Sequence[str]) -> NDArray[np.int64]:
        numbers = np.array([classes.index(r.meta["label"]) for r in self.recordings])
        return numbers[self.recording_of]

    def angles(self) -> NDArray[np.float64]:
        return np.concatenate(
            [
                window_angles(recording, part.rows_read(self.pipeline.ends(0, len(part.counts))))
                for recording, parts in zip(self.recordings, self.parts, strict=True)
                for part in parts
            ]
        )

    def describe(self, seed: int, angles: tuple[float, float] | None = None) -> Training:
        signals = [part.counts for parts in self.parts for part in parts if len(part.counts) > 1]
        steps = [mean_step(counts) for counts in signals]
        return Training(
            self.profile,
            seed,
            len(self.codes),
            (),
            tuple(sorted(set(map(identity, self.recordings)))),
            rounded([min(steps), max(steps)]),
            (min(int(x.min()) for x in signals), max(int(x.max()) for x in signals)),
            tuple(sorted({r.meta.get("board", "") for r in self.recordings} - {""})),
            angles,
        )


def build_dataset(
    recordings: Sequence[Recording],
    profile: Profile,
    names: Sequence[str],
    smoothing: int = 0,
    earlier: Filters | None = None,
) -> Dataset:
    """Each window's features, by a settled profile. `smoothing` adds their running averages.

    `earlier` filters are kept if they still suit, as designing new ones loads SciPy.
    """
    is_envelope, rate = profile.signal == "envelope", profile.rate or 0.0
    units = (envelope_units if is_envelope else fit_units)(recordings)
    parts = [stretches(recording, units, rate) for recording in recordings]
    signals = [part.counts for segments in parts for part in segments if len(part.counts) > 1]
    require(
        any(len(counts) >= profile.lengths(rate)[0] for counts in signals),
        "no stretch is as long as one window; record for longer, or use a shorter --window",
    )
    _check_alive(recordings[0].channels, signals)
    if is_envelope:
        envelope, inputs = fit_envelope(signals, rate)
        bare = Pipeline(rate, *profile.lengths(rate), None, inputs, (), envelope=envelope)
    else:
        filters = notched_filters(profile, _by_wearer(recordings, parts), earlier)
        bare = conditioning.bare_pipeline(profile, filters, conditioning.fit_scales(signals, rate))
    features: tuple[Feature, ...] = conditioning.fit_features(names, bare, signals, profile, units)
    if smoothing:
        features += tuple(replace(feature, smoothing=smoothing) for feature in features)
    pipeline = replace(bare, features=features)
    return Dataset(recordings, profile, units, parts, pipeline, *_windows(pipeline, parts))


def dataset_of(
    recordings: Sequence[Recording], profile: Profile, units: Units, pipeline: Pipeline
) -> Dataset:
    """Through the filters, scales and features that a model already has."""
    parts = [stretches(recording, units, pipeline.rate) for recording in recordings]
    bare = replace(pipeline, predictor=None, efforts=(), gate=Gate(), rejection=None, phases=None)
    return Dataset(recordings, profile, units, parts, bare, *_windows(bare, parts))


def _by_wearer(recordings: Sequence[Recording], parts: list[list[Segment]]) -> Wearers:
    wearers: dict[tuple[str, str], list[conditioning.Counts]] = {}
    for recording, segments in zip(recordings, parts, strict=True):
        wearers.setdefault(identity(recording)[:2], []).extend(x.counts for x in segments)
    return list(wearers.values())


def _check_alive(channels: Sequence[str], signals: Sequence[conditioning.Counts]) -> None:
    flat = [
        name
        for at, name in enumerate(channels)
        if all((counts[:, at] == counts[0, at]).all() for counts in signals)
    ]
    if flat:
        problem = f"the signal never changes on {', '.join(flat)}; check the electrodes"
        require(len(flat) < len(channels), problem)
        warn(f"{problem}, or pick the others with --channels")


def _windows(
    pipeline: Pipeline, parts: list[list[Segment]]
) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    stream = Stream(pipeline)
    codes = [
        np.concatenate([stream.run(x.counts).features for x in segments]) for segments in parts
    ]
    return np.concatenate(codes), np.repeat(np.arange(len(codes)), [len(rows) for rows in codes])
