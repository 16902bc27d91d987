"""Counts what a pipeline does and which code it needs, as the cost estimates weigh them."""

from math import gcd

from myowrist import contract as c
from myowrist.pipeline.image import Image
from myowrist.pipeline.packing import Packing
from myowrist.pipeline.passes import group_sums
from myowrist.pipeline.predictors import Net, Node, Trees
from myowrist.pipeline.spec import Pipeline

# What an export does in its own code, if it has any. Those counts then have weights of their own.
OWN_OPERATIONS = ("pass", "term", "wide", "edge", "sum", "feature", "logarithm", "correlation")
OWN_CODE = ("chain", "kernel", "term", "wide", "op", "correlation")
ONLY_OWN_CODE = ("source", "shape", "smoothed", "smoothing", "paired")


def count_operations(
    pipeline: Pipeline, image: Image, packing: Packing | None = None, block: int = c.MAX_PIECE
) -> dict[str, float]:
    """How often each thing is done for one row of counts, when rows come `block` at a time.

    `image` is the portable one.
    """
    terms, ops = set(image.terms), image.ops
    kernels = image.column(c.PLAN_PASSES_AT, c.PLAN_PASSES, c.PASS_SIZE, c.PASS_KERNEL)
    lags = image.column(c.PLAN_PASSES_AT, c.PLAN_PASSES, c.PASS_SIZE, c.PASS_LAG)
    # In the portable C, a pass adds up each of its kernel's terms that any pass wants.
    added = [term for kernel in kernels for term in terms if term // c.MAX_TERMS == kernel]
    added = image.terms if packing else added
    predictor = pipeline.predictor
    layers = predictor.layers if isinstance(predictor, Net) else ()
    trees = predictor.trees if isinstance(predictor, Trees) else ()
    parents = pipeline.rejection.parents if pipeline.rejection else ()
    for_a_window = {
        "window": 1,
        "edge": sum(lags),
        "sum": len(image.terms),
        "feature": len(ops),
        "logarithm": sum(op not in (c.OP_COUNT, c.OP_SMOOTH) for op in ops),
        "output": len(layers[-1].weights) if layers else 0,
        "neuron": sum(len(x.weights) for x in layers),
        "correlation": ops.count(c.OP_CORRELATION),
        "weight": sum(len(x.weights) * len(x.weights[0]) for x in layers),
        "tanh": sum(len(x.weights) for x in layers if x.activation == "tanh"),
        "level": sum(len(nodes).bit_length() for nodes in trees),
        "smoothed": sum(bool(feature.smoothing) for feature in pipeline.features),
        "rejection": bool(parents),
        "residual": sum(len(row) + 1 for row in parents),  # weights, while a movement leads
    }
    counts = {
        "row": 1,
        "piece": _pieces(pipeline, min(max(block, 1), c.MAX_PIECE)),
        "sample": pipeline.channels,
        "band_pass": pipeline.channels * bool(pipeline.filters),
        "notch": pipeline.channels * int(image.plan[c.PLAN_NOTCHES]),
        "pass": len(kernels),
        "term": len(added),
        "wide": sum(term >= c.TERM_STEP_PRODUCT for term in added),
        "log": added.count(c.TERM_LOG),
    } | {name: count / pipeline.hop for name, count in for_a_window.items()}
    return _with_own(counts, OWN_OPERATIONS, bool(packing))


def _pieces(pipeline: Pipeline, block: int) -> float:
    """For each row. A block is cut in two where a window starts or ends inside it."""
    hop, step = pipeline.hop, gcd(pipeline.hop, block)
    # Of the cuts at one place in the hop, step / block fall between blocks, or else none does.
    inside = sum(1 - (place % step == 0) * step / block for place in {0, pipeline.window % hop})
    return 1 / block + inside / hop


def count_code(
    pipeline: Pipeline, image: Image, packing: Packing | None = None
) -> dict[str, float]:
    """How much of each kind of code an export to C holds."""
    terms, ops, predictor = set(image.terms), set(image.ops), pipeline.predictor
    layers = predictor.layers if isinstance(predictor, Net) else ()
    trees = predictor.trees if isinstance(predictor, Trees) else ()
    lone, splits = len(trees) == 1, sum(_splits(nodes, c.NODE_LABEL) for nodes in trees)
    counts: dict[str, float] = {
        "chain": 1,
        "gate": bool(pipeline.classes),
        "rejection": bool(pipeline.rejection),
        "band_pass": bool(pipeline.filters),
        "notch": int(image.plan[c.PLAN_NOTCHES] > 0),
        "notches": int(image.plan[c.PLAN_NOTCHES] > 1),
        "kernel": len({term // c.MAX_TERMS for term in terms}),
        "term": len(terms),
        "wide": sum(term >= c.TERM_STEP_PRODUCT for term in terms),
        "op": len(ops),
        "correlation": c.OP_CORRELATION in ops,
        "net": bool(layers),
        "hidden": len(layers) > 1,
        "tanh": any(x.activation == "tanh" for x in layers),
        "tree": len(trees),
        "forest_split": 0 if lone else splits,
        "lone_split": splits if lone else 0,
        "twin_split": _splits(trees[0], c.NODE_VOTES) if lone else 0,  # it gives the leaves' purity
    }
    own = _own_code(pipeline, packing) if packing else dict.fromkeys(ONLY_OWN_CODE, 0)
    return _with_own(counts | own, OWN_CODE, bool(packing))


def _own_code(pipeline: Pipeline, packing: Packing) -> dict[str, float]:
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
        "smoothing": any(feature.smoothing for feature in pipeline.features),
        "paired": any(source.paired for source in packing.sources),
        "kernel": len(loops),
        "term": sum(map(len, loops)),
        "wide": sum(term >= c.TERM_STEP_PRODUCT for terms in loops for term in terms),
        "op": sum(len(kinds) for _, kinds in shapes),
        "correlation": sum(x.op == c.OP_CORRELATION for _, kinds in shapes for x in kinds),
    }


def _with_own(counts: dict[str, float], names: tuple[str, ...], own: bool) -> dict[str, float]:
    moved = {f"own_{name}": counts[name] * own for name in names}
    return counts | moved | dict.fromkeys(names if own else (), 0)


def _splits(nodes: tuple[Node, ...], answer: int) -> int:
    """Those that a compiler keeps: the ones whose leaves differ in this column."""
    kept, answers = 0, list[set[int]]()
    for node in reversed(nodes):
        if node[c.NODE_FEATURE] == c.NO_FEATURE:
            answers.append({node[answer]})
        else:
            answers.append(answers.pop() | answers.pop())
            kept += len(answers[-1]) > 1
    return kept
