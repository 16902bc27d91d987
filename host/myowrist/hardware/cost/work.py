"""Counts what a pipeline does, and which code it needs. Every target weighs the same counts.

To add a count, give it a name below and run `tools/fit_cost.py`. Until then it weighs nothing.
"""

from itertools import groupby
from math import gcd
from typing import NamedTuple

from myowrist import contract as c
from myowrist.pipeline.image import Image, build_image
from myowrist.pipeline.packing import Packing
from myowrist.pipeline.passes import group_sums
from myowrist.pipeline.predictors import Net, Node, Trees
from myowrist.pipeline.spec import Pipeline

Counts = dict[str, float]

# The counts of the sums and the features, for which an export to C may write its own code.
OWN = (
    "pass", "term", "wide", "edge", "sum", "piece_sum", "feature", "logarithm", "correlation",
    "chain", "kernel", "op", "smoothing",
)  # fmt: skip


class Work(NamedTuple):
    row: Counts  # for each row of counts
    piece: Counts  # for each run of rows that the chain takes at one go
    window: Counts  # at the end of each window
    code: Counts  # how much of each kind of code the device holds


def count_work(pipeline: Pipeline, packing: Packing | None = None) -> Work:
    """Counts a model's work and code. Give `packing` for an export that specialises its sums."""
    image = build_image(pipeline)
    parts: tuple[Counts, ...] = (
        _for_a_row(pipeline, image, packing),
        {
            "piece": 1,
            "piece_sum": len(image.terms),
            "lag_total": sum(x.lags + 2 for x in pipeline.analysers if x.lags),
        },
        _for_a_window(pipeline, image) | _spectral_fits(pipeline),
        _code(pipeline, image) | (_own_code(pipeline, packing) if packing else {}),
    )
    return Work(*(_renamed(counts, bool(packing)) for counts in parts))


def mean_work(pipeline: Pipeline, work: Work, block: int = c.MAX_PIECE, rows: float = 1) -> Counts:
    """All that is done on average in this many rows, when they come `block` at a time."""
    block, hop = min(max(block, 1), c.MAX_PIECE), pipeline.hop
    # A block is cut in two where a window starts or ends inside it. Of the cuts at one place in
    # the hop, step / block fall between blocks, or else none does.
    step = gcd(hop, block)
    cuts = sum(1 - (place % step == 0) * step / block for place in {0, pipeline.window % hop})
    pieces = 1 / block + cuts / hop
    return times(work.row, rows) | times(work.piece, rows * pieces) | times(work.window, rows / hop)


def firmware_work(rate: float, channels: int, baselines: bool, seconds: float = 1) -> Counts:
    """What a whole firmware does outside the chain. `baselines` is the wearer's own guard."""
    samples = rate * channels
    counts = {"second": 1, "adc_row": rate, "adc_sample": samples, "baseline": samples * baselines}
    return times(counts, seconds)


def stack_counts(code: Counts) -> Counts:
    """The stack and the variables depend on which code is there, and not on how much of it."""
    return {name: float(count > 0) for name, count in code.items()}


def times(counts: Counts, factor: float) -> Counts:
    return {name: count * factor for name, count in counts.items()}


def _for_a_row(pipeline: Pipeline, image: Image, packing: Packing | None) -> Counts:
    kernels = image.column(c.PLAN_PASSES_AT, c.PLAN_PASSES, c.PASS_SIZE, c.PASS_KERNEL)
    # In the portable C, a pass adds up each of its kernel's terms that any pass wants.
    terms, analysers = set(image.terms), pipeline.analysers
    added = [term for kernel in kernels for term in terms if term // c.MAX_TERMS == kernel]
    added = image.terms if packing else added
    splits = [(x.taps, 1 - 0.5**x.levels) for x in analysers]  # level n runs every 2^n rows
    return {
        "row": 1,
        "sample": pipeline.channels,
        "band_pass": pipeline.channels * bool(pipeline.filters),
        "notch": pipeline.channels * int(image.plan[c.PLAN_NOTCHES]),
        "pass": len(kernels),
        "term": len(added),
        "wide": sum(term >= c.TERM_STEP_PRODUCT for term in added),
        "log": added.count(c.TERM_LOG),
        "lag_product": sum(x.lags + 1 for x in analysers if x.lags),
        "split": sum(share for _, share in splits),
        "tap": sum(taps * share for taps, share in splits),
    }


def _for_a_window(pipeline: Pipeline, image: Image) -> Counts:
    predictor, phases, ops = pipeline.predictor, pipeline.phases, image.ops
    net = predictor.layers if isinstance(predictor, Net) else ()
    layers = (*net, phases.layer) if phases else net
    trees = predictor.trees if isinstance(predictor, Trees) else ()
    states = len(phases.means) if phases else 0
    parents = pipeline.rejection.parents if pipeline.rejection else ()
    return {
        "window": 1,
        "edge": sum(image.column(c.PLAN_PASSES_AT, c.PLAN_PASSES, c.PASS_SIZE, c.PASS_LAG)),
        "sum": len(image.terms),
        "feature": len(ops),
        "logarithm": sum(op not in (c.OP_COUNT, c.OP_SMOOTH) for op in ops),
        "correlation": ops.count(c.OP_CORRELATION),
        "smoothed": ops.count(c.OP_SMOOTH),
        "output": len(net[-1].weights) if net else 0,
        "neuron": sum(len(x.weights) for x in layers),
        "weight": sum(len(x.weights) * len(x.weights[0]) for x in layers),
        "tanh": sum(len(x.weights) for x in layers if x.activation == "tanh"),
        "level": sum(len(nodes).bit_length() for nodes in trees),
        "state": states,
        "distance": states * (phases.dimensions if phases else 0),
        "rejection": bool(parents),
        "residual": sum(len(row) + 1 for row in parents),  # weights, while a movement leads
    }


def _spectral_fits(pipeline: Pipeline) -> Counts:
    kinds = [(x.channel, x.kind.spectral) for x in pipeline.features if not x.smoothing]
    wanted = [(at, x.order, x.op == c.OP_YULE_WALKER) for at, x in kinds if x and x.lags]
    fits = [key[1:] for key, _ in groupby(wanted)]  # neighbours share a fit, as on the device
    spectra = sum(not order for order, _ in fits)
    return {
        "fit": len(fits) - spectra,
        "stage": sum(order for order, _ in fits),
        "yule_walker": sum(order**2 for order, plain in fits if plain),
        "burg": sum(order**2 for order, plain in fits if not plain),
        "spectrum": spectra,
        "median": sum(bool(x and x.op == c.OP_MEDIAN_FREQUENCY) for _, x in kinds),
    }


def _code(pipeline: Pipeline, image: Image) -> Counts:
    terms, ops, predictor = set(image.terms), set(image.ops), pipeline.predictor
    layers = predictor.layers if isinstance(predictor, Net) else ()
    trees = predictor.trees if isinstance(predictor, Trees) else ()
    lone, splits = len(trees) == 1, sum(_splits(nodes, c.NODE_LABEL) for nodes in trees)
    burg, yule_walker = bool(ops & {c.OP_REFLECTION, c.OP_AR}), c.OP_YULE_WALKER in ops
    spectrum = bool(ops & {c.OP_MEAN_FREQUENCY, c.OP_MEDIAN_FREQUENCY})
    return {
        "chain": 1,
        "classes": bool(pipeline.classes),
        "phases": bool(pipeline.phases),
        "gate": pipeline.thresholded,
        "rejection": bool(pipeline.rejection),
        "band_pass": bool(pipeline.filters),
        "notches": int(image.plan[c.PLAN_NOTCHES] > 1),
        "kernel": len({term // c.MAX_TERMS for term in terms}),
        "term": len(terms),
        "wide": sum(term >= c.TERM_STEP_PRODUCT for term in terms),
        "op": len(ops),
        "correlation": c.OP_CORRELATION in ops,
        "smoothing": c.OP_SMOOTH in ops,
        "lowpass": bool(pipeline.angle_lowpass),
        "layer": bool(layers or pipeline.phases),
        "net": bool(layers),
        "hidden": len(layers) > 1,
        "tanh": any(x.activation == "tanh" for x in layers),
        "tree": len(trees),
        "forest_split": 0 if lone else splits,
        "lone_split": splits if lone else 0,
        "twin_split": _splits(trees[0], c.NODE_VOTES) if lone else 0,  # it gives the leaves' purity
        "analyser": bool(pipeline.analysers),
        "bank": c.OP_BAND in ops,
        "correlator": burg or yule_walker or spectrum,
        "fit": burg or yule_walker,
        "yule_walker": yule_walker,
        "burg": burg,
        "median": c.OP_MEDIAN_FREQUENCY in ops,
    }


def _own_code(pipeline: Pipeline, packing: Packing) -> Counts:
    """Sources with the same terms and features share their code."""
    shapes = set()
    for source in packing.sources:
        passes = tuple(tuple(each.sums) for each in group_sums(source.totals))
        own = (f for f in pipeline.features if f.sums()[0] in source.totals and not f.smoothing)
        shapes.add((passes, tuple(feature.kind for feature in own)))
    loops = [terms for passes, _ in shapes for terms in passes]
    return {
        "source": len(packing.sources),
        "shape": len(shapes),
        "smoothed": sum(bool(feature.smoothing) for feature in pipeline.features),
        "paired": any(source.paired for source in packing.sources),
        "kernel": len(loops),
        "term": sum(map(len, loops)),
        "wide": sum(term >= c.TERM_STEP_PRODUCT for terms in loops for term in terms),
        "op": sum(len(kinds) for _, kinds in shapes),
        "correlation": sum(x.op == c.OP_CORRELATION for _, kinds in shapes for x in kinds),
    }


def _renamed(counts: Counts, own: bool) -> Counts:
    """An export's own code has weights of its own, for what it does in place of the portable C."""
    return {f"own_{name}" if own and name in OWN else name: x for name, x in counts.items()}


def _splits(nodes: tuple[Node, ...], answer: int) -> int:
    """Counts the splits whose leaves differ in this column. A compiler drops the others."""
    kept, answers = 0, list[set[int]]()
    for node in reversed(nodes):
        if node[c.NODE_FEATURE] == c.NO_FEATURE:
            answers.append({node[answer]})
        else:
            answers.append(answers.pop() | answers.pop())
            kept += len(answers[-1]) > 1
    return kept
