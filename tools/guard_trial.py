"""Tries the C guard on real recordings: healthy as they are, and with modelled faults.

usage: python tools/guard_trial.py DATA [SET ...]

Each person's baselines come from their training files, and their test files are played. Where a
person has only one kind, the first session trains, or else every second trial.
"""

import sys
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import guard_faults as faults
import myowrist
import numpy as np
from myowrist import contract as c
from myowrist.control.controller import Guard
from myowrist.control.settings import Control, Sampling, device_settings
from myowrist.learn.budget import Budget
from myowrist.learn.train import train_model
from myowrist.pipeline.counts import stretches
from myowrist.pipeline.profile import load_profile
from myowrist.recordings import Recording
from numpy.typing import ArrayLike

RAW = ("wrist", "armband", "onsets", "effort", "drift", "angle", "fidget", "mornings", "chores")
NOISES = (0, 1, 2, 3)  # counts RMS; an RP2040's ADC has about 3
PLAYED = 24  # test files of each person that get faults
LOW_RESTS = (0.3, 0.8, 2)  # counts; the resting levels of sensors with little gain


def first_stop(
    model: myowrist.Model, counts: ArrayLike, control: Control | None = None
) -> tuple[int, int, int] | None:
    """The end of the block, the channel that the firmware names, and its fault."""
    settings = device_settings(model, control or Control(), Sampling.of(model), advise=False)
    found = Guard(settings).push(np.asarray(counts).astype(np.int16)).faults
    if not found.any():
        return None
    block, channel = np.argwhere(found)[0].tolist()
    return (block + 1) * settings[c.SET_BLOCK], channel, int(found[block, channel])


def people(recordings: Sequence[Recording]) -> Iterator[tuple[list[Recording], list[Recording]]]:
    """Each person's training files and test files."""
    for subject in sorted({r.meta["subject"] for r in recordings}):
        own = [r for r in recordings if r.meta["subject"] == subject]
        trained = [r.meta.get("split") == "train" for r in own]
        if len(set(trained)) == 1 and "session" in own[0].meta:
            trained = [r is own[0] for r in own]
        elif len(set(trained)) == 1:
            trials = sorted({r.meta["trial"] for r in own})
            trained = [trials.index(r.meta["trial"]) % 2 == 0 for r in own]
        pairs = list(zip(own, trained, strict=True))
        yield [r for r, used in pairs if used], [r for r, used in pairs if not used]


def model_of(recordings: Sequence[Recording]) -> myowrist.Model:
    """The cheapest model that will do, as the guard does not depend on it."""
    cheap = load_profile("standard", model="lda", features="mav", window="200ms", hop="200ms")
    target = "label" if recordings[0].angle is None else "angle"
    with warnings.catch_warnings(action="ignore"):
        return train_model(recordings, cheap, target, 0, Budget(), scored=False)


def in_counts(model: myowrist.Model, recordings: Sequence[Recording]) -> list[Recording]:
    counts = (stretches(r, model.units, model.rate)[0].counts for r in recordings)
    return [replace(r, samples=x.astype(float)) for r, x in zip(recordings, counts, strict=True)]


def stopped(model: myowrist.Model, recordings: Sequence[Recording]) -> list[str]:
    stops = ((r.name, first_stop(model, r.samples)) for r in recordings)
    return [f"{name} (row, channel, fault: {stop})" for name, stop in stops if stop]


def with_less_gain(recordings: Sequence[Recording], gain: float, mean: float) -> list[Recording]:
    return [
        replace(r, samples=np.rint((r.samples - np.median(r.samples, axis=0)) * gain + mean))
        for r in recordings
    ]


def modelled(
    counts: faults.Floats, channel: int, mains: float, rate: float
) -> Iterator[tuple[str, faults.Floats]]:
    yield "stuck 300 counts from rest", faults.stuck(counts, channel, 300 * (-1) ** channel)
    yield "stuck 20 counts from rest", faults.stuck(counts, channel, 20)
    yield "stuck at rest", faults.stuck(counts, channel, 0)
    yield "open pin", faults.open_pin(counts, channel, 0.9)
    amplitude = 200 if counts.min() >= 0 else 800  # 12-bit counts, or 16
    for name, hertz in ("open lead", mains), ("open lead, other mains", 110 - mains):
        yield name, faults.open_lead(counts, channel, amplitude, 1.002 * hertz / rate)


def caught(
    model: myowrist.Model, recordings: Sequence[Recording]
) -> Iterator[tuple[str, int, bool]]:
    """For each fault: its name, the noise, and whether the guard named its channel in 500 ms."""
    for number, (recording, counts) in enumerate(excerpts(recordings)):
        rate, channel = model.rate, number % 4
        onset = round(rate * (1 + number % 7 / 70))
        for name, voltages in modelled(counts, channel, float(recording.meta["mains"]), rate):
            for noise in NOISES:
                stop = first_stop(model, faults.with_fault(counts, channel, onset, voltages, noise))
                in_time = stop is not None and onset < stop[0] <= onset + rate / 2
                yield name, noise, bool(stop and in_time and stop[1] == channel)


def bumps_stopped(model: myowrist.Model, recordings: Sequence[Recording]) -> Iterator[bool]:
    """A bump of an eighth of the signal's range, at 2 to 6 Hz."""
    size = np.ptp(model.training.counts) / 8
    for number, (_, counts) in enumerate(excerpts(recordings)):
        bumped = faults.bumped(counts, round(0.7 * model.rate), size, (2 + number % 5) / model.rate)
        yield first_stop(model, bumped) is not None


def excerpts(recordings: Sequence[Recording]) -> Iterator[tuple[Recording, faults.Floats]]:
    """Two seconds of each. Of a long one, the quietest or the loudest."""
    rows = 2 * round(recordings[0].rate or 0)
    recordings = [r for r in recordings if len(r.samples) >= rows]
    for number, recording in enumerate(recordings[:: max(1, len(recordings) // PLAYED)]):
        parts = np.split(recording.samples, range(rows, len(recording.samples) + 1, rows))[:-1]
        choose = max if number // 4 % 2 else min
        yield recording, choose(parts, key=lambda x: x[rows // 2 :].std(0).sum())


def report(name: str, recordings: Sequence[Recording]) -> None:
    stops: dict[str, list[str]] = {"healthy": [], "low-gain": []}
    files, bumps = dict.fromkeys(stops, 0), list[bool]()
    results = defaultdict[str, dict[int, list[bool]]](lambda: defaultdict(list))
    for training, tests in people(recordings):
        model = model_of(training)
        training, tests = in_counts(model, training), in_counts(model, tests)
        stops["healthy"] += stopped(model, tests)
        files["healthy"] += len(tests)
        if model.signal == "envelope":
            continue
        bumps += bumps_stopped(model, tests)
        for fault, noise, named in caught(model, tests):
            results[fault][noise].append(named)
        rest = min(baseline.level for baseline in model.baselines)
        for gain in (level / rest for level in LOW_RESTS if level < rest):
            # Tomorrow's resting voltage lies elsewhere between two readings of the ADC.
            faint = model_of(with_less_gain(training, gain, 512.5))
            stops["low-gain"] += stopped(faint, with_less_gain(tests, gain, 514))
            files["low-gain"] += len(tests)
    print(name)
    for kind, names in stops.items():
        print(f"  {len(names)} of {files[kind]} {kind} files stop it", *names[:5], sep="\n    ")
    print(f"  {sum(bumps)} of {len(bumps)} bumps stop it")
    for fault, by_noise in results.items():
        shares = "".join(f"{np.mean(by_noise[noise]):6.0%}" for noise in NOISES)
        print(f"  {fault:28}{shares}  of {len(by_noise[0])}")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    print(f"Faults that are named within 500 ms, with ADC noise of {NOISES} counts RMS")
    for each in sys.argv[2:] or (*RAW, "clinic"):
        report(each, myowrist.read_recordings(Path(sys.argv[1], each)))
