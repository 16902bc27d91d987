"""Questions and answers with a device. Each is safe to repeat, so noise costs only time."""

import secrets
import time
from collections import deque
from typing import Protocol

from myowrist import contract as c
from myowrist.control.settings import settings_crc
from myowrist.errors import LinkError
from myowrist.link import wire
from myowrist.link.frames import Decoder, Frame
from myowrist.link.messages import Info, Status, parse_info, parse_status

REFUSALS = {
    c.REFUSED_UNKNOWN: "it does not know the message; flash it again",
    c.REFUSED_MALFORMED: "the message was malformed",
    c.REFUSED_NO_MODEL: "it holds no model that it can run; flash one",
    c.REFUSED_NOT_TESTING: "it is no longer in a test; it may have restarted",
    c.REFUSED_OUT_OF_STEP: "it is at another place in the signal; is a second program using it?",
    c.REFUSED_CANNOT: "it cannot calibrate: a sensor is at fault, or its export has no room for it",
}


class UnknownQuestion(LinkError):
    """The firmware is older than this question."""


class Port(Protocol):
    """What is used of a pyserial port. `read` returns what has come, after a short wait at most."""

    def read(self, size: int, /) -> bytes: ...
    def write(self, data: bytes, /) -> int | None: ...
    @property
    def in_waiting(self) -> int: ...


class Link:
    """Shakes hands as it is made; `info` holds the answer."""

    def __init__(self, port: Port, name: str, timeout: float) -> None:
        self._port, self.name, self.timeout = port, name, timeout
        self._decoder, self._sequence = Decoder(), secrets.randbelow(256)
        self._told: deque[Frame] = deque(maxlen=10_000)
        self._round_trip, self._heard, self._greeted = 0.1, 0, False
        self.retries = 0
        self.info: Info = parse_info(self.ask(c.ASK_HELLO, c.SAY_INFO))
        self._greeted, self.retries = True, 0

    def ask(self, kind: int, answer: int, payload: bytes = b"") -> bytes:
        """Sends the question until it is answered, or the timeout has passed."""
        self._sequence = (self._sequence + 1) % 256
        question = Frame(kind, self._sequence, payload).encode()
        start, wait = time.monotonic(), max(0.03, 4 * self._round_trip)
        again, sendings = start, 0
        while (now := time.monotonic()) < start + self.timeout:
            if now >= again:
                self._write(question)
                self.retries += bool(sendings)
                again = now + min(wait * 1.3**sendings, self.timeout / 3)
                sendings += 1
            frames = [frame for frame in self._read() if frame.sequence == self._sequence]
            for frame in frames:
                if frame.kind == c.SAY_REFUSED:
                    why = frame.payload[0] if frame.payload else -1
                    error = UnknownQuestion if why == c.REFUSED_UNKNOWN else LinkError
                    raise error(
                        f"{self.name}: the device refused: {REFUSALS.get(why, 'no reason')}"
                    )
                if frame.kind == answer:
                    # A repeated question's answer may be to any sending, so it gives no measure.
                    measured = time.monotonic() - start if sendings == 1 else 1.5 * self._round_trip
                    self._round_trip += (measured - self._round_trip) / 4
                    return frame.payload
        raise self._unanswered()

    def status(self) -> Status:
        return parse_status(self.ask(c.ASK_STATUS, c.SAY_STATUS))

    def settings(self) -> list[int] | None:
        """The array that the device runs by. None from firmware before 0.2.0, or if damaged."""
        words: list[int] = []
        for page in range(256):
            try:
                answer = self.ask(c.ASK_SETTINGS, c.SAY_SETTINGS, wire.Page(page).pack())
            except UnknownQuestion:
                return None
            told = wire.Settings.parse(answer)
            words += [(word ^ 2**31) - 2**31 for word in told.words]
            if len(words) >= told.length:
                break
        return words if settings_crc(words) == told.crc else None

    def placement(self) -> list[int]:
        """All that a calibration on the board has changed. Empty if the board cannot make one."""
        words: list[int] = []
        for page in range(256):
            answer = self.ask(c.ASK_PLACEMENT, c.SAY_PLACEMENT, wire.Page(page).pack())
            told = wire.Placement.parse(answer)
            words += told.words
            if len(words) >= told.length:
                break
        return words

    def order(self, order: int) -> None:
        """Does what the button does. `order` is an ORDER_ of the contract."""
        self.ask(c.ASK_ORDER, c.SAY_OK, wire.Order(order).pack())

    def outcome(self) -> wire.Outcome:
        return wire.Outcome.parse(self.ask(c.ASK_OUTCOME, c.SAY_OUTCOME))

    def jog(self, axis: int, action: int) -> None:
        """Commands one axis, and keeps the others still. It lasts half a second."""
        self.ask(c.ASK_JOG, c.SAY_OK, wire.Jog(axis, action).pack())

    def load(self) -> wire.Load:
        return wire.Load.parse(self.ask(c.ASK_LOAD, c.SAY_LOAD))

    def class_names(self) -> list[str]:
        queries = (wire.NameQuery(number).pack() for number in range(self.info.classes))
        return [wire.Name.parse(self.ask(c.ASK_NAME, c.SAY_NAME, x)).label for x in queries]

    def stream(self, streams: int) -> None:
        """Asks for a sum of STREAM_ flags. The device stops 5 s after the last question."""
        self.ask(c.ASK_STREAM, c.SAY_OK, wire.Subscription(streams).pack())

    def told(self) -> list[Frame]:
        """The TELL_ frames that have come since the last call."""
        self._read()
        frames = list(self._told)
        self._told.clear()
        return frames

    def _read(self) -> list[Frame]:
        data = b""
        try:
            data = self._port.read(1)
            # Some of pyserial's ports only say whether anything waits, not how much.
            while data and len(data) < 2**16 and (waiting := self._port.in_waiting):
                data += self._port.read(waiting)
        except OSError as error:
            if not data:  # else keep what came; the next read fails again
                raise self._gone(error) from error
        self._heard += len(data)
        frames = self._decoder.feed(data)
        self._told.extend(frame for frame in frames if frame.kind >= c.TELL_SAMPLES)
        return [frame for frame in frames if c.SAY_INFO <= frame.kind < c.TELL_SAMPLES]

    def _write(self, data: bytes) -> None:
        try:
            self._port.write(data)
        except OSError as error:
            raise self._gone(error) from error

    def _gone(self, error: OSError) -> LinkError:
        lost, advice = "the connection was lost", "check the cable"
        return LinkError(f"{self.name}: {lost} ({error}); {advice}", cause=f"{lost}; {advice}")

    def _unanswered(self) -> LinkError:
        problem = f"{self.name}: timed out with no answer in {self.timeout:g} s"
        if self._greeted:
            return LinkError(
                f"{problem}, after {self._decoder.rejected} damaged frames. The device may have "
                "stopped, or the line is too noisy: check the cable, or raise --timeout",
                cause="the board has stopped answering; check the cable",
            )
        cause = "It sends, but not myowrist's protocol" if self._heard else "The port is silent"
        return LinkError(
            f"{problem}. {cause}: check that this is the board's port, that the firmware is on it "
            "(`myowrist flash`), and that Thonny or a serial monitor is not using it",
            cause="no myowrist firmware answers; check that this is the board's port, and that the "
            "firmware is on it",
        )
