"""scikit-learn's trees and nets, fitted to the core's features."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.errors import interruptible
from myowrist.learn.fit.lda import one_per_class, standardiser
from myowrist.learn.fit.quantise import Floats, float_net
from myowrist.learn.model import FloatNet
from myowrist.pipeline.predictors import Activation
from myowrist.pipeline.profile import Profile


def fit_trees(codes: NDArray[Any], y: NDArray[np.int64], profile: Profile, seed: int) -> list[Any]:
    from sklearn.ensemble import RandomForestClassifier
    from sklearn.tree import DecisionTreeClassifier

    shared = {"criterion": "entropy", "class_weight": "balanced", "random_state": seed}
    if 2 ** ((profile.depth or 0) + 1) > c.MAX_NODES < 2 * len(y):
        shared["max_leaf_nodes"] = c.MAX_NODES // 2
    if profile.model == "tree":
        return [DecisionTreeClassifier(max_depth=profile.depth or 6, **shared).fit(codes, y)]
    forest = RandomForestClassifier(profile.trees, max_depth=profile.depth or 8, **shared)
    return list(forest.fit(codes, y).estimators_)


def fit_mlp(codes: NDArray[Any], y: NDArray[np.int64], profile: Profile, seed: int) -> FloatNet:
    from sklearn.neural_network import MLPClassifier

    centres, spreads = standardiser(codes)
    mlp = MLPClassifier(profile.hidden or (32,), alpha=1.0)
    hidden, weights, biases = _train(mlp, (codes - centres) / spreads, y, profile, seed, 1500)
    return float_net(centres, spreads, [*hidden, ("linear", *one_per_class(weights, biases))])


def fit_quick_mlp(
    codes: NDArray[Any], y: NDArray[np.int64], profile: Profile, seed: int
) -> FloatNet:
    """One pass of Adam over plenty of shuffled windows, the last fifth at a tenth of the rate."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.neural_network import MLPClassifier

    centres, spreads = standardiser(codes[:10_000].astype(np.float64))
    x, last = (codes - centres.astype("f4")) / spreads.astype("f4"), len(y) * 4 // 5
    mlp = MLPClassifier(
        profile.hidden, profile.activation, alpha=0.5, batch_size=256, max_iter=1, shuffle=False,
        warm_start=True, random_state=seed,
    )  # fmt: skip
    with interruptible():
        warnings.simplefilter("ignore", ConvergenceWarning)
        mlp.set_params(learning_rate_init=0.02).fit(x[:last], y[:last])
        mlp.set_params(learning_rate_init=0.002).fit(x[last:], y[last:])
    *hidden, (weights, biases) = zip((w.T for w in mlp.coefs_), mlp.intercepts_, strict=True)
    layers = [(profile.activation, *layer) for layer in hidden]
    return float_net(centres, spreads, [*layers, ("linear", *one_per_class(weights, biases))])


def fit_angle_mlp(
    codes: NDArray[Any],
    angles: Floats,
    extra: tuple[NDArray[Any], Floats],
    profile: Profile,
    seed: int,
) -> FloatNet:
    """The `extra` codes and angles teach too, but set no scale: a calibration has none of them."""
    from sklearn.neural_network import MLPRegressor

    centres, spreads = standardiser(codes)
    middle, size = angles.mean(), angles.std()
    mlp = MLPRegressor(hidden_layer_sizes=profile.hidden or (32, 16), alpha=0.1)
    x = (np.vstack([codes, extra[0]]) - centres) / spreads
    target = (np.r_[angles, extra[1]] - middle) / size
    hidden, weights, biases = _train(mlp, x, target, profile, seed, 3000)
    return float_net(
        centres, spreads, [*hidden, ("linear", weights * size, biases * size + middle)]
    )


def fit_ridge(codes: NDArray[Any], angles: Floats) -> FloatNet:
    from sklearn.linear_model import Ridge

    centres, spreads = standardiser(codes)
    ridge = Ridge(alpha=len(codes) / 1000).fit((codes - centres) / spreads, angles)
    return float_net(centres, spreads, [("linear", ridge.coef_[None], np.r_[ridge.intercept_])])


def _train(
    mlp: Any, x: Floats, y: NDArray[Any], profile: Profile, seed: int, steps: int
) -> tuple[list[tuple[Activation, Floats, Floats]], Floats, Floats]:
    """Adam for about this many batches, then a quarter as many at a tenth of the rate."""
    from sklearn.exceptions import ConvergenceWarning

    batch = min(128, len(x))
    epochs = max(8, steps // -(-len(x) // batch))
    mlp.set_params(activation=profile.activation, batch_size=batch, warm_start=True)
    mlp.set_params(random_state=np.random.RandomState(seed), n_iter_no_change=10**6)
    with interruptible():
        warnings.simplefilter("ignore", ConvergenceWarning)
        mlp.set_params(max_iter=epochs, learning_rate_init=0.005).fit(x, y)
        mlp.set_params(max_iter=epochs // 4, learning_rate_init=0.0005).fit(x, y)
    *hidden, last = zip((weights.T for weights in mlp.coefs_), mlp.intercepts_, strict=True)
    return [(profile.activation, *layer) for layer in hidden], *last
