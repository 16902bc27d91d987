"""Measures signals for the lock on the `chores` recordings, through the whole controller.

    python tools/lock_trial.py DATA/chores

False signals are counted in everyday activity. True ones are joined from each person's test
flicks, with the rest that was recorded around them. The lock's constants were chosen on this set.
"""

import sys
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

import myowrist
import numpy as np
from msgspec.structs import replace
from myowrist.learn.data.groups import label_runs
from myowrist.learn.model import Model
from myowrist.recordings import Recording
from numpy.typing import NDArray

F, E = "flexion", "extension"
SIGNALS = ((F, F, F), (E, E, E), (F, E, F), (F, F))
TAUGHT = ("rest", F, E)
RATE = 200  # Hz
PAUSES = (0.15, 0.4, 0.7)  # seconds between flicks
TRIES = 10  # for each person and pause


def changes(model: Model, signal: Sequence[str], samples: NDArray[np.float64]) -> int:
    """How often the wrist unlocks or locks."""
    profile = replace(model.training.profile, lock=tuple(signal))
    stream = replace(model, training=replace(model.training, profile=profile)).stream()
    return int(np.count_nonzero(np.diff(np.asarray(stream.push(samples).locked))))


def joined(
    takes: dict[str, Recording], signal: Sequence[str], pause: float
) -> Iterator[NDArray[np.float64]]:
    rest = takes["rest"].samples
    before, after = round(pause * RATE / 3), round(2 * pause * RATE / 3)
    for first in range(TRIES):
        parts = [rest[: round(1.5 * RATE)]]
        for number, name in enumerate(signal, first):
            labels = takes[name].labels
            assert labels is not None
            flicks = [run for run in label_runs(labels) if labels[run[0]] == name]
            start, end = flicks[number % len(flicks)]
            parts.append(takes[name].samples[max(0, start - before) : end + after])
        yield np.vstack([*parts, rest[-round(2 * RATE) :]])


def main(folder: Path) -> None:
    hours, false, true = 0.0, [], []
    for subject in sorted(path.name for path in folder.iterdir() if path.is_dir()):
        where = [f"subject={subject}", "split=train", f"movement={','.join(TAUGHT)}"]
        model = myowrist.train(folder, where=where)
        tests = myowrist.read_recordings(folder, where=[where[0], "split=test"])
        takes = {Path(take.name).stem.removesuffix("_test"): take for take in tests}
        chores = [take for name, take in takes.items() if name not in TAUGHT]
        hours += sum(len(take.samples) for take in chores) / RATE / 3600
        false.append([sum(changes(model, s, take.samples) for take in chores) for s in SIGNALS])
        true.append([
            [np.mean([changes(model, s, x) == 1 for x in joined(takes, s, p)]) for p in PAUSES]
            for s in SIGNALS
        ])  # fmt: skip
    print(f"{len(true)} people, {hours:.2f} hours of activity; pauses of {PAUSES} s")
    for signal, count, worked in zip(
        SIGNALS, np.sum(false, 0), np.swapaxes(true, 0, 1), strict=True
    ):
        print(
            f"{','.join(signal):30} {count / hours:.1f} false an hour; {worked.mean():.0%} work: "
            f"{', '.join(f'{x:.0%}' for x in worked.mean(0))} by pause, "
            f"{worked.mean(1).min():.0%} for the worst person"
        )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    warnings.simplefilter("ignore", myowrist.MyowristWarning)
    main(Path(sys.argv[1]))
