"""The button, the lock and the light, against the figures of every-day.md. Synthetic, at 1 kHz."""

from pathlib import Path

import myowrist
import numpy as np
import pytest
from msgspec.structs import replace
from myowrist import contract as c
from myowrist.link import wire
from myowrist.link.messages import parse_window
from support import wearers
from support.runtimes import STOP, step
from support.scripts import ask, feed, sample
from support.wearers import acted, pressed

RELEASED = Path(__file__).parents[1] / "release/7f3aa2a/lda.json"
REST = acted(("rest", 1.0))
SIGNAL = [("flexion", 0.3), ("rest", 0.4), ("extension", 0.3), ("rest", 0.4), ("flexion", 0.3)]


def locked_at_the_end(everywhere, *steps):
    return everywhere(wearers.model(), [*steps, *ask(c.ASK_STATUS)]).statuses[-1].panel.locked


def toggles(*parts, **changes):
    locked = wearers.model(lock=True).stream().push(acted(*parts, **changes)).locked
    assert locked[0]
    return int(np.count_nonzero(np.diff(locked)))


@pytest.mark.parametrize(("ms", "locks"), [(20, False), (40, True), (1480, True), (1500, False)])
def test_a_press_of_40_ms_to_one_and_a_half_seconds_locks(everywhere, ms, locks):
    assert locked_at_the_end(everywhere, *sample(REST[:100]), *pressed(ms)) == locks


def test_a_bouncing_contact_is_one_press(everywhere):
    bounce = [*pressed(100, after=20), *pressed(100)]
    assert locked_at_the_end(everywhere, *sample(REST[:100]), *bounce)


def test_a_button_that_is_down_from_the_start_is_ignored(everywhere):
    assert not locked_at_the_end(everywhere, *pressed(500))


def test_a_locked_wrist_keeps_still_until_the_next_press(everywhere):
    flexion = sample(acted(("flexion", 1.0)), c.STREAM_WINDOWS)
    script = [*sample(REST[:100]), *pressed(100), *flexion, *pressed(100), *flexion]
    heard = everywhere(wearers.model(), script)
    windows = [parse_window(x) for x in heard.payloads(c.TELL_WINDOW)]
    locked = [x for x in windows if x.reason == c.REASON_LOCKED]
    assert any(x.decision != c.NO_CLASS for x in locked)
    assert {x.pulses for x in locked} == {(1500,)}
    assert heard.pulses[-1] > 1600


def test_a_lock_stops_a_movement_at_once_and_outlasts_a_stop_and_a_test(everywhere):
    flexion = acted(("flexion", 3.0))
    test = [*ask(c.ASK_BEGIN, [0]), *feed(0, flexion[:60]), *ask(c.ASK_OUTCOME), *ask(c.ASK_END)]
    before = sample(flexion[:700], 0)
    after = [*ask(c.ASK_ORDER, [c.ORDER_LOCK]), step(STOP, [c.FAULT_LOST]), *test]
    heard = everywhere(wearers.model(), [*before, *after, *sample(flexion[700:])])
    assert heard.pulses[33] < heard.pulses[34] == heard.pulses[35:].max()
    assert not wire.Outcome.parse(*heard.payloads(c.SAY_OUTCOME)).locked
    assert (heard.statuses[-1].fault, heard.statuses[-1].panel.locked) == (0, 1)


def test_the_signal_unlocks_and_locks_in_every_runtime(everywhere):
    counts = acted(("rest", 1.0), *SIGNAL, ("rest", 1.8), *SIGNAL, ("rest", 1.2))
    heard = everywhere(wearers.model(lock=True), sample(counts))
    panels = [status.panel for status in heard.statuses]
    states = np.array([x.locked for x in panels])
    assert states[np.r_[True, np.diff(states) != 0]].tolist() == [1, 0, 1]
    assert {x.flicks for x in panels} == {0, 1, 2, 3}


@pytest.mark.parametrize(
    ("parts", "heard"),
    [
        ([("rest", 1.0), *SIGNAL, ("rest", 1.0)], 1),
        ([("rest", 1.0), *SIGNAL[:3], ("rest", 3.0)], 0),  # too few
        ([("rest", 1.0), *SIGNAL, *SIGNAL[1:3], ("rest", 1.0)], 0),  # one too many
        ([("rest", 1.0), *SIGNAL[2:], *SIGNAL[1:3], ("rest", 1.0)], 0),  # another order
        ([("rest", 0.5), *SIGNAL, ("rest", 1.0)], 0),  # too little quiet before
        ([("rest", 1.0), *SIGNAL, ("rest", 0.5)], 0),  # and after
        ([("rest", 1.0), *SIGNAL[:3], ("rest", 1.6), *SIGNAL[4:], ("rest", 1.0)], 1),
        ([("rest", 1.0), *SIGNAL[:3], ("rest", 1.8), *SIGNAL[4:], ("rest", 1.0)], 0),  # over 2 s
        ([("rest", 1.0), *SIGNAL[:4], ("flexion", 0.7), ("rest", 1.0)], 1),
        ([("rest", 1.0), *SIGNAL[:4], ("flexion", 1.0), ("rest", 1.0)], 0),  # held, so steering
        ([("rest", 1.0), *SIGNAL[:4], ("flexion", 0.3, 0.9), ("rest", 1.0)], 1),
        ([("rest", 1.0), *SIGNAL[:4], ("flexion", 0.3, 0.6), ("rest", 1.0)], 0),  # too weak
    ],
)
def test_only_the_whole_signal_counts(parts, heard):
    assert toggles(*parts) == heard


def test_an_unlocked_wrist_never_locks_by_itself():
    assert toggles(("rest", 1.0), *SIGNAL, ("rest", 120.0)) == 1


def test_a_control_file_can_switch_the_signal_off(tmp_path):
    (tmp_path / "control.toml").write_text("lock = false")
    stream = wearers.model(lock=True).stream(control=tmp_path / "control.toml")
    assert not stream.push(REST).locked.any()


@pytest.mark.parametrize(
    ("lock", "words"),
    [("flexion", "two or more"), ("flexion,fist", "'fist'"), ("rest,rest", "'rest'")],
)
def test_a_signal_that_could_not_work_is_refused(lock, words):
    with pytest.raises(myowrist.InputError, match=words):
        myowrist.train(wearers.takes(), settings={"lock": lock})


def test_a_new_model_has_a_ramp_and_a_released_one_none():
    model, counts = wearers.model(), acted(("rest", 0.5), ("flexion", 0.4))
    released = replace(model, training=replace(model.training, ramp=0))
    ramped, plain = (x.stream().push(counts).pulses[-1, 0] - 1500 for x in (model, released))
    assert 0 < ramped < 0.8 * plain
    assert (model.training.ramp, myowrist.load_model(RELEASED).training.ramp) == (0.3, 0)


def rhythm(statuses):
    return "".join(".#"[bool(status.panel.light)] for status in statuses)


def test_the_light_tells_ready_locked_and_the_electrode_by_rhythm_and_colour(everywhere):
    counts = acted(("rest", 9.0))
    counts[5000:, 2] = 0
    lock = ask(c.ASK_ORDER, [c.ORDER_LOCK])
    told = everywhere(wearers.model(), [*sample(counts[:2500]), *lock, *sample(counts[2500:])])
    ready, locked, stopped = (
        [x for x in told.statuses if x.panel.signal == signal]
        for signal in (c.SIGNAL_READY, c.SIGNAL_LOCKED, c.SIGNAL_STOPPED)
    )
    assert rhythm(ready) == "#" * 19 + "." + "#" * 5
    assert rhythm(locked)[:22] == "#" + "." * 19 + "#."
    assert "#" * 10 + "...." + "##.." * 3 + "." * 8 + "#" in rhythm(stopped)
    colours = [{x.panel.light & 7 for x in part} - {0} for part in (ready, locked, stopped)]
    assert colours == [{c.LIGHT_GREEN}, {c.LIGHT_BLUE}, {c.LIGHT_RED}]
    assert [bool(x.panel.light & c.LIGHT_SOUND) for x in ready] == [True] * 4 + [False] * 21
