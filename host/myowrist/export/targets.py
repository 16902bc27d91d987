"""Exports a model for one of the targets."""

from pathlib import Path

from myowrist.control.settings import Sampling, device_settings, load_control
from myowrist.errors import require
from myowrist.export import arduino
from myowrist.export.c_names import check_prefix
from myowrist.export.callback import callback_files
from myowrist.export.folder import write_folder
from myowrist.export.micropython import micropython_bundle
from myowrist.files import StrPath
from myowrist.learn.model import Model, as_model

TARGETS = ("c", "arduino", "micropython")


def export_model(
    model: Model | StrPath | None,
    folder: StrPath,
    *,
    target: str = "c",
    control: StrPath | None = None,
    board: str | None = None,
    bits: int | None = None,
    rate: float | None = None,
    channels: int | None = None,
    mains: int | None = None,
    prefix: str | None = None,
    callback: StrPath | None = None,
) -> Path:
    """Writes a folder that builds or runs by itself, and returns its path.

    `control` is a TOML file of servo and safe-stop settings. `board` is one of boards.md
    or of docs/reference/arduino.md. For Arduino, `bits` is the width of the model's counts, and
    with no model the sketch records `channels` at `rate`. `prefix` replaces the `mw` that starts
    every name in exported C, so that two models can be linked into one program. `callback` is a
    Python file that takes the decisions in MicroPython, in place of the outputs.
    """
    require(target in TARGETS, f"there is no target {target!r}; choose from {', '.join(TARGETS)}")
    model, folder = None if model is None else as_model(model), Path(folder)
    require(
        not model or (rate, channels, mains) == (None, None, None),
        "the model sets the rate, the channels and the mains; give those only without a MODEL",
    )
    require(prefix is None or target == "c", "--prefix is for --target c")
    require(
        callback is None or target == "micropython",
        "--callback is for --target micropython; in a sketch edit onWindow(), and in C call "
        "mw_device_on_window()",
    )
    prefix = check_prefix("mw" if prefix is None else prefix)
    if target == "arduino":
        sampling = _arduino_sampling(model, board, bits, rate, channels, mains)
        settings = device_settings(model, load_control(control), sampling)
        files = arduino.arduino_files(model, settings, sampling, board)
        files |= arduino.edited_files(folder)
    else:
        require(model, f"--target {target} needs a MODEL; only --target arduino can do without")
        require(bits is None, "--bits is for --target arduino")
        assert model
        if target == "c":
            from myowrist.export.c_project import c_project
            from myowrist.export.c_source import c_files

            require(board is None, "--board is for --target arduino or micropython")
            settings = device_settings(model, load_control(control), Sampling.of(model))
            files = c_project(model, c_files(model, settings), prefix)
        else:
            files = micropython_bundle(model, load_control(control), board)
            files |= callback_files(callback, has_model=True)
    write_folder(folder, files)
    return folder


def _arduino_sampling(
    model: Model | None,
    board: str | None,
    bits: int | None,
    rate: float | None,
    channels: int | None,
    mains: int | None,
) -> Sampling:
    require(bits in (None, *arduino.BITS), f"--bits is {bits}; choose 10, 12 or 16")
    if model:
        return Sampling.of(model, bits or arduino.count_bits(model))
    require(mains in (None, 50, 60), f"the mains is {mains}; choose 50 or 60")
    return Sampling(
        512.0 if rate is None else rate,
        4 if channels is None else channels,
        bits or arduino.find_board(board or "uno").bits,
        mains or 50,
    )
