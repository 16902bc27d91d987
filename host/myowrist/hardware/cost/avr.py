"""What the Arduino firmware needs of an AVR at 16 MHz, estimated without a compiler.

The constants are fitted to real builds, as `tools/avr.py` measures them, and then rounded up.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil

from myowrist import contract as c
from myowrist.hardware.cost import spectral_cost
from myowrist.pipeline.image import build_image
from myowrist.pipeline.predictors import Net, Trees
from myowrist.pipeline.spec import Pipeline

CLOCK = 16_000_000
LINE_BYTES, PORT_BUFFER = 10_000, 63  # a second at 115200 baud, with a margin; Serial's own
CALLBACK = 0.004  # seconds that the ring leaves to the sketch

# Bytes of flash.
RECORDER_CODE, CHAIN_CODE, TERM_CODE, WIDE_CODE = 14_700, 1_800, 200, 400
BAND_PASS_CODE = 600  # of CHAIN_CODE, beyond what an envelope needs in its place
SMOOTH_CODE = 400  # of the running averages
NET_CODE, TANH_CODE, TREE_CODE, NODE_CODE = 1_200, 400, 60, 8
# Bytes of RAM.
VARIABLES, CHANNEL_VARIABLES, RECORDER_STACK, STACK, WIDE_STACK = 356, 31, 150, 268, 24
# Cycles for each second, each byte of telemetry, and each batch and each of its sums.
SECOND, BYTE, BATCH, SUM = 800_000, 330, 3_000, 310
# Cycles for each sample: of the ADC and the guard, of each filter, and of each term.
SAMPLE, BAND_PASS, NOTCH, ENVELOPE = 650, 730, 570, 250
ADDED, MULTIPLIED, WIDE, LOGGED = 95, 100, 400, 2_000
# Cycles for each window.
WINDOW, LOGARITHM, CORRELATION = 10_000, 3_000, 9_000
INPUT, WEIGHT, TANH, TREE = 600, 105, 1_200, 200
# What rejection adds: flash, stack, and cycles for each window and for each of its features.
REJECTION_CODE, REJECTION_STACK, REJECTION, REJECTION_FEATURE = 1_700, 4, 1_000, 450
# What the guard's baselines add: flash, RAM and cycles.
BASELINE_CODE, BASELINE_VARIABLES, BASELINE_CHANNEL_VARIABLES, BASELINE_SAMPLE = 1_450, 5, 7, 65


@dataclass(frozen=True)
class Needs:
    batch: int  # rows that go through the chain at one go, and into one frame
    ring: int  # rows
    outbox: int  # bytes
    flash: int
    table: int  # bytes in the largest array
    ram: int  # with the stack
    chain_load: float  # the processor's share with no host listening
    load: float  # and with one that asks for everything
    pause: float  # seconds for a batch that ends a window
    telemetry: int  # bytes a second
    line: int  # bytes a second that it can send; the port runs dry while the chain works


@dataclass(frozen=True)
class _Chain:
    flash: int = 0
    table: int = 0
    ram: int = RECORDER_STACK
    row: int = 0  # cycles, like the rest
    batch: int = 0
    window: int = 0


def batch_rows(rate: float, most: int) -> int:
    """About 16 ms, so that no decision or stop waits longer for its last row."""
    return min(most, max(1, round(rate / 64)))


def estimate(
    rate: float,
    channels: int,
    pipeline: Pipeline | None,
    labels: Sequence[str] = (),
    baselines: bool = False,
) -> Needs:
    """Without a pipeline, of the firmware that only records.

    `baselines` adds the guard that knows the wearer.
    """
    chain, batch = _chain(pipeline) if pipeline else _Chain(), batch_rows(rate, 8)
    if baselines:
        chain = _with_baselines(chain, channels)
    work = (SAMPLE * channels + chain.row) * batch + BATCH + chain.batch
    windows = rate / pipeline.hop if pipeline else 0
    chain_load = (SECOND + work * rate / batch + chain.window * windows) / CLOCK
    # The upper byte of a 10-bit count nearly always needs an escape.
    telemetry = rate * (3.05 * channels + 14 / batch) + 10 * (40 + 4 * channels) + 26 * windows
    pause = (work + chain.window + BYTE * telemetry * batch / rate) / CLOCK
    ring = batch * max(3, 1 + ceil((pause + CALLBACK) * rate / batch))
    outbox = _outbox(batch, channels, len(pipeline.features) if pipeline else 0, labels)
    buffers = outbox + 2 * channels * (ring + batch)
    return Needs(
        batch, ring, outbox,
        flash=RECORDER_CODE + chain.flash + sum(len(x.encode()) + 5 for x in labels),
        table=chain.table,
        ram=VARIABLES + CHANNEL_VARIABLES * channels + buffers + chain.ram,
        chain_load=chain_load,
        load=chain_load + BYTE * telemetry / CLOCK,
        pause=pause,
        telemetry=round(telemetry),
        line=round(min(LINE_BYTES, LINE_BYTES * (1 - chain_load) + PORT_BUFFER * rate / batch)),
    )  # fmt: skip


def _with_baselines(chain: _Chain, channels: int) -> _Chain:
    return replace(
        chain,
        flash=chain.flash + BASELINE_CODE + 4 * c.BASELINE_SIZE * channels,
        ram=chain.ram + BASELINE_VARIABLES + BASELINE_CHANNEL_VARIABLES * channels,
        row=chain.row + BASELINE_SAMPLE * channels,
    )


def _outbox(batch: int, channels: int, features: int, labels: Sequence[str]) -> int:
    """Room for the longest answer with every byte escaped, and for all that one batch can tell."""
    fed = 2 * (14 + 4 * channels + 2 * features)
    names = (len(x.encode()) + sum(map(x.count, "\1\2\3\4\5}~")) for x in labels)
    told = 3 * batch * channels + 8 * channels + 150
    return max(told, max([fed, *names]) + 2 * c.FRAME_OVERHEAD + 3)


def _chain(pipeline: Pipeline) -> _Chain:
    image, predictor = build_image(pipeline), pipeline.predictor
    terms, ops = image.terms, image.ops
    wide = any(term >= c.TERM_STEP_PRODUCT for term in terms)
    flash = CHAIN_CODE + TERM_CODE * len(set(terms)) + WIDE_CODE * wide
    flash += image.plan.nbytes + 2 * image.trees_at + SMOOTH_CODE * (c.OP_SMOOTH in ops)
    costs = {c.OP_COUNT: INPUT, c.OP_SMOOTH: INPUT, c.OP_CORRELATION: CORRELATION}
    window = WINDOW + sum(costs.get(op, LOGARITHM) for op in ops)
    if isinstance(predictor, Net):
        squashed = sum(len(x.biases) for x in predictor.layers if x.activation == "tanh")
        weights = sum(len(x.weights) * len(x.weights[0]) for x in predictor.layers)
        flash += NET_CODE + TANH_CODE * bool(squashed)
        window += INPUT * len(ops) + WEIGHT * weights + TANH * (squashed + pipeline.classes)
    elif isinstance(predictor, Trees):
        # A lone tree has a twin, which gives its leaves' purity.
        trees = predictor.trees * (2 if len(predictor.trees) == 1 else 1)
        flash += sum(TREE_CODE + NODE_CODE * len(nodes) for nodes in trees)
        window += TREE * len(trees)
    filters = BAND_PASS + NOTCH * int(image.plan[c.PLAN_NOTCHES])
    if pipeline.envelope:
        filters, flash = ENVELOPE, flash - BAND_PASS_CODE
    batch = batch_rows(pipeline.rate, 8)
    analysis = ceil(spectral_cost.row_time(pipeline, "avr_cycles", batch))
    window += ceil(spectral_cost.window_time(pipeline, "avr_cycles"))
    flash += spectral_cost.size(pipeline, "avr_code")
    stack = STACK + WIDE_STACK * wide + spectral_cost.size(pipeline, "avr_stack")
    if pipeline.rejection:
        flash, stack = flash + REJECTION_CODE, stack + REJECTION_STACK
        weights = sum(len(parents) + 1 for parents in pipeline.rejection.parents)
        window += REJECTION + REJECTION_FEATURE * len(ops) + WEIGHT * weights
    return _Chain(
        flash,
        table=2 * image.trees_at,
        ram=4 * image.state_size + 2 * image.work_size + stack,
        row=filters * pipeline.channels + sum(map(_term_cycles, terms)) + analysis,
        batch=SUM * len(terms),
        window=window,
    )


def _term_cycles(term: int) -> int:
    if term >= c.TERM_STEP_PRODUCT:
        return WIDE
    if term in (c.TERM_ABS, c.TERM_LENGTH, c.TERM_STEP, c.TERM_PULSE):
        return ADDED
    return LOGGED if term == c.TERM_LOG else MULTIPLIED
