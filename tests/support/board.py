"""A mock board behind a pseudo-terminal, with named ways to fail. Its signal is synthetic."""

import os
import select
import struct
import threading
import tty

import numpy as np
from myowrist import contract as c
from myowrist.link.frames import Decoder, Frame

RATE, BLOCK = 1000, 50
NOISE = np.random.default_rng(0).normal(2048, 60, (50_000, 4)).round().astype("<i2")


class Board:
    """Sends `signal[row]` about ten times as fast as a board would, so that tests are quick.

    `line` may alter the bytes of each block of rows, given the block's number. `at` maps a row
    to "restart", "reflash" (a restart with another model), "unplug" or "hang".
    """

    def __init__(self, signal=NOISE, *, start=0, line=None, at=None, classes=(), result=None):
        self.signal, self.start, self.row = signal, start, 0
        self.line, self.at = line or (lambda number, data: data), at or {}
        self.classes, self.result, self.hash = classes, result, 0x1234
        self.fault, self.faults = c.FAULT_NONE, [0] * signal.shape[1]
        self.streams, self.asked = 0, []
        self._inside, self._outside = os.openpty()
        tty.setraw(self._outside)
        os.set_blocking(self._inside, False)
        self.port = os.ttyname(self._outside)
        self._ending = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *error):
        self._ending.set()
        self._thread.join()
        os.close(self._outside)

    def _run(self):
        decoder = Decoder()
        while not self._ending.wait(0.005):
            if select.select([self._inside], [], [], 0)[0]:
                for frame in decoder.feed(os.read(self._inside, 4096)):
                    self._answer(frame)
            match self.at.pop(self.row, None):
                case "unplug":
                    self._ending.wait(0.3)  # what is sent has time to arrive
                    break
                case "hang":
                    self._ending.wait()
                case "restart" | "reflash" as event:
                    self.start, self.streams = -self.row, 0
                    self.hash += event == "reflash"
            if self.streams:
                self._send(self.line(self.row // BLOCK, self._block()))
                self.row += BLOCK
        os.close(self._inside)

    def _send(self, data):
        while data and not self._ending.is_set():
            if select.select([], [self._inside], [], 0.05)[1]:
                data = data[os.write(self._inside, data) :]

    def _index(self, ahead=0):
        return struct.pack("<I", (self.start + self.row + ahead) % 2**28)

    def _block(self):
        counts = self.signal.take(range(self.row, self.row + BLOCK), axis=0, mode="wrap")
        told = [(c.TELL_SAMPLES, self._index() + counts.astype("<i2").tobytes())]
        if self.result and self.streams & c.STREAM_WINDOWS:
            told.append((c.TELL_WINDOW, self._index(BLOCK) + struct.pack("<5h", *self.result)))
        if self.row % 100 and self.streams & c.STREAM_STATUS:
            told.append((c.TELL_STATUS, self._index(BLOCK) + self._status()))
        return b"".join(Frame(kind, 0, payload).encode() for kind, payload in told)

    def _status(self):
        blamed = next((at for at, fault in enumerate(self.faults) if fault), 255)
        head = struct.pack("<3IH5B", 7, 3, 0, 1620, 0, self.fault, blamed, 0, len(self.faults))
        return head + b"".join(struct.pack("<HB", 10 + at, x) for at, x in enumerate(self.faults))

    def _answer(self, frame):
        self.asked.append(frame.kind)
        kind, payload = c.SAY_OK, b""
        if frame.kind == c.ASK_HELLO:
            sizes = (len(self.faults), 12, 32, 250 if self.result else 0, 50, 8, len(self.classes))
            head = struct.pack("<6BIIBBHHHBB", 1, 0, 1, 0, 0, 0, self.hash, 1000 * RATE, *sizes)
            kind, payload = c.SAY_INFO, head + b"a mock"
        elif frame.kind == c.ASK_STATUS:
            kind, payload = c.SAY_STATUS, self._index() + self._status()
        elif frame.kind == c.ASK_NAME:
            kind, payload = c.SAY_NAME, self.classes[frame.payload[0]].encode()
        elif frame.kind == c.ASK_STREAM:
            self.streams = frame.payload[0]
        elif frame.kind > c.ASK_NAME:  # as released firmware does
            kind, payload = c.SAY_REFUSED, bytes([c.REFUSED_UNKNOWN])
        self._send(Frame(kind, frame.sequence, payload).encode())
