"""Plays a script of int16 words on an exported MicroPython bundle, as harness.c does."""

import sys
from array import array

import mw_record
from mw_device import Device
from mw_store import Setup

RESET, PUSH, START, SAMPLE, RECEIVE, MISSED, STOP, DRAIN, ENDS, PLACE, STORE, SAVE = range(12)


def read(file, count):
    words = array("h", bytes(2 * count))
    return words if not count or file.readinto(words) else None


def push(chain, counts, channels, features):
    row, rows = 0, len(counts) // channels
    while row < rows:
        row += chain.push(counts, row, rows - row)
        if chain.ready:
            decision = 255 if chain.decision is None else chain.decision
            yield [chain.raw, decision, chain.confidence, chain.effort, chain.angle]
            yield [chain.check(i) for i in range(channels)]
            yield [chain.feature(i) for i in range(features)]


def duty(device, axis, pin):
    drives = [output for output in device.outputs[axis : axis + 1] if hasattr(output, "duty")]
    return drives[0].duty(device.pulse(axis), pin) if drives else 0


def store(device, folder, data):
    each = len(data) // 2
    for slot in range(2):
        with open(f"{folder}/calibration{slot}.bin", "wb") as file:
            file.write(bytes(x for x in data[slot * each : (slot + 1) * each] if x >= 0))
    device.record.keep_in(folder)


def save(device, worn):
    paths = []

    def watched(path, mode):
        if mode == "wb":
            if worn:
                raise OSError(28)
            paths.append(path)
        return open(path, mode)

    mw_record.open = watched
    if device.routine.may_save():
        device.save()
    for path in paths:
        with open(path, "rb") as file:
            for at, byte in enumerate(file.read()):
                yield [int(path[-5]), at, byte]


def play(folder, script, channels, features):
    setup, block, device = Setup(folder), bytearray(100), None
    while header := read(script, 3):
        op, size, times = header
        data = read(script, size)
        if op == RESET:
            setup.chain.reset(True)
        elif op == PUSH:
            for _ in range(times):
                yield from push(setup.chain, data, channels, features)
        elif op == PLACE:
            for at in range(size):
                setup.chain.placement[at] = data[at]
        elif op == START:
            device = Device(setup, "test")
        elif op == SAMPLE:
            device.sample(data, 0, size // channels)
        elif op == RECEIVE:
            for byte in data:
                device.messages.receive(byte)
        elif op == MISSED:
            device.missed(data[0] * times, data[1])
        elif op == STOP:
            device.stop(data[0])
        elif op == ENDS and not device.is_parked(data[0]):
            device.outputs[data[0]].sense(data[1])
        elif op == STORE:
            store(device, folder, data)
            yield [device.record.word(at) for at in range(device.record.size)]
        elif op == SAVE:
            yield from save(device, data[0])
            yield [device.record.word(at) for at in range(device.record.size)]
            yield [device.routine.step]
        elif op == DRAIN:
            while count := device.messages.outbox.peek(block):
                yield list(block[:count])
                device.messages.outbox.sent(count)
            yield [-1 - device.pulse()]
            if any(hasattr(output, "duty") for output in device.outputs):
                yield [1000 + duty(device, at // 2, at % 2) for at in range(4)]


here = sys.argv[0].rpartition("/")[0]
with open(here + "/script.bin", "rb") as source, open(here + "/out.bin", "wb") as sink:
    for values in play(here, source, int(sys.argv[1]), int(sys.argv[2])):
        sink.write(array("i", values))
