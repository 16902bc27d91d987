"""Everything that the device needs to know to turn counts into decisions."""

import numpy as np
from msgspec import field
from msgspec.structs import replace
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.errors import require, require_range
from myowrist.pipeline.envelope import Envelope
from myowrist.pipeline.features import Feature
from myowrist.pipeline.filters import ONE, Filters, Input, check_input, input_scale
from myowrist.pipeline.phases import Phases
from myowrist.pipeline.predictors import Gate, Net, Trees
from myowrist.pipeline.record import Record
from myowrist.pipeline.rejection import Rejection
from myowrist.pipeline.spectral import Analyser, analysers_for


class Pipeline(Record, frozen=True):
    rate: float
    window: int
    hop: int
    filters: Filters | None
    inputs: tuple[Input, ...]
    features: tuple[Feature, ...]
    predictor: Net | Trees | None = None
    efforts: tuple[tuple[int, int], ...] = ()  # each class's lowest level and span
    gate: Gate = Gate()
    angle_lowpass: tuple[int, int, int] | None = field(default=None, name="glide")  # gain, a1, a2
    rejection: Rejection | None = None
    envelope: Envelope | None = None  # in place of the filters
    phases: Phases | None = None  # without it, `gate` alone decides

    def __post_init__(self) -> None:
        require_range("the sample rate", self.rate, 1, 100_000)
        require_range("the number of channels", self.channels, 1, c.MAX_CHANNELS)
        require_range("the number of features", len(self.features), 0, c.MAX_FEATURES)
        require_range("the window, in samples,", self.window, max(2, self.lag + 1), c.MAX_WINDOW)
        require_range("the hop, in samples,", self.hop, 1, c.MAX_WINDOW)
        require(
            self.hop * c.MAX_SLOTS >= self.window,
            f"the hop is {self.hop}, and a window of {self.window} samples holds at most "
            f"{c.MAX_SLOTS} hops; use a longer --hop or a shorter --window",
        )
        require(
            self.hop > self.lag,
            f"the hop is {self.hop}, and these features need {self.lag + 1} samples or more; "
            "use a longer --hop or other --features",
        )
        for stage in self.inputs:
            check_input(self.filters, stage)
        if self.envelope:
            require(not self.filters, "an envelope takes no filters")
            self.envelope.check(self.inputs)
        for at, feature in enumerate(self.features):
            require(feature.channel < self.channels, "a feature names a missing channel")
            if spectral := feature.kind.spectral:
                require(
                    self.window >= spectral.shortest_window,
                    f"the window is {self.window} samples, and {feature.name} needs "
                    f"{spectral.shortest_window} or more; use a longer --window",
                )
            require(
                not feature.smoothing or replace(feature, smoothing=0) in self.features[:at],
                "a smoothed feature must come after the plain one",
            )
        self._check_output()

    def _check_output(self) -> None:
        require_range("the number of classes", self.classes, 0, c.MAX_CLASSES)
        if self.predictor is None:
            require(self.phases or not self.classes, "classes need a predictor")
        else:
            require(self.features, "a predictor needs features")
            self.predictor.check(len(self.features), self.classes)
        for low, span in self.efforts:
            require_range("an effort's lowest level", low, 0, 65536)
            require_range("an effort's span", span, 1, 65536)
        require_range("the number of ignored classes", self.gate.ignored, 0, self.classes)
        if self.gate.rest is not None:
            require_range("the rest class", self.gate.rest, 0, self.classes - self.gate.ignored - 1)
        if self.rejection:
            require(self.classes, "rejection needs classes")
            self.rejection.check(len(self.features), len(self.moving))
        if self.phases:
            require(not self.rejection, "a gate with phases does its own rejection")
            self.phases.check(len(self.features), self.classes, len(self.moving), self.gate.ignored)
        if self.angle_lowpass:
            gain, a1, a2 = self.angle_lowpass
            stable = 0 < gain <= ONE and abs(a2) < ONE and abs(a1) < ONE + a2
            require(stable, "the angle's low-pass is unstable")

    @property
    def channels(self) -> int:
        return len(self.inputs)

    @property
    def classes(self) -> int:
        return len(self.efforts)

    @property
    def moving(self) -> list[int]:
        """The classes that the gate may pass."""
        return [n for n in range(self.classes - self.gate.ignored) if n != self.gate.rest]

    @property
    def state_classes(self) -> list[int]:
        """The class of each state of the gate with phases."""
        return self.phases.classes(self.moving, self.gate.rest) if self.phases else []

    @property
    def thresholded(self) -> bool:
        """Whether the shares must pass `gate`'s thresholds. Beside phases, only if it has any."""
        plain = Gate(rest=self.gate.rest, ignored=self.gate.ignored)
        return bool(self.classes) and (not self.phases or self.gate != plain)

    @property
    def lag(self) -> int:
        return max((feature.kind.lag for feature in self.features), default=0)

    @property
    def analysers(self) -> list[Analyser]:
        return analysers_for((x.channel, x.kind.spectral) for x in self.features if x.kind.spectral)

    @property
    def scales(self) -> list[float]:
        """How many of the core's units one count becomes, on each channel."""
        return [input_scale(self.filters, stage) for stage in self.inputs]

    def windows_in(self, rows: int) -> int:
        return max(0, (rows - self.window) // self.hop + 1)

    def ends(self, before: int, after: int) -> NDArray[np.int64]:
        """Where windows end, as a stream grows from one number of rows to another."""
        numbers = np.arange(self.windows_in(before), self.windows_in(after), dtype=np.int64)
        return self.window + self.hop * numbers
