"""A board's raw REPL, through mpremote."""

import ast
import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from myowrist.errors import LinkError
from myowrist.link.client import Link
from myowrist.link.ports import close_port, open_port

FIRST_WAIT, LATER_WAIT = 20.0, 120.0  # seconds; what has answered once may just be slow


class BoardError(LinkError):
    """Code raised an exception on the board."""

    def __init__(self, port: str, traceback: str) -> None:
        super().__init__(f"{port}: the board reported:\n{traceback}")
        self.traceback = traceback


class _Transport(SerialTransport):
    """mpremote's own limit of 10 s is too short for an emulator."""

    def read_until(self, least: int, ending: bytes, *_: Any, **__: Any) -> bytes:
        wait = self.serial.timeout
        return bytes(super().read_until(least, ending, timeout=wait, timeout_overall=wait))


class Repl:
    def __init__(self, port: str, timeout: float | None) -> None:
        self.port, self._timeout, self._greeted = port, timeout or LATER_WAIT, False
        self._serial = open_port(port, self._timeout)
        self._serial.timeout = timeout or FIRST_WAIT
        # mpremote would take the port's name for a regular expression, so it gets the open port.
        self._transport = _Transport("loop://")
        self._transport.serial = self._serial
        self._transport.is_pty = port.startswith("/dev/")  # it then waits for bytes, and naps less

    def enter(self) -> None:
        """Interrupts whatever runs, and clears the board's memory."""
        with self._talking():
            self._interrupt()
            self._greeted, self._serial.timeout = True, self._timeout
            self._transport.enter_raw_repl()

    def _interrupt(self) -> None:
        """The firmware may swallow the Ctrl-A that follows Ctrl-C, so both are sent again."""
        wait = self._serial.timeout or FIRST_WAIT
        try:
            for share in (0.1, 0.3):
                self._serial.timeout = share * wait
                with suppress(TransportError):
                    self._transport.enter_raw_repl(soft_reset=False)
                    return
            self._serial.timeout = 0.6 * wait
            self._transport.enter_raw_repl(soft_reset=False)
        finally:
            self._serial.timeout = wait

    def run(self, code: str | bytes) -> str:
        with self._talking():
            output, error = self._transport.exec_raw(code)
        if error:
            raise BoardError(self.port, error.decode(errors="replace").replace("\r", "").strip())
        return str(output.decode(errors="replace"))

    def value(self, expression: str) -> Any:
        """The last line printed is the value: a user's code may print too."""
        output = self.run(f"print('\\n' + repr({expression}))").strip()
        try:
            return ast.literal_eval(output.rpartition("\n")[2])
        except (SyntaxError, ValueError):
            raise LinkError(f"{self.port}: a garbled answer, {output[-80:]!r}; try again") from None

    def restart(self) -> None:
        """A soft reset, which runs main.py and, unlike a hard one, keeps the USB port."""
        with self._talking():
            self._serial.write(b"\r\x03\r\x02\x04")

    def shake_hands(self) -> Link:
        """Opens a link to the firmware, after `restart`."""
        with self._talking():
            if not self._transport.read_until(1, b"soft reboot\r\n").endswith(b"reboot\r\n"):
                raise TransportError("no restart")
            self._serial.timeout = 0.01
        return Link(self._serial, self.port, self._timeout)

    def close(self) -> None:
        with suppress(OSError):
            close_port(self._serial)

    @contextmanager
    def _talking(self) -> Iterator[None]:
        try:
            with redirect_stdout(io.StringIO()):  # mpremote prints what it did not expect
                yield
        except OSError as error:
            raise LinkError(
                f"{self.port}: the connection was lost ({error}); check the cable, and flash again",
                cause="the connection was lost; check the cable, and try again",
            ) from error
        except (TransportError, struct.error) as error:
            advice = (
                "the board stopped answering; flash again, perhaps with a longer --timeout"
                if self._greeted
                else "no MicroPython answers; check that this is the board's port, and that "
                "MicroPython is installed on it (docs/wearable.md)"
            )
            waited, cause = f"waited {self._serial.timeout:g} s", advice.partition(", perhaps")[0]
            raise LinkError(f"{self.port}: {advice} ({waited})", cause=cause) from error
