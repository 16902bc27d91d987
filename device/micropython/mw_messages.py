"""Answers the host, and tells it what happens. As mw_messages.c."""

from array import array

from micropython import const
from mw_chain import Chain, zeros
from mw_frame import Inbox, Outbox, copy_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mw_device import Device

# Generated from shared/ by tools/generate.py. Do not edit.
_PLAN_WINDOW = const(3)
_PLAN_HOP = const(4)
_PLAN_FEATURES = const(16)
_PLAN_CLASSES = const(18)
_PLAN_FEATURES_AT = const(49)
_STATE_RAW = const(1)
_STATE_ANGLE = const(5)
_PROTOCOL_VERSION = const(1)
_FRAME_OVERHEAD = const(6)
_FRAME_INDEX_MASK = const(268435455)
_ASK_HELLO = const(16)
_ASK_BEGIN = const(17)
_ASK_FEED = const(18)
_ASK_END = const(19)
_ASK_STREAM = const(20)
_ASK_STATUS = const(21)
_ASK_NAME = const(22)
_SAY_INFO = const(64)
_SAY_OK = const(65)
_SAY_FED = const(66)
_SAY_STATUS = const(67)
_SAY_NAME = const(68)
_SAY_REFUSED = const(69)
_TELL_SAMPLES = const(96)
_TELL_WINDOW = const(97)
_TELL_STATUS = const(98)
_REFUSED_UNKNOWN = const(0)
_REFUSED_MALFORMED = const(1)
_REFUSED_NO_MODEL = const(2)
_REFUSED_NOT_TESTING = const(3)
_REFUSED_OUT_OF_STEP = const(4)
_RUNTIME_MICROPYTHON = const(1)
_MODE_LIVE = const(0)
_MODE_TEST = const(1)
_MODE_TEST_DRIVE = const(2)
_SET_MILLIHERTZ = const(0)
_SET_CHANNELS = const(1)
_SET_BITS = const(2)
_SET_PATIENCE = const(3)
# End of generated.
_VALUES = const(256)  # the most counts in a frame


class Messages:
    def __init__(self, device: "Device", board: str) -> None:
        self._device, self._board = device, bytearray(board.encode())
        self._names = [bytearray(name.encode()) for name in device.setup.names]
        self._hash = array("I", [device.setup.hash])
        self._channels = device.settings[_SET_CHANNELS]
        self._inbox, self.outbox = Inbox(_FRAME_OVERHEAD + 4 + 2 * _VALUES), Outbox()
        self._counts = zeros("h", _VALUES)
        self._sequence = self._dropped = 0

    def receive(self, byte: int) -> None:
        length = self._inbox.take(byte)
        if length < 0 or self._inbox.bytes[0] >= _SAY_INFO:
            return
        device, kind, argument = self._device, self._inbox.bytes[0], self._inbox.bytes[2]
        device.patience = device.settings[_SET_PATIENCE]
        if kind == _ASK_HELLO:
            self._hello()
        elif kind == _ASK_FEED:
            self._feed(length)
        elif kind == _ASK_STATUS:
            self._answer(_SAY_STATUS)
            self._put_status()
        elif kind == _ASK_END:
            self._go_live()
        elif kind not in (_ASK_BEGIN, _ASK_STREAM, _ASK_NAME):
            self._refuse(_REFUSED_UNKNOWN)
        elif length < 1 or (kind == _ASK_NAME and argument >= len(self._names)):
            self._refuse(_REFUSED_MALFORMED)
        elif kind == _ASK_NAME:
            self._answer(_SAY_NAME)
            self.outbox.put_bytes(self._names[argument], 0, len(self._names[argument]))
        elif kind == _ASK_STREAM:
            device.streams = argument
            self._go_live()
        elif not device.setup.chain:
            self._refuse(_REFUSED_NO_MODEL)
        else:
            device.streams = 0
            device.enter(_MODE_TEST_DRIVE if argument & 1 else _MODE_TEST)
            self._answer(_SAY_OK)
        self._finish()

    def receive_block(self, data: bytearray, count: int) -> None:
        """As `receive` for each byte, but faster."""
        at = self._inbox.take_plain(data, 0, count)
        while at < count:
            self.receive(data[at])
            at = self._inbox.take_plain(data, at + 1, count)

    def tell_samples(self, counts: "array[int]", row: int, rows: int) -> None:
        done, width = 0, 2 * self._channels
        while done < rows:
            piece = min(rows - done, _VALUES // self._channels)
            self._tell(_TELL_SAMPLES)
            self.outbox.put((self._device.index + done) & _FRAME_INDEX_MASK, 4)
            self.outbox.put_bytes(counts, (row + done) * width, piece * width)
            self._finish()
            done += piece

    def tell_window(self, chain: Chain) -> None:
        self._tell(_TELL_WINDOW)
        self.outbox.put(self._device.index, 4)
        self._put_result(chain)
        self._finish()

    def tell_status(self) -> None:
        self._tell(_TELL_STATUS)
        self._put_status()
        self._finish()

    def _go_live(self) -> None:
        if self._device.mode != _MODE_LIVE:
            self._device.enter(_MODE_LIVE)
        self._answer(_SAY_OK)

    def _hello(self) -> None:
        out, setup = self.outbox, self._device.setup
        self._answer(_SAY_INFO)
        out.put(_PROTOCOL_VERSION, 1)
        for number in setup.version:
            out.put(number, 1)
        out.put(_RUNTIME_MICROPYTHON, 1)
        out.put(self._device.fault, 1)
        out.put_bytes(self._hash, 0, 4)
        out.put(setup.settings[_SET_MILLIHERTZ], 4)
        out.put(self._channels, 1)
        out.put(setup.settings[_SET_BITS], 1)
        out.put(_VALUES // self._channels, 2)
        for entry, size in (
            (_PLAN_WINDOW, 2),
            (_PLAN_HOP, 2),
            (_PLAN_FEATURES, 1),
            (_PLAN_CLASSES, 1),
        ):
            out.put(setup.chain.plan[entry] if setup.chain else 0, size)
        out.put_bytes(self._board, 0, len(self._board))

    def _feed(self, length: int) -> None:
        """A repeat of the latest FEED is answered again, but not run again."""
        device, chain, data = self._device, self._device.setup.chain, self._inbox.bytes
        rows = (length - 4) // (2 * self._channels)
        first = data[2] | data[3] << 8 | data[4] << 16 | (data[5] & 0x0F) << 24
        end = (first + rows) & _FRAME_INDEX_MASK
        if rows < 1 or length != 4 + rows * 2 * self._channels:
            self._refuse(_REFUSED_MALFORMED)
        elif device.mode == _MODE_LIVE or not chain:
            self._refuse(_REFUSED_NOT_TESTING)
        elif device.fed != first and device.fed != end:
            self._refuse(_REFUSED_OUT_OF_STEP)
        else:
            if device.fed == first:
                copy_bytes(self._counts, 0, data, 6, length - 4)
                device.run(self._counts, 0, rows)
                device.fed = end
            self._answer(_SAY_FED)
            self.outbox.put(end, 4)
            if chain.ready:
                self._put_result(chain)
                for channel in range(self._channels):
                    self.outbox.put(chain.check(channel), 4)
                plan = chain.plan
                self.outbox.put_bytes(
                    chain.work, 2 * plan[_PLAN_FEATURES_AT], 2 * plan[_PLAN_FEATURES]
                )

    def _put_result(self, chain: Chain) -> None:
        for entry in range(_STATE_RAW, _STATE_ANGLE + 1):
            self.outbox.put(chain.state[entry], 2)

    def _put_status(self) -> None:
        out, device = self.outbox, self._device
        out.put(device.index, 4)
        out.put(device.lost, 4)
        out.put(device.late, 4)
        out.put(self._dropped, 4)
        out.put(device.pulse(), 2)
        out.put(device.mode, 1)
        out.put(device.fault, 1)
        out.put(device.channel, 1)
        out.put(device.last_fault, 1)
        out.put(self._channels, 1)
        for channel in range(self._channels):
            out.put(device.guard.levels[channel], 2)
            out.put(device.guard.faults[channel], 1)

    def _answer(self, kind: int) -> None:
        self.outbox.open(kind, self._inbox.bytes[1])

    def _refuse(self, reason: int) -> None:
        self._answer(_SAY_REFUSED)
        self.outbox.put(reason, 1)

    def _tell(self, kind: int) -> None:
        self.outbox.open(kind, self._sequence)
        self._sequence = (self._sequence + 1) & 0xFF

    def _finish(self) -> None:
        if not self.outbox.close():
            self._dropped = min(self._dropped + 1, _FRAME_INDEX_MASK)
