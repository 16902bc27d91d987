"""The page that `evaluate --report` writes."""

from collections.abc import Sequence
from typing import Any

from myowrist.files import StrPath, check_replaceable
from myowrist.learn.metrics import Scored
from myowrist.learn.model import Model
from myowrist.recordings import Recording, label_key
from myowrist.report.angles import add_angles
from myowrist.report.boxes import add_boxes
from myowrist.report.classes import add_classes, add_gate, add_people, mean_f1
from myowrist.report.page import Page
from myowrist.report.replay import replay
from myowrist.report.signals import add_signals, add_spectra
from myowrist.report.structure import KIND_NAMES, add_model
from myowrist.report.wording import counted, percent


def write_report(
    path: StrPath,
    model: Model,
    recordings: Sequence[Recording],
    scored: Sequence[Scored],
    figures: dict[str, Any],
) -> None:
    """`scored` and `figures` are what learn.evaluate made of these recordings."""
    check_replaceable(path, "report")
    takes = replay(model, recordings, scored)
    task = f"{len(model.classes)} classes" if model.classes else "the wrist angle"
    page = Page(
        f"{KIND_NAMES[model.kind]} for {task}",
        f"Evaluation of myowrist model {model.hash} on {counted(len(takes), 'recording')}",
    )
    _warn_if_synthetic(page, model, recordings)
    _add_headline(page, model, figures)
    if model.classes:
        add_classes(page, model, figures)
        add_people(page, takes)
        add_gate(page, model, figures)
    else:
        add_angles(page, scored, figures)
    add_signals(page, model, takes)
    add_spectra(page, model, takes)
    add_boxes(page, model, takes, figures.get("labels", ()))
    add_model(page, model, takes)
    page.write(path)


def _warn_if_synthetic(page: Page, model: Model, recordings: Sequence[Recording]) -> None:
    tested = [label_key(r.meta.get("subject", "")).startswith("synthetic") for r in recordings]
    if any(tested):
        which = "These" if all(tested) else "Some of these"
        page.warning(
            f"{which} signals are synthetic. They show that the steps work, and say nothing "
            "about accuracy on a real arm."
        )
    elif any(group[0].startswith("synthetic") for group in model.training.groups):
        page.warning("This model was trained on synthetic signals.")


def _add_headline(page: Page, model: Model, figures: dict[str, Any]) -> None:
    held = figures["held_out"]
    basis = f"held-out {held}"
    if held == "nothing":
        basis = "data that training saw"
        page.warning(
            "Nothing was held out: training saw some or all of these recordings, so every score "
            "from them is too kind. Leave them out with --where."
        )
    if model.classes:
        cards = [
            (percent(figures["accuracy"]), f"accuracy on {basis}"),
            (percent(mean_f1(figures)), "F1, mean of the classes"),
            (percent(figures["wrong_movement"]), "wrong movement, gated"),
        ]
    else:
        cards = [
            (f"{figures['rmse']:.2f}°", f"RMSE on {basis}"),
            (f"{figures['pearson']:.3f}", "Pearson's r"),
        ]
    page.numbers([*cards, (f"{figures['windows']:,}", "windows scored")])
    page.paragraph(
        "Every score is that of the quantised model, computed by the integer code that the device "
        f"runs. {_cross_validation(model)}"
        + " These recordings do not show how it serves a new wearer."
        * (held != "people")
    )


def _cross_validation(model: Model) -> str:
    if not (score := model.score):
        return "The model has no cross-validation score from its training."
    result = (
        f"an accuracy of {percent(score.accuracy)}"
        if model.classes
        else f"an RMSE of {score.rmse:.2f}° and an r of {score.pearson:.3f}"
    )
    return (
        f"Cross-validation inside the training data gave {result}, with {score.held_out} held out "
        f"({score.folds} folds, {score.windows:,} windows)."
    )
