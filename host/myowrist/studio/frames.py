"""What one page is sent next: the newest reading, the new trace, and whatever state has changed."""

from typing import Any

import numpy as np

from myowrist.link.live.readings import TRACE, Monitor
from myowrist.studio import standing
from myowrist.studio.session import Session

COLUMN = 0.005  # seconds of signal that become one column of a trace


class Frames:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._sent: dict[str, Any] = {}
        self._monitor: Monitor | None = None
        self._column = 0  # the one after the last that was sent

    def changed(self) -> dict[str, Any]:
        state, sent = standing.shown(self._session), self._sent
        self._sent = state
        return {
            k: v for k, v in state.items() if sent.get(k, ...) is not v and sent.get(k, ...) != v
        }

    def next(self, traces: bool) -> dict[str, Any]:
        rig = self._session.rig
        frame: dict[str, Any] = {"state": self.changed(), "live": rig and rig.live()}
        if traces and rig:
            frame["trace"] = self._trace(rig.monitor)
        return frame

    def _trace(self, monitor: Monitor) -> dict[str, Any]:
        """Each new column's lowest and highest count. Peaks survive, as they would not thinning."""
        rows = max(1, round(COLUMN * monitor.rate))
        width = round(TRACE * monitor.rate) // rows
        if fresh := monitor is not self._monitor:
            self._monitor, self._column = monitor, 0
        end = monitor.receiver.timeline.end // rows
        first, self._column = max(self._column, end - width), end
        counts = monitor.rows(first * rows, end * rows).reshape(-1, rows, monitor.channels)
        both = np.stack([counts.min(axis=1), counts.max(axis=1)]).transpose(2, 1, 0)
        columns = np.where(np.isnan(both), np.array(None), np.nan_to_num(both).astype(int))
        return {"fresh": fresh, "width": width, "channels": columns.tolist()}
