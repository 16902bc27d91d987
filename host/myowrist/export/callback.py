"""A user's MicroPython callback, checked before it goes anywhere."""

from pathlib import Path

from myowrist.errors import InputError, require
from myowrist.export.precompile import compiler_error
from myowrist.export.sources import Files
from myowrist.files import StrPath
from myowrist.recordings import read_text

CALLBACK = "wrist_callback.py"


def callback_files(path: StrPath | None, has_model: bool) -> Files:
    """What a callback adds to a MicroPython folder: nothing, if there is none."""
    if path is None:
        return {}
    require(has_model, "a callback takes a model's decisions; give the model too")
    require(Path(path).is_file(), f"{path}: no such callback file")
    require(Path(path).stat().st_size <= 2**16, f"{path}: a callback file is at most 64 KiB")
    text = read_text(Path(path))
    try:
        compile(text, Path(path).name, "exec", dont_inherit=True)
    except (SyntaxError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid Python: {error}") from None
    if problem := compiler_error(text.encode()):
        raise InputError(f"{path}: MicroPython, which lacks some of Python, says: {problem}")
    require(
        "on_window" in text,
        f"{path}: must define `on_window(window)`; see docs/reference/boards.md",
    )
    return {CALLBACK: text.encode()}
