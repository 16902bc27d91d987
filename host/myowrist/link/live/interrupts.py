"""Lets Ctrl-C, SIGTERM and a closed terminal end a recording anywhere but in a write."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_SIGNALS = [getattr(signal, x) for x in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, x)]
ECHO = 1.0  # seconds in which another signal is the same request, as when a wrapper passes it on


class Interrupts:
    """In a `with` block, each such signal raises KeyboardInterrupt.

    A signal that the program handles or ignores is left as it is.
    """

    def __init__(self) -> None:
        self._before: dict[int, Any] = {}
        self._held, self._came = False, -ECHO

    def __enter__(self) -> "Interrupts":
        if threading.current_thread() is threading.main_thread():
            for number in _SIGNALS:
                if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                    self._before[number] = signal.signal(number, self._handle)
        return self

    def __exit__(self, *error: object) -> None:
        for number, handler in self._before.items():
            signal.signal(number, handler)

    @contextmanager
    def held(self) -> Iterator[None]:
        """A signal that comes in this block takes effect at its end."""
        came, self._held = self._came, True
        try:
            yield
        finally:
            self._held = False
        if self._came != came:
            raise KeyboardInterrupt

    def _handle(self, *signalled: object) -> None:
        if (now := time.monotonic()) - self._came >= ECHO:
            self._came = now
            if not self._held:
                raise KeyboardInterrupt
