"""Runs a model on the host while the signal arrives."""

from typing import Any

import numpy as np

from myowrist.control.control_file import load_control
from myowrist.control.playback import Playback
from myowrist.errors import require
from myowrist.files import StrPath
from myowrist.learn.model import Model
from myowrist.learn.predict import Predictions, as_predictions, warn_if_level_is_odd
from myowrist.pipeline.counts import Converter, rate_ratio, warn_of_clipping
from myowrist.recordings import Recording, match_channels
from myowrist.recordings.checks import require_finite
from myowrist.recordings.labels import name_key
from myowrist.recordings.memory import as_samples
from myowrist.recordings.request import make_request

NAME = "stream"


class LiveStream:
    """One unbroken signal, given a block at a time. `Model.stream` makes one."""

    def __init__(
        self, model: Model, rate: float | None = None, control: StrPath | None = None
    ) -> None:
        self.model = model
        self.rate = make_request({"rate": rate}).rate or model.rate
        self._ratio = rate_ratio(Recording(NAME, np.empty((0, 0)), self.rate, ()), model.rate)
        self._wrist = Playback(model, load_control(control))
        self.reset()

    def reset(self) -> None:
        """Starts a new signal, as if the wrist had just been switched on."""
        self._wrist.begin(anew=True)
        self._converter = Converter(
            0, self.model.units, self._ratio, self.model.rate, self.model.window
        )
        self._first_window = np.empty((0, len(self.model.channels)), np.int16)
        self.rows = 0

    def push(self, block: Any) -> Predictions:
        """The windows that end in this block, of any number of rows by the model's channels.

        A block that is refused leaves the stream as it was.
        """
        model, values, clipped = self.model, self._rows_of(block), self._converter.clipped
        segment = self._converter.convert(values)
        self.rows += len(values)
        before = self._wrist.rows
        ends = model.pipeline.ends(before, before + len(segment.counts))
        windows = self._wrist.push(segment.counts)
        if self._converter.clipped and not clipped:
            warn_of_clipping(NAME, self._converter.clipped)
        if before < model.window:
            self._first_window = np.concatenate([self._first_window, segment.counts])
            if len(ends):
                warn_if_level_is_odd(model, NAME, self._first_window)
        return as_predictions(model, NAME, segment.rows_read(ends), windows)

    def _rows_of(self, block: Any) -> np.ndarray:
        names = self.model.channels
        titles = {name_key(str(title)): title for title in getattr(block, "columns", ())}
        if isinstance(block, Recording):
            block = match_channels(block, names, self.model.named).samples
        elif all(name_key(name) in titles for name in names):
            block = block[[titles[name_key(name)] for name in names]]
        values = as_samples(block, "the block")
        if np.ndim(block) == 1 and len(values) in (0, len(names)):
            values = values.reshape(-1, len(names))  # one row, or none
        require(
            values.shape[1] == len(names),
            f"the block has the shape {np.shape(block)}, and (rows, {len(names)}) is expected: "
            f"a column for each of {', '.join(names)}."
            + " Transpose it with `.T`."
            * (len(values) == len(names)),
        )
        require_finite(values, NAME, self.rows)
        return values

    def __repr__(self) -> str:
        return f"<LiveStream of model {self.model.hash}: {self.rows} rows at {self.rate:g} Hz>"
