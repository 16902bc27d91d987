"""Simulated wearers, who make whichever movement is asked of them as the firmware samples."""

import math
import os
import struct
import threading
import zlib
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import count, islice
from pathlib import Path
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from myowrist.control.settings import Control, Sampling, device_settings
from myowrist.learn.model import Model
from myowrist.link.live.movements import OTHER, describe
from myowrist.link.simulator import Simulator, run_firmware
from myowrist.recordings import label_key

Counts = NDArray[np.int16]
BLOCK = 16  # rows, as the firmware reads them
AHEAD = 0.04  # seconds of rows that wait for the firmware; more would delay a key's effect
FIRM = -1  # in place of a trial's number: a key that moves firmly from the start
SHIFT = 0.1  # the share of its power that a shifted electrode takes from its neighbour's site
WRIST = ("rest", "flexion", "extension", "pronation", "supination")
UNTAUGHT = "something new"  # only a key asks for it, so that a model has something to reject


class Wearer(Protocol):
    name: str  # for the manifest's `subject`
    sampling: Sampling
    mains: int | None  # where it is known
    labels: tuple[str, ...]  # the movements to offer
    usual: tuple[str, ...]  # those to record when the user does not choose

    def trials(self, label: str) -> float:
        """How many different ones it can make of this movement."""

    def twin(self) -> "Wearer":
        """One that can act while this one does."""

    def act(self, label: str | None, trial: int | None) -> Iterator[Counts]:
        """Endless blocks of a movement, or of rest for None. A held key has no `trial`, or FIRM."""


class SyntheticWearer:
    """Shaped noise with hum, as in `myowrist demo`. It can make up a movement for any label."""

    name = "synthetic"
    labels: tuple[str, ...] = (*WRIST, OTHER)
    usual = labels

    def __init__(self, seed: int = 0) -> None:
        from myowrist import synthetic  # loads SciPy

        self.sampling = Sampling(synthetic.RATE, 4, 12, synthetic.MAINS)
        self.mains: int | None = synthetic.MAINS
        self._random, self._known = np.random.default_rng(seed), synthetic.MOVEMENTS
        self._noise = synthetic.muscle_noise(self._random, 60 * synthetic.RATE)
        self._strength, self._row = np.array(self._known["rest"], float), 0

    def trials(self, label: str) -> float:
        return math.inf

    def twin(self) -> Wearer:
        return SyntheticWearer(seed=1)

    def act(self, label: str | None, trial: int | None) -> Iterator[Counts]:
        rate, mains = self.sampling.rate, self.sampling.mains
        resting = describe(label or "rest").pose == "rest"
        for half_seconds in count():
            # A key starts gently, so that a tap makes a small correction. Trials vary as widely.
            effort = 1.1 if trial == FIRM else min(1, 0.55 + 0.25 * half_seconds)
            if trial not in (None, FIRM):
                effort = self._random.uniform(0.45, 1.1)
            aim = self._pattern(label or "rest") * self._random.lognormal(0, 0.08, 4)
            aim *= 1 if resting else effort
            for _ in range(round(0.5 * rate / BLOCK)):
                rows = self._row + np.arange(BLOCK)
                self._row += BLOCK
                self._strength += (aim - self._strength) * 0.4  # a muscle takes about 0.1 s
                hum = 4 * np.sin(2 * np.pi * mains * rows / rate)[:, None]
                noise = self._noise[rows % len(self._noise)] * self._strength
                yield np.rint(2048 + hum + noise).clip(0, 4095).astype(np.int16)

    def _pattern(self, label: str) -> NDArray[np.float64]:
        pose = describe(label).pose
        if pose in self._known:
            return np.array(self._known[pose], float)
        if label == UNTAUGHT:  # half of flexion's muscles
            return np.array(self._known["flexion"]) * (1.5, 0.3, 0.3, 0.3)
        if pose == OTHER:  # a grip tightens both sides of the forearm at once
            return self._random.uniform(110, 260, 4)
        return np.random.default_rng(zlib.crc32(label_key(label).encode())).uniform(20, 240, 4)


class Electrodes:
    """Carries a wearer's signal to the firmware's ADC, through a named pipe.

    The firmware sets the pace. `intent` is asked before each block for a label and a trial.
    """

    def __init__(self, wearer: Wearer, intent: Callable[[], tuple[str | None, int | None]]) -> None:
        self.wearer, self._intent = wearer, intent
        self.loose: int | None = None  # the channel whose electrode has come off
        self.shifted = False  # whether they sit a little further round the arm
        self.sampled = 0  # rows that the firmware has taken

    @contextmanager
    def worn(self, model: Model | None, control: Control, runtime: str) -> Iterator[Simulator]:
        sampling, ending = self.wearer.sampling, threading.Event()
        with ExitStack() as stack:

            def make_adc(path: Path) -> None:
                os.mkfifo(path)
                # macOS tells how much a pipe holds only at an end that cannot write.
                ends = [os.open(path, way | os.O_NONBLOCK) for way in (os.O_RDONLY, os.O_WRONLY)]
                for end in ends:
                    stack.callback(os.close, end)
                thread = threading.Thread(target=self._feed, args=(*ends, ending), daemon=True)
                thread.start()
                stack.callback(thread.join)
                stack.callback(ending.set)

            settings = device_settings(model, control, sampling)
            with run_firmware(model, settings, runtime, make_adc) as simulator:
                yield simulator

    def _feed(self, gauge: int, pipe: int, ending: threading.Event) -> None:
        import fcntl
        import termios

        sampling, doing, written = self.wearer.sampling, self._intent(), 0
        blocks, ahead = self.wearer.act(*doing), max(2 * BLOCK, AHEAD * sampling.rate)
        centre = np.concatenate([*islice(self.wearer.act(None, None), 32)]).mean(axis=0)
        earlier = deque[Counts](maxlen=3)
        while not ending.is_set():
            (waiting,) = struct.unpack("i", fcntl.ioctl(gauge, termios.FIONREAD, bytes(4)))
            self.sampled = written - waiting // (2 * sampling.channels)
            if written - self.sampled >= ahead:
                ending.wait(0.008)
                continue
            if (wanted := self._intent()) != doing:
                doing, blocks = wanted, self.wearer.act(*wanted)
            earlier.append(block := next(blocks))
            if self.shifted:
                block = _shifted(block, earlier[0], centre, sampling.bits)
            if self.loose is not None:
                block = block.copy()
                block[:, self.loose] = 32767 if sampling.bits == 16 else 2**sampling.bits - 1
            try:
                os.write(pipe, block.astype("<i2").tobytes())  # too small to be written in part
            except BlockingIOError:
                ending.wait(0.008)
            else:
                written += BLOCK


def _shifted(block: Counts, earlier: Counts, centre: NDArray[np.float64], bits: int) -> Counts:
    """A crude model. The neighbour's part is from `earlier`, or it would pass for a loose wire."""
    own, beside = block - centre, np.roll(earlier - centre, 1, axis=1)
    mixed = centre + math.sqrt(1 - SHIFT) * own + math.sqrt(SHIFT) * beside
    low = -32768 if bits == 16 else 0
    return np.rint(mixed).clip(low, low + 2**bits - 1).astype(np.int16)
