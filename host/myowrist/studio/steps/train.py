"""Train: `myowrist train` on the folder, and the choice among its models."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import msgspec

import myowrist
from myowrist.errors import require
from myowrist.learn.model import Model
from myowrist.studio import contents, history, standing
from myowrist.studio.plan import Mains
from myowrist.studio.session import Session, Topic
from myowrist.studio.steps import connect, record
from myowrist.studio.worker import in_worker

Caution = Annotated[float, msgspec.Meta(ge=0, le=1)]
ABOUT: tuple[Topic, ...] = ("trials", "model")


def train(
    session: Session, board: str | None = None, caution: Caution | None = None,
    rate: connect.Rate | None = None, mains: Mains | None = None, lock: list[str] | None = None,
) -> None:  # fmt: skip
    """`rate` and `mains` are for recordings that do not state theirs."""
    options: dict[str, Any] = {"board": connect.known_board(board), "rate": rate}
    options["settings"] = {} if caution is None else {"caution": caution}
    options["settings"] |= {"signal": signal} if (signal := session.project.notes().signal) else {}
    options["settings"] |= {"mains": mains} if mains else {}
    options["settings"] |= {"lock": lock} if lock else {}
    session.start("train", "Reading the trials", lambda: _train(session, options), ABOUT)


def skip_ahead(session: Session) -> None:
    """Takes the demo from nothing to a wrist that moves."""
    require(session.electrodes, "only the demo can skip the cues")

    def work() -> None:
        record.record_at_once(session)
        session.progress("Reading the trials")
        _train(session, {})

    session.start("train", "Recording the simulated wearer", work, ABOUT)


def choose_model(session: Session, name: str) -> None:
    require(name in (x.name for x in session.project.models()), f"the folder has no model {name}")
    session.start("choose", f"Opening {name}", lambda: adopt(session, name), ABOUT)


def choose_wearer(session: Session, wearer: str) -> None:
    """Shows, and trains on, one wearer's trials, or everyone's. Their model comes into use."""

    def work() -> None:
        with session.project.noting() as notes:
            notes.wearer = wearer
        _take_up(session)

    session.start("choose", "Opening their trials", work, ABOUT)


def adopt(session: Session, name: str) -> None:
    history.choose(session.project, name, session.wearer)
    _take_up(session)


def _take_up(session: Session) -> None:
    """A real board is flashed only when the user asks, because its servo would move."""
    contents.refresh(session)
    if session.electrodes and standing.held(session) != "current":
        session.progress("Starting the simulated board with the model")
        connect.restart_simulator(session)


def _train(session: Session, options: dict[str, Any]) -> None:
    sources = session.project.sources()
    require(sources, "there are no trials yet; go back to Record")
    first = next(sources[0].blocks())
    if first.angle is not None and first.labels is None and "label" not in first.meta:
        options["target"] = "angle"
        options.get("settings", {}).pop("caution", None)
    options["where"] = {"subject": [session.wearer]} if session.wearer else None
    model = in_worker(session, _fit, session.project.folder, options)
    adopt(session, history.add(session.project, model))


def _fit(progress: Callable[[float, str], None], folder: Path, options: dict[str, Any]) -> Model:
    return myowrist.train(folder, progress=progress, **options)


COMMANDS = (train, skip_ahead, choose_model, choose_wearer)
