"""Features of recordings, from the C core, in the recordings' own units."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.errors import warn
from myowrist.pipeline import conditioning
from myowrist.pipeline.counts import Segment, Units, fit_units, stretches
from myowrist.pipeline.features import CLASSIC, KINDS
from myowrist.pipeline.profile import Profile
from myowrist.pipeline.sensor import with_signal
from myowrist.pipeline.spec import Pipeline
from myowrist.pipeline.stream import Stream
from myowrist.recordings import Recording, label_key
from myowrist.recordings.labels import labels_of_windows

FAINT = 4  # of the core's units; the filters' rounding adds some percent to such a signal


@dataclasses.dataclass(frozen=True, eq=False)
class FeatureTable:
    """One recording's windows. `samples` counts the rows read when each one ends.

    `labels` has each window's label, or "" where it spans two. `angle` is that of its last row.
    """

    file: str
    columns: tuple[str, ...]
    samples: NDArray[np.int64]
    values: NDArray[np.float64]
    meta: Mapping[str, str] = dataclasses.field(default_factory=dict)  # subject, trial, ...
    labels: NDArray[np.str_] | None = None
    angle: NDArray[np.float64] | None = None


def feature_tables(
    recordings: Sequence[Recording], profile: Profile, filtered: bool
) -> Iterator[FeatureTable]:
    """Each recording gets its own scale, for precision. All share their thresholds."""
    profile = with_signal(profile, recordings) if filtered or profile.signal else profile
    filtered = filtered and profile.signal != "envelope"
    profile = conditioning.settle(profile if filtered else replace(profile, mains=0), recordings)
    recordings = conditioning.usable(recordings, profile)
    names = profile.features or CLASSIC
    prepared = [_prepare(recording, profile, filtered) for recording in recordings]
    levels = _thresholds(names, prepared, profile)
    for recording, (bare, units, parts) in zip(recordings, prepared, strict=True):
        scales = np.multiply(bare.scales, units.gains)
        pipeline = replace(bare, features=conditioning.with_thresholds(names, levels, scales))
        stream = Stream(pipeline)
        codes = np.concatenate([stream.run(part.counts).features for part in parts])
        _warn_if_faint(recording, pipeline, scales, codes)
        yield table_of(recording, pipeline, parts, codes, scales)


def table_of(
    recording: Recording,
    pipeline: Pipeline,
    parts: Sequence[Segment],
    codes: NDArray[np.int32],
    scales: NDArray[np.float64],
) -> FeatureTable:
    channels = [label_key(name).replace(" ", "_") for name in recording.channels]
    values = [
        feature.decode(column, pipeline.window, scales[feature.channel], pipeline.rate)
        for feature, column in zip(pipeline.features, codes.T, strict=True)
    ]
    ends = np.concatenate([x.rows_read(pipeline.ends(0, len(x.counts))) for x in parts])
    return FeatureTable(
        recording.name,
        tuple(feature.title(channels) for feature in pipeline.features),
        ends,
        np.array(values).reshape(len(values), len(codes)).T,
        recording.meta,
        _labels(recording, ends, round(pipeline.window / parts[0].ratio)),
        None if recording.angle is None else recording.angle[ends - 1],
    )


def _labels(recording: Recording, ends: NDArray[np.int64], rows: int) -> NDArray[np.str_] | None:
    if recording.labels is not None:
        return labels_of_windows(recording.labels, ends, rows)
    return np.full(len(ends), recording.meta["label"]) if "label" in recording.meta else None


def _prepare(
    recording: Recording, profile: Profile, filtered: bool
) -> tuple[Pipeline, Units, list[Segment]]:
    rate = profile.rate or 0
    if not filtered:
        recording = recording if profile.signal == "envelope" else _centred(recording)
        units = Units(tuple(_power_of_two(c.MAX_SAMPLE, np.nanmax(abs(recording.samples), 0))), 0)
        parts = stretches(recording, units, rate)
        return conditioning.bare_pipeline(profile, None, [1] * len(units.gains)), units, parts
    units = fit_units([recording], covered=1)
    parts = stretches(recording, units, rate)
    reach = np.max(
        [np.ptp(part.counts.astype(int), axis=0) for part in parts if len(part.counts)], 0
    )
    scales = np.minimum(conditioning.LARGEST_SCALE * 16, _power_of_two(c.MAX_SAMPLE, reach))
    return (
        conditioning.bare_pipeline(profile, conditioning.filters_for(profile), scales.tolist()),
        units,
        parts,
    )


def _warn_if_faint(
    recording: Recording, pipeline: Pipeline, scales: NDArray[np.float64], codes: NDArray[np.int32]
) -> None:
    """One scale serves a whole recording, so a spike or a drift costs its quiet parts precision."""
    for feature, column in zip(pipeline.features, codes.T, strict=True):
        kind, at = feature.kind, feature.channel
        if not kind.power or kind.spectral or not len(column):
            continue
        least = feature.decode(column.min(keepdims=True), pipeline.window, 1)[0]
        if kind.fewer is None and kind.op == c.OP_LOG:
            least /= pipeline.window
        if least ** (1 / kind.power) >= (FAINT if pipeline.filters else 1):
            continue
        x = recording.samples[:, at]
        x = x[np.isfinite(x)] * scales[at]
        if np.ptp(x) and (pipeline.filters or (x != np.rint(x)).any()):
            warn(
                f"{recording.name}: part of {recording.channels[at]} is so faint beside its "
                "largest swing that the core's 14 bits blur its features; cut out any spike or step"
            )


def _power_of_two(target: float, reach: NDArray[np.float64]) -> list[float]:
    """Such scales keep whole numbers whole, so counts equal their definitions."""
    return (2 ** np.floor(np.log2(target / np.where(reach > 0, reach, target)))).tolist()


def _centred(recording: Recording) -> Recording:
    x = recording.samples
    one_sided = (np.nanmin(x, 0) >= 0) | (np.nanmax(x, 0) <= 0)
    offset = np.where(one_sided, np.nanquantile(x, 0.5, axis=0, method="lower"), 0)
    if offset.any():
        warn("a channel that never crosses zero is centred on its median")
    return dataclasses.replace(recording, samples=x - offset)


def _thresholds(
    names: Sequence[str],
    prepared: Sequence[tuple[Pipeline, Units, list[Segment]]],
    profile: Profile,
) -> dict[str, NDArray[np.float64]]:
    channels = prepared[0][0].channels
    levels = {name: np.full(channels, level) for name, level in profile.thresholds.items()}
    wanted = [name for name in names if KINDS[name].quantile and name not in levels]
    if wanted:
        signals = [
            Stream(bare).filter(part.counts) / np.multiply(bare.scales, units.gains, dtype="f4")
            for bare, units, parts in prepared
            for part in parts
        ]
        levels |= conditioning.threshold_levels(wanted, signals)
        example = ",".join(f"{name}={np.median(levels[name]):.3g}" for name in wanted)
        warn(
            f"the thresholds of {', '.join(wanted)} come from these recordings together, so "
            "another selection gives other values; to keep them fixed, give a trained --model, "
            f"or --thresholds {example}"
        )
    return levels
