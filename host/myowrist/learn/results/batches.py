"""What `predict` and `features` return: results that are computed as they are asked for."""

from bisect import bisect_right
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from myowrist.control.control_file import Control
from myowrist.errors import require
from myowrist.learn.data.groups import label_runs
from myowrist.learn.model import Model
from myowrist.learn.predict import Predictions, run_model
from myowrist.learn.score.timeline import Roles
from myowrist.recordings import Recording, Source, require_rate

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

T = TypeVar("T")
P = TypeVar("P", bound=Predictions)


class Results(Generator[T, None, None]):
    """Each loop over them, and each `to_frame`, computes them anew. So memory stays bounded."""

    def __init__(self, compute: Callable[[], Iterable[T]]) -> None:
        self._compute = compute
        self._stepped: Generator[T, None, None] | None = None  # where `next` has got to

    def __iter__(self) -> Generator[T, None, None]:
        """A loop that follows a `next` goes on from there."""
        parts, self._stepped = self._stepping(), None
        return parts

    def send(self, value: None) -> T:
        return self._stepping().send(value)

    def throw(self, *error: Any) -> T:
        return self._stepping().throw(*error)

    def _stepping(self) -> Generator[T, None, None]:
        self._stepped = self._stepped or (part for part in self._compute())
        return self._stepped

    def __repr__(self) -> str:
        return "<Results: loop over them, or call .to_frame()>"

    def to_frame(self) -> "pandas.DataFrame":
        """A row for each window."""
        from myowrist.learn.results.frames import to_frame

        return to_frame(self._compute())

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the predictions for the first recording. `where` picks another."""
        parts: Iterator[Any] = iter(self._compute())
        first = next(parts)
        require(isinstance(first, FilePredictions), "features have no plot; use to_frame().plot()")
        axes: Axes = whole([first, *takewhile(lambda x: x.file == first.file, parts)]).plot(ax)
        return axes


@dataclass(frozen=True, eq=False, kw_only=True)
class FilePredictions(Predictions):
    """Predictions beside the recording's true `labels`, which are "" where a window spans two."""

    labels: NDArray[np.str_] | None
    meta: Mapping[str, str]  # subject, trial and so on
    model: Model = field(repr=False)
    rate: float  # the recording's

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the decisions, or the angle, against time: on `ax` or on a new figure."""
        from myowrist.learn.results.pictures import plot_predictions

        return plot_predictions(self, ax)


def whole(batches: Sequence[P]) -> P:
    """The batches of one recording as one."""
    arrays: dict[str, Any] = {
        name: np.concatenate([getattr(batch, name) for batch in batches])
        for name, value in vars(batches[0]).items()
        if len(batches) > 1 and isinstance(value, np.ndarray)
    }
    return replace(batches[0], **arrays)


def predictions(
    model: Model, sources: Sequence[Source], control: Control
) -> Results[FilePredictions]:
    def compute() -> Iterator[FilePredictions]:
        cues = [_Cues(Roles.of(model)) for _ in sources]
        named = ((x.name, own.noting(x.blocks())) for x, own in zip(sources, cues, strict=True))
        for number, batch in run_model(model, named, control):
            own, meta = cues[number], sources[number].meta
            labels = own.of_windows(batch.samples, round(model.window * own.rate / model.rate))
            yield FilePredictions(
                **vars(batch), labels=labels, meta=meta, model=model, rate=own.rate
            )

    return Results(compute)


class _Cues:
    """Notes where a recording's label changes, while its blocks pass by."""

    def __init__(self, roles: Roles) -> None:
        self.roles, self.rate = roles, 0.0
        self.rows: list[int] = []
        self.labels: list[str] = []

    def noting(self, blocks: Iterable[Recording]) -> Iterator[Recording]:
        for block in blocks:
            self.rate, labels = require_rate(block), block.labels
            if labels is None:
                labels = np.array([block.meta["label"]] if "label" in block.meta else [], str)
            for first, _ in label_runs(labels) if len(labels) else ():
                if (label := self.roles.spelled(str(labels[first]))) not in self.labels[-1:]:
                    self.rows.append(block.start + first)
                    self.labels.append(label)
            yield block

    def of_windows(self, ends: NDArray[np.int64], window: int) -> NDArray[np.str_] | None:
        """Forgets the changes that no later window can reach."""
        if not self.labels:
            return None
        passed = max(0, bisect_right(self.rows, ends[0] - window) - 1)
        del self.rows[:passed], self.labels[:passed]
        first, last = np.searchsorted(self.rows, [(ends - window).clip(0), ends - 1], "right") - 1
        return np.where(first == last, np.array(self.labels)[last], "")
