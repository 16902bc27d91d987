"""Lays a pipeline out as the two constant arrays that both device runtimes read."""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate, chain, starmap

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.errors import require_range
from myowrist.pipeline.features import Sum
from myowrist.pipeline.passes import Pass, group_sums
from myowrist.pipeline.predictors import Net, Trees
from myowrist.pipeline.spec import Pipeline
from myowrist.pipeline.spectral import Analyser, place_analysers

ACTIVATIONS = {"linear": c.ACTIVATION_LINEAR, "relu": c.ACTIVATION_RELU, "tanh": c.ACTIVATION_TANH}


@dataclass(frozen=True, eq=False)
class Image:
    plan: NDArray[np.int32]
    table: NDArray[np.int16]

    @property
    def trees_at(self) -> int:
        """The trees end the table; exported C has emlearn's code in their place."""
        return int(self.plan[c.PLAN_TREES_AT])

    @property
    def terms(self) -> list[int]:
        """The TERM_ of each running sum."""
        return self.column(c.PLAN_SUMS_AT, c.PLAN_SUMS, c.SUM_SIZE, c.SUM_TERM)

    @property
    def ops(self) -> list[int]:
        """The OP_ of each feature."""
        return self.column(c.PLAN_FORMULAS_AT, c.PLAN_FEATURES, c.FORMULA_SIZE, c.FORMULA_OP)

    @property
    def state_size(self) -> int:
        return int(self.plan[c.PLAN_STATE_SIZE])

    @property
    def work_size(self) -> int:
        return int(self.plan[c.PLAN_WORK_SIZE])

    @property
    def crc(self) -> int:
        """What a device computes from its own arrays. The plan holds the trees' checksum."""
        return _crc(self.table[: self.trees_at], _crc(self.plan))

    def column(self, at: int, rows: int, width: int, column: int) -> list[int]:
        """One column of a part of the table, given the plan's entries for its place and size."""
        start = self.plan[at] + column
        return self.table[start : start + self.plan[rows] * width : width].tolist()


def build_image(pipeline: Pipeline, own_words: int = 0) -> Image:
    """`own_words` is for an export that has its own code for the sums and the features. Their
    tables are then left out, and the state ends in that many words for it."""
    plan, table = [0] * c.PLAN_SIZE, list[int]()
    plan[c.PLAN_MILLIHERTZ] = round(pipeline.rate * 1000)
    plan[c.PLAN_CHANNELS] = pipeline.channels
    plan[c.PLAN_WINDOW], plan[c.PLAN_HOP] = pipeline.window, pipeline.hop
    plan[c.PLAN_SLOTS], plan[c.PLAN_LAG] = -(-pipeline.window // pipeline.hop), pipeline.lag
    _place_filters(pipeline, plan)
    _place_state(pipeline, plan)
    plan[c.PLAN_FEATURES] = len(pipeline.features)
    if not own_words:
        _place_features(pipeline, plan, table)
    _place_output(pipeline, plan)
    if isinstance(pipeline.predictor, Net):
        _place_net(pipeline.predictor, plan, table)
    if pipeline.rejection:
        pipeline.rejection.place(plan, table)
    end = _place_totals(pipeline, plan)
    if pipeline.phases:
        end = pipeline.phases.place(plan, table, pipeline.state_classes, end)
    plan[c.PLAN_TREES_AT] = len(table)
    if isinstance(pipeline.predictor, Trees):
        _place_trees(pipeline.predictor, plan, table)
    _place_lanes(pipeline, plan, end, own_words > 0)
    plan[c.PLAN_STATE_SIZE] += own_words
    plan[c.PLAN_LENGTH] = len(plan)
    require_range("the model's size, in 16-bit words,", len(table), 0, c.MAX_TABLE)
    return Image(np.array(plan, np.int32), np.array(table, np.int16))


def _crc(array: NDArray[np.integer], start: int = 0) -> int:
    return zlib.crc32(array.astype(array.dtype.newbyteorder("<")).tobytes(), start)


def _append(array: list[int], rows: Iterable[Iterable[int]]) -> int:
    at = len(array)
    array.extend(chain.from_iterable(rows))
    return at


def _place_filters(pipeline: Pipeline, plan: list[int]) -> None:
    if pipeline.envelope:
        plan[c.PLAN_FILTERED] = c.FILTERED_ENVELOPE
        plan[c.PLAN_INPUTS_AT] = _append(plan, pipeline.envelope.rows(pipeline.inputs))
        return
    plan[c.PLAN_INPUTS_AT] = _append(plan, (c.InputRow(i.gain, i.limit) for i in pipeline.inputs))
    if filters := pipeline.filters:
        plan[c.PLAN_FILTERED] = c.FILTERED_BAND_PASS
        plan[c.PLAN_LOW_A1], plan[c.PLAN_LOW_A2] = filters.low
        plan[c.PLAN_HIGH_K1], plan[c.PLAN_HIGH_K2] = filters.high
        plan[c.PLAN_NOTCHES] = len(filters.notches)
        notches = (c.NotchRow(notch.tuning, notch.damping) for notch in filters.notches)
        plan[c.PLAN_NOTCHES_AT] = _append(plan, notches)


def _place_state(pipeline: Pipeline, plan: list[int]) -> None:
    net = pipeline.predictor if isinstance(pipeline.predictor, Net) else None
    plan[c.PLAN_FILTER_STEP] = c.FILTER_SIZE + c.RESONATOR_SIZE * plan[c.PLAN_NOTCHES]
    if pipeline.envelope:
        plan[c.PLAN_FILTER_STEP] = c.FILTER_CHECK + 1  # it keeps nothing but the checksum
    (
        plan[c.PLAN_SCORES_AT],
        plan[c.PLAN_SHARES_AT],
        plan[c.PLAN_MEMORY_AT],
        plan[c.PLAN_STATE_SIZE],
    ) = accumulate(
        [
            c.STATE_SIZE + pipeline.channels * plan[c.PLAN_FILTER_STEP],
            len(net.layers[-1].biases) if net else 0,
            pipeline.classes,
            (c.GATE_SIZE + pipeline.gate.votes) * pipeline.thresholded
            + c.ANGLE_LOWPASS_SIZE * (not pipeline.classes),
        ]
    )


def _place_sums(
    passes: list[Pass], analysers: dict[Analyser, int], plan: list[int], table: list[int]
) -> dict[Sum, int]:
    """Returns each sum's number."""
    index, rows = dict[Sum, int](), []
    plan[c.PLAN_SUMS_AT] = len(table)
    for each in passes:
        first = len(table)
        for term, s in each.sums.items():
            index[s] = len(index)
            table += c.SumRow(term, s.lag, s.limbs, total_at=plan[c.PLAN_LIMBS])
            plan[c.PLAN_LIMBS] += s.limbs
        rows.append(each.row(first, len(table)))
    for analyser, at in analysers.items():
        rows.append(c.AnalysisPassRow(c.KERNEL_ANALYSIS, analyser.channel, 0, 0, 0, 0, at))
    rows.sort(key=lambda row: row[c.PASS_CHANNEL])
    plan[c.PLAN_SUMS], plan[c.PLAN_PASSES] = len(index), len(rows)
    plan[c.PLAN_PASSES_AT] = _append(table, rows)
    return index


def _place_features(pipeline: Pipeline, plan: list[int], table: list[int]) -> None:
    levels = [Sum(n, c.TERM_ABS, 0, 0) for n in range(pipeline.channels if pipeline.classes else 0)]
    passes = group_sums({*levels, *(s for feature in pipeline.features for s in feature.sums())})
    analysers = place_analysers(pipeline.analysers, plan, table)
    sources = {(x.channel, served): at for x, at in analysers.items() for served in x.features}
    index = _place_sums(passes, analysers, plan, table)
    plan[c.PLAN_FORMULAS_AT] = len(table)
    for feature in pipeline.features:
        if feature.smoothing:
            plain = pipeline.features.index(replace(feature, smoothing=0))
            table += c.SmoothFormulaRow(
                c.OP_SMOOTH, plain, rate=feature.smoothing, average_at=plan[c.PLAN_STATE_SIZE]
            )
            plan[c.PLAN_STATE_SIZE] += 1
        elif spectral := feature.kind.spectral:
            table += spectral.formula(sources[feature.channel, spectral], feature.part)
        else:
            table += feature.formula(pipeline.window, index)
    plan[c.PLAN_LEVELS_AT] = _append(table, [[index[level] for level in levels]])


def _place_output(pipeline: Pipeline, plan: list[int]) -> None:
    gate = pipeline.gate
    plan[c.PLAN_CLASSES] = pipeline.classes
    plan[c.PLAN_REST] = c.NO_CLASS if gate.rest is None else gate.rest
    plan[c.PLAN_IGNORED] = gate.ignored
    plan[c.PLAN_ENTER], plan[c.PLAN_HOLD] = gate.enter, gate.hold
    plan[c.PLAN_DWELL], plan[c.PLAN_VOTES] = gate.dwell * pipeline.thresholded, gate.votes
    plan[c.PLAN_EFFORTS_AT] = _append(plan, starmap(c.EffortRow, pipeline.efforts))
    if pipeline.angle_lowpass:
        plan[c.PLAN_ANGLE_GAIN], plan[c.PLAN_ANGLE_A1], plan[c.PLAN_ANGLE_A2] = (
            pipeline.angle_lowpass
        )


def _place_net(net: Net, plan: list[int], table: list[int]) -> None:
    plan[c.PLAN_PREDICTOR], plan[c.PLAN_LAYERS] = c.PREDICTOR_NET, len(net.layers)
    plan[c.PLAN_NORMALISERS_AT] = _append(table, starmap(c.NormaliserRow, net.normalisers))
    plan[c.PLAN_OUTPUT_CLASSES_AT] = _append(table, [net.output_classes])
    rows = [
        c.LayerRow(
            inputs=len(layer.weights[0]),
            outputs=len(layer.weights),
            activation=ACTIVATIONS[layer.activation],
            shift=layer.shift,
            weights_at=_append(table, layer.weights),
            biases_at=_append(plan, [layer.biases]),
        )
        for layer in net.layers
    ]
    plan[c.PLAN_LAYERS_AT] = _append(plan, rows)


def _place_trees(trees: Trees, plan: list[int], table: list[int]) -> None:
    plan[c.PLAN_PREDICTOR], plan[c.PLAN_TREES] = c.PREDICTOR_TREES, len(trees.trees)
    plan[c.PLAN_TREE_VOTES] = trees.votes
    plan[c.PLAN_ROOTS_AT] = _append(plan, [[_append(table, nodes) for nodes in trees.trees]])
    plan[c.PLAN_TREES_CRC] = _crc(np.array(table[plan[c.PLAN_TREES_AT] :], np.int16)) >> 2


def _place_totals(pipeline: Pipeline, plan: list[int]) -> int:
    """The start of `work`: totals, history and features. Returns where they end."""
    plan[c.PLAN_HISTORY_AT] = (plan[c.PLAN_SLOTS] + 1) * plan[c.PLAN_LIMBS]
    history = pipeline.channels * pipeline.lag + sum(x.memory for x in pipeline.analysers)
    plan[c.PLAN_FEATURES_AT] = plan[c.PLAN_HISTORY_AT] + history
    return plan[c.PLAN_FEATURES_AT] + len(pipeline.features)


def _place_lanes(pipeline: Pipeline, plan: list[int], start: int, padded: bool) -> None:
    # A kernel looks back as far as its furthest term, wanted or not.
    autocorrelated = any(f.kind.lag and f.kind.term == c.TERM_PRODUCT for f in pipeline.features)
    margin = c.MAX_LAG if autocorrelated else 2
    paired = any(feature.other is not None for feature in pipeline.features)
    plan[c.PLAN_LANE_STEP] = margin + c.MAX_PIECE if paired else 0
    lanes = plan[c.PLAN_LANES_AT] = start + margin
    # A net's activations swap between two buffers, which lie over the lanes.
    layers = pipeline.predictor.layers if isinstance(pipeline.predictor, Net) else ()
    first, second = (max((len(x.weights[0]) for x in layers[n::2]), default=0) for n in (0, 1))
    first = max(first, len(pipeline.features) if pipeline.phases else 0)
    plan[c.PLAN_SECOND_AT] = lanes + first
    # An export's own code may pad a lane with one more sample.
    lanes_size = c.MAX_PIECE + padded + (pipeline.channels - 1) * plan[c.PLAN_LANE_STEP]
    plan[c.PLAN_WORK_SIZE] = lanes + max(lanes_size, first + second)
