"""What a recording says that each window should have been."""

import numpy as np
from numpy.typing import NDArray

from myowrist.errors import require
from myowrist.recordings import Recording
from myowrist.recordings.labels import labels_of_windows


def require_labels(recording: Recording) -> None:
    require(
        recording.labels is not None or recording.meta.get("label"),
        f"{recording.name}: has no label; name its column with --label-column, list it in a "
        "manifest with one, or put it in a folder named after its label. In Python, "
        "give (samples, labels), with words or whole numbers as labels",
    )


def window_labels(recording: Recording, ends: NDArray[np.int64], rows: int) -> NDArray[np.str_]:
    """The label of each window of `rows` rows; "" where it has none, or spans two."""
    require_labels(recording)
    if recording.labels is None:
        return np.full(len(ends), recording.meta["label"])
    return labels_of_windows(recording.labels, ends, rows)


def window_angles(recording: Recording, ends: NDArray[np.int64]) -> NDArray[np.float64]:
    """The angle at each window's last row; NaN where it was not measured."""
    require(recording.angle is not None, f"{recording.name}: has no `angle` column")
    return np.asarray(recording.angle)[ends - 1]
