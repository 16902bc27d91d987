"""Reproduces the figures of docs/reference/accuracy.md: `python tools/accuracy.py DATA [--json]`.

DATA holds the sets that the page lists, and clinic. Every figure is the
quantised model's. docs/reference/envelope.md holds those of clinic.
"""

import argparse
import json
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import mean
from typing import Any

import myowrist
import numpy as np
from myowrist.recordings import find_recordings
from wearing import wear

Figures = dict[str, float]

TASK = {"window": "250ms", "hop": "125ms"}
ANGLE_TASK = {"window": "200ms", "hop": "50ms"}
ENVELOPE_TASK = {"window": "150ms", "hop": "50ms"}
GATE = ("wrong_movement", "right_movement", "wrong_activations_per_minute", "gate_delay_ms")


def timed(work: Callable[[], myowrist.Model]) -> tuple[myowrist.Model, float]:
    start = time.process_time()
    return work(), time.process_time() - start


def people(folder: Path) -> list[str]:
    return sorted({source.meta["subject"] for source in find_recordings(folder)})


def averaged(rows: Iterator[Figures]) -> Figures:
    """Over people."""
    kept = list(rows)
    return {key: mean(row[key] for row in kept) for key in kept[0]}


def across_people(folder: Path, calibration: str) -> Iterator[Figures]:
    """Leaves one person out; then calibrates on one of their trials, and scores the others."""
    trials = sorted({source.meta["trial"] for source in find_recordings(folder)} - {calibration})
    everyone = people(folder)
    for person in everyone:
        others = [other for other in everyone if other != person]
        model = myowrist.train(folder, where={"subject": others}, settings=TASK)
        adapted, seconds = timed(
            partial(
                myowrist.calibrate, model, folder, where={"subject": person, "trial": calibration}
            )
        )
        before = myowrist.evaluate(model, folder, where={"subject": person})
        after = myowrist.evaluate(adapted, folder, where={"subject": person, "trial": trials})
        yield {
            "accuracy": before["accuracy"],
            "calibrated": after["accuracy"],
            "calibration_seconds": seconds,
        }


def each_person(folder: Path, settings: dict[str, Any], *more: str) -> Iterator[Figures]:
    for person in people(folder):
        where = {"subject": person, "split": "train"}
        model, seconds = timed(partial(myowrist.train, folder, where=where, settings=settings))
        figures = myowrist.evaluate(model, folder, where=where | {"split": "test"})
        yield {key: figures[key] for key in ("accuracy", *more)} | {"training_seconds": seconds}


def by_split(folder: Path, *where: str, **options: Any) -> dict[str, Any]:
    model = myowrist.train(folder, where=["split=train", *where], **options)
    return myowrist.evaluate(model, folder, where=["split=test", *where])


def paper(folder: Path) -> Figures:
    return {"accuracy": by_split(folder, "label=flexion,extension", profile="paper")["accuracy"]}


def angle(folder: Path) -> Figures:
    figures = by_split(folder, target="angle", settings=ANGLE_TASK)
    return {"rmse": figures["rmse"], "pearson": figures["pearson"]}


def one_muscle(folder: Path) -> Figures:
    """Takes the ranges from the first trial of each direction, and scores each of the others."""
    trials, scores = [source.meta["trial"] for source in find_recordings(folder)], []
    for prefix, muscle in (("flx_", {"flexor": "ch3"}), ("ext_", {"extensor": "ch4"})):
        first, *others = (trial for trial in trials if trial.startswith(prefix))
        settings = ANGLE_TASK | {"model": "muscle"} | muscle
        model = myowrist.train(folder, where={"trial": first}, target="angle", settings=settings)
        scores += myowrist.evaluate(model, folder, where={"trial": others})["files"]
    pearsons = [score["pearson"] for score in scores]
    rmse = mean(score["rmse"] for score in scores)
    tests = {source.name for source in find_recordings(folder, where=["split=test"])}
    return {
        "pearson": mean(pearsons),
        "lowest_pearson": min(pearsons),
        "test_split_pearson": mean(score["pearson"] for score in scores if score["file"] in tests),
        "rmse": rmse,
    }


def envelopes(folder: Path, train: list[str], test: list[str]) -> Iterator[Figures]:
    """Scores every window against the label of its last row, and counts the guard's stops."""
    for person in people(folder):
        where = [f"subject={person}"]
        model = myowrist.train(folder, where=where + train, settings=ENVELOPE_TASK)
        hits, stops = [], 0
        recordings = myowrist.read_recordings(folder, where=where + test)
        for recording in recordings:
            assert recording.labels is not None
            batches = list(myowrist.predict(model, [recording]))
            hits += [batch.raw == recording.labels[batch.samples - 1] for batch in batches]
            stops += any(x.stop is not None and (x.stop != "").any() for x in batches)
        gated = myowrist.evaluate(model, recordings)
        figures = {"accuracy": float(np.concatenate(hits).mean()), "files_stopped": stops}
        yield figures | {key: gated[key] for key in GATE[:2]}


TASKS: dict[str, Callable[[Path], Figures]] = {
    "wrist": lambda data: averaged(across_people(data / "wrist", "50-1")),
    "effort": lambda data: averaged(each_person(data / "effort", TASK)),
    "armband": lambda data: averaged(each_person(data / "armband", TASK, *GATE)),
    "drift": lambda data: averaged(each_person(data / "drift", TASK)),
    "paper": lambda data: paper(data / "wrist"),
    "angle": lambda data: angle(data / "angle"),
    "muscle": lambda data: one_muscle(data / "angle"),
    "clinic-days": lambda data: averaged(
        envelopes(data / "clinic", ["posture=1", "session=1,2,3,4,5"], ["session=6,7,8"])
    ),
    "clinic-postures": lambda data: averaged(
        envelopes(data / "clinic", ["posture=1", "session=1"], ["posture=2,3,4"])
    ),
}
WEARING = {
    "onsets": ("onsets", "as is"),
    "mornings": ("mornings", "as is"),
    "mornings-calibrated": ("mornings", "calibrated"),
    "fidget": ("fidget", "as is"),
    "fidget-calibrated": ("fidget", "calibrated"),
    "chores": ("chores", "as is"),
    "chores-other": ("chores", "with other"),
    "armband-steering": ("armband", "as is"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    tasks = [*TASKS, *WEARING]
    parser.add_argument("--only", nargs="+", choices=[*tasks, "wearing"], default=tasks)
    parser.add_argument("--caution", type=float, help="for the wearing tasks")
    parser.add_argument("--board", help="for the wearing tasks")
    parser.add_argument("--json", action="store_true")
    arguments = parser.parse_args()
    results = {}

    def show(name: str, figures: Figures) -> None:
        results[name] = figures
        line = "  ".join(f"{key} {value:.4f}" for key, value in figures.items())
        print(f"{name:26} {line}", file=sys.stderr if arguments.json else sys.stdout, flush=True)

    seven, options = list(WEARING)[:7], {"caution": arguments.caution, "board": arguments.board}
    for name in (x for word in arguments.only for x in (seven if word == "wearing" else [word])):
        if name in WEARING:
            folder, way = WEARING[name]
            show(name, averaged(wear(arguments.data / folder, way, **options)))
        else:
            show(name, TASKS[name](arguments.data))
    if set(seven) <= set(results):
        show("wearing", averaged(results[name] for name in seven))
    four = list(TASKS)[:4]
    if set(four) <= set(results):
        show("mean", {"accuracy": mean(results[name]["accuracy"] for name in four)})
    if arguments.json:
        print(json.dumps(results))


if __name__ == "__main__":
    try:
        main()
    except myowrist.MyowristError as error:
        sys.exit(f"error: {error}")
