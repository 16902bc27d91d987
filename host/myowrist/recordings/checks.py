"""Whether recordings suit a model, and each other."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from myowrist.errors import InputError, warn
from myowrist.recordings.labels import name_key
from myowrist.recordings.recording import Recording
from myowrist.recordings.table import Floats

SAME_RATE = 0.002  # clocks and time columns differ by this much
STANDS_FOR = " stands for"  # in a take's meta, its trial's fingerprint; no manifest has this key
# Rest and full effort lie up to about 100 times apart; volts and millivolts lie 1000 apart.
_SCALE_STEP = 25
_SCALE_SPAN = 500


def require_rate(recording: Recording) -> float:
    """The recording's rate in Hz, or an error that says how to give it."""
    if recording.rate is None:
        raise InputError(
            f"{recording.name}: the sample rate is unknown. Give it with --rate, as in "
            "--rate 1000 (in Python, rate=1000), or give as DATA a manifest with a `rate` column."
        )
    return recording.rate


def require_finite(samples: Floats, name: str, first_row: int = 0) -> None:
    """Refuses NaN in an array, where it is more likely a mistake than a gap."""
    if not np.isfinite(samples).all():
        row, channel = np.argwhere(~np.isfinite(samples))[0]
        raise InputError(
            f"{name}: row {first_row + row} of channel {channel + 1} is NaN or infinite, and "
            "finite numbers are expected. Give the stretches on either side of a gap separately."
        )


def remedy_for_short(gaps: int) -> str:
    """What to do where no stretch holds a window."""
    if gaps <= 0:
        return "record for longer, or use a shorter --window"
    return (
        "`myowrist inspect` lists the gaps. If no samples were lost there, and only the time or "
        "the index is uneven, give --ignore-clock with the true --rate"
    )


def match_channels(recording: Recording, names: Sequence[str], named: bool) -> Recording:
    """The recording with its channels in the order of `names`, a model's channels.

    `named` is false where the model's own recordings had no channel names.
    """
    have = [name_key(name) for name in recording.channels]
    want = [name_key(name) for name in names]
    by_name = named and recording.named
    both = f"has {', '.join(recording.channels)}, where {', '.join(names)} are expected"
    if by_name and len({*want}) == len(want) and all(have.count(key) == 1 for key in want):
        order = [have.index(key) for key in want]
        in_order = order == list(range(len(have)))
        samples = recording.samples if in_order else recording.samples.take(order, axis=1)
        return replace(recording, samples=samples, channels=tuple(names))
    if len(have) != len(want):
        raise InputError(
            f"{recording.name}: has {len(have)} channels instead of {len(want)}: it {both}. "
            "Pick the right ones with --channels; name a column of labels with --label-column."
        )
    if by_name and have != want:
        if {*have} & {*want}:
            raise InputError(
                f"{recording.name}: only some channel names match: it {both}. "
                "Rename the columns, or pick others with --channels."
            )
        warn(f"{recording.name}: {both}. Taking the channels in that order.")
    return replace(recording, channels=tuple(names), named=named)


def warn_if_scales_differ(recordings: Iterable[Recording]) -> None:
    """Warns where files to be trained together seem to be in different units."""
    groups: dict[object, list[tuple[float, str]]] = {...: []}  # all files, then each movement's
    for each in recordings:
        samples = each.samples[:: max(1, len(each.samples) // 5000)]
        samples, labels = samples[np.isfinite(samples).all(axis=1)], each.labels
        if len(samples) and (level := float(np.median(samples.std(axis=0)))):
            for key in ..., each.meta.get("label") if labels is None else labels[len(labels) // 2]:
                groups.setdefault(key, []).append((level, each.name))
    for at, group in enumerate(sorted(group) for group in groups.values() if group[1:]):
        levels = np.array([level for level, _ in group])
        span = levels[-1] / levels[0]
        # Files of one movement should be alike; across movements only a vast span is odd.
        if span > _SCALE_SPAN or (at and (levels[1:] / levels[:-1]).max() > _SCALE_STEP):
            warn(
                f"The recordings differ wildly in scale: {group[-1][1]} is {span:.0f} times as "
                f"strong as {group[0][1]}. Save all files in the same units, with the same gain."
            )
            return


def fingerprint(recording: Recording) -> str:
    """A short hash of the samples, whatever the file's name, format or order of channels."""
    if STANDS_FOR in recording.meta:
        return recording.meta[STANDS_FOR]
    samples = recording.samples[np.isfinite(recording.samples).all(axis=1)] + 0.0  # -0 is 0
    digests = (hashlib.sha256(channel.astype("<f8").tobytes()).digest() for channel in samples.T)
    return hashlib.sha256(b"".join(sorted(digests))).hexdigest()[:12]
