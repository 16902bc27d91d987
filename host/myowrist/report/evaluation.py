"""The page that `evaluate --report` and `train --report` write."""

from collections.abc import Sequence

from myowrist.files import StrPath, check_replaceable
from myowrist.learn.model import Model
from myowrist.learn.score.evaluate import Evidence
from myowrist.learn.score.metrics import angle_figures, class_figures
from myowrist.learn.score.timeline import Roles
from myowrist.recordings import Recording, label_key
from myowrist.report.angles import add_angles
from myowrist.report.boxes import add_boxes
from myowrist.report.classes import add_classes, add_people, mean_f1
from myowrist.report.page import Page
from myowrist.report.replay import replay
from myowrist.report.signals import add_signals, add_spectra
from myowrist.report.steering import add_steering
from myowrist.report.structure import KIND_NAMES, add_model
from myowrist.report.wording import counted, percent


def write_report(path: StrPath, model: Model, evidence: Evidence, held: str) -> None:
    check_replaceable(path, "report")
    takes = replay(model, evidence.scored)
    recordings = list(dict.fromkeys(take.recording for take in takes))
    task = f"{len(model.classes)} classes" if model.classes else "the wrist angle"
    page = Page(
        f"{KIND_NAMES[model.kind]} for {task}",
        f"Evaluation of myowrist model {model.hash} on {counted(len(recordings), 'recording')}",
    )
    _warn_if_synthetic(page, model, recordings)
    labels = []
    if model.classes:
        figures = class_figures(evidence.scored, model.classes)
        steering = evidence.steering(Roles.of(model))
        labels = figures["labels"]
        cards = [
            (percent(figures["accuracy"]), f"accuracy on {_basis(held)}"),
            (percent(mean_f1(figures)), "F1, mean of the classes"),
            (percent(steering.right_movement), "right movement"),
            (percent(steering.wrong_movement), "wrong movement"),
        ]
        _add_headline(page, model, evidence, held, cards)
        add_classes(page, model, figures)
        add_people(page, takes)
        add_steering(page, model, steering, evidence)
    else:
        errors = angle_figures(evidence.scored)
        cards = [
            (f"{errors['rmse']:.2f}°", f"RMSE on {_basis(held)}"),
            (f"{errors['pearson']:.3f}", "Pearson's r"),
        ]
        _add_headline(page, model, evidence, held, cards)
        add_angles(page, evidence.scored, errors)
    add_signals(page, model, takes)
    if model.signal == "raw":  # nothing filters an envelope
        add_spectra(page, model, takes)
    add_boxes(page, model, takes, labels)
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


def _basis(held: str) -> str:
    return "data that training saw" if held == "nothing" else f"held-out {held}"


def _add_headline(
    page: Page, model: Model, evidence: Evidence, held: str, cards: list[tuple[str, str]]
) -> None:
    if held == "nothing":
        page.warning(
            "Nothing was held out: training saw some or all of these recordings, so every score "
            "from them is too kind. Leave them out with --where."
        )
    if model.score and model.score.verdict:
        page.paragraph(f"Training's verdict: {model.score.verdict}")
    windows = sum(len(part.truth) for part in evidence.scored)
    page.numbers([*cards, (f"{windows:,}", "windows scored")])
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
