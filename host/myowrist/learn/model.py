"""A trained model, and its file. docs/reference/model-format.md describes each field."""

import hashlib
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Unpack

import msgspec

from myowrist.control.baseline import Baseline
from myowrist.control.control_file import load_control
from myowrist.errors import InputError, require
from myowrist.files import StrPath, check_replaceable, write_atomically
from myowrist.learn.budget import Budget
from myowrist.learn.score.record import Quantisation, Score
from myowrist.learn.versions import stored
from myowrist.pipeline.counts import Units
from myowrist.pipeline.features import check_names, expand
from myowrist.pipeline.image import build_image
from myowrist.pipeline.predictors import Activation, Net, Trees
from myowrist.pipeline.profile import Profile
from myowrist.pipeline.record import Record
from myowrist.pipeline.spec import Pipeline
from myowrist.recordings import Data, Selection, find_recordings, read_text

if TYPE_CHECKING:
    from myowrist.learn.live import LiveStream
    from myowrist.learn.results.batches import FilePredictions, Results

FORMAT, VERSION = "myowrist-model", 3
LARGEST_FILE = 16 * 2**20
LONGEST_LABEL = 200  # bytes of UTF-8

Row = tuple[float, ...]


class FloatLayer(Record, frozen=True):
    activation: Activation
    weights: tuple[Row, ...]  # a row for each neuron
    biases: Row


class FloatNet(Record, frozen=True):
    """A net before quantisation. Its inputs are (feature - centre) / spread."""

    centres: Row
    spreads: Row
    layers: tuple[FloatLayer, ...]


class Memory(Record, frozen=True):
    """What calibration starts from: each class's mean, and the covariance within one wearer."""

    features: tuple[str, ...]
    means: tuple[Row, ...]
    covariance: tuple[Row, ...]


class Training(Record, frozen=True):
    profile: Profile
    seed: int
    windows: int
    fingerprints: tuple[str, ...]
    groups: tuple[tuple[str, str, str], ...]  # each subject, session and trial seen
    levels: tuple[float, float]  # the least and the most mean step between counts
    counts: tuple[int, int]  # the lowest and the highest
    boards: tuple[str, ...]  # as the manifest's `board` column names them
    angles: tuple[float, float] | None = None
    calibrated: bool = False
    score: Score | None = None
    budget: Budget | None = None  # a calibration keeps within it too
    quantisation: Quantisation | None = None
    ramp: float = 0  # seconds; the velocity ramp where a control file sets none


class Model(Record, frozen=True, dict=True):
    """Public are `kind`, `classes`, `channels`, the properties and the methods."""

    kind: Literal["tree", "forest", "mlp", "lda", "linear", "muscle"]
    classes: tuple[str, ...]  # empty for an angle
    channels: tuple[str, ...]
    named: bool
    units: Units
    pipeline: Pipeline
    training: Training
    original: FloatNet | None = None
    memory: Memory | None = None
    baselines: tuple[Baseline, ...] = ()  # of each channel; without them, the guard is fixed

    def __post_init__(self) -> None:
        pipeline = self.pipeline
        first_stage = pipeline.filters or pipeline.envelope
        last_stage = pipeline.predictor or pipeline.phases
        require(first_stage and last_stage, "a model needs filters and a predictor")
        require(len(set(self.classes)) == len(self.classes) == pipeline.classes, "wrong classes")
        require(len(self.channels) == len(self.units.gains) == pipeline.channels, "wrong channels")
        require(len(self.baselines) in (0, pipeline.channels), "wrong baselines")
        require(bool(self.classes) != bool(self.training.angles), "neither classes nor angles")
        for label in self.classes:
            require(
                0 < len(label.encode()) <= LONGEST_LABEL and "\0" not in label,
                f"the label {label[:40]!r} must be 1 to {LONGEST_LABEL} bytes, none of them zero",
            )
        net = pipeline.predictor if isinstance(pipeline.predictor, Net) else None
        trees = isinstance(pipeline.predictor, Trees)
        matches = trees == (self.kind in ("tree", "forest"))
        require(matches and (pipeline.predictor or self.kind == "lda"), "the kind does not match")
        build_image(pipeline)  # refuses one that is too large
        require(_shape(self.original) == _shape(net), "the float net does not match")
        if memory := self.memory:
            check_names(memory.features)
            width = len(expand(memory.features, pipeline.channels, {}))
            rows = [width] * (len(self.classes) + width)
            require([*map(len, memory.means + memory.covariance)] == rows, "a misshapen memory")

    @property
    def rate(self) -> float:
        return self.pipeline.rate

    @property
    def window(self) -> int:
        return self.pipeline.window

    @property
    def hop(self) -> int:
        return self.pipeline.hop

    @property
    def signal(self) -> Literal["raw", "envelope"]:
        """What the sensors must give."""
        return "envelope" if self.pipeline.envelope else "raw"

    @property
    def rest(self) -> str | None:
        """The class that moves nothing, if there is one."""
        return None if self.pipeline.gate.rest is None else self.classes[self.pipeline.gate.rest]

    @property
    def ignored(self) -> tuple[str, ...]:
        """The other classes that move nothing."""
        return self.classes[len(self.classes) - self.pipeline.gate.ignored :]

    @property
    def score(self) -> Score | None:
        """None where the training data had no group to hold out."""
        return self.training.score

    @property
    def quantisation(self) -> Quantisation | None:
        """What the integers cost a scikit-learn estimator of the user's own. None for any other."""
        return self.training.quantisation

    @cached_property
    def hash(self) -> str:
        """The hash that a device reports when it runs this model.

        It is of the pipeline's values, not of their layout, so that it outlasts an upgrade.
        """
        return checksum(stored(self.pipeline)[0])[:8]

    def __repr__(self) -> str:
        def few(names: tuple[str, ...]) -> str:
            return ", ".join(name[:20] for name in names[:6]) + ", ..." * (len(names) > 6)

        target = f"{len(self.classes)} classes ({few(self.classes)})" if self.classes else "angle"
        parts = [f"{self.kind}, {target}", f"{len(self.channels)} channels at {self.rate:g} Hz"]
        parts.append(f"windows of {self.window} samples every {self.hop}")
        if (score := self.score) and score.accuracy is not None:
            parts.append(f"{score.accuracy:.1%} on held-out {score.held_out}")
        elif score:
            parts.append(f"RMSE {score.rmse:.1f} degrees on held-out {score.held_out}")
        if own := self.quantisation:
            parts.append(f"{own.estimator} quantised for {-100 * own.cost + 0:+.1f} points")
        return f"<Model {self.hash}: {', '.join(parts)}>"

    def _repr_html_(self) -> str:
        from myowrist.learn.score.wording import html_table, model_rows

        return html_table(model_rows(self))

    def predict(
        self, data: Data, *, control: StrPath | None = None, **selection: Unpack[Selection]
    ) -> "Results[FilePredictions]":
        """As `myowrist.predict`."""
        from myowrist.learn.results.batches import predictions

        return predictions(self, find_recordings(data, **selection), load_control(control))

    def evaluate(
        self,
        data: Data,
        labels: Any = None,
        *,
        control: StrPath | None = None,
        **selection: Unpack[Selection],
    ) -> dict[str, Any]:
        """As `myowrist.evaluate`, which can also write a report."""
        from myowrist.learn.score.evaluate import evaluation

        paired = data if labels is None else (data, labels)
        return evaluation(self, paired, load_control(control), selection)[0]

    def stream(self, rate: float | None = None, control: StrPath | None = None) -> "LiveStream":
        """Runs the model on a live signal at `rate`, which is the model's own by default."""
        from myowrist.learn.live import LiveStream

        return LiveStream(self, rate, control)

    def save(self, path: StrPath) -> None:
        """Writes the file whole or not at all, and never over a recording."""
        check_replaceable(path, "model")
        body, version = stored(self)
        head = {"format": FORMAT, "version": version, "checksum": checksum(body)}
        lines = [
            b' "%s": %s' % (k.encode(), msgspec.json.encode(v)) for k, v in (head | body).items()
        ]
        write_atomically(path, b"{\n" + b",\n".join(lines) + b"\n}\n")


def load_model(path: StrPath) -> Model:
    """Reads a model file. Raises InputError if it is damaged, or from a newer myowrist."""
    require(Path(path).is_file(), f"{path}: no such model file; `myowrist train` writes one")
    require(Path(path).stat().st_size <= LARGEST_FILE, f"{path}: a model file is at most 16 MiB")
    damaged = f"{path}: a damaged model file (%s); restore it, or train again"
    try:
        body = msgspec.json.decode(read_text(path))
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError(f"{path}: not a model file, or a damaged one: {error}") from None
    require(
        isinstance(body, dict) and body.pop("format", None) == FORMAT,
        f"{path}: not a myowrist model file",
    )
    version = body.pop("version", None)
    require(
        not isinstance(version, int) or version <= VERSION,
        f"{path}: model format version {version} is newer than this myowrist reads ({VERSION}); "
        "upgrade myowrist",
    )
    try:
        require(version in range(1, VERSION + 1), "no known version")
        require(body.pop("checksum", None) == checksum(body), "its checksum does not match")
        return msgspec.convert(body, Model)
    except (msgspec.ValidationError, InputError, RecursionError, OverflowError) as error:
        raise InputError(damaged.replace("%s", str(error))) from None


def as_model(model: Model | StrPath) -> Model:
    if isinstance(model, Model):
        return model
    require(
        isinstance(model, str | PathLike),
        f"the model is of the type {type(model).__name__}; give a Model, such as a fitted "
        "WristClassifier's `model_`, or the path of a model file, and then the data",
    )
    return load_model(model)


def checksum(body: dict[str, Any]) -> str:
    """A SHA-256 of the values alone, so indenting, reordering or writing 2.0 as 2 is harmless."""

    def spell(value: Any) -> str:
        if isinstance(value, dict):
            return "{" + ",".join(f"{spell(k)}:{spell(value[k])}" for k in sorted(value)) + "}"
        if isinstance(value, list):
            return "[" + ",".join(map(spell, value)) + "]"
        if isinstance(value, str):
            return f'"{value.encode().hex()}"'
        return float(value).hex() if type(value) in (int, float) else str(value)

    return hashlib.sha256(spell(body).encode()).hexdigest()


def _shape(net: Net | FloatNet | None) -> list[Any]:
    if net is None:
        return []
    ins = [net.normalisers] * 2 if isinstance(net, Net) else [net.centres, net.spreads]
    layers = [(x.activation, len(x.biases), [*map(len, x.weights)]) for x in net.layers]
    return [*map(len, ins), *layers]
