"""Writing scripts for a whole firmware, and reading what it sent."""

import struct

import numpy as np
from myowrist import contract as c
from myowrist.link.frames import Decoder, Frame
from myowrist.link.messages import parse_status
from support.runtimes import DRAIN, RECEIVE, SAMPLE, START, step

EVERYTHING = c.STREAM_SAMPLES | c.STREAM_WINDOWS | c.STREAM_STATUS


def receive(data):
    return [step(RECEIVE, list(data)), step(DRAIN)]


def ask(kind, payload=b"", sequence=0):
    return receive(Frame(kind, sequence, bytes(payload)).encode())


def feed(first, counts, sequence=0):
    return ask(c.ASK_FEED, struct.pack("<I", first) + counts.astype("<i2").tobytes(), sequence)


def sample(counts, streams=c.STREAM_STATUS, size=20):
    """Rows from the ADC, with a host that reads after each block and renews its stream."""
    steps = []
    for at in range(0, len(counts), size):
        if streams and at % (100 * size) == 0:
            steps.append(ask(c.ASK_STREAM, [streams])[0])
        steps += [step(SAMPLE, counts[at : at + size]), step(DRAIN)]
    return steps


class Heard:
    """All that a freshly started firmware did with a script."""

    def __init__(self, play, steps):
        self.words = play([step(START), *steps])
        self.pulses = -1 - self.words[self.words < 0]  # at each DRAIN
        self.duties = self.words[self.words > 255].reshape(-1, 4) - 1000  # likewise
        self.wire = self.words[(self.words >= 0) & (self.words <= 255)].astype(np.uint8).tobytes()
        decoder = Decoder()
        self.frames = decoder.feed(self.wire)
        assert decoder.rejected == 0

    def payloads(self, *kinds):
        return [frame.payload for frame in self.frames if frame.kind in kinds]

    @property
    def statuses(self):
        return [parse_status(x) for x in self.payloads(c.TELL_STATUS, c.SAY_STATUS)]
