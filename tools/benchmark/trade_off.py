"""Accuracy against instructions, on the four tasks of accuracy.md, as a table and a chart."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

import myowrist
from myowrist.learn.budget import Budget
from myowrist.learn.fit.candidates import LEAN, SINGLE, SMALL
from myowrist.learn.train import train_model
from myowrist.pipeline.profile import load_profile
from myowrist.recordings import Recording, read_recordings

from benchmark import cmsis, cortex
from benchmark.job import JOB, job_on

TASKS = ("wrist", "effort", "armband", "drift")
LENGTHS = {"window": "250ms", "hop": "125ms"}
MODELS: dict[str, tuple[str, dict[str, Any]]] = {  # a profile, and settings
    "lean": ("wearable", {"features": LEAN, "model": "lda"}),
    "small": ("wearable", {"features": SMALL, "model": "lda"}),
    "job": ("standard", JOB),
    "single": ("wearable", {"features": SINGLE, "model": "lda"}),
    "default": ("wearable", {}),
}
PEER = "peer"
TITLES = {
    "lean": "8 features, LDA",
    "small": "16 features, LDA",
    "job": "The job: 24 features, MLP",
    "single": "44 features, LDA",
    "default": "LDA, all features",
    PEER: "The job on CMSIS-DSP",
}
HOPS = 10

Split = tuple[list[Recording], list[Recording]]  # to train on, and to test


class Point(NamedTuple):
    accuracy: float  # per cent
    instructions: float  # a sample, on a Cortex-M0+
    features: float
    flash_bytes: float
    ram_bytes: float


Points = dict[str, Point]  # by the model's name


def measure(data: Path, library: Path) -> Iterator[tuple[str, Points]]:
    """Each task's points, as means over its people."""
    for task in TASKS:
        splits = _splits(read_recordings(data / task), task == "wrist")
        yield task, means([dict(_points(*split, library)) for split in splits])


def means(groups: Sequence[Points]) -> Points:
    return {
        name: Point(*map(mean, zip(*(points[name] for points in groups), strict=True)))
        for name in groups[0]
    }


def _points(
    train: list[Recording], test: list[Recording], library: Path
) -> Iterator[tuple[str, Point]]:
    """The peer runs our net on the same features, so it is credited with our accuracy."""
    for name, (profile, settings) in MODELS.items():
        chosen = load_profile(profile, **LENGTHS | settings)
        model = train_model(train, chosen, "label", 0, Budget(), scored=False)
        accuracy = 100 * myowrist.evaluate(model, test)["accuracy"]
        job, features = job_on(model, test, 0.5).lasting(HOPS), len(model.pipeline.features)
        costs = {name: cortex.measure(job, cortex.M0)}
        if settings is JOB:
            costs[PEER] = cmsis.run(job, cortex.M0, "q15", library)[0]
        for whose, x in costs.items():
            yield whose, Point(accuracy, x.instructions, features, x.flash, x.ram)


def draw(points: Points, path: Path) -> None:
    import matplotlib as mpl
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for name, (accuracy, instructions, *_) in points.items():
        colour, marker = ("#c2571a", "s") if name == PEER else ("#1f6fb2", "o")
        axes.plot(instructions, accuracy, marker, color=colour, markersize=8)
        offset = (8, 2) if name == "lean" else (8, -4)  # its neighbour lies just below it
        axes.annotate(TITLES[name], (instructions, accuracy), offset, textcoords="offset points")
    axes.margins(y=0.1)
    axes.set_xlim(0, 1.4 * max(point.instructions for point in points.values()))
    axes.set_xlabel("Instructions a sample on an emulated Cortex-M0+ (fewer is better)")
    axes.set_ylabel("Accuracy, mean of four tasks (%)")
    axes.set_title("myowrist's models (circles) and the peer (square)", loc="left")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.3)
    # The same points give the same file.
    with mpl.rc_context({"svg.hashsalt": "myowrist", "svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


def _splits(recordings: list[Recording], across_people: bool) -> Iterator[Split]:
    for person in sorted({x.meta["subject"] for x in recordings}):
        own = [x for x in recordings if x.meta["subject"] == person]
        if across_people:
            yield [x for x in recordings if x.meta["subject"] != person], own
        else:
            train, test = ([x for x in own if x.meta["split"] == y] for y in ("train", "test"))
            yield train, test
