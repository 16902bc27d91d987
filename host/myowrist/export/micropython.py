"""A model as a MicroPython bundle: the firmware, the model's arrays, and its settings."""

import json
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from myowrist import contract as c
from myowrist.export.sources import VERSION, Files, device_files, known_answer
from myowrist.learn.model import Model
from myowrist.pipeline.image import build_image

FORMAT = 1


def micropython_files(
    model: Model | None, settings: Sequence[int], board: Mapping[str, Any] | None = None
) -> Files:
    """Labels go into JSON, never into code. Without a model the firmware only records."""
    files = device_files("micropython", "*.py")
    setup = {
        "format": FORMAT,
        "version": VERSION,
        "board": board,
        "classes": model.classes if model else [],
        "settings": list(settings),
        "settings_crc": zlib.crc32(np.array(settings, "<i4").tobytes()),
        "model": None,
    }
    if model:
        image = build_image(model.pipeline)
        plan = image.plan.astype("<i4")
        files |= {"plan.bin": plan.tobytes(), "table.bin": image.table.astype("<i2").tobytes()}
        setup["model"] = {
            "plan": len(plan),
            "table": len(image.table),
            "layout": zlib.crc32(plan[c.PLAN_INPUTS_AT : c.PLAN_SIZE].tobytes()),
            "hash": image.hash,
            "answer": known_answer(model.pipeline),
        }
    # MicroPython's JSON reader does not join surrogate pairs, so text stays UTF-8.
    return files | {"setup.json": json.dumps(setup, ensure_ascii=False).encode()}
