"""Answers the host, and tells it what happens. As mw_messages.c."""

from micropython import const
from mw_chain import Chain, zeros
from mw_frame import Inbox, Outbox, copy_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from mw_device import Device

# Generated from shared/ by tools/generate.py. Do not edit.
_PROTOCOL_VERSION = const(1)
_FRAME_OVERHEAD = const(6)
_FRAME_PAGE = const(12)
_FRAME_INDEX_MASK = const(268435455)
_ASK_HELLO = const(16)
_ASK_BEGIN = const(17)
_ASK_FEED = const(18)
_ASK_END = const(19)
_ASK_STREAM = const(20)
_ASK_STATUS = const(21)
_ASK_NAME = const(22)
_ASK_SETTINGS = const(23)
_ASK_OUTCOME = const(24)
_ASK_JOG = const(25)
_ASK_LOAD = const(26)
_ASK_ORDER = const(27)
_ASK_PLACEMENT = const(28)
_SAY_INFO = const(64)
_SAY_OK = const(65)
_SAY_FED = const(66)
_SAY_STATUS = const(67)
_SAY_NAME = const(68)
_SAY_REFUSED = const(69)
_SAY_SETTINGS = const(70)
_SAY_OUTCOME = const(71)
_SAY_LOAD = const(72)
_SAY_PLACEMENT = const(73)
_TELL_SAMPLES = const(96)
_TELL_WINDOW = const(97)
_TELL_STATUS = const(98)
_STREAM_SHARES = const(8)
_REFUSED_UNKNOWN = const(0)
_REFUSED_MALFORMED = const(1)
_REFUSED_NO_MODEL = const(2)
_REFUSED_NOT_TESTING = const(3)
_REFUSED_OUT_OF_STEP = const(4)
_REFUSED_CANNOT = const(5)
_RUNTIME_MICROPYTHON = const(1)
_MODE_LIVE = const(0)
_MODE_TEST = const(1)
_MODE_TEST_DRIVE = const(2)
_ACTION_HOME = const(3)
_ORDER_SIZE = const(7)
_PLAN_WINDOW = const(3)
_PLAN_HOP = const(4)
_PLAN_FEATURES = const(16)
_PLAN_CLASSES = const(18)
_PLAN_SHARES_AT = const(48)
_PLAN_FEATURES_AT = const(52)
_STATE_RAW = const(1)
_STATE_DECISION = const(2)
_STATE_CONFIDENCE = const(3)
_STATE_EFFORT = const(4)
_STATE_ANGLE = const(5)
_SET_MILLIHERTZ = const(0)
_SET_CHANNELS = const(1)
_SET_BITS = const(2)
_SET_PATIENCE = const(3)
_FEED_FIRST_AT = const(0)
_FEED_HEAD = const(4)
_JOG_AXIS_AT = const(0)
_JOG_ACTION_AT = const(1)
_JOG_HEAD = const(2)
_INFO_HEAD = const(24)
_FED_END_BYTES = const(4)
_FED_CHECKSUMS_BYTES = const(4)
_STATUS_AXES_BYTES = const(1)
_STATUS_PULSES_BYTES = const(2)
_STATUS_HEAD = const(23)
_SETTINGS_WORDS_BYTES = const(4)
_SETTINGS_HEAD = const(6)
_PLACEMENT_LENGTH_BYTES = const(2)
_PLACEMENT_WORDS_BYTES = const(2)
_OUTCOME_HEAD = const(7)
_LOAD_INDEX_BYTES = const(4)
_LOAD_BUSY_BYTES = const(4)
_REFUSAL_REASON_BYTES = const(1)
_SAMPLES_INDEX_BYTES = const(4)
_SAMPLES_COUNTS_BYTES = const(2)
_WINDOW_INDEX_BYTES = const(4)
_WINDOW_AXES_BYTES = const(1)
_WINDOW_PULSES_BYTES = const(2)
_WINDOW_CLASSES_BYTES = const(1)
_WINDOW_SHARES_BYTES = const(2)
_WINDOW_REASON_BYTES = const(1)
_RESULT_HEAD = const(10)
_PANEL_HEAD = const(8)
_OUTPUT_HEAD = const(6)
_CONTACT_HEAD = const(3)
_INFO_PROTOCOL = const(1)
_INFO_MAJOR = const(9)
_INFO_MINOR = const(17)
_INFO_PATCH = const(25)
_INFO_RUNTIME = const(33)
_INFO_FAULT = const(41)
_INFO_HASH = const(52)
_INFO_MILLIHERTZ = const(84)
_INFO_CHANNELS = const(113)
_INFO_BITS = const(121)
_INFO_ROWS = const(130)
_INFO_WINDOW = const(146)
_INFO_HOP = const(162)
_INFO_FEATURES = const(177)
_INFO_CLASSES = const(185)
_STATUS_INDEX = const(4)
_STATUS_LOST = const(36)
_STATUS_LATE = const(68)
_STATUS_DROPPED = const(100)
_STATUS_PULSE = const(130)
_STATUS_MODE = const(145)
_STATUS_FAULT = const(153)
_STATUS_CHANNEL = const(161)
_STATUS_LAST_FAULT = const(169)
_STATUS_CHANNELS = const(177)
_SETTINGS_CRC = const(4)
_SETTINGS_LENGTH = const(34)
_OUTCOME_FAULT = const(1)
_OUTCOME_CHANNEL = const(9)
_OUTCOME_REASON = const(17)
_OUTCOME_LOCKED = const(25)
_OUTCOME_CALM = const(34)
_OUTCOME_AXES = const(49)
_RESULT_RAW = const(2)
_RESULT_DECISION = const(18)
_RESULT_CONFIDENCE = const(34)
_RESULT_EFFORT = const(50)
_RESULT_ANGLE = const(66)
_PANEL_LOCKED = const(1)
_PANEL_FLICKS = const(9)
_PANEL_CALIBRATED = const(17)
_PANEL_FITTED = const(25)
_PANEL_PRESSED = const(33)
_PANEL_SIGNAL = const(41)
_PANEL_NUMBER = const(49)
_PANEL_LIGHT = const(57)
_OUTPUT_PULSE = const(2)
_OUTPUT_POSITION = const(20)
_CONTACT_LEVEL = const(2)
_CONTACT_FAULT = const(17)
# End of generated.
_VALUES = const(256)  # the most counts in a frame
_PAYLOAD_AT = const(2)  # after a frame's type and sequence number
_WITH_AN_ARGUMENT = (_ASK_BEGIN, _ASK_STREAM, _ASK_NAME, _ASK_SETTINGS, _ASK_PLACEMENT, _ASK_ORDER)


class Messages:
    def __init__(self, device: "Device", board: str) -> None:
        self._device, self._board = device, bytearray(board.encode())
        self._names = [bytearray(name.encode()) for name in device.setup.names]
        self._channels = device.settings[_SET_CHANNELS]
        self._inbox, self.outbox = Inbox(_FRAME_OVERHEAD + _FEED_HEAD + 2 * _VALUES), Outbox()
        self._counts = zeros("h", _VALUES)
        self._sequence = self._dropped = 0

    def receive(self, byte: int) -> None:
        length = self._inbox.take(byte)
        if length < 0 or self._inbox.bytes[0] >= _SAY_INFO:
            return
        device, kind = self._device, self._inbox.bytes[0]
        argument = self._inbox.bytes[_PAYLOAD_AT]  # all that most questions hold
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
        elif kind == _ASK_OUTCOME:
            self._outcome()
        elif kind == _ASK_JOG:
            self._jog(length)
        elif kind == _ASK_LOAD:
            self._answer(_SAY_LOAD)
            self.outbox.put(device.index, _LOAD_INDEX_BYTES)
            self.outbox.put(device.busy, _LOAD_BUSY_BYTES)
        elif kind not in _WITH_AN_ARGUMENT:
            self._refuse(_REFUSED_UNKNOWN)
        elif length < 1 or (kind == _ASK_NAME and argument >= len(self._names)):
            self._refuse(_REFUSED_MALFORMED)
        elif kind == _ASK_NAME:
            self._answer(_SAY_NAME)
            self.outbox.put_bytes(self._names[argument], 0, len(self._names[argument]))
        elif kind == _ASK_SETTINGS:
            self._settings_page(argument)
        elif kind == _ASK_PLACEMENT:
            self._placement_page(argument)
        elif kind == _ASK_ORDER:
            self._obey(argument)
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
        done, width = 0, _SAMPLES_COUNTS_BYTES * self._channels
        while done < rows:
            piece = min(rows - done, _VALUES // self._channels)
            self._tell(_TELL_SAMPLES)
            self.outbox.put((self._device.index + done) & _FRAME_INDEX_MASK, _SAMPLES_INDEX_BYTES)
            self.outbox.put_bytes(counts, (row + done) * width, piece * width)
            self._finish()
            done += piece

    def tell_window(self, chain: Chain) -> None:
        self._tell(_TELL_WINDOW)
        out, device = self.outbox, self._device
        out.put(device.index, _WINDOW_INDEX_BYTES)
        self._put_result(chain)
        out.put(len(device.outputs), _WINDOW_AXES_BYTES)
        for axis in range(len(device.outputs)):
            out.put(device.pulse(axis), _WINDOW_PULSES_BYTES)
        self._put_shares(chain if device.streams & _STREAM_SHARES else None)
        out.put(device.reason(), _WINDOW_REASON_BYTES)
        self._finish()

    def tell_status(self) -> None:
        self._tell(_TELL_STATUS)
        self._put_status()
        self._finish()

    def _go_live(self) -> None:
        if self._device.mode != _MODE_LIVE:
            self._device.enter(_MODE_LIVE)
        self._answer(_SAY_OK)

    def _jog(self, length: int) -> None:
        action = self._inbox.bytes[_PAYLOAD_AT + _JOG_ACTION_AT]
        if length < _JOG_HEAD or action > _ACTION_HOME:
            self._refuse(_REFUSED_MALFORMED)
        else:
            self._go_live()
            self._device.jog(self._inbox.bytes[_PAYLOAD_AT + _JOG_AXIS_AT], action)

    def _hello(self) -> None:
        out, setup = self.outbox, self._device.setup
        self._answer(_SAY_INFO)
        out.add_head(_INFO_HEAD)
        out.set(_INFO_PROTOCOL, _PROTOCOL_VERSION)
        out.set(_INFO_MAJOR, setup.version[0])
        out.set(_INFO_MINOR, setup.version[1])
        out.set(_INFO_PATCH, setup.version[2])
        out.set(_INFO_RUNTIME, _RUNTIME_MICROPYTHON)
        out.set(_INFO_FAULT, self._device.fault)
        out.set(_INFO_HASH, setup.hash)
        out.set(_INFO_MILLIHERTZ, setup.settings[_SET_MILLIHERTZ])
        out.set(_INFO_CHANNELS, self._channels)
        out.set(_INFO_BITS, setup.settings[_SET_BITS])
        out.set(_INFO_ROWS, _VALUES // self._channels)
        out.set(_INFO_WINDOW, self._planned(_PLAN_WINDOW))
        out.set(_INFO_HOP, self._planned(_PLAN_HOP))
        out.set(_INFO_FEATURES, self._planned(_PLAN_FEATURES))
        out.set(_INFO_CLASSES, self._planned(_PLAN_CLASSES))
        out.put_bytes(self._board, 0, len(self._board))

    def _feed(self, length: int) -> None:
        """A repeat of the latest FEED is answered again, but not run again."""
        device, chain, data = self._device, self._device.setup.chain, self._inbox.bytes
        rows = (length - _FEED_HEAD) // (2 * self._channels)
        at = _PAYLOAD_AT + _FEED_FIRST_AT
        first = data[at] | data[at + 1] << 8 | data[at + 2] << 16 | (data[at + 3] & 0x0F) << 24
        end = (first + rows) & _FRAME_INDEX_MASK
        if rows < 1 or length != _FEED_HEAD + rows * 2 * self._channels:
            self._refuse(_REFUSED_MALFORMED)
        elif device.mode == _MODE_LIVE or not chain:
            self._refuse(_REFUSED_NOT_TESTING)
        elif device.fed != first and device.fed != end:
            self._refuse(_REFUSED_OUT_OF_STEP)
        else:
            if device.fed == first:
                copy_bytes(self._counts, 0, data, _PAYLOAD_AT + _FEED_HEAD, length - _FEED_HEAD)
                device.run(self._counts, 0, rows)
                device.fed = end
            self._answer(_SAY_FED)
            self.outbox.put(end, _FED_END_BYTES)
            if chain.ready:
                self._put_result(chain)
                for channel in range(self._channels):
                    self.outbox.put(chain.check(channel), _FED_CHECKSUMS_BYTES)
                plan = chain.plan
                self.outbox.put_bytes(
                    chain.work, 2 * plan[_PLAN_FEATURES_AT], 2 * plan[_PLAN_FEATURES]
                )

    def _settings_page(self, page: int) -> None:
        out, settings, first = self.outbox, self._device.settings, page * _FRAME_PAGE
        self._answer(_SAY_SETTINGS)
        out.add_head(_SETTINGS_HEAD)
        out.set(_SETTINGS_CRC, self._device.setup.settings_crc)
        out.set(_SETTINGS_LENGTH, len(settings))
        words = max(0, min(_FRAME_PAGE, len(settings) - first))
        out.put_bytes(settings, first * _SETTINGS_WORDS_BYTES, words * _SETTINGS_WORDS_BYTES)

    def _placement_page(self, page: int) -> None:
        record, first = self._device.record, page * _FRAME_PAGE
        self._answer(_SAY_PLACEMENT)
        self.outbox.put(record.size, _PLACEMENT_LENGTH_BYTES)
        for at in range(first, min(first + _FRAME_PAGE, record.size)):
            self.outbox.put(record.word(at), _PLACEMENT_WORDS_BYTES)

    def _obey(self, order: int) -> None:
        if order >= _ORDER_SIZE:
            self._refuse(_REFUSED_MALFORMED)
            return
        if self._device.mode != _MODE_LIVE:
            self._device.enter(_MODE_LIVE)
        if self._device.panel.order(order):
            self._answer(_SAY_OK)
        else:
            self._refuse(_REFUSED_CANNOT)

    def _outcome(self) -> None:
        out, device = self.outbox, self._device
        self._answer(_SAY_OUTCOME)
        out.add_head(_OUTCOME_HEAD)
        out.set(_OUTCOME_FAULT, device.fault)
        out.set(_OUTCOME_CHANNEL, device.channel)
        out.set(_OUTCOME_REASON, device.reason())
        out.set(_OUTCOME_LOCKED, device.locked)
        out.set(_OUTCOME_CALM, device.calm)
        out.set(_OUTCOME_AXES, len(device.outputs))
        for output in device.outputs:
            out.add_head(_OUTPUT_HEAD)
            out.set(_OUTPUT_PULSE, device.pulse_of(output))
            out.set(_OUTPUT_POSITION, output.position)
        self._put_shares(device.chain)

    def _put_shares(self, chain: "Chain | None") -> None:
        """WINDOW and OUTCOME hold them alike."""
        self.outbox.put(chain.plan[_PLAN_CLASSES] if chain else 0, _WINDOW_CLASSES_BYTES)
        if chain:
            first = chain.plan[_PLAN_SHARES_AT]
            for at in range(first, first + chain.plan[_PLAN_CLASSES]):
                self.outbox.put(chain.state[at], _WINDOW_SHARES_BYTES)

    def _planned(self, field: int) -> int:
        chain = self._device.setup.chain
        return chain.plan[field] if chain else 0

    def _put_result(self, chain: Chain) -> None:
        out, state = self.outbox, chain.state
        out.add_head(_RESULT_HEAD)
        out.set(_RESULT_RAW, state[_STATE_RAW])
        out.set(_RESULT_DECISION, state[_STATE_DECISION])
        out.set(_RESULT_CONFIDENCE, state[_STATE_CONFIDENCE])
        out.set(_RESULT_EFFORT, state[_STATE_EFFORT])
        out.set(_RESULT_ANGLE, state[_STATE_ANGLE])

    def _put_status(self) -> None:
        out, device = self.outbox, self._device
        out.add_head(_STATUS_HEAD)
        out.set(_STATUS_INDEX, device.index)
        out.set(_STATUS_LOST, device.lost)
        out.set(_STATUS_LATE, device.late)
        out.set(_STATUS_DROPPED, self._dropped)
        out.set(_STATUS_PULSE, device.pulse())
        out.set(_STATUS_MODE, device.mode)
        out.set(_STATUS_FAULT, device.fault)
        out.set(_STATUS_CHANNEL, device.channel)
        out.set(_STATUS_LAST_FAULT, device.last_fault)
        out.set(_STATUS_CHANNELS, self._channels)
        for channel in range(self._channels):
            out.add_head(_CONTACT_HEAD)
            out.set(_CONTACT_LEVEL, device.guard.levels[channel])
            out.set(_CONTACT_FAULT, device.guard.faults[channel])
        out.put(len(device.outputs), _STATUS_AXES_BYTES)
        for axis in range(len(device.outputs)):
            out.put(device.pulse(axis), _STATUS_PULSES_BYTES)
        self._put_panel()

    def _put_panel(self) -> None:
        out, device = self.outbox, self._device
        panel, record = device.panel, device.record
        out.add_head(_PANEL_HEAD)
        out.set(_PANEL_LOCKED, device.locked)
        out.set(_PANEL_FLICKS, device.listener.flicks if device.listener else 0)
        out.set(_PANEL_CALIBRATED, record.size and record.word(0) != 0)
        out.set(_PANEL_FITTED, panel.fitted)
        out.set(_PANEL_PRESSED, panel.button or panel.remote)
        out.set(_PANEL_SIGNAL, panel.signal)
        out.set(_PANEL_NUMBER, panel.number)
        out.set(_PANEL_LIGHT, panel.light)

    def _answer(self, kind: int) -> None:
        self.outbox.open(kind, self._inbox.bytes[1])

    def _refuse(self, reason: int) -> None:
        self._answer(_SAY_REFUSED)
        self.outbox.put(reason, _REFUSAL_REASON_BYTES)

    def _tell(self, kind: int) -> None:
        self.outbox.open(kind, self._sequence)
        self._sequence = (self._sequence + 1) & 0xFF

    def _finish(self) -> None:
        if not self.outbox.close():
            self._dropped = min(self._dropped + 1, _FRAME_INDEX_MASK)
