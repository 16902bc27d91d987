"""The figures that judge each window alone. learn/score/steering.py judges what the wrist did."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from myowrist.recordings import Recording


@dataclass(frozen=True, eq=False)
class Scored:
    """The windows of one trial or recording that have a truth: labels, or angles."""

    file: str
    seconds: NDArray[np.float64]  # when each window ends
    truth: NDArray[Any]
    guess: NDArray[Any]
    recording: Recording  # the whole one, from whose start the seconds count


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


def confusion_of(truth: NDArray[Any], guess: NDArray[Any], labels: Sequence[str]) -> NDArray[Any]:
    """The confusion matrix. Importing scikit-learn's would take longer than a calibration."""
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
    table = precision_recall_fscore_support(
        truth, guess, labels=labels, average=None, zero_division=0
    )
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


def _joined(parts: Sequence[Scored], field: str) -> NDArray[Any]:
    return np.concatenate([getattr(part, field) for part in parts])
