"""`WristClassifier`: training and the integer chain, as a scikit-learn classifier of windows."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, column_or_1d

from myowrist import contract as c
from myowrist.errors import InputError, require
from myowrist.files import StrPath
from myowrist.learn.budget import make_budget
from myowrist.learn.fit.own_estimator import split_settings
from myowrist.learn.predict import Predictions, run_model
from myowrist.learn.train import train_and_validate
from myowrist.pipeline.conditioning import below_audio_rates
from myowrist.pipeline.profile import DEFAULT, load_profile
from myowrist.recordings import Recording
from myowrist.recordings.labels import plain_class, tidy

BLOCKS = 5  # of each class's windows, which stand in for trials where there are no groups
_SHAPE = "X must be an array of (windows, channels, samples)"
_SETTINGS = (
    "model", "features", "window", "hop", "mains", "band", "depth", "trees", "hidden",
    "activation", "rest",
)  # fmt: skip


class WristClassifier(ClassifierMixin, BaseEstimator):
    """Fits and predicts raw EMG windows of the shape (windows, channels, samples).

    `rate` is in Hz. The other parameters are those of `myowrist.train` and its settings, where
    None leaves one to the profile. `model` is a kind's name, or a scikit-learn classifier of your
    own. `window` is by default all the samples given; with a shorter one, the last decides.

    Each window goes through the device's integer chain as a recording of its own, so its answer
    does not depend on the others. After `fit`, `model_` is the `Model` to save or export.
    docs/reference/scikit-learn.md has examples.
    """

    def __init__(
        self,
        rate: float | None = None,
        *,
        model: Any = None,
        features: str | Sequence[str] | None = None,
        window: int | str | None = None,
        hop: int | str | None = None,
        mains: int | None = None,
        band: tuple[float, float] | None = None,
        depth: int | None = None,
        trees: int | None = None,
        hidden: Sequence[int] | None = None,
        activation: str | None = None,
        rest: Any = None,
        profile: StrPath = DEFAULT,
        settings: Mapping[str, Any] | None = None,
        seed: int = 0,
        flash: int | str | None = None,
        ram: int | str | None = None,
        board: str | None = None,
    ) -> None:
        self.rate = rate
        self.model = model
        self.features = features
        self.window = window
        self.hop = hop
        self.mains = mains
        self.band = band
        self.depth = depth
        self.trees = trees
        self.hidden = hidden
        self.activation = activation
        self.rest = rest
        self.profile = profile
        self.settings = settings
        self.seed = seed
        self.flash = flash
        self.ram = ram
        self.board = board

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """`groups` gives each window's trial or person. A choice among models keeps them whole.

        Without it, each class's windows are taken to be in order, and are cut into five blocks.
        """
        require(
            isinstance(self.rate, int | float | np.number) and 0 < self.rate < np.inf,
            f"the rate is {self.rate!r}; give the samples a second, as in "
            "WristClassifier(rate=1000)",
        )
        windows, rate = _as_windows(X), float(self.rate or 0)
        classes, labels, codes = _as_labels(y, len(windows))
        metas = [
            {"label": labels[code], "trial": trial}
            for code, trial in zip(codes, _trials(codes, groups), strict=True)
        ]
        recordings = _recordings(windows, rate, metas)
        settings, own = split_settings(self._settings())
        if "window" not in settings:  # all the samples, counted at the rate that the model has
            profile = below_audio_rates(load_profile(self.profile, **settings), recordings[:1])
            settings["window"] = int(windows.shape[2] * (profile.rate or rate) / rate)
        self.model_ = train_and_validate(
            recordings,
            load_profile(self.profile, **settings),
            "label",
            self.seed,
            make_budget(self.flash, self.ram, self.board),
            scored=False,
            own=own,
        ).model
        self.classes_, self._labels, self._rate = classes, labels, rate
        self.n_features_in_ = windows.shape[1]
        return self

    def predict(self, X: Any) -> NDArray[Any]:
        """Each window's `raw` class: what the device takes it for, before the gate."""
        places = [self._labels.index(np.asarray(last.raw)[-1]) for last in self._run(X)]
        return self.classes_[places]

    def predict_proba(self, X: Any) -> NDArray[np.float64]:
        """The device's own shares, in the order of `classes_`, scaled to add up to 1."""
        shares = np.array([np.asarray(last.shares)[-1] for last in self._run(X)])
        shares = shares[:, [self.model_.classes.index(label) for label in self._labels]]
        shares[shares.sum(axis=1) == 0] = 1
        scaled: NDArray[np.float64] = shares / shares.sum(axis=1, keepdims=True)
        return scaled

    def _run(self, X: Any) -> list[Predictions]:
        """The last batch of windows of each."""
        check_is_fitted(self)
        windows, model = _as_windows(X), self.model_
        needed = int(np.ceil(model.window * self._rate / model.rate))
        require(
            windows.shape[1] == self.n_features_in_ and windows.shape[2] >= needed,
            f"X has the shape {windows.shape}; this classifier needs {self.n_features_in_} "
            f"channels and at least {needed} samples in each window",
        )
        recordings = _recordings(windows, self._rate, [{}] * len(windows))
        return list(dict(run_model(model, ((x.name, [x]) for x in recordings))).values())

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.three_d_array = False, True
        return tags

    def _settings(self) -> dict[str, Any]:
        named = {name: getattr(self, name) for name in _SETTINGS}
        settings = {k: v for k, v in (self.settings or {}).items() if v is not None}
        settings |= {name: _plain(value) for name, value in named.items() if value is not None}
        if "rest" in settings:
            settings["rest"] = _label(settings["rest"])
        return settings


def _plain(value: Any) -> Any:
    """A grid made with NumPy gives its own kinds of number."""
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value


def _label(value: Any) -> str:
    return plain_class(tidy(str(value)))


def _as_windows(X: Any) -> NDArray[np.float64]:
    try:
        require(not np.iscomplexobj(X), "it is complex")
        windows = np.asarray(X, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{_SHAPE}, of real numbers: {error}") from None
    require(windows.ndim == 3 and windows.size, f"{_SHAPE} of raw EMG, not {windows.shape}")
    require(
        windows.shape[1] <= c.MAX_CHANNELS,
        f"{_SHAPE}, with at most {c.MAX_CHANNELS} channels, not {windows.shape}; pick some "
        "channels, or swap the last two axes with X.swapaxes(1, 2)",
    )
    bad = np.flatnonzero(~np.isfinite(windows).all(axis=(1, 2)))
    require(
        not len(bad),
        f"X holds NaN or infinity, first in window {min(bad, default=0)}; leave those out",
    )
    return windows


def _as_labels(y: Any, count: int) -> tuple[NDArray[Any], list[str], NDArray[np.intp]]:
    """The classes as given, each one as a model's label, and each window's place among them."""
    try:
        y = column_or_1d(y, warn=True)
        check_classification_targets(y)
        classes, codes = np.unique(y, return_inverse=True)
    except (TypeError, ValueError) as error:
        raise InputError(f"y must hold one class for each window: {error}") from None
    require(len(y) == count, f"y has {len(y)} labels for {count} windows")
    labels = [_label(value) for value in classes]
    require(
        all(labels) and len(set(labels)) == len(labels),
        "y holds an empty label, or two that differ only in their spaces",
    )
    return classes, labels, codes


def _trials(codes: NDArray[np.intp], groups: Any) -> list[str]:
    """Neighbouring windows overlap, so they must never be dealt out to folds one by one."""
    if groups is not None:
        require(
            len(groups) == len(codes), f"there are {len(groups)} groups for {len(codes)} windows"
        )
        return [f"group {group}" for group in groups]
    blocks = np.zeros(len(codes), int)
    for code in np.unique(codes):
        own = np.flatnonzero(codes == code)
        blocks[own] = BLOCKS * np.arange(len(own)) // len(own)
    return [f"block {block + 1}" for block in blocks]


def _recordings(
    windows: NDArray[np.float64], rate: float, metas: Sequence[Mapping[str, str]]
) -> list[Recording]:
    channels = tuple(f"ch{n + 1}" for n in range(windows.shape[1]))
    return [
        Recording(f"X[{number}]", np.ascontiguousarray(window.T), rate, channels, False, meta)
        for number, (window, meta) in enumerate(zip(windows, metas, strict=True))
    ]
