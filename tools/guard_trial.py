"""Tries the C guard on real recordings: healthy as they are, and with modelled faults.

usage: python tools/guard_trial.py DATA [SET ...]

Each person's baselines come from their training files, and their test files are played. Where a
person has only one kind, every second trial is played.
"""

import ctypes
import subprocess
import sys
import tempfile
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

import guard_faults as faults
import myowrist
import numpy as np
from myowrist import contract as c
from myowrist.control.settings import Control, Sampling, device_settings
from myowrist.export.c_source import firmware_files
from myowrist.learn.baselines import with_baselines
from myowrist.learn.budget import Budget
from myowrist.learn.classify import fit_classifier
from myowrist.learn.regress import fit_regressor
from myowrist.learn.train import labelled_trials
from myowrist.pipeline import conditioning
from myowrist.pipeline.profile import load_profile
from myowrist.recordings import Recording
from numpy.typing import NDArray

SETS = ("wrist", "armband", "fidget", "angle")
NOISES = (0, 1, 2, 3)  # counts RMS; an RP2040's ADC has about 3
PLAYED = 24  # test files of each person that get faults


class Guard:
    """The guard that an export of this model holds."""

    def __init__(self, model: myowrist.Model, control: Control | None = None) -> None:
        settings = device_settings(model, control or Control(), Sampling.of(model))
        self._settings, self.block = np.array(settings, np.int32), settings[c.SET_BLOCK]
        self._library = _compiled(settings[c.SET_CHANNELS], bool(settings[c.SET_BASELINES_AT]))

    def judge(self, counts: NDArray[np.int16]) -> NDArray[np.uint8]:
        """The faults, blocks x channels."""
        rows = np.ascontiguousarray(counts, np.int16)
        found = np.zeros((len(rows) // self.block, rows.shape[1]), np.uint8)
        self._library.judge(self._settings.ctypes, rows.ctypes, len(found), found.ctypes)
        return found

    def first_stop(self, counts: NDArray[np.int16]) -> tuple[int, int, int] | None:
        """The row, the channel that the firmware names, and its fault."""
        found = self.judge(counts)
        if not found.any():
            return None
        block, channel = np.argwhere(found)[0].tolist()
        return (block + 1) * self.block, channel, int(found[block, channel])


@cache
def _compiled(channels: int, baselines: bool) -> ctypes.CDLL:
    settings = device_settings(None, Control(), Sampling(channels=channels))
    settings[c.SET_BASELINES_AT] = baselines
    with tempfile.TemporaryDirectory() as scratch:
        for name, content in firmware_files(None, settings).items():
            Path(scratch, name).write_bytes(content)
        sources = ["mw_guard.c", "mw_baseline.c", str(Path(__file__).with_suffix(".c"))]
        command = ["cc", "-O2", "-shared", "-fPIC", "-I.", *sources, "-o", "guard.so"]
        subprocess.run(command, cwd=scratch, check=True)
        return ctypes.CDLL(f"{scratch}/guard.so")


def people(recordings: Sequence[Recording]) -> Iterator[tuple[list[Recording], list[Recording]]]:
    """Each person's training files and test files."""
    for subject in sorted({r.meta["subject"] for r in recordings}):
        own = [r for r in recordings if r.meta["subject"] == subject]
        trained = [r.meta["split"] == "train" for r in own]
        if len(set(trained)) == 1:
            trials = sorted({r.meta["trial"] for r in own})
            trained = [trials.index(r.meta["trial"]) % 2 == 0 for r in own]
        pairs = list(zip(own, trained, strict=True))
        yield [r for r, used in pairs if used], [r for r, used in pairs if not used]


def model_of(recordings: Sequence[Recording]) -> myowrist.Model:
    """The cheapest model that will do, as the guard does not depend on it."""
    labelled = recordings[0].angle is None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        cheap = load_profile("standard", model="lda", features="mav", window="200ms", hop="200ms")
        profile = conditioning.settle(cheap, recordings)
        if labelled:
            model = fit_classifier(labelled_trials(recordings, profile), profile, 0, Budget())
        else:
            model = fit_regressor(recordings, profile, 0, Budget())
    return with_baselines(model, recordings)


def modelled(
    counts: faults.Floats, channel: int, mains: float
) -> Iterator[tuple[str, faults.Floats]]:
    """`mains` is in cycles a row."""
    yield "stuck 300 counts from rest", faults.stuck(counts, channel, 300 * (-1) ** channel)
    yield "stuck 20 counts from rest", faults.stuck(counts, channel, 20)
    yield "stuck at rest", faults.stuck(counts, channel, 0)
    yield "open pin", faults.open_pin(counts, channel, 0.9)
    amplitude = 200 if counts.min() >= 0 else 800  # 12-bit counts, or 16
    yield "open lead", faults.open_lead(counts, channel, amplitude, 1.002 * mains)


def caught(guard: Guard, recordings: Sequence[Recording]) -> Iterator[tuple[str, bool, int, bool]]:
    """For each fault: its name, whether the arm rests, the noise, and whether the guard named the
    channel within 500 ms."""
    recordings = [r for r in recordings if len(r.samples) >= 2 * (r.rate or 0)]
    for number, recording in enumerate(recordings[:: max(1, len(recordings) // PLAYED)]):
        rate, channel = round(recording.rate or 0), number % 4
        onset = round(rate * (1 + number % 7 / 70))
        counts, resting = _excerpt(recording, number)
        for name, voltages in modelled(counts, channel, float(recording.meta["mains"]) / rate):
            for noise in NOISES:
                stop = guard.first_stop(faults.with_fault(counts, channel, onset, voltages, noise))
                in_time = stop is not None and onset < stop[0] <= onset + rate / 2
                yield name, resting, noise, bool(stop and in_time and stop[1] == channel)


def _excerpt(recording: Recording, number: int) -> tuple[faults.Floats, bool]:
    """Two seconds, and whether the arm rests. Of a long one, the quietest or the loudest."""
    rows = 2 * round(recording.rate or 0)
    if label := recording.meta.get("label"):
        return recording.samples[:rows], label == "rest"
    parts = np.split(recording.samples, range(rows, len(recording.samples), rows))[:-1]
    resting = number // 4 % 2 == 0
    return (min if resting else max)(parts, key=lambda x: x[rows // 2 :].std(0).sum()), resting


def report(name: str, recordings: Sequence[Recording]) -> None:
    tripped, files, seconds = [], 0, 0.0
    results = defaultdict[tuple[str, bool], dict[int, list[bool]]](lambda: defaultdict(list))
    for training, tests in people(recordings):
        guard = Guard(model_of(training))
        for recording in tests:
            files, seconds = files + 1, seconds + len(recording.samples) / (recording.rate or 1)
            if stop := guard.first_stop(recording.samples.astype(np.int16)):
                tripped.append(f"{recording.name} (row, channel, fault: {stop})")
        for fault, resting, noise, named in caught(guard, tests):
            results[fault, resting][noise].append(named)
    print(f"{name}: {len(tripped)} of {files} healthy files stop it, in {seconds / 60:.0f} min")
    print(*(f"  {each}\n" for each in tripped), sep="", end="")
    for (fault, resting), by_noise in sorted(results.items()):
        shares = "".join(f"{np.mean(by_noise[noise]):6.0%}" for noise in NOISES)
        print(f"  {fault:28}{'at rest' if resting else 'moving':8}{shares}  of {len(by_noise[0])}")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    print(f"Faults that are named within 500 ms, with ADC noise of {NOISES} counts RMS")
    for each in sys.argv[2:] or SETS:
        report(each, myowrist.read_recordings(Path(sys.argv[1], each)))
