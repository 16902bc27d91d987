"""The figures of an evaluation."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from myowrist.learn.groups import label_runs


@dataclass(frozen=True, eq=False)
class Scored:
    """The windows of one recording that have a truth: labels, or angles."""

    file: str
    seconds: NDArray[np.float64]  # when each window ends
    truth: NDArray[Any]
    guess: NDArray[Any]
    decision: NDArray[Any]


class FileErrors(TypedDict):
    file: str
    rmse: float  # degrees
    pearson: float


class AngleFigures(TypedDict):
    windows: int
    rmse: float
    pearson: float
    files: list[FileErrors]


class ClassRow(TypedDict):
    precision: float
    recall: float
    f1: float
    windows: int


class ClassFigures(TypedDict):
    windows: int
    accuracy: float
    labels: list[str]  # the model's classes, then any label that it lacks
    confusion: list[list[int]]  # a row for each true label, and a column for each raw class
    classes: dict[str, ClassRow]


class GateFigures(TypedDict):
    """docs/reference/accuracy.md defines each."""

    wrong_movement: float
    right_movement: float | None
    wrong_activations_per_minute: float
    gate_delay_ms: float | None


def confusion_of(truth: NDArray[Any], guess: NDArray[Any], labels: Sequence[str]) -> NDArray[Any]:
    """Not scikit-learn's, whose import would take longer than a calibration."""
    return np.array([[np.sum(guess[truth == a] == b) for b in labels] for a in labels], np.int64)


def angle_errors(truth: NDArray[np.float64], guess: NDArray[np.float64]) -> tuple[float, float]:
    """RMSE and Pearson's r; r is 0 where either side is constant."""
    spread = truth.std() * guess.std()
    together = np.mean((truth - truth.mean()) * (guess - guess.mean()))
    rmse = np.sqrt(np.mean((truth - guess) ** 2))
    return float(rmse), float(together / spread) if spread > 1e-12 else 0.0


def angle_figures(parts: Sequence[Scored]) -> AngleFigures:
    truth, guess = _joined(parts, "truth"), _joined(parts, "guess")
    files = []
    for part in parts:
        rmse, pearson = angle_errors(part.truth, part.guess)
        files.append(FileErrors(file=part.file, rmse=rmse, pearson=pearson))
    rmse, pearson = angle_errors(truth, guess)
    return {"windows": len(truth), "rmse": rmse, "pearson": pearson, "files": files}


def class_figures(parts: Sequence[Scored], classes: Sequence[str]) -> ClassFigures:
    from sklearn.metrics import precision_recall_fscore_support

    truth, guess = _joined(parts, "truth"), _joined(parts, "guess")
    labels = [*classes, *sorted(set(truth.tolist()) - set(classes))]
    table = precision_recall_fscore_support(truth, guess, labels=labels, zero_division=0)
    rows = zip(*(column.tolist() for column in table), strict=True)
    return {
        "windows": len(truth),
        "accuracy": float(np.mean(truth == guess)),
        "labels": labels,
        "confusion": confusion_of(truth, guess, labels).tolist(),
        "classes": {
            label: {"precision": precision, "recall": recall, "f1": f1, "windows": int(count)}
            for label, (precision, recall, f1, count) in zip(labels, rows, strict=True)
        },
    }


def gate_figures(
    parts: Sequence[Scored], rest: str | None, hop_seconds: float, ignored: Sequence[str] = ()
) -> GateFigures:
    truth, decision = _joined(parts, "truth"), _joined(parts, "decision")
    still, activations, delays = rest or "", 0, []
    for part in parts:
        begins = np.r_[True, part.decision[1:] != part.decision[:-1]]
        activations += int(
            (begins & (part.decision != still) & (part.decision != part.truth)).sum()
        )
        for first, end in label_runs(part.truth):
            label = part.truth[first]
            seen, passed = part.guess[first:end] == label, part.decision[first:end] == label
            if label != still and passed.any():
                delays.append(max(0, int(passed.argmax()) - int(seen.argmax())) * hop_seconds)
    moving = ~np.isin(truth, [still, *ignored])
    return {
        "wrong_movement": float(np.mean((decision != still) & (decision != truth))),
        "right_movement": float(np.mean((decision == truth)[moving])) if moving.any() else None,
        "wrong_activations_per_minute": 60 * activations / (len(truth) * hop_seconds),
        "gate_delay_ms": 1000 * float(np.mean(delays)) if delays else None,
    }


def _joined(parts: Sequence[Scored], field: str) -> NDArray[Any]:
    return np.concatenate([getattr(part, field) for part in parts])
