"""What a study returns, with a type for each key. docs/reference/studies.md explains them to users.

These are plain dictionaries at run time, as JSON and CSV want them. Shares run from 0 to 1.
"""

from collections.abc import Sequence
from typing import NotRequired, TypedDict

DEFAULT = "default"  # as `features` and `model`: what `train` builds without flags
PROFILE = "profile"  # in `features`, before the name of a built-in profile


class Key(TypedDict):
    """What was scored, and how."""

    features: str
    model: str
    protocol: str


class Figures(TypedDict):
    accuracy: float  # for an angle, the share of windows that come close
    tested: int  # trials or windows
    # Of classes. The first four are means over the classes.
    precision: NotRequired[float]
    recall: NotRequired[float]
    f1: NotRequired[float]
    average_accuracy: NotRequired[float]  # of each class against the rest
    sd: NotRequired[float | None]  # of the accuracy, over folds or people
    trial_accuracy: NotRequired[float]  # of an integer row: by each trial's commonest answer
    # Of an angle: means over the recordings. All but the last two also stand with `flexion_` and
    # `extension_` in front, as means over those strokes.
    pearson: NotRequired[float | None]
    rmse: NotRequired[float]
    distance: NotRequired[float | None]
    r2: NotRequired[float | None]
    slope: NotRequired[float | None]
    pearson_sd: NotRequired[float | None]
    rmse_sd: NotRequired[float | None]


class Details(TypedDict, total=False):
    """What a study adds to its rows. A setting is the one that most folds chose."""

    columns: int | None  # how many features the model sees
    # of an integer row
    window_ms: float
    flags: str  # that make `myowrist train` build it
    # wrist-tree
    window: int | None  # samples
    depth: int | None
    trees: int | None
    training_accuracy: float | None
    # wrist-positions
    neurons: int
    best_on_test: float  # the accuracy, had the net been picked on the test folds
    # wavelets
    transform: str | None
    form: str | None
    band: str | None
    settings: str | None
    # angle-features
    flexor: str | None
    extensor: str | None
    quantile: float | None  # that set the threshold
    cutoff: float | None  # Hz


class Row(Key, Figures, Details):
    device: bool  # whether the device has these features and this model
    paper: float | None  # the paper's accuracy, or its Pearson's r
    integer: bool  # whether `train` built it and the device's own arithmetic scored it


class GridCell(TypedDict):
    features: str
    model: str
    window: int
    depth: int
    trees: int
    validation_accuracy: float


class NetSize(TypedDict):
    """How the test accuracy of nets of one size spreads over folds and starts."""

    features: str
    protocol: str
    neurons: int
    least: float
    lower_quartile: float
    median: float
    upper_quartile: float
    most: float


class RecordingFit(Key):
    recording: str
    pearson: float
    rmse: float
    distance: float
    r2: float
    slope: float


class FTest(TypedDict):
    groups: int
    values: int
    f: float
    p: float
    means: str


class Anova(Key, FTest):
    between: str
    figure: str


class BandCost(TypedDict):
    features: str
    low_hz: float
    high_hz: float
    values_per_sample: float
    multiplications_per_sample: float
    extraction_us: float  # for one second of one channel
    svm_ms: float | None  # for one grid search
    mlp_ms: float | None
    forest_ms: float | None
    accuracy: float  # the mean of the three models
    average_accuracy: float
    paper: float | None


class PairedT(TypedDict):
    pairs: int
    difference: float
    t: float | None
    p: float | None


class TTest(PairedT):
    features: str
    model: str
    comparison: str
    against: str
    p_holm: NotRequired[float]


class Selected(TypedDict):
    features: str  # the method of selection
    protocol: str
    column: str
    share_of_folds: float


class Misjoined(TypedDict):
    features: str
    model: str
    shift: int  # how far the people of the reflection table were rotated
    accuracy: float
    paper: float


class Tables(TypedDict, total=False):
    grid: list[GridCell]
    neurons: list[NetSize]
    recordings: list[RecordingFit]
    anova: list[Anova]
    cost: list[BandCost]
    ttests: list[TTest]
    selected: list[Selected]
    misjoined: list[Misjoined]  # only on the paper's own recordings


class DataFacts(TypedDict):
    path: str
    people: int
    trials: int
    channels: list[str]
    classes: list[str]


class Advice(TypedDict):
    row: int | None  # the place in `rows` of what to train
    baseline: int | None  # and of the default model, under the same protocol
    command: str | None
    note: str


class Result(TypedDict):
    version: int
    study: str
    paper: str
    paper_data: str  # "same" or "other"
    data: DataFacts
    full: bool
    seed: int
    protocols: dict[str, str]  # each one in words; the paper's comes first
    rows: list[Row]
    tables: Tables
    train: Advice
    notes: list[str]


def loss(row: Row) -> float:
    """Orders rows from the best to the worst."""
    return row.get("rmse", -row["accuracy"])


def best(rows: Sequence[Row]) -> Row:
    """The first of equals."""
    return min(rows, key=loss)
