"""What makes exported C a project: its file lists, its build files, an example and a README."""

import re
from collections.abc import Iterable

from myowrist.export.c_names import with_prefix
from myowrist.export.c_source import c_string
from myowrist.export.sources import Files, render
from myowrist.learn.model import Model
from myowrist.pipeline.counts import OPENING

# A source that needs one of these belongs to the firmware around the chain.
_FIRMWARE_HEADERS = {"mw_settings.h", "mw_device.h", "mw_frame.h"}
_MODEL = "mw_model.c"  # serves both


def c_project(model: Model, sources: Files, prefix: str) -> Files:
    compiled = sorted(name for name in sources if name.endswith(".c") and "/" not in name)
    firmware = [
        name
        for name in compiled
        if name != _MODEL and _included(sources, [name]) & _FIRMWARE_HEADERS
    ]
    chain = [name for name in compiled if name not in firmware]
    values = {
        "model": model,
        "chain": chain,
        "firmware": firmware,
        "floats": "mw_float.h" in sources,
        "channels": [c_string(name) for name in model.channels],
        "opening": min(OPENING, model.window),
    }
    files = sources | {
        "chain_files.txt": "\n".join([*chain, *sorted(_included(sources, chain)), ""]).encode(),
        "CMakeLists.txt": render("CMakeLists.txt", **values),
        "Makefile": render("Makefile", **values),
        "README.md": render("c_README.md", **values),
        "examples/predict.c": render("examples/predict.c", **values),
    }
    return {
        with_prefix(name, prefix): with_prefix(content.decode(), prefix).encode()
        for name, content in files.items()
    }


def _included(sources: Files, names: Iterable[str]) -> set[str]:
    """The headers of this folder that these files include, directly or not."""
    found, unread = set[str](), list(names)
    while unread:
        for header in re.findall(r'#\s*include "([^"]+)"', sources[unread.pop()].decode()):
            if header in sources and header not in found:
                found.add(header)
                unread.append(header)
    return found
