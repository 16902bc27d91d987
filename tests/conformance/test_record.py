"""A calibration in storage, with the power cut at every byte. porting.md states the record."""

import struct
import zlib
from functools import cache

import numpy as np
import pytest
from myowrist import contract as c
from myowrist.link import wire
from myowrist.link.frames import Frame
from support.runtimes import PLACE, RECEIVE, SAMPLE, SAVE, START, STORE, step
from support.wearers import acted, model

TICK = step(SAMPLE, acted(("rest", 0.02)))
FORGET = step(RECEIVE, list(Frame(c.ASK_ORDER, 0, wire.Order(c.ORDER_FORGET).pack()).encode()))


@cache
def words(seed):
    """A placement, and the guard's rest rows as the flashed model has them. Seed 0 is all that."""
    placement = np.random.default_rng(seed).integers(
        -300, 300, model().pipeline.phases.placement_size
    )
    return [*(placement * bool(seed)).tolist(), *[0] * c.REST_SIZE * 4]


@cache
def record(sequence, seed, version=1, model_hash=None):
    own = words(seed)
    head = version, sequence, len(own), model_hash or int(model().hash, 16)
    body = struct.pack(f"<BBHI{len(own)}h", *head, *own)
    return [*body, *struct.pack("<I", zlib.crc32(body))]


def power_up(*slots):
    size = len(record(0, 0))
    return [step(START), step(STORE, [[*slot, *[-1] * (size - len(slot))] for slot in slots])]


def new_calibration(seed, ticks=3, worn=0):
    placement = words(seed)[: model().pipeline.phases.placement_size]
    return [FORGET, step(PLACE, placement), *[TICK] * ticks, step(SAVE, [worn])]


@pytest.fixture(params=["c-sanitized", "micropython-64"])
def play(request, firmware):
    return lambda steps: firmware(request.param, model())(steps).tolist()


@pytest.mark.parametrize("first", [None, 254], ids=["empty", "wrapping"])
def test_a_cut_at_any_byte_of_three_saves_leaves_the_old_record_or_the_new(play, first):
    slots, old = ([[], []], 0) if first is None else ([record(253, 8), record(254, 9)], 9)
    script, told, cuts, kept = power_up(*slots), [*words(old)], [], []
    for n, seed in enumerate((1, 2, 3)):
        slot, new = n % 2, record(((first or -1) + 1 + n) % 256, seed)
        script += new_calibration(seed)
        told += [x for at, byte in enumerate(new) for x in (slot, at, byte)]
        told += [*words(seed), c.SIGNAL_ACCEPTED]
        for at in range(len(new) + 1):
            # A file or a flash page is emptied first. An EEPROM is erased byte by byte.
            for rest in [], slots[slot][at:], [255, *slots[slot][at + 1 :]]:
                left = [*new[:at], *rest][: len(new)]
                cuts += power_up(*[left if n == slot else slots[n] for n in range(2)])
                kept += words(seed if left == new else old)
        slots[slot], old = new, seed
    assert play(script) == told
    assert play(cuts) == kept


def test_a_record_of_another_model_or_version_or_with_a_wrong_bit_is_ignored(play):
    good = record(1, 2)
    others = [record(1, 2, version=2), record(1, 2, model_hash=1)]
    others += [[*good[:at], good[at] ^ 1 << at % 8, *good[at + 1 :]] for at in range(len(good))]
    script = [x for other in others for x in (*power_up(record(0, 1), other), *power_up([], other))]
    assert play([*script, *power_up([], good)]) == (words(1) + words(0)) * len(others) + words(2)


def test_a_failed_save_is_refused_and_the_old_record_stays_in_use(play):
    script = [*power_up(record(0, 1), []), *new_calibration(2, worn=1)]
    assert play(script) == [*words(1), *words(1), c.SIGNAL_REFUSED]


def test_nothing_is_written_until_the_outputs_have_been_off_for_three_ticks(play):
    script = [*power_up([], []), *new_calibration(2, ticks=2)]
    assert play(script) == [*words(0), *words(2), c.SIGNAL_ACCEPTED]
