"""Tells an envelope sensor's output from raw EMG, for `train` and `inspect` alike.

Raw EMG swings both ways, and fast: a contraction widens it, and leaves its mean alone. An envelope
is that swing rectified, and mostly smoothed: a contraction lifts it from a floor near zero.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from myowrist.errors import require, warn
from myowrist.recordings.recording import Recording
from myowrist.recordings.table import Floats

Signal = Literal["raw", "envelope"]
SIGNALS: dict[str, Signal] = {"raw": "raw", "envelope": "envelope"}
KINDS = {"raw": "raw EMG", "envelope": "an envelope sensor's output"}

BLOCK = 0.5  # seconds that are measured at a time
FEWEST_ROWS, FEWEST_BLOCKS, MOST_BLOCKS = 16, 8, 200  # the last is for each stretch
SLOWEST_RAW = 100  # Hz; it also serves where the rate is unknown
BURST = 10  # times the fast band's power at rest, in a contraction
SMOOTH = 4  # times the fast band's power per hertz, in a slower band
FAR = 3  # times a contraction's rise: a signal that rests further from zero has an offset


class _Blocks(NamedTuple):
    """A value for each block of one channel."""

    level: Floats  # the mean
    bottom: Floats
    top: Floats
    ripple: Floats  # the standard deviation about a straight line
    skew: Floats
    slow: Floats  # power per hertz at 2 to 6 Hz
    middle: Floats  # at 6 to 12 Hz, above the sway of a cable
    fast: Floats  # and where raw EMG is strongest, as far as the rate reaches


class Measures(NamedTuple):
    """What the guess needs of one recording, so that its samples need not be kept."""

    blocks: Floats  # the fields of _Blocks x blocks x channels
    rate: float
    counts: bool  # whole numbers of 16 bits at most, as a board's ADC gives them
    channels: tuple[str, ...]


def as_signal(text: str, name: str) -> Signal:
    word = str(text).strip().lower()
    require(word in SIGNALS, f"{name} is {text!r}; choose raw or envelope")
    return SIGNALS[word]


def stated_signal(recordings: Sequence[Recording]) -> Signal | None:
    """What the manifest's `signal` column says, if anything."""
    stated, unknown = {}, set()
    for recording in recordings:
        if (text := recording.meta.get("signal", "").strip().lower()) in SIGNALS:
            stated[SIGNALS[text]] = recording.name
        elif text:
            unknown.add(text)
    if unknown:  # a column of that name may be older than its meaning here
        warn(f"the manifest's `signal` is {min(unknown)!r}, not raw or envelope, so it is ignored")
    require(
        len(stated) < 2,
        f"{stated.get('raw')} is raw EMG and {stated.get('envelope')} an envelope, and one model "
        "cannot take both; pick one kind with --where signal=envelope",
    )
    return next(iter(stated), None)


def decide_signal(measures: Sequence[Measures]) -> Signal:
    """The guess, with a warning wherever it is not plainly raw EMG."""
    guess, remark = _guess(measures)
    if remark:
        warn(remark)
    return guess or "raw"


def guess_signal(recordings: Sequence[Recording]) -> Signal | None:
    """The kind of signal, or None where the recordings show neither, as a resting arm's do."""
    return _guess([*map(measure, recordings)])[0]


def measure(recording: Recording) -> Measures:
    rate, width = recording.rate or SLOWEST_RAW, recording.samples.shape[1]
    rows, cuts = max(FEWEST_ROWS, round(BLOCK * rate)), []
    for first, end in recording.runs():
        whole = recording.samples[first : end - (end - first) % rows].reshape(-1, rows, width)
        cuts.append(whole[:: len(whole) // MOST_BLOCKS + 1])
    blocks = np.concatenate(cuts or [np.empty((0, rows, width))])
    level, bottom, top = blocks.mean(axis=1), blocks.min(axis=1), blocks.max(axis=1)
    time = np.arange(rows) - (rows - 1) / 2
    x = blocks - level[:, None]
    x -= time[:, None] * (time @ x)[:, None] / (time @ time)
    ripple = np.sqrt((x * x).mean(axis=1))
    skew = (x * x * x).mean(axis=1) / np.maximum(ripple**3, 1e-300)
    power = abs(np.fft.rfft(x * np.hanning(rows)[:, None], axis=1)) ** 2 / rows
    hertz = np.fft.rfftfreq(rows, 1 / rate)
    # The median passes over the lines of mains hum, wherever the rate folds them to.
    fast = np.median(power[:, (hertz >= min(40, rate / 4)) & (hertz <= 150)], axis=1)
    fields = [level, bottom, top, ripple, skew, power[:, 1:4].mean(1), power[:, 3:7].mean(1), fast]
    counts = not (top % 1).any() and bool(((bottom >= -(2**15)) & (top < 2**16)).all())
    return Measures(np.array(fields), rate, counts, recording.channels)


def _guess(measures: Sequence[Measures]) -> tuple[Signal | None, str]:
    """The kind of signal that most channels show, and what the user should know of it."""
    names = measures[0].channels
    measures = [each for each in measures if len(each.channels) == len(names)]
    fields = np.hstack([each.blocks for each in measures])
    too_slow = max(each.rate for each in measures) < 0.99 * SLOWEST_RAW
    if fields.shape[1] < (1 if too_slow else FEWEST_BLOCKS):
        return None, ""
    channels = [_Blocks(*channel) for channel in fields.transpose(2, 0, 1)]
    verdicts = [_judge(channel, too_slow) for channel in channels]
    envelopes, raws, slows = map(verdicts.count, ("envelope", "raw", "slow"))
    ask = "Say which they are, with --signal raw or --signal envelope"
    if envelopes > 2 * raws and 2 * envelopes >= len(names):
        # A movement also shifts the electrodes' own voltage, which a DC-coupled amplifier passes.
        floors = np.quantile(fields[0], 0.1, axis=0)
        rise = (fields[2].max(axis=0) - floors).max()
        offset = floors.max() > FAR * rise or floors.min() < -rise / 5
        if too_slow or not offset or all(each.counts for each in measures):
            seen = f"the recordings look like {KINDS['envelope']}, so its level is kept"
            return "envelope", f"{seen} and nothing is filtered; --signal raw overrides this"
        return "raw", (
            "the recordings rise with a movement but rest far from zero, so they were taken for a "
            f"DC-coupled amplifier's raw EMG, and not for an envelope. {ask}"
        )
    if 2 * (envelopes + slows) > len(names):
        seen = "the recordings are slow or never negative, as an envelope is"
        return "raw" if raws else None, f"{seen}, but were taken for raw EMG. {ask}"
    odd = [name for name, x in zip(names, verdicts, strict=True) if raws and x == "envelope"]
    doubt = f"beside raw EMG, {', '.join(odd)} moves as an envelope, a force or an angle does"
    return "raw" if raws else None, f"{doubt}; if it is no EMG, pick with --channels" * bool(odd)


def _judge(blocks: _Blocks, too_slow: bool) -> str | None:
    """Raw, envelope, or "slow": unlike raw EMG, but without a contraction."""
    # Blocks from the highest seventh and the lowest. A set holds at least that much of rest.
    seventh, moving = max(1, len(blocks.level) // 7), int(np.count_nonzero(blocks.ripple))
    if not moving:
        return None

    def usual(by: Floats, count: int) -> _Blocks:
        among = np.argsort(-by, kind="stable")[:count]
        return _Blocks(*np.median(np.array(blocks)[:, among], axis=1))

    high, busy = (usual(x, min(seventh, moving)) for x in (blocks.level, blocks.fast))
    low, calm = (usual(-x, seventh) for x in (blocks.level, blocks.fast))
    floor_stays = np.ptp(np.r_[np.quantile(blocks.bottom, [0.1, 0.9]), high.bottom, busy.bottom])
    one_sided = floor_stays < (high.top - high.bottom) / 20
    if one_sided and high.top - high.bottom > 2 * (low.top - low.bottom):
        return "envelope"  # rectified or squared, but not smoothed
    # Drift moves the level too, but only an envelope ripples more as it rises.
    lift = (high.level - low.level) * (high.slow > 3 * low.slow)
    if lift > busy.ripple / 2 and min(high.skew, busy.skew) > 0.7:
        return "envelope"  # the same, above a noisy floor
    bursts = busy.fast > BURST * calm.fast
    if too_slow:  # for raw EMG, unless the rate is wrong
        swings = bursts and abs(busy.level - calm.level) < busy.ripple / 2
        signed = low.level < -high.level / 5 and lift < 2 * busy.ripple
        return None if swings or signed else "envelope"
    if bursts and busy.middle < SMOOTH * busy.fast:
        return "raw"
    if lift > busy.ripple and high.middle > SMOOTH * high.fast:
        return "envelope"
    # Smoothed so well that only the ADC's noise is left, and rest is a floor.
    on_floor = seventh > 2 and np.ptp(np.sort(blocks.level)[:seventh]) < lift / 10
    if lift > 5 * busy.ripple and on_floor and not bursts:
        return "envelope"
    return "slow" if one_sided or busy.middle > SMOOTH**2 * busy.fast else None
