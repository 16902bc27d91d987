"""Features -> scores or votes, as mw_net.c and mw_trees.c."""

import micropython
from micropython import const
from mw_math import exp2

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32

# Generated from shared/ by tools/generate.py. Do not edit.
_MAX_ACTIVATION = const(4095)
_ONE_LOG = const(512)
_NO_FEATURE = const(32767)
_ACTIVATION_RELU = const(1)
_ACTIVATION_TANH = const(2)
_PLAN_FEATURES = const(16)
_PLAN_LAYERS = const(19)
_PLAN_TREES = const(20)
_PLAN_LAYERS_AT = const(34)
_PLAN_ROOTS_AT = const(35)
_PLAN_NORMALISERS_AT = const(43)
_PLAN_OUTPUT_CLASSES_AT = const(44)
_PLAN_SCORES_AT = const(47)
_PLAN_SHARES_AT = const(48)
_PLAN_FEATURES_AT = const(52)
_PLAN_LANES_AT = const(53)
_PLAN_SECOND_AT = const(55)
_LAYER_INPUTS = const(0)
_LAYER_OUTPUTS = const(1)
_LAYER_ACTIVATION = const(2)
_LAYER_SHIFT = const(3)
_LAYER_WEIGHTS_AT = const(4)
_LAYER_BIASES_AT = const(5)
_LAYER_SIZE = const(6)
_NORMALISER_CENTRE = const(0)
_NORMALISER_FACTOR = const(1)
_NORMALISER_SIZE = const(2)
_NODE_FEATURE = const(0)
_NODE_THRESHOLD = const(1)
_NODE_RIGHT = const(2)
_NODE_LABEL = const(1)
_NODE_VOTES = const(2)
_NODE_SIZE = const(3)
# End of generated.


@micropython.viper
def normalise(at: int, z: int, work: ptr16, table: ptr16, plan: ptr32):
    """Scales the features by the rows at `at`. `z` is an argument only to get a register."""
    first = plan[_PLAN_FEATURES_AT]
    apart = plan[_PLAN_LANES_AT] - first
    for feature in range(first, first + plan[_PLAN_FEATURES]):
        z = work[feature] ^ 0x8000
        z -= table[at + _NORMALISER_CENTRE] ^ 0x8000
        z = (table[at + _NORMALISER_FACTOR] * z + 128) >> 8
        if (_MAX_ACTIVATION - z | z + _MAX_ACTIVATION) >> 31:
            z = _MAX_ACTIVATION if z > 0 else 0 - _MAX_ACTIVATION
        work[feature + apart] = z + 4096  # so that it loads without a sign
        at += _NORMALISER_SIZE


@micropython.viper
def layer(at: int, total: int, work: ptr16, table: ptr16, plan: ptr32, state: ptr32, out: int):
    """One dense layer, from the activations at `at` in `work` to those at `out`.

    `total` comes as the place of the layer's row in the plan. The inner loop reuses both names,
    for their registers.
    """
    sign = 1
    sign <<= 31
    first = at
    row = total
    inputs = plan[row + _LAYER_INPUTS]
    end = first + inputs
    apart = plan[row + _LAYER_WEIGHTS_AT] - first  # from an input to its weight
    activation = plan[row + _LAYER_ACTIVATION]
    biases = plan[row + _LAYER_BIASES_AT]
    # Viper loads a weight without its sign, and `^ 0x8000` makes that the weight plus 32768. So
    # each sum is too large by 32768 times the inputs' sum. It may wrap before that is taken off.
    excess = 0
    for at in range(first, end):
        excess += (work[at] - 4096) << 15
    for i in range(plan[row + _LAYER_OUTPUTS]):
        total = (plan[biases + i] ^ sign) - sign - excess
        at = first
        while end - at:
            total = (table[at + apart] ^ 0x8000) * (work[at] - 4096) + total
            at += 1
        apart += inputs
        total >>= plan[row + _LAYER_SHIFT]
        if activation == _ACTIVATION_RELU:
            if total >> 12:
                total = 0 if total < 0 else _MAX_ACTIVATION
            work[out + i] = 4096 + total
        elif activation == _ACTIVATION_TANH:
            decay = int(exp2(14 * _ONE_LOG - (0 - total if total < 0 else total)))
            size = (16384 - decay) * _MAX_ACTIVATION // (16384 + decay)
            work[out + i] = 4096 - size if total < 0 else 4096 + size
        else:
            state[plan[_PLAN_SCORES_AT] + i] = total


def net(work: ptr16, table: ptr16, plan: ptr32, state: ptr32) -> None:
    normalise(plan[_PLAN_NORMALISERS_AT], 0, work, table, plan)
    first, out = plan[_PLAN_LANES_AT], plan[_PLAN_SECOND_AT]
    for number in range(plan[_PLAN_LAYERS]):
        layer(first, plan[_PLAN_LAYERS_AT] + number * _LAYER_SIZE, work, table, plan, state, out)
        first, out = out, first


@micropython.viper
def softmax(table: ptr16, plan: ptr32, state: ptr32) -> int:
    """Gives each output's class votes in proportion to its softmax. Returns their total."""
    sign = 1
    sign <<= 31
    scores = plan[_PLAN_SCORES_AT]
    shares = plan[_PLAN_SHARES_AT]
    best = (state[scores] ^ sign) - sign
    for at in range(scores, shares):
        if (state[at] ^ sign) - sign > best:
            best = (state[at] ^ sign) - sign
    total = 0
    for at in range(scores, shares):
        logit = (state[at] ^ sign) - sign - best + 13 * _ONE_LOG
        if logit >= 0:
            weight = int(exp2(logit))
            state[shares + table[plan[_PLAN_OUTPUT_CLASSES_AT] + at - scores]] += weight
            total += weight
    return total


@micropython.viper
def walk_trees(work: ptr16, table: ptr16, plan: ptr32, state: ptr32):
    features = plan[_PLAN_FEATURES_AT]
    for tree in range(plan[_PLAN_TREES]):
        node = plan[plan[_PLAN_ROOTS_AT] + tree]
        while table[node + _NODE_FEATURE] != _NO_FEATURE:
            feature = work[features + table[node + _NODE_FEATURE]]
            if feature ^ 0x8000 < table[node + _NODE_THRESHOLD] ^ 0x8000:
                node += _NODE_SIZE
            else:
                node += table[node + _NODE_RIGHT] * _NODE_SIZE
        state[plan[_PLAN_SHARES_AT] + table[node + _NODE_LABEL]] += table[node + _NODE_VOTES]
