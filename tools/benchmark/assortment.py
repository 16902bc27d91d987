"""Synthetic models of every kind and size, to which the cost estimates are fitted."""

import dataclasses
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from msgspec.structs import replace
from myowrist.learn.budget import Budget
from myowrist.learn.fit import candidates
from myowrist.learn.model import load_model
from myowrist.learn.train import train_model
from myowrist.pipeline.features import CLASSIC, TIME_DOMAIN
from myowrist.pipeline.profile import load_profile
from myowrist.recordings import Recording

from benchmark.job import JOB, Job, job_on, load_recordings

# Models with the earlier gate, which training no longer makes for raw EMG.
RELEASED = Path(__file__).parents[2] / "tests/release/4241fc2"
SETS = [
    candidates.LEAN,
    candidates.SMALL,
    candidates.SINGLE,
    candidates.PAIRS,
    candidates.FULL,
    CLASSIC,
    candidates.QUICK,
    tuple(JOB["features"].split(",")),
]
# The small mixtures show which code the features share.
SPECTRAL = [
    "db2_1",
    "mnf",
    "yw2",
    "db4_6",
    "mdf",
    "yw",
    "ar2",
    "reflection5",
    "ar",
    "yw2,ar2,mdf,db2_1",
    "mnf,mdf,db2",
    "yw6,db4",
    "ar4,db2",
]
KINDS = ("wearable", "mlp", "tree", "lda", "forest", "angle", "envelope")
LARGE_TURNS, SMALL_TURNS = 4, 2  # through the kinds; small models show what every model needs


def usual_jobs() -> Iterator[Job]:
    """The default model, a small one as for a Nano, a paper's tree, and one for envelopes."""
    takes = load_recordings(None)[:10]
    yield _job(takes, True, "wearable")
    yield _job(takes, True, "wearable", rate=500, features=candidates.LEAN)
    yield _job(takes, False, "paper")
    yield _job(list(map(_envelope, takes)), True, "wearable", signal="envelope")


def assorted_jobs(seed: int = 0) -> Iterator[Job]:
    """Over a spread of channels, features, notches, windows and hops."""
    random, recordings = np.random.default_rng(seed), load_recordings(None)[:10]
    yield from usual_jobs()
    for name in "ignoring", "tree", "relu", "wearable":
        yield job_on(load_model(RELEASED / f"{name}.json"), recordings[2:3]).lasting(4)
    for number, kind in enumerate(KINDS * (LARGE_TURNS + SMALL_TURNS)):
        turn, channels = number // len(KINDS), int(random.choice([1, 2, 3, 4, 4, 4, 4, 6]))
        names = [*SETS, tuple(random.choice(TIME_DOMAIN, 5))][random.integers(len(SETS) + 1)]
        names = names if channels <= 4 or len(names) < 11 else candidates.SINGLE
        hop = int(random.choice([25, 25, 50, 64, 100]))
        settings = {
            "profile": "wearable" if kind == "wearable" else "standard",
            "gate": "threshold" if kind != "wearable" and number % 2 else "phases",
            "model": {"angle": ("lda", "mlp")[turn % 2], "wearable": "lda"}.get(kind, kind),
            # With `log`, an export runs the portable sums and features.
            "features": ["mav", *names, *["log"] * (number % 5 == 4)],
            "harmonics": int(random.choice([1, 1, 2, 4])),
            "window": int(random.choice([100, 128, 150])),
            "hop": hop,
            "lowpass": 3.0 if kind == "angle" and turn % 3 == 0 else None,
            "hidden": [[8], [32], [64], [32, 16]][random.integers(4)],
            "activation": random.choice(["relu", "tanh"]).item(),
            "depth": int(random.integers(2, 10)),
            "trees": int(random.choice([4, 12, 24])),
        }
        if turn >= LARGE_TURNS:
            few = random.choice(CLASSIC, turn % 3 + 1, replace=False).tolist()
            settings |= {"features": few, "hidden": [6], "depth": turn % 3 + 2, "trees": 3}
        takes = [_varied(take, channels, kind == "angle", random) for take in recordings]
        if kind == "envelope":
            takes = list(map(_envelope, takes))
            settings = {"profile": "wearable", "signal": "envelope", "hop": hop // 10}
        yield _job(takes, guarded=number % 3 > 0, **settings)
    for number, text in enumerate(SPECTRAL):
        takes = [_varied(take, 1 + number % 2, False, random) for take in recordings]
        settings = {"model": "lda", "features": f"mav,{text}", "harmonics": 1, "window": 100}
        yield _job(takes, True, "wearable", hop=100 if number % 3 else 25, **settings)


def _job(takes: list[Recording], guarded: bool, profile: str, **settings: Any) -> Job:
    """During a movement, as a gate may do less at rest. `guarded` keeps the guard's baselines."""
    target = "label" if takes[0].angle is None else "angle"
    chosen = load_profile(profile, **settings)
    model = train_model(takes, chosen, target, 0, Budget(), scored=False)
    moving = [take for take in takes if take.meta["label"] != "rest"]
    job = job_on(model if guarded else replace(model, baselines=()), moving[:1])
    return job.lasting(max(1, 100 // model.hop))


def _envelope(take: Recording) -> Recording:
    """As a sensor that rectifies and averages would give it, at a tenth of the rate."""
    sizes = abs(take.samples - 2048).reshape(-1, 10, len(take.channels)).mean(axis=1)
    return dataclasses.replace(take, samples=np.rint(4 * sizes).clip(0, 4095), rate=100.0)


def _varied(take: Recording, channels: int, angle: bool, random: np.random.Generator) -> Recording:
    """With an effort that wanders, so that the classes overlap and trees grow."""
    rows = len(take.samples)
    signal = np.c_[take.samples, take.samples[::-1]][:, :channels] - 2048
    efforts = np.repeat(random.lognormal(0, 0.9, (rows // 300 + 1, channels)), 300, axis=0)[:rows]
    return dataclasses.replace(
        take,
        samples=np.rint(2048 + signal * efforts).clip(0, 4095),
        channels=tuple(f"ch{n + 1}" for n in range(channels)),
        angle=20 * np.log(efforts[:, 0]) if angle else None,
    )
