"""Synthetic models and signals for the Arduino tests, and ways to watch an emulated board."""

import os
import threading
import time
import tty
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache

import numpy as np
from avr_board import Board
from myowrist import contract as c
from myowrist.learn.budget import Budget
from myowrist.learn.fit.classify import fit_classifier
from myowrist.link.client import Link
from myowrist.link.messages import Window, parse_samples, parse_status, parse_window
from myowrist.pipeline import conditioning
from myowrist.pipeline.profile import load_profile
from myowrist.pipeline.stream import Stream
from support.models import emg, recording, strengths

LABELS = ("extension", "flexion", "pronation", "rest", "supination")
EVERYTHING = c.STREAM_SAMPLES | c.STREAM_WINDOWS | c.STREAM_STATUS


def pattern(label, channels=4):
    others = {"pronation": [150, 30, 40, 120], "supination": [40, 130, 150, 30]}
    return np.resize(others.get(label, strengths(label, channels)), channels) + 8


@cache
def trained(labels=LABELS, channels=4, bits=12, spread=0.3, **settings):
    """A classifier, of the `paper` profile unless told otherwise. `spread` blurs the classes."""
    profile = load_profile(settings.pop("profile", "paper"), mains=50, **settings)
    window, hop = profile.lengths(profile.rate)
    efforts = np.random.default_rng(1).lognormal(0, spread, (6 * len(labels), channels))
    takes = []
    for n, label in enumerate(labels * 6):
        sizes = efforts[n] * pattern(LABELS[n % len(labels) % 5], channels)
        counts = emg(sizes, window + 3 * hop, n) // 2 ** (12 - bits)
        takes.append(recording(counts, profile.rate, label=label))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return fit_classifier(takes, conditioning.settle(profile, takes), 0, Budget())


def readings(*labels, rows=768):
    """What a 10-bit ADC reads as each movement is made in turn."""
    sizes = np.repeat([pattern(label) for label in labels], rows, axis=0)
    return (emg(sizes, len(sizes), 99) // 4).astype(np.int16)


def telemetry(frames, channels=4):
    """The samples, the windows and the statuses among these frames."""
    return (
        [parse_samples(f.payload, channels) for f in frames if f.kind == c.TELL_SAMPLES],
        [_result(f.payload) for f in frames if f.kind == c.TELL_WINDOW],
        [parse_status(f.payload) for f in frames if f.kind == c.TELL_STATUS],
    )


def _result(payload):
    return replace(parse_window(payload), pulses=(), reason=None)


def assert_unbroken(blocks, counts):
    """The blocks follow each other without a gap, and hold these very counts."""
    rows = np.concatenate([block.counts for block in blocks])
    first = blocks[0].index
    assert blocks[-1].index + len(blocks[-1].counts) == first + len(rows)
    np.testing.assert_array_equal(
        rows, counts.take(range(first, first + len(rows)), 0, mode="wrap")
    )


def host_windows(model, counts):
    """What the device must tell, from the first row on."""
    results = Stream(model.pipeline).run(counts).rows[:, :5].tolist()
    ends = model.pipeline.ends(0, len(counts)).tolist()
    return [Window(end, *result) for end, result in zip(ends, results, strict=True)]


def started(firmware, signal, rate=512, probe=0):
    """An emulated board that has just begun to sample this signal, and a link to it."""
    board = Board(firmware, probe)
    board.play(signal, rate)
    board.boot()
    return board, Link(board, "the emulated board", 30)


def listen(board, link, until):
    """Everything that it tells up to this second, with the lease renewed as `record` does."""
    frames = []
    while board.seconds < until:
        link.stream(EVERYTHING)
        board.run(min(1, max(0, until - board.seconds)))
        frames += link.told()
    return telemetry(frames, link.info.channels)


@contextmanager
def behind_a_pty(board):
    """Runs the board no faster than real time, and yields the name of its serial port."""
    inside, outside = os.openpty()
    tty.setraw(outside)
    os.set_blocking(inside, False)
    ending = threading.Event()

    def run():
        start = time.monotonic() - board.seconds
        while not ending.wait(max(0, start + board.seconds - time.monotonic())):
            with suppress(BlockingIOError):
                board.write(os.read(inside, 4096))
            with suppress(BlockingIOError):
                os.write(inside, board.read())

    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(run)
        try:
            yield os.ttyname(outside)
        finally:
            ending.set()
            running.result()
            os.close(inside)
            os.close(outside)
