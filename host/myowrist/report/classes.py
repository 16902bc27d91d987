"""A classifier's scores by class and by person."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from myowrist.learn.model import Model
from myowrist.learn.results.pictures import MOST_NUMBERED, draw_confusion
from myowrist.learn.score.metrics import ClassFigures
from myowrist.plotting import shorten
from myowrist.report.page import WIDTH, Page
from myowrist.report.replay import Take
from myowrist.report.wording import percent

MOST_DRAWN = 80  # the model's classes come first, then labels that it does not know
MISTAKES = 10


def mean_f1(figures: ClassFigures) -> float:
    """Over the classes that the recordings hold."""
    return float(np.mean([row["f1"] for row in figures["classes"].values() if row["windows"]]))


def add_classes(page: Page, model: Model, figures: ClassFigures) -> None:
    labels, confusion = figures["labels"], np.array(figures["confusion"])
    page.heading("Classes")
    if unknown := labels[len(model.classes) :]:
        page.warning(f"The model has no class {', '.join(unknown)}; those windows count as errors.")
    _add_confusion(page, labels[:MOST_DRAWN], confusion[:MOST_DRAWN, :MOST_DRAWN])
    if len(labels) > MOST_NUMBERED:
        _add_mistakes(page, labels, confusion)
    rows = []
    for label, answered in zip(labels, confusion.sum(axis=0), strict=True):
        row = figures["classes"][label]
        recall, f1 = (row["recall"], row["f1"]) if row["windows"] else (None, None)
        shares = map(percent, (row["precision"] if answered else None, recall, f1))
        rows.append((label, *shares, f"{row['windows']:,}"))
    page.table(("Class", "Precision", "Recall", "F1", "Windows"), rows)


def add_people(page: Page, takes: Sequence[Take]) -> None:
    right: dict[str, list[bool]] = {}
    for take in takes:
        person = take.recording.meta.get("subject") or "not named"
        right.setdefault(person, []).extend(take.scored.truth == take.scored.guess)
    if len(right) > 1:
        page.heading("People")
        rows = [(name, percent(sum(x) / len(x)), f"{len(x):,}") for name, x in right.items()]
        page.table(("Subject", "Accuracy", "Windows"), rows)


def _add_confusion(page: Page, labels: Sequence[str], confusion: NDArray[np.int64]) -> None:
    count, names = len(labels), [shorten(label) for label in labels]
    numbered = count <= MOST_NUMBERED
    margin = 0.075 * max(map(len, names))
    side = min(1.8 + 0.36 * count, WIDTH - 1.5 - margin)
    with page.figure(
        "Confusion matrix",
        width=side + 1.2 + margin,
        height=side + 0.5 + margin * (0.65 if numbered else 0.8),
        caption=f"Confusion matrix. {'Numbers count windows. ' * numbered}Colour is the share of "
        "the row, so the diagonal shows each class's recall.",
    ) as figure:
        draw_confusion(figure.subplots(), labels, confusion, side)


def _add_mistakes(page: Page, labels: Sequence[str], confusion: NDArray[np.int64]) -> None:
    cells = sorted((-confusion[a, b], a, b) for a, b in np.argwhere(confusion) if a != b)
    if rows := [(labels[a], labels[b], f"{-count:,}") for count, a, b in cells[:MISTAKES]]:
        page.table(("True class", "Most often mistaken for", "Windows"), rows)
