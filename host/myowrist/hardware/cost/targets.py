"""What a pipeline costs on a Cortex-M, and under MicroPython on an RP2040."""

from math import ceil
from typing import NamedTuple

from myowrist import contract as c
from myowrist.hardware.boards import TICK
from myowrist.hardware.cost.weights import Bill
from myowrist.hardware.cost.work import count_work, firmware_work, mean_work, stack_counts
from myowrist.pipeline.image import build_image
from myowrist.pipeline.packing import pack
from myowrist.pipeline.spec import Pipeline

CORTEX_HERTZ = {"m0": 48e6, "m4": 64e6}
CYCLES_PER_INSTRUCTION = 1.5  # assumed: loads and taken branches take two or more


class Size(NamedTuple):
    """The bytes of a model's own arrays."""

    constants: int
    memory: int


class Cost(NamedTuple):
    """Bytes, and the share of the processor's time."""

    flash: int
    ram: int
    load: float


def model_size(pipeline: Pipeline) -> Size:
    image = build_image(pipeline)
    return Size(image.plan.nbytes + image.table.nbytes, 4 * image.state_size + 2 * image.work_size)


def size_in_c(pipeline: Pipeline, own_words: int = 0) -> Size:
    """In C the trees are code, and do not count. `own_words` is as for `build_image`."""
    image = build_image(pipeline, own_words)
    return Size(image.plan.nbytes + 2 * image.trees_at, 4 * image.state_size + 2 * image.work_size)


def cortex_cost(pipeline: Pipeline, core: str) -> Cost:
    """The chain's cost on an "m0" or an "m4". RAM includes an input block and the stack."""
    flash, ram, row = (bill.estimate for bill in cortex_bills(pipeline, core))
    cycles = row * pipeline.rate * CYCLES_PER_INSTRUCTION
    return Cost(ceil(flash), ceil(ram), cycles / CORTEX_HERTZ[core])


def cortex_bills(pipeline: Pipeline, core: str) -> tuple[Bill, Bill, Bill]:
    """Flash, RAM, and instructions for each row."""
    packing = pack(pipeline)
    work, size = count_work(pipeline, packing), size_in_c(pipeline, packing.size if packing else 0)
    block = 2 * c.MAX_PIECE * pipeline.channels
    return (
        Bill(core, "flash", work.code, size.constants),
        Bill(core, "ram", stack_counts(work.code), size.memory + block),
        Bill(core, "time", mean_work(pipeline, work)),
    )


def micropython_cost(pipeline: Pipeline) -> Cost:
    """The model's files and its heap, and the whole firmware's load on an RP2040 at 125 MHz."""
    heap, _, microseconds = (bill.estimate for bill in micropython_bills(pipeline))
    return Cost(model_size(pipeline).constants, ceil(heap), microseconds / 1e6)


def micropython_bills(pipeline: Pipeline) -> tuple[Bill, Bill, Bill]:
    """The heap, and the microseconds in each second of the chain alone and of the firmware."""
    work, plan = count_work(pipeline), build_image(pipeline).plan.tolist()
    # Viper has totals of its own, which are larger than C's and take their place where they can.
    totals = (12 + 8 * plan[c.PLAN_SUMS]) * (plan[c.PLAN_SLOTS] + 1)
    shared = 0 if pipeline.analysers else 2 * plan[c.PLAN_HISTORY_AT]
    heap = stack_counts(work.code) | {"sum": plan[c.PLAN_SUMS], "pass": plan[c.PLAN_PASSES]}
    chain = mean_work(pipeline, work, round(TICK * pipeline.rate), rows=pipeline.rate)
    return (
        Bill("rp2040", "ram", heap, sum(model_size(pipeline)) + max(0, totals - shared)),
        Bill("rp2040", "time", chain),
        Bill("rp2040", "time", chain | firmware_work(pipeline.rate, pipeline.channels, True)),
    )
