"""Connect and Signal: finds the board, flashes the recorder, and keeps the connection."""

import os
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Annotated, Any

from msgspec import Meta

import myowrist
from myowrist import contract as c
from myowrist.control.settings import Control
from myowrist.errors import LinkError, MyowristError, require
from myowrist.hardware.arduino_boards import ARDUINO_BOARDS
from myowrist.hardware.boards import BOARDS
from myowrist.link.flashing.flash import Flashed
from myowrist.link.flashing.identify import UnknownBoard
from myowrist.link.live.contact import ADVICE, SITES, UNUSABLE
from myowrist.link.live.movements import OTHER
from myowrist.link.live.sensors import Sensors
from myowrist.link.ports import SIMULATORS, usb_ports
from myowrist.recordings.signal_kind import Signal
from myowrist.studio import contents
from myowrist.studio.plan import Mains
from myowrist.studio.rig import Rig
from myowrist.studio.session import Outcome, Session
from myowrist.studio.summaries import board_names, of_movement
from myowrist.studio.wearer import UNTAUGHT, WRIST, SyntheticWearer, Wearer
from myowrist.studio.wording import in_plain_words

Channels = Annotated[int, Meta(ge=1, le=c.MAX_CHANNELS)]
Rate = Annotated[float, Meta(ge=50, le=100_000)]
RETRIES = 3


def about(wearer: Wearer | None) -> dict[str, Any]:
    """What the page needs that never changes."""
    labels = wearer.labels if wearer else (*WRIST, OTHER)
    synthetic = isinstance(wearer, SyntheticWearer)
    return {
        "demo": wearer and {"name": wearer.name, "synthetic": synthetic},
        "untaught": [of_movement(UNTAUGHT)] if synthetic else [],
        "movements": [of_movement(label) for label in labels],
        "advice": {verdict: in_plain_words(text).text for verdict, text in ADVICE.items()},
        "unusable": UNUSABLE,
        "sites": SITES,
        "boards": {"micropython": list(BOARDS), "arduino": [*ARDUINO_BOARDS], "all": board_names()},
    }


class Finder:
    """Tries a port once when it appears. A lost board gets more tries, as it may be starting."""

    def __init__(self, session: Session) -> None:
        self._session, self._tries = session, Counter[str]()

    def look(self) -> None:
        session, ports = self._session, _ports(self._session)
        session.publish(ports=[{"port": port, "name": name} for port, name in ports.items()])
        self._tries = Counter({port: self._tries[port] for port in ports if not session.rig})
        board = session.state.get("board", {})
        wanted = board["port"] if board.get("port") in ports else None
        wanted = wanted or (next(iter(ports)) if len(ports) == 1 else None)
        if session.rig or session.job or not wanted:
            return
        if self._tries[wanted] < (RETRIES if board.get("lost") else 1):
            connect(session, wanted)
            self._tries[wanted] += 1


def connect(session: Session, port: str) -> None:
    _require_listed(session, port)

    def work() -> None:
        if session.electrodes:
            restart_simulator(session)
        else:
            hang_up(session)
            session.plugged += 1
            _open(session, port)

    session.start("connect", f"Asking {port} what it is", work, about=["board"])


def flash_recorder(
    session: Session, port: str, board: str | None = None, mains: Mains | None = None,
    channels: Channels = 4, rate: Rate = 1000,
) -> None:  # fmt: skip
    _require_listed(session, port)

    def work() -> Outcome:
        done = flash_board(session, port, board, mains=mains, channels=channels, rate=rate)
        backup = f" Its earlier main.py is kept on it as {done.backup}." if done.backup else ""
        return Outcome("good", f"{done.board} is ready to record.{backup}")

    session.start("connect", "Installing the recorder", work, about=["board"])


def place_electrodes(session: Session, loose: int | None = None, shifted: bool = False) -> None:
    """Takes one of the simulated wearer's electrodes off, or shifts them all, or puts them back."""
    require(session.electrodes, "only the demo's electrodes can be moved from here")
    assert session.electrodes
    count = session.electrodes.wearer.sampling.channels
    require(loose is None or 0 <= loose < count, f"there are {count} electrodes")
    session.electrodes.loose, session.electrodes.shifted = loose, shifted
    session.publish(electrodes={"loose": loose, "shifted": shifted})


def state_signal(session: Session, signal: Signal | None) -> None:
    """As `record --signal`. None leaves the kind of sensor to be guessed."""
    rig = session.connected()
    with session.project.noting() as notes:
        notes.signal = signal
    rig.monitor.receiver.sensors = Sensors(rig.info, signal)
    contents.refresh(session)


def answer(session: Session, words: str) -> None:
    """Answers what the job under way has asked."""
    if (job := session.job) and job.hear:
        job.hear(words)


def stop(session: Session) -> None:
    if (job := session.job) and job.cancel:
        job.cancel()


def flash_board(session: Session, port: str, board: str | None, **options: Any) -> Flashed:
    require(not session.electrodes, "the simulated board has its firmware already")
    board = known_board(board)
    session.plugged += 1
    try:
        with port_lent(session, port):
            return myowrist.flash(port=port, board=board, progress=session.progress, **options)
    except UnknownBoard as error:
        raise LinkError(
            "the board does not say exactly what it is, so its pins are not known. Choose it from "
            f"the list, and try again. It may be {' or '.join(error.choices)}",
            field="board",
        ) from error


def known_board(name: str | None) -> str | None:
    """A page may name a built-in board only, as any other name would be read as a file's."""
    require(name is None or name in {*BOARDS, *ARDUINO_BOARDS}, f"there is no board {name!r}")
    return name


def restart_simulator(session: Session) -> None:
    """The demo's `flash`. A model for other sampling is left off, as it could only record."""
    assert session.electrodes
    sampling, model = session.electrodes.wearer.sampling, session.model
    if model and (round(model.rate), len(model.channels)) != (
        round(sampling.rate),
        sampling.channels,
    ):
        model = None
    hang_up(session)
    session.simulator.close()
    session.plugged += 1
    model = model if session.control else None
    worn = session.electrodes.worn(model, session.control or Control(), SIMULATORS[session.port])
    session.simulator_port = session.simulator.enter_context(worn).port
    _open(session, session.port)


@contextmanager
def port_lent(session: Session, port: str) -> Iterator[str]:
    """Frees the port for a function that opens it itself, and takes it back afterwards."""
    hang_up(session)
    try:
        yield _device(session, port)
    except BaseException:
        with suppress(MyowristError):
            _open(session, port)
        raise
    _open(session, port)


def hang_up(session: Session) -> None:
    rig, session.rig = session.rig, None
    if rig:
        rig.close()
        session.publish(board=session.state["board"] | {"connected": False})


def _open(session: Session, port: str) -> None:
    def lost(rig: Rig, error: LinkError) -> None:
        if session.rig is rig:
            session.rig, session.plugged = None, session.plugged + 1
            session.publish(board={"port": port, "connected": False, "lost": session.plugged})

    before = session.state.get("board", {})
    session.publish(board={"port": port, "connected": False, "lost": before.get("lost")})
    session.rig = rig = Rig(_device(session, port), session.patience, session.hear, lost)
    info = rig.info
    if stated := session.project.notes().signal:
        rig.monitor.receiver.sensors = Sensors(info, stated)
    board = {"port": port, "connected": True, "name": info.board, "runtime": info.runtime}
    board |= {"version": info.version, "rate": info.rate, "channels": info.channels}
    board["calibrates"] = rig.can_calibrate
    session.publish(board=board | {"bits": info.bits, "model": info.hash if info.window else None})
    rig.start()


def _device(session: Session, port: str) -> str:
    return session.simulator_port if session.electrodes else port


def _ports(session: Session) -> dict[str, str]:
    if session.port != "auto":
        gone = os.path.isabs(session.port) and not os.path.exists(session.port)
        return {} if gone else {session.port: ""}
    return {x.device: x.description for x in sorted(usb_ports(), key=lambda x: x.device)}


def _require_listed(session: Session, port: str) -> None:
    """A page may not name any other file or address as a port."""
    require(port in _ports(session), f"{port} is not plugged in")


COMMANDS = (connect, flash_recorder, place_electrodes, state_signal, answer, stop)
