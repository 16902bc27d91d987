"""A user's own scikit-learn classifier: fitted to the chain's features, and made into integers."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.errors import InputError, interruptible, require
from myowrist.learn.fit.lda import one_per_class, standardiser
from myowrist.learn.fit.quantise import Floats, float_net, quantise_net, quantise_trees
from myowrist.learn.model import FloatNet
from myowrist.pipeline.predictors import Activation, Net, Trees

Ints = NDArray[np.int64]
Layers = list[tuple[Activation, Floats, Floats]]

TAKEN = (
    "DecisionTreeClassifier, RandomForestClassifier, ExtraTreesClassifier, MLPClassifier, "
    "LinearDiscriminantAnalysis, LogisticRegression, LinearSVC or SVC(kernel='linear')"
)
VOTE_STEEPNESS = 50  # of the tanh that stands for one vote of an SVC, for each unit of margin
SHARPEST = 8  # the most that an SVM's scores are multiplied by, to serve as logits


class Fitted(NamedTuple):
    predictor: Net | Trees
    original: FloatNet | None
    predict: Callable[[NDArray[Any]], Ints]  # the estimator's own answers to feature codes


@dataclass(frozen=True, eq=False)
class OwnEstimator:
    """The user's object is never changed: each fit takes a clone."""

    estimator: Any
    kind: str  # of the model that it becomes

    @property
    def name(self) -> str:
        return type(self.estimator).__name__

    def fit(self, codes: NDArray[Any], y: Ints, labels: Sequence[str], seed: int) -> Fitted:
        """`y` holds places in `labels`. All but trees see the features standardised."""
        estimator = self._clone(labels, seed)
        if self.kind in ("tree", "forest"):
            self._fit(estimator, codes, y)
            return Fitted(self._trees(estimator, len(labels)), None, estimator.predict)
        centres, spreads = standardiser(codes)
        x = (codes - centres) / spreads
        self._fit(estimator, x, y)
        net = float_net(centres, spreads, _layers(estimator, x, y))
        predictor = quantise_net(net, codes, len(labels))
        return Fitted(predictor, net, lambda new: estimator.predict((new - centres) / spreads))

    def _clone(self, labels: Sequence[str], seed: int) -> Any:
        from sklearn.base import clone

        estimator = clone(self.estimator)
        settings = estimator.get_params()
        if settings.get("random_state", 0) is None:
            estimator.set_params(random_state=seed)
        if isinstance(weights := settings.get("class_weight"), dict):
            unknown = [key for key in map(str, weights) if key not in labels]
            require(not unknown, f"{self.name}'s class_weight names {unknown}, which is no class")
            estimator.set_params(class_weight={labels.index(str(k)): w for k, w in weights.items()})
        return estimator

    def _fit(self, estimator: Any, x: NDArray[Any], y: Ints) -> None:
        try:
            with interruptible():
                warnings.filterwarnings("ignore", "The number of unique classes")
                estimator.fit(x, y)
        except ValueError as error:
            raise InputError(f"{self.name} cannot be fitted: {error}") from error

    def _trees(self, estimator: Any, classes: int) -> Trees:
        members = getattr(estimator, "estimators_", [estimator])
        depth = max(member.get_depth() for member in members)
        nodes = [member.tree_.node_count for member in members]
        require(
            depth <= c.MAX_DEPTH and max(nodes) <= c.MAX_NODES and 4 * sum(nodes) <= c.MAX_TABLE,
            f"{self.name} grew {sum(nodes)} nodes to a depth of {depth}, which is too large for a "
            "device; give it a max_depth, such as 8",
        )
        return quantise_trees(members)


def split_settings(settings: Mapping[str, Any]) -> tuple[dict[str, Any], OwnEstimator | None]:
    """Where the setting `model` is an estimator, the name of the nearest kind takes its place."""
    model = settings.get("model")
    if model is None or isinstance(model, str):
        return dict(settings), None
    own = accept(model)
    return {**settings, "model": "lda" if own.kind == "linear" else own.kind}, own


def accept(estimator: Any) -> OwnEstimator:
    """Raises InputError, with the estimator's name, unless a device can run its kind."""
    from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
    from sklearn.ensemble import ExtraTreesClassifier, RandomForestClassifier
    from sklearn.linear_model import LogisticRegression
    from sklearn.neural_network import MLPClassifier
    from sklearn.pipeline import Pipeline
    from sklearn.svm import SVC, LinearSVC
    from sklearn.tree import DecisionTreeClassifier

    if isinstance(estimator, type):
        raise InputError(f"the model is the class {estimator.__name__}; add () to make one")
    name = type(estimator).__name__
    if isinstance(estimator, DecisionTreeClassifier):
        return OwnEstimator(estimator, "tree")
    if isinstance(estimator, RandomForestClassifier | ExtraTreesClassifier):
        count = estimator.n_estimators
        require(count <= c.MAX_TREES, f"{name} has {count} trees; a device takes {c.MAX_TREES}")
        return OwnEstimator(estimator, "forest")
    if isinstance(estimator, MLPClassifier):
        sizes = np.ravel(estimator.hidden_layer_sizes).tolist()
        require(
            len(sizes) < c.MAX_LAYERS and max(sizes, default=0) <= c.MAX_NEURONS,
            f"{name} has the hidden layers {sizes}; a device takes up to {c.MAX_LAYERS - 1}, of "
            f"up to {c.MAX_NEURONS} neurons",
        )
        return OwnEstimator(estimator, "mlp")
    if isinstance(estimator, LinearDiscriminantAnalysis):
        return OwnEstimator(estimator, "lda")
    if isinstance(estimator, SVC) and estimator.kernel != "linear":
        name = f"SVC(kernel={estimator.kernel!r})"
    elif isinstance(estimator, LogisticRegression | LinearSVC | SVC):
        return OwnEstimator(estimator, "linear")
    hint = ". The features are scaled for it, so give its last step alone"
    raise InputError(
        f"a device cannot run a {name}; give a {TAKEN}{hint * isinstance(estimator, Pipeline)}"
    )


def _layers(estimator: Any, x: Floats, y: Ints) -> Layers:
    """A net whose largest output is the estimator's answer."""
    if hasattr(estimator, "coefs_"):
        return _mlp_layers(estimator)
    classes = len(estimator.classes_)
    if hasattr(estimator, "support_vectors_") and classes > 2:
        layers = _voting_layers(estimator.coef_, estimator.intercept_, classes)
    else:
        biases = np.broadcast_to(estimator.intercept_, len(estimator.coef_))
        layers = [("linear", *one_per_class(estimator.coef_, biases))]
    if not hasattr(estimator, "predict_log_proba") or hasattr(estimator, "support_vectors_"):
        factor = _sharpness(layers, x, y)
        layers[-1] = ("linear", factor * layers[-1][1], factor * layers[-1][2])
    return layers


def _mlp_layers(mlp: Any) -> Layers:
    """A device has ReLU and tanh. The other two activations are rewritten without loss."""
    layers: Layers = []
    scale, shift = np.eye(len(mlp.coefs_[0])), np.zeros(len(mlp.coefs_[0]))
    for number, (weights, biases) in enumerate(zip(mlp.coefs_, mlp.intercepts_, strict=True), 1):
        # scikit-learn's inputs to this layer are `scale @ ours + shift`.
        weights, biases = weights.T @ scale, weights.T @ shift + biases
        scale, shift = np.eye(len(biases)), np.zeros(len(biases))
        if number == len(mlp.coefs_):
            layers.append(("linear", *one_per_class(weights, biases)))
        elif mlp.activation == "identity":
            scale, shift = weights, biases
        elif mlp.activation == "logistic":  # which is (1 + tanh(z / 2)) / 2
            layers.append(("tanh", weights / 2, biases / 2))
            scale, shift = scale / 2, shift + 0.5
        else:
            layers.append((mlp.activation, weights, biases))
    return layers


def _voting_layers(weights: Floats, biases: Floats, classes: int) -> Layers:
    """SVC lets a machine for each pair of classes vote. Each becomes a steep tanh neuron."""
    require(
        len(weights) <= c.MAX_NEURONS,
        f"SVC needs {len(weights)} machines for {classes} classes, and a device takes "
        f"{c.MAX_NEURONS}; use LinearSVC",
    )
    votes = np.zeros((classes, len(weights)))
    for machine, pair in enumerate(combinations(range(classes), 2)):
        votes[pair, machine] = 0.5, -0.5
    first_wins_ties = -0.1 * np.arange(classes) / classes
    steep = ("tanh", VOTE_STEEPNESS * weights, VOTE_STEEPNESS * biases)
    return [steep, ("linear", votes, first_wins_ties)]  # type: ignore[list-item]


def _sharpness(layers: Layers, x: Floats, y: Ints) -> float:
    """The factor that makes an SVM's scores the best logits. It changes no answer.

    The gate reads the outputs as logits. Margins of about 1 would never look sure enough to move.
    """
    from scipy.optimize import minimize_scalar
    from scipy.special import log_softmax

    for activation, weights, biases in layers:
        x = x @ weights.T + biases
        x = np.tanh(x) if activation == "tanh" else x

    def log_loss(factor: float) -> float:
        return -log_softmax(factor * x, axis=1)[np.arange(len(y)), y].mean()

    return float(minimize_scalar(log_loss, bounds=(0.1, SHARPEST), method="bounded").x)
