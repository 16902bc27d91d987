"""A model as the page shows it."""

from typing import Any

import msgspec

from myowrist.errors import InputError
from myowrist.hardware.arduino_boards import ARDUINO_BOARDS
from myowrist.hardware.boards import BOARDS
from myowrist.learn.budget import Budget
from myowrist.learn.model import Model
from myowrist.link.live.movements import describe
from myowrist.studio.history import Entry
from myowrist.studio.wording import problem


def of_movement(label: str) -> dict[str, str]:
    return {"label": label, **describe(label)._asdict()}


def of_model(model: Model) -> dict[str, Any]:
    return {
        "kind": model.kind,
        "hash": model.hash,
        "classes": [of_movement(label) for label in model.classes],
        "ignored": model.ignored,
        "features": len(model.pipeline.features),
        "window": round(1000 * model.window / model.rate),
        "hop": round(1000 * model.hop / model.rate),
        "calibrated": model.training.calibrated,
        "caution": model.training.profile.caution,
        "lock": model.training.profile.lock or (),
        "moving": [model.classes[number] for number in model.pipeline.moving]
        if model.classes
        else [],
        "board": model.training.budget and model.training.budget.board,
        "score": _of_score(model),
        "fits": {name: _excess(model, name) for name in board_names()},
    }


def of_entry(entry: Entry) -> dict[str, Any]:
    """One line of the history."""
    shown: dict[str, Any] = {"name": entry.name, "made": entry.made, "wearers": entry.wearers}
    if model := entry.model:
        shown |= {"hash": model.hash, "calibrated": model.training.calibrated}
        shown |= {"movements": len(model.classes), "score": _of_score(model)}
    return shown


def board_names() -> list[str]:
    """The boards whose memory and speed are known, so that training can keep within them."""
    return [*BOARDS, *(name for name, board in ARDUINO_BOARDS.items() if board.flash)]


def _of_score(model: Model) -> dict[str, Any] | None:
    if (score := model.score) is None:
        return None
    told = {"grade": score.grade, "verdict": score.verdict, "helped": score.helped}
    return msgspec.to_builtins(score) | told


def _excess(model: Model, board: str) -> str | None:
    try:
        excess = Budget(board=board).excess(model.pipeline)
    except InputError as error:
        return problem(error).text
    return excess and f"it needs {excess}"
