"""What modelled disturbances do to newly trained models, where the guard need not stop them.

usage: python tools/disturbance_trial.py DATA
"""

import sys
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import myowrist
import numpy as np
from guard_faults import Floats
from guard_trial import people
from myowrist.control.settings import Sampling
from myowrist.learn.budget import Budget
from myowrist.learn.train import train_model
from myowrist.pipeline.profile import load_profile
from myowrist.recordings import Recording

WRIST = ("flexion", "extension", "pronation", "supination")
# Each hum's RMS as a multiple of rest's, its frequency, and its third harmonic's share.
HUMS = (0, 50, 0), (2, 50, 0), (2, 50.25, 0), (2, 60.3, 0), (2, 50.25, 0.3), (5, 50.25, 0)


def trained(recordings: Sequence[Recording], profile: str = "wearable") -> myowrist.Model:
    target = "label" if recordings[0].angle is None else "angle"
    return train_model(recordings, load_profile(profile), target, 0, Budget(), scored=False)


def travel_at_rest(model: myowrist.Model, rest: Floats) -> dict[str, int]:
    """The most that each disturbance moves the servo, in microseconds. `rest` is 12-bit counts."""
    counts = np.vstack([rest, rest[::-1]] * 2)
    time = np.arange(len(counts)) / model.rate - 1.513  # from an onset in mid-block
    hum = 60 * np.sin(2 * np.pi * 1.005 * Sampling.of(model).mains * time)
    noise = np.random.default_rng(0).normal(0, 100, len(time))
    each = np.eye(counts.shape[1])
    added = {
        "noise": [np.outer(noise, one) for one in each],
        "hum": [np.outer(hum, which) for which in (*each, each.sum(axis=0))],
        "dropout": [-counts * np.outer(time % 0.2 < 0.04, one) for one in each],
    }

    def travel(extra: Floats) -> int:
        seen = model.stream().push(np.rint(counts + extra * (time >= 0)[:, None]))
        assert seen.pulses is not None
        pulses = seen.pulses[np.argmax(time[seen.samples - 1] >= 0) - 1 :]
        return int(np.abs(pulses - pulses[0]).max())

    return {name: max(map(travel, cases)) for name, cases in added.items()}


def right_with_hum(training: Sequence[Recording], tests: Sequence[Recording]) -> list[float]:
    """Right movement with each of HUMS, for a model that was not told the mains frequency."""
    unstated = (replace(r, meta={**r.meta, "mains": ""}) for r in training)
    model = trained([r for r in unstated if r.meta["movement"] in WRIST])
    resting = np.vstack([r.samples[r.labels == "rest"] for r in training])
    rest = np.median([part.std(axis=0) for part in np.array_split(resting, 200)], axis=0)

    def humming(recording: Recording, size: float, hertz: float, third: float) -> Recording:
        phase = 2 * np.pi * hertz / model.rate * np.arange(len(recording.samples))
        hum = np.outer(np.sin(phase) + third * np.sin(3 * phase), np.sqrt(2) * size * rest)
        return replace(recording, samples=np.rint(recording.samples + hum).clip(0, 4095))

    played = ([humming(r, *hum) for r in tests if r.meta["movement"] in WRIST] for hum in HUMS)
    return [myowrist.evaluate(model, each)["right_movement"] for each in played]


def main(data: Path) -> None:
    rights = [right_with_hum(*each) for each in people(myowrist.read_recordings(data / "onsets"))]
    for hum, right in zip(HUMS, np.mean(rights, axis=0), strict=True):
        print(f"onsets, hum (size, Hz, third harmonic) of {hum}: {right:.1%} right")
    for name, profile in ("angle", "wearable"), ("angle", "standard"), ("wrist", "standard"):
        travels = []
        for training, tests in people(myowrist.read_recordings(data / name)):
            model = trained(training, profile)
            # Each recording of an angle opens with a second of rest.
            rests = [r.samples for r in tests if r.meta.get("label", "rest") == "rest"]
            travels += [travel_at_rest(model, x[: round(model.rate)]) for x in rests]
        worst = {kind: max(each[kind] for each in travels) for kind in travels[0]}
        print(f"{name}, {profile}: the most travel in us, of {len(travels)} rests: {worst}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with warnings.catch_warnings(action="ignore"):
        main(Path(sys.argv[1]))
