"""Exports a model for one of the targets."""

from pathlib import Path

from myowrist.export.control import Sampling, device_settings, load_control
from myowrist.export.folder import write_folder
from myowrist.export.micropython import micropython_files
from myowrist.files import StrPath
from myowrist.learn.model import Model, as_model
from myowrist.pipeline.record import require

TARGETS = ("c", "micropython")


def export_model(
    model: Model | StrPath, folder: StrPath, *, target: str = "c", control: StrPath | None = None
) -> Path:
    """Writes a folder that builds or runs by itself, and returns its path.

    `control` is a TOML file of servo and safe-stop settings.
    """
    require(target in TARGETS, f"there is no target {target!r}; choose from {', '.join(TARGETS)}")
    model = as_model(model)
    settings = device_settings(model, load_control(control), Sampling.of(model))
    if target == "c":
        from myowrist.export.c_source import c_files

        files = c_files(model, settings)
    else:
        files = micropython_files(model, settings)
    write_folder(Path(folder), files)
    return Path(folder)
