"""A model as portable C: the core, the firmware, and the model's own arrays."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from myowrist import contract as c
from myowrist.control.panel import record_bytes
from myowrist.control.settings import axis_rows, settings_crc
from myowrist.export.emlearn_headers import cgen, float_files, tree_files
from myowrist.export.sources import VERSION, Files, device_files, known_answer, render
from myowrist.export.specialise import specialised_files
from myowrist.learn.model import Model
from myowrist.pipeline.image import ACTIVATIONS, Image, build_image
from myowrist.pipeline.packing import pack
from myowrist.pipeline.predictors import Net, Trees


def c_files(model: Model | None, settings: Sequence[int]) -> Files:
    """The folder of `export --target c`. Without a model, a recorder's sources for `simulate`."""
    files = firmware_files(model, settings, specialised=True) | device_files("c", "posix/main.c")
    if not model:
        return files
    if model.kind == "mlp" and model.original:
        files |= float_files(model.original, bool(model.classes))
    return files


def firmware_files(
    model: Model | None,
    settings: Sequence[int],
    *,
    avr: tuple[int, int] | None = None,
    specialised: bool = False,
) -> Files:
    """All that a board's own main loop needs. Without a model the firmware only records.

    `avr` gives an AVR smaller buffers: the counts in a frame, and the bytes of the outbox.
    `specialised` writes code of the model's own for its features, which is faster but longer.
    """
    values = {
        "model": model,
        "settings": _array("mw_settings", "int32_t", settings),
        "settings_check": f"{len(settings)}, 0x{settings_crc(settings):08x}UL",
        "millihertz": settings[c.SET_MILLIHERTZ],
        "channels": settings[c.SET_CHANNELS],
        "baselines": settings[c.SET_BASELINES_AT],
        "lock": settings[c.SET_LOCK_AT],
        "calibration_words": settings[c.SET_CALIBRATION_WORDS],
        "record_bytes": record_bytes(model.pipeline) if model else 0,
        "axes": settings[c.SET_AXES],
        "drives": any(axis.drive_at for axis in axis_rows(settings)),
        "version": VERSION,
        "avr": avr,
    }
    files = device_files("c", "*.c", "*.h")
    if model:
        pipeline = model.pipeline
        packing = pack(pipeline) if specialised else None
        image = build_image(pipeline, packing.size if packing else 0)
        if packing:
            files |= specialised_files(pipeline, packing, int(image.plan[c.PLAN_LANE_STEP]))
        values |= _model_values(model, image)
        files |= {name: render(name, **values) for name in ("mw_model_data.h", "mw_model.c")}
        if isinstance(pipeline.predictor, Trees):
            files |= tree_files(pipeline.predictor, len(pipeline.features), pipeline.classes)
    else:
        values |= dict.fromkeys(("terms", "ops", "predictors", "activations"), _mask([]))
        files["mw_model.c"] = render("mw_recorder.c", **values)
    return files | {name: render(name, **values) for name in ("mw_config.h", "mw_model.h")}


def _model_values(model: Model, image: Image) -> dict[str, Any]:
    predictor, portable = model.pipeline.predictor, build_image(model.pipeline)
    trees = len(predictor.trees) if isinstance(predictor, Trees) else 0
    layers = predictor.layers if isinstance(predictor, Net) else ()
    predictors = [c.PREDICTOR_NET] * bool(layers)
    if model.pipeline.phases:
        layers += (model.pipeline.phases.layer,)
    return {
        "image": image,
        "trees": trees,
        "plan": _array("mw_plan", "int32_t", image.plan),
        "table": _array("mw_table", "int16_t", image.table[: image.trees_at].tolist() or [0]),
        "names": [c_string(label + "\0") for label in model.classes],
        "answer": known_answer(model.pipeline),
        "terms": _mask(portable.terms),
        "ops": _mask(portable.ops),
        "predictors": _mask(predictors),
        "activations": _mask(ACTIVATIONS[layer.activation] for layer in layers),
    }


def c_string(text: str) -> str:
    """Octal for all but letters and digits, so no text can end the string or form a trigraph."""
    plain = (chr(b) if b < 128 and chr(b).isalnum() else f"\\{b:03o}" for b in text.encode())
    return f'"{"".join(plain)}"'


def _array(name: str, dtype: str, values: Iterable[int]) -> str:
    code = cgen.array_declare(name, dtype=dtype, modifiers="static MW_ROM", values=list(values))
    return textwrap.fill(code, 100, subsequent_indent="    ")


def _mask(members: Iterable[int]) -> str:
    return f"0x{sum(1 << member for member in set(members)):X}UL"
