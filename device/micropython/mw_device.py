"""The firmware's one controller: its tests, and its count of rows. As mw_device.c.

No call waits or allocates, and none may be made from an interrupt.
"""

from micropython import const
from mw_controller import Controller
from mw_messages import Messages
from mw_output import is_drive, make_output
from mw_panel import Panel
from mw_record import Record
from mw_routine import Routine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from mw_store import Setup

# Generated from shared/ by tools/generate.py. Do not edit.
_FRAME_INDEX_MASK = const(268435455)
_STREAM_SAMPLES = const(1)
_STREAM_WINDOWS = const(2)
_STREAM_STATUS = const(4)
_MODE_LIVE = const(0)
_MODE_TEST = const(1)
_ORDER_CANCEL = const(3)
# End of generated.


class Device(Controller):
    def __init__(self, setup: "Setup", board: str) -> None:
        super().__init__(setup.chain, setup.settings, setup.fault)
        self.setup = setup
        self.panel, self.record, self.routine = Panel(self), Record(self), Routine(self)
        self.messages = Messages(self, board)
        self._parked = [make_output(setup.settings, axis) for axis in range(len(self.outputs))]
        self.index = self.lost = self.late = self.patience = self.streams = self.busy = 0
        self.enter(_MODE_LIVE)

    def enter(self, mode: int) -> None:
        """Begins or ends a test.

        One that may not move an output runs the whole controller all the same, so that the host
        can compare it. The pins keep the positions that were parked as it began.
        """
        for axis in range(len(self.outputs)):
            if self.is_parked(axis):
                self.outputs[axis].position = self._parked[axis].position
            self._parked[axis].position = self.outputs[axis].position
        if self.mode == _MODE_LIVE:
            self._was_locked = self.locked
        self.locked = self._was_locked and mode != _MODE_TEST  # no test changes the lock for good
        self.fed = 0
        Controller.enter(self, mode)
        if mode != _MODE_LIVE:
            self.routine.order(_ORDER_CANCEL)

    def is_parked(self, axis: int) -> bool:
        """No test may move a drive: a test's rows do not come in real time."""
        return self.mode != _MODE_LIVE and (
            self.mode == _MODE_TEST or is_drive(self.settings, axis)
        )

    def sample(self, counts: "array[int]", row: int, rows: int) -> None:
        """Rows of interleaved counts from the ADC, from `row` on."""
        if self.mode == _MODE_LIVE:
            if self.streams & _STREAM_SAMPLES:
                self.messages.tell_samples(counts, row, rows)
            self.run(counts, row, rows)
        else:
            self.index = (self.index + rows) & _FRAME_INDEX_MASK
        if self.patience > 0:
            self.patience -= rows
            if self.patience <= 0:
                self.streams, self.panel.remote = 0, False
                if self.mode != _MODE_LIVE:
                    self.enter(_MODE_LIVE)

    def missed(self, lost: int, late: int) -> None:
        """Rows that were never sampled or were overwritten, and rows that were sampled late."""
        self.index = (self.index + lost) & _FRAME_INDEX_MASK
        if self.mode != _MODE_LIVE:
            return
        self.late = min(self.late + late, _FRAME_INDEX_MASK)
        self.lost = min(self.lost + lost, _FRAME_INDEX_MASK)
        if lost:
            self.gap()

    def save(self) -> None:
        """Writes a new calibration, once `routine.may_save()`. No rows may come meanwhile."""
        if not self.record.save():
            self.routine.verdict(False, 0)

    def worked(self, microseconds: int) -> None:
        """The time that `sample` took, from which the host knows the load."""
        self.busy = (self.busy + (microseconds & _FRAME_INDEX_MASK)) & _FRAME_INDEX_MASK

    def pulse(self, axis: int = 0) -> int:
        """The pulse of an axis in microseconds, or 0 for none."""
        return self.pulse_of((self._parked if self.is_parked(axis) else self.outputs)[axis])

    def run(self, counts: "array[int]", row: int, rows: int) -> None:
        while rows > 0:
            taken = self.push(counts, row, rows)
            row += taken
            rows -= taken
            if self.mode == _MODE_LIVE:
                self.index = (self.index + taken) & _FRAME_INDEX_MASK
                if self.paused and self.routine.is_cueing():
                    self.routine.take()
                if not self._ticked:
                    self.panel.tick()
            if self.streams & _STREAM_WINDOWS and self.ended_window and self.chain:
                self.messages.tell_window(self.chain)
            if self.streams & _STREAM_STATUS and self.ended_block:
                self.messages.tell_status()
