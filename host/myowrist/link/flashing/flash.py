"""`flash`: from a model and a port to a board that runs it."""

from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass, replace

from myowrist.control.settings import Sampling, device_settings, load_control
from myowrist.errors import InputError, LinkError, require, warn
from myowrist.export.callback import callback_files
from myowrist.export.micropython import foreign_hardware, micropython_files
from myowrist.export.precompile import precompile
from myowrist.export.sources import Files
from myowrist.files import StrPath
from myowrist.hardware.boards import BITS, Board, load_board
from myowrist.learn.model import Model, as_model
from myowrist.link.client import Link
from myowrist.link.flashing.identify import choose_board, identify
from myowrist.link.flashing.install import Installer
from myowrist.link.flashing.repl import Repl
from myowrist.link.messages import BROKEN, FAULTS
from myowrist.link.ports import SIMULATORS, find_port

_ROW_MICROSECONDS = 90  # an RP2040's time for a row, besides the chain's


@dataclass(frozen=True)
class Flashed:
    port: str
    board: str
    micropython: str  # its version
    model: str | None  # the hash that the board gave in its handshake
    rate: float
    channels: int
    written: int  # files; the others were there already
    backup: str | None  # the name, on the board, of the copy of a main.py that was not ours


def flash(
    model: Model | StrPath | None = None,
    *,
    port: str = "auto",
    board: StrPath | None = None,
    control: StrPath | None = None,
    callback: StrPath | None = None,
    rate: float | None = None,
    channels: int | None = None,
    mains: int | None = None,
    timeout: float | None = None,
    progress: Callable[[str], None] = lambda step: None,
) -> Flashed:
    """Installs the firmware and a model on a MicroPython board, and confirms that they run.

    Without a model the board only records, at `rate` (1000 Hz) on `channels` (4). `board` is a
    name or a TOML file, needed only if the board cannot be recognised. `control` is a TOML file
    of servo settings, and `callback` a Python file that takes the decisions instead. `timeout` is
    the seconds to wait for each answer. If it fails or is cut off, the board holds either its old
    controller or the new one.
    """
    require(port not in SIMULATORS, f"{port} is a simulator, and needs no flashing; give a board")
    require(
        timeout is None or 0 < timeout < 1e6, f"the timeout is {timeout} s, and must be above 0"
    )
    model = None if model is None else as_model(model)
    sampling = _sampling(model, rate, channels, mains)
    settings = device_settings(model, load_control(control), sampling)
    asked = None if board is None else load_board(board)
    if asked and (problem := asked.problem(sampling.rate, sampling.channels)):
        raise InputError(problem)
    extra = callback_files(callback or None, bool(model))
    with closing(Repl(find_port(port), timeout)) as repl:
        try:
            repl.enter()
            found = identify(repl)
            chosen = choose_board(found, asked, model.training.boards if model else ())
            code, data = _split(micropython_files(model, settings, chosen))
            progress(f"Found {chosen.name} with MicroPython {found.release} on {repl.port}")
            _caution(model, chosen)
            installer = Installer(repl, found.inflates, progress)
            installer.install(precompile(code, found.mpy), data | extra)
        except BaseException:
            with suppress(LinkError):
                repl.restart()
            raise
        progress("Restarting")
        repl.restart()
        _confirm(repl.shake_hands(), model, chosen)
    if model:
        _check_pace(model, chosen, installer.hop_microseconds)
    return Flashed(
        repl.port, chosen.name, found.release, model.hash if model else None,
        sampling.rate, sampling.channels, installer.written, installer.backup,
    )  # fmt: skip


def _sampling(
    model: Model | None, rate: float | None, channels: int | None, mains: int | None
) -> Sampling:
    require(mains in (None, 50, 60), f"--mains is {mains}, and must be 50 or 60")
    own = Sampling.of(model, BITS) if model else Sampling()
    given = {"rate": rate, "channels": channels, "mains": mains}
    given = {name: value for name, value in given.items() if value is not None}
    for name, value in given.items():
        unset = model is None or (name == "mains" and not model.training.profile.mains)
        require(
            unset or value == getattr(own, name),
            f"--{name} is {value:g}, but the model's is {getattr(own, name):g}; leave the flag "
            "out, or train again with it",
        )
    return replace(own, **given)  # type: ignore[arg-type]


def _split(files: Files) -> tuple[Files, Files]:
    """The code that a board needs, and the model with its settings."""
    code = {name: files[name] for name in files if name.startswith("mw_") and "posix" not in name}
    return code, {name: files[name] for name in files if name.endswith((".json", ".bin"))}


def _caution(model: Model | None, board: Board) -> None:
    if board.port != "rp2":
        warn(
            f"{board.name} samples from a soft timer, which waits while other code runs, so some "
            "samples will be late; `myowrist monitor` counts them"
        )
    if model and (reason := foreign_hardware(model, board)):
        warn(reason)


def _check_pace(model: Model, board: Board, hop_microseconds: int) -> None:
    row = _ROW_MICROSECONDS + board.sampling_microseconds(len(model.channels))
    load = (hop_microseconds / model.hop + row) * model.rate / 1e6
    if load > 0.85:
        warn(
            f"the model needs about {load:.0%} of the board's time, so the board may lose samples "
            "and stop; train with fewer features, a longer hop or a lower rate"
        )


def _confirm(link: Link, model: Model | None, board: Board) -> None:
    info = link.info
    if info.fault in BROKEN:
        raise LinkError(
            f"{link.name}: the new controller is installed, but has stopped: "
            f"{FAULTS.get(info.fault, info.fault)}. For the traceback, run `mpremote repl` and "
            "press Ctrl-C"
        )
    if (info.board, info.hash) != (board.name, model.hash if model else f"{0:08x}"):
        raise LinkError(
            f"{link.name}: after the restart, {info} answers with the model {info.hash}, which is "
            "not what was installed; does the board's boot.py start another firmware?"
        )
