"""The device sources, the templates, and the answer that a device must give at start-up."""

import zlib
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from myowrist import __version__
from myowrist.export.c_names import class_constants
from myowrist.pipeline.spec import Pipeline
from myowrist.pipeline.stream import Stream

Files = dict[str, bytes]

_PACKAGE = Path(__file__).parent.parent
# A wheel carries the sources. An editable install finds them in the checkout.
DEVICE = _PACKAGE / "_device" if (_PACKAGE / "_device").is_dir() else _PACKAGE.parents[1] / "device"
_APART = ("posix", "flash")  # programs of their own, which are asked for by their path
VERSION = [int(part) for part in __version__.split(".")[:3]]

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    keep_trailing_newline=True,
)
_TEMPLATES.globals["class_constants"] = class_constants


def device_files(folder: str, *patterns: str) -> Files:
    """The files of any room, as one flat folder. With the licence, which copies must keep."""
    root = DEVICE / folder
    licence = next(
        path for path in (DEVICE / "LICENSE", DEVICE.parent / "LICENSE") if path.exists()
    )
    files = {
        pattern if "/" in pattern else path.name: path.read_bytes()
        for pattern in patterns
        for path in sorted(root.rglob(pattern))
        if "/" in pattern or path.parent.name not in _APART
    }
    return files | {"LICENSE": licence.read_bytes()}


def render(name: str, **values: Any) -> bytes:
    return _TEMPLATES.get_template(f"{name}.j2").render(values).encode()


def known_answer(pipeline: Pipeline) -> int:
    """What mw_selftest.c and mw_store.py must compute."""
    noise, counts = 1, []
    for _ in range((pipeline.window + pipeline.hop) * pipeline.channels):
        noise = (noise * 1021 + 12345) & 0xFFFFF
        counts.append(noise >> 11)
    rows = np.array(counts, np.int16).reshape(-1, pipeline.channels)
    return zlib.crc32(Stream(pipeline, trace=True).run(rows).rows.astype("<u2").tobytes())
