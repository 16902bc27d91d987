"""What a pipeline costs on a device, estimated without a compiler.

cost.toml holds weights fitted to real builds in emulators. performance.md gives the errors.
"""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from math import ceil
from pathlib import Path

from myowrist import contract as c
from myowrist.hardware.boards import TICK
from myowrist.hardware.cost import spectral_cost
from myowrist.hardware.cost.avr import estimate
from myowrist.hardware.cost.work import count_code, count_operations
from myowrist.pipeline.image import Image, build_image
from myowrist.pipeline.packing import pack
from myowrist.pipeline.spec import Pipeline

CORTEX_HERTZ = {"m0": 48e6, "m4": 64e6}
CYCLES_PER_INSTRUCTION = 1.5  # assumed: loads and taken branches take two or more
CODE_MARGIN, STACK_MARGIN = 1.05, 16  # for models unlike those of the fit


@dataclass(frozen=True)
class Size:
    """The model's own bytes, the same on every target."""

    constants: int
    memory: int


@dataclass(frozen=True)
class Cost:
    """Bytes, and the share of the processor's time."""

    flash: int
    ram: int
    load: float


def model_size(pipeline: Pipeline) -> Size:
    image = build_image(pipeline)
    return Size(image.plan.nbytes + image.table.nbytes, 4 * image.state_size + 2 * image.work_size)


def exported_size(pipeline: Pipeline) -> Size:
    """Of the arrays that `export --target c` writes. Its trees are code, and do not count."""
    packing = pack(pipeline)
    image = build_image(pipeline, packing.size if packing else 0)
    return Size(image.plan.nbytes + 2 * image.trees_at, 4 * image.state_size + 2 * image.work_size)


def cortex_cost(pipeline: Pipeline, core: str) -> Cost:
    """Of the chain on an "m0" or an "m4": code and model; state, an input block and the stack."""
    counted, size = (pipeline, build_image(pipeline), pack(pipeline)), exported_size(pipeline)
    code, block = count_code(*counted), 2 * c.MAX_PIECE * pipeline.channels
    present = {name: count > 0 for name, count in code.items()}
    row = _weigh(f"{core}_instructions", count_operations(*counted))
    instructions = (row + spectral_cost.mean_time(pipeline, f"{core}_instructions")) * pipeline.rate
    flash, stack = (spectral_cost.size(pipeline, f"{core}_{part}") for part in ("code", "stack"))
    return Cost(
        size.constants + ceil(CODE_MARGIN * _weigh(f"{core}_code", code)) + flash,
        size.memory + block + ceil(_weigh(f"{core}_stack", present)) + stack + STACK_MARGIN,
        instructions * CYCLES_PER_INSTRUCTION / CORTEX_HERTZ[core],
    )


def avr_cost(pipeline: Pipeline, labels: tuple[str, ...] = ()) -> Cost:
    """Of the whole Arduino firmware on an ATmega328P at 16 MHz, with no host listening."""
    needs = estimate(pipeline.rate, pipeline.channels, pipeline, labels)
    return Cost(needs.flash, needs.ram, needs.chain_load)


def micropython_cost(pipeline: Pipeline) -> Cost:
    """The model's files and its heap, and the whole firmware's load on an RP2040 at 125 MHz."""
    image, size = build_image(pipeline), model_size(pipeline)
    own = _viper_bytes(pipeline, image)
    own += spectral_cost.size(pipeline, "rp2040_heap")
    rest = {"second": 1, "row": pipeline.rate, "sample": pipeline.rate * pipeline.channels}
    microseconds = chain_microseconds(pipeline) * pipeline.rate + _weigh("rp2040_firmware", rest)
    return Cost(size.constants, size.constants + size.memory + own, microseconds / 1e6)


def _viper_bytes(pipeline: Pipeline, image: Image) -> int:
    """Viper has lanes, passes and sums of its own, and totals that are larger than C's."""
    sums, passes, slots, history_at = image.plan[
        [c.PLAN_SUMS, c.PLAN_PASSES, c.PLAN_SLOTS, c.PLAN_HISTORY_AT]
    ].tolist()
    totals, shared = (12 + 8 * sums) * (slots + 1), 0 if pipeline.analysers else 2 * history_at
    return 12 * sums + 32 * passes + max(0, totals - shared) + 1536


def chain_microseconds(pipeline: Pipeline) -> float:
    """What viper takes for a row on an RP2040."""
    counts = count_operations(pipeline, build_image(pipeline), block=round(TICK * pipeline.rate))
    row = _weigh("rp2040_microseconds", counts)
    return row + spectral_cost.mean_time(pipeline, "rp2040_microseconds")


def _weigh(table: str, counts: Mapping[str, float]) -> float:
    return sum(weight * counts[name] for name, weight in _weights()[table].items())


@cache
def _weights() -> dict[str, dict[str, float]]:
    return tomllib.loads(Path(__file__).with_name("weights.toml").read_text(encoding="utf-8"))
