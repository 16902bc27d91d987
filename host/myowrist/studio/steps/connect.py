"""Connect and Signal: finds the board, flashes the recorder, and keeps the connection."""

import os
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, Literal

from serial.tools import list_ports

import myowrist
from myowrist.control.settings import Control
from myowrist.errors import LinkError, MyowristError, require
from myowrist.hardware.arduino_boards import ARDUINO_BOARDS
from myowrist.hardware.boards import BOARDS
from myowrist.link.flashing.flash import Flashed
from myowrist.link.flashing.identify import UnknownBoard
from myowrist.link.live.contact import ADVICE, SITES, UNUSABLE
from myowrist.link.live.movements import OTHER
from myowrist.link.live.sensors import Sensors
from myowrist.link.ports import SIMULATORS
from myowrist.recordings.signal_kind import Signal
from myowrist.studio.rig import Rig
from myowrist.studio.session import Session
from myowrist.studio.summaries import board_names, of_movement
from myowrist.studio.wearer import UNTAUGHT, WRIST, SyntheticWearer, Wearer

Mains = Literal[50, 60]
RETRIES = 3


def about(wearer: Wearer | None) -> dict[str, Any]:
    """What the page needs that never changes."""
    labels = wearer.labels if wearer else (*WRIST, OTHER)
    synthetic = isinstance(wearer, SyntheticWearer)
    return {
        "demo": wearer and {"name": wearer.name, "synthetic": synthetic},
        "untaught": [of_movement(UNTAUGHT)] if synthetic else [],
        "movements": [of_movement(label) for label in labels],
        "advice": ADVICE,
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
            session.publish(flashed=None)  # it may have been flashed from elsewhere
            _open(session, port)

    session.start("connect", f"Asking {port} what it is", work)


def flash_recorder(
    session: Session, port: str, board: str | None = None, mains: Mains | None = None,
    channels: int | None = None, rate: float | None = None,
) -> None:  # fmt: skip
    _require_listed(session, port)

    def work() -> str:
        done = flash_board(session, port, board, mains=mains, channels=channels, rate=rate)
        backup = f" Its earlier main.py is kept on it as {done.backup}." if done.backup else ""
        return f"{done.board} is ready to record.{backup}"

    session.start("connect", "Installing the recorder", work)


def loosen(session: Session, channel: int | None) -> None:
    """Takes one of the simulated wearer's electrodes off, or puts it back."""
    require(session.electrodes, "only the demo's electrodes can be taken off from here")
    assert session.electrodes
    count = session.electrodes.wearer.sampling.channels
    require(channel is None or 0 <= channel < count, f"there are {count} electrodes")
    session.electrodes.loose = channel
    session.publish(loose=channel)


def state_signal(session: Session, signal: Signal | None) -> None:
    """As `record --signal`. None leaves the kind of sensor to be guessed."""
    rig = session.connected()
    session.signal, rig.monitor.receiver.sensors = signal, Sensors(rig.info, signal)
    session.publish(signal=signal)


def stop(session: Session) -> None:
    if (job := session.job) and job.cancel:
        job.cancel()


def flash_board(session: Session, port: str, board: str | None, **options: Any) -> Flashed:
    require(not session.electrodes, "the simulated board has its firmware already")
    board = known_board(board)
    try:
        with port_lent(session, port):
            return myowrist.flash(port=port, board=board, progress=session.progress, **options)
    except UnknownBoard as error:
        raise LinkError(
            "the board does not say exactly what it is, so its pins are not known. Choose it from "
            f"the list, and try again. It may be {' or '.join(error.choices)}"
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
    model = model if session.control else None
    worn = session.electrodes.worn(model, session.control or Control(), SIMULATORS[session.port])
    session.simulator_port = session.simulator.enter_context(worn).port
    _open(session, session.port)
    session.publish(flashed=session.state.get("control"))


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
            session.rig = None
            session.publish(board={"port": port, "connected": False, "lost": str(error)})

    before = session.state.get("board", {})
    session.publish(board={"port": port, "connected": False, "lost": before.get("lost")})
    timeout = max(session.timeout, 30) if session.electrodes else session.timeout
    session.rig = rig = Rig(_device(session, port), timeout, session.hear, lost)
    info = rig.info
    if session.signal:
        state_signal(session, session.signal)
    board = {"port": port, "connected": True, "name": info.board, "runtime": info.runtime}
    board |= {"version": info.version, "rate": info.rate, "channels": info.channels}
    session.publish(board=board | {"bits": info.bits, "model": info.hash if info.window else None})
    rig.start()


def _device(session: Session, port: str) -> str:
    return session.simulator_port if session.electrodes else port


def _ports(session: Session) -> dict[str, str]:
    if session.port != "auto":
        gone = os.path.isabs(session.port) and not os.path.exists(session.port)
        return {} if gone else {session.port: ""}
    return {x.device: x.description for x in sorted(list_ports.comports()) if x.vid is not None}


def _require_listed(session: Session, port: str) -> None:
    """A page may not name any other file or address as a port."""
    require(port in _ports(session), f"{port} is not plugged in")


COMMANDS = (connect, flash_recorder, loosen, state_signal, stop)
