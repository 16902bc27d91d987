"""Finds a file's gaps batch by batch, and tells the user their lines."""

from collections.abc import Mapping

import numpy as np

from myowrist.errors import InputError, warn
from myowrist.recordings.layout.columns import Roles
from myowrist.recordings.notices import Notices
from myowrist.recordings.table import Batch, Floats
from myowrist.recordings.timing.jumps import Watch

_LARGEST = 1e30  # beyond it lie the values by which programs mean "none"


def finite(values: Floats) -> Floats:
    """The values, with NaN for all that are none."""
    if not values.size or (values.min() > -_LARGEST and values.max() < _LARGEST):
        return values
    return np.where(np.abs(values) < _LARGEST, values, np.nan)


def require_finite(samples: Floats, name: str, first_row: int = 0) -> None:
    """In an array, a NaN is more likely a mistake than a gap."""
    if not np.isfinite(samples).all():
        row, channel = np.argwhere(~np.isfinite(samples))[0]
        raise InputError(
            f"{name}: row {first_row + row} of channel {channel + 1} is NaN or infinite, and "
            "finite numbers are expected. Give the stretches on either side of a gap separately."
        )


class _Missing(Notices):
    """Tells where each stretch of rows with a NaN begins."""

    inside = False

    def look(self, values: Floats, batch: Batch) -> None:
        if not np.isnan(values.sum()):
            self.inside = False
            return
        bad = np.isnan(values.reshape(len(values), -1).sum(axis=1))
        begins = np.flatnonzero(bad & ~np.concatenate([[self.inside], bad[:-1]]))
        self.add([batch.lines[row] for row in begins.tolist()])
        self.inside = bool(bad[-1])


class Gaps:
    def __init__(self, roles: Roles, row_word: str, watches: Mapping[int, Watch]) -> None:
        name = roles.name
        self._watches = watches
        self._values = _Missing(name, row_word, "a gap: values are missing or unreadable")
        self._angles = _Missing(name, row_word, "the angle is missing")
        self._jumps = {
            at: Notices(name, row_word, f"a gap: {roles.title(at)} jumps") for at in watches
        }
        self._interrupted = False
        self._steady = True

    def find(self, batch: Batch, samples: Floats, angles: Floats | None) -> list[int]:
        """The batch's rows that do not follow on from the row before."""
        breaks = {*batch.breaks, *([0] if self._interrupted else [])}
        self._interrupted = len(samples) in breaks
        if not len(samples):
            return []
        for at, watch in self._watches.items():
            notices = self._jumps[at]
            jumps = [r for r in watch.jumps(finite(batch.numbers[at])).tolist() if r not in breaks]
            notices.add([batch.lines[row] for row in jumps])
            breaks.update(jumps)
            if self._steady and abs(watch.pace - 1) > 0.1:
                self._steady = False
                warn(
                    f"{notices.name}: the rate changes between {notices.row_word}s "
                    f"{batch.lines[0]} and {batch.lines[-1]}. Split the file where it does."
                )
        self._values.look(samples, batch)
        if angles is not None:
            self._angles.look(angles, batch)
        return sorted(breaks - {len(samples)})

    def finish(self) -> None:
        for notices in (self._values, self._angles, *self._jumps.values()):
            notices.finish()
