"""The demo's wearers."""

import fcntl
import os
from itertools import islice

import numpy as np
from myowrist.control.settings import Control
from myowrist.link.ports import connect
from myowrist.recordings import Recording
from myowrist.studio.replay import RecordedWearer
from myowrist.studio.session import PRESENT, Page, Session
from myowrist.studio.wearer import Electrodes, SyntheticWearer
from support.studio import until


def take(first, **meta):
    """Its counts rise from `first`, so that they tell which recording is playing."""
    return Recording("x", first + np.arange(40.0)[:, None], 1000, ("a",), meta=meta)


def played(wearer, label, trial):
    return np.concatenate([*islice(wearer.act(label, trial), 5)])[:, 0].tolist()


def firsts(wearer, label, *trials):
    return [played(wearer, label, trial)[0] for trial in trials]


def test_keys_get_a_typical_recording_that_no_cue_got_and_cues_get_a_spread():
    fists = [take(100 * n, label="Fist", subject="a") for n in (1, 2, 3, 4, 5, 6)]
    other_person = take(900, label="fist", subject="b")
    wearer = RecordedWearer([*fists, take(700, label="rest", subject="a"), other_person])
    assert played(wearer, "fist", 1) == ([*range(113, 140)] * 3)[:80]  # less its reaction
    assert firsts(wearer, "fist", 1, 2, 3, 4, 5, 6) == [113, 613, 313, 213, 513, 113]
    assert firsts(wearer, "fist", None) == [413] and firsts(wearer, None, None) == [713]
    assert [wearer.trials(label) for label in ("fist", "rest", "flexion")] == [5, 1, 0]


def test_only_the_first_session_plays_if_it_has_enough():
    def takes(count):
        return [take(n, label="fist", session=day) for day in "12" for n in range(count)]

    assert [RecordedWearer(takes(count)).trials("fist") for count in (4, 3)] == [3, 5]


def test_grips_stand_for_anything_else_and_are_then_no_classes():
    labels = ("rest", "flexion", "extension", "fist", "pinch")
    wearer = RecordedWearer([take(100 * n, label=label) for n, label in enumerate(labels)])
    assert wearer.usual == ("rest", "flexion", "extension", "other")
    assert firsts(wearer, "other", 1, 2) == [313, 413]


def test_recordings_without_labels_play_in_turn():
    wearer = RecordedWearer([take(100), take(200)])
    assert played(wearer, None, None) == [*range(100, 140), *range(200, 240)] and not wearer.labels


def test_the_synthetic_wearer_makes_up_a_steady_movement_for_a_new_label():
    def levels(label, seed):
        return np.concatenate([*islice(SyntheticWearer(seed).act(label, 1), 10, 300)]).std(axis=0)

    np.testing.assert_allclose(levels("wave", 0), levels("Wave", 1), rtol=0.2)
    assert not np.allclose(levels("wave", 0), levels("point", 0), rtol=0.2)


def test_a_key_counts_only_while_its_page_asks_for_frames(monkeypatch):
    session = Session(None, "sim", 5)
    session.pages = (Page(seen=100, held="flexion"),)
    for now, label in (101.9, "flexion"), (100 + PRESENT, None):
        with monkeypatch.context() as patch:
            patch.setattr("time.monotonic", lambda now=now: now)
            assert session.intent() == (label, None)


def test_the_electrodes_keep_pace_where_only_a_reading_end_tells_what_a_pipe_holds(monkeypatch):
    """As on macOS, whose `fifo_ioctl` lets the writing end's answer replace the other's."""
    ioctl, electrodes = fcntl.ioctl, Electrodes(SyntheticWearer(), lambda: (None, None))

    def as_on_macos(file, *request):
        writes = fcntl.fcntl(file, fcntl.F_GETFL) & os.O_ACCMODE != os.O_RDONLY
        return bytes(4) if writes and not os.isatty(file) else ioctl(file, *request)

    monkeypatch.setattr(fcntl, "ioctl", as_on_macos)
    with electrodes.worn(None, Control(), "micropython") as worn, connect(worn.port, 60) as link:
        until(lambda: link.status().index > 200)
        assert electrodes.sampled <= link.status().index + 2000  # a full pipe holds 8,192 rows
