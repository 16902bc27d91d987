"""The host's controller against the firmware's, and the commands' rules. Synthetic, at 1 kHz."""

import json
import re
import subprocess

import myowrist
import numpy as np
import pytest
from myowrist import contract as c
from myowrist.control.controller import Controller, Guard
from myowrist.control.settings import Control, Sampling, device_settings, settings_crc
from myowrist.link import wire
from myowrist.link.messages import parse_info, parse_window
from support import models, runtimes
from support.runtimes import STOP, step
from support.scripts import Heard, ask, feed, sample

# One speed for every effort: 10 us a tick, reached in 10 ticks.
RAMPED = Control(
    slowest=500, fastest=500, ramp=0.2,
    actions={"flexion": "up", "extension": "down", "rest": "home"},
)  # fmt: skip


def moving(*parts):
    signal = [models.emg(models.strengths(label), rows, rows) for label, rows in parts]
    return np.vstack(signal).astype(np.int16)


def settings_of(name, control):
    model = models.model(name)
    return device_settings(model, control, Sampling.of(model, 12))


@pytest.mark.parametrize(("name", "control"), [("relu", RAMPED), ("wearable", Control())])
def test_the_host_gives_the_firmwares_stops_reasons_shares_and_pulses(everywhere, name, control):
    counts = moving(("rest", 500), ("flexion", 2500), ("rest", 500), ("extension", 1500))
    counts[3500:3900, 2] = 4095
    streams = c.STREAM_WINDOWS | c.STREAM_SHARES
    heard = everywhere(name, sample(counts, streams), control)
    told = [parse_window(x) for x in heard.payloads(c.TELL_WINDOW)]
    host = Controller(models.model(name).pipeline, settings_of(name, control)).push(counts)
    assert [x.reason for x in told] == host.reason.tolist()
    assert [list(x.pulses) for x in told] == host.pulses.tolist()
    assert [list(x.shares) for x in told] == host.shares.tolist()
    assert {c.REASON_NONE, c.REASON_RESTING, c.REASON_STOPPED} <= set(host.reason)
    assert set(host.channel[host.fault == c.FAULT_RAILED]) == {2}


def test_a_movement_gathers_speed_and_a_stop_is_not_slowed(everywhere):
    counts = moving(("flexion", 1400))
    script = [*sample(counts[:1200], 0), step(STOP, [c.FAULT_LOST]), *sample(counts[1200:], 0)]
    steps = np.diff(everywhere("relu", script, RAMPED).pulses)
    moved = np.trim_zeros(steps).tolist()
    assert moved == [*range(1, 11), *[10] * (len(moved) - 10)]
    assert steps[58] == 10
    assert not steps[59:].any()


def test_rest_takes_the_servo_home_and_each_new_way_ramps_anew(everywhere):
    counts = moving(("flexion", 2000), ("rest", 2000))
    heard = everywhere("relu", sample(counts, c.STREAM_WINDOWS), RAMPED)
    assert (heard.pulses[99], heard.pulses[-1]) == (2000, 1500)
    assert np.trim_zeros(np.diff(heard.pulses[99:]))[:3].tolist() == [-1, -2, -3]
    reasons = [parse_window(x).reason for x in heard.payloads(c.TELL_WINDOW)]
    assert c.REASON_ARRIVED in reasons[: len(reasons) // 2]
    assert reasons[-1] == c.REASON_RESTING


def test_a_pause_takes_two_ticks_of_gathered_speed_for_each_of_its_own():
    """Flexion loses its action for three ticks."""
    model, control = models.model("wide"), Control(slowest=500, fastest=500, ramp=0.2)
    wrist = Controller(model.pipeline, device_settings(model, control, Sampling.of(model)))
    counts = models.emg(models.strengths("flexion", 8), 900, 0).astype(np.int16)
    flexion = wrist.settings[c.SET_SIZE + c.AXIS_ACTIONS_AT] + model.classes.index("flexion")
    wrist.push(counts[:600])
    wrist.settings[flexion] = c.ACTION_STAY
    held = wrist.push(counts[600:660]).pulses[-1, 0]  # three ticks
    wrist.settings[flexion] = c.ACTION_UP
    pulses = np.unique([held, *wrist.push(counts[660:]).pulses[:, 0]])
    assert np.diff(pulses)[:7].tolist() == [5, 6, 7, 8, 9, 10, 10]


def test_a_class_without_an_action_says_so():
    model, control = models.model("relu"), Control(actions={"extension": "home"})
    seen = Controller(model.pipeline, settings_of("relu", control)).push(moving(("flexion", 900)))
    assert (seen.reason[-1], seen.pulses.max()) == (c.REASON_NO_ACTION, 1500)


def test_a_test_runs_the_servos_without_moving_their_pins(everywhere):
    counts = moving(("flexion", 960))
    feeds = [x for at in range(0, 960, 60) for x in feed(at, counts[at : at + 60])]
    script = [*ask(c.ASK_BEGIN, [0]), *feeds, *ask(c.ASK_OUTCOME), *ask(c.ASK_END)]
    heard = everywhere("relu", [*script, *ask(c.ASK_OUTCOME)], RAMPED)
    during, after = map(wire.Outcome.parse, heard.payloads(c.SAY_OUTCOME))
    assert set(heard.pulses) == {1500}
    assert during.outputs[0].pulse > 1600
    assert after.outputs[0].pulse == 1500


def test_the_device_tells_its_settings(everywhere):
    expected = settings_of("relu", RAMPED)
    heard = everywhere("relu", [x for n in range(9) for x in ask(c.ASK_SETTINGS, [n])], RAMPED)
    pages = [wire.Settings.parse(x) for x in heard.payloads(c.SAY_SETTINGS)]
    assert [word for page in pages for word in page.words] == [x % 2**32 for x in expected]
    assert {(page.crc, page.length) for page in pages} == {(settings_crc(expected), len(expected))}


@pytest.mark.parametrize("runtime", ["c-sanitized", "micropython-64"])
def test_damaged_settings_drive_no_pin(runtime, tmp_path):
    """A bit of `home` has flipped, and `tick` is 0, on which the firmware would hang."""

    def damaged(words):
        words[c.SET_SIZE + c.AXIS_HOME] ^= 1 << 19
        words[c.SET_TICK] = 0
        return words

    def edit(files):
        if "setup.json" in files:
            setup = json.loads(files["setup.json"])
            damaged(setup["settings"])
            return files | {"setup.json": json.dumps(setup).encode()}
        head, words, tail = re.split(
            r"(?<=\{)([^{}]*)(?=\})",
            (parts := files["mw_model_data.h"].decode().partition("mw_settings["))[2],
            maxsplit=1,
        )
        words = ",".join(map(str, damaged([int(x) for x in words.split(",")])))
        return files | {"mw_model_data.h": "".join([*parts[:2], head, words, tail]).encode()}

    play = runtimes.build(runtime, models.model("relu"), tmp_path, edit=edit)
    script = [*sample(moving(("flexion", 600)), 0), *ask(c.ASK_BEGIN, [1]), *ask(c.ASK_HELLO)]
    heard = Heard(play, script)
    assert set(heard.pulses) == {0}
    assert heard.payloads(c.SAY_REFUSED) == [bytes([c.REFUSED_NO_MODEL])]
    assert parse_info(*heard.payloads(c.SAY_INFO)).fault == c.FAULT_DAMAGED


def test_a_callback_may_be_set_before_the_start(tmp_path):
    folder = myowrist.export_model(models.model("tree"), tmp_path)
    (folder / "main.c").write_text(
        '#include "mw_model.h"\n'
        "static int stops;\n"
        "static void hear(const mw_chain *chain) { stops += !chain; }\n"
        "int main(void) {\n"
        "    mw_device_on_window(hear);\n"
        '    mw_device_start(&mw_model_setup, "test");\n'
        "    mw_device_stop(MW_FAULT_LOST, MW_NO_CLASS);\n"
        "    return stops;\n"
        "}\n"
    )
    subprocess.run(["cc", *folder.glob("*.c"), "-o", folder / "main"], check=True, timeout=300)
    assert subprocess.run([folder / "main"], timeout=60).returncode == 2  # the start, and the stop


def test_several_controllers_run_at_once():
    model, counts = models.model("relu"), moving(("flexion", 1000))
    healthy, broken = model.stream(), model.stream()
    for at in range(0, 1000, 250):
        seen = healthy.push(counts[at : at + 250])
        stopped = broken.push(counts[at : at + 250] * [1, 0, 1, 1] + [0, 2048, 0, 0])
    assert (seen.stop[-1], seen.reason[-1], seen.stop_channel[-1]) == ("", "", 0)
    assert (stopped.stop[-1], stopped.reason[-1], stopped.stop_channel[-1]) == (
        "flat",
        "stopped",
        2,
    )
    assert seen.pulses[-1, 0] > stopped.pulses[-1, 0] == 1500
    assert seen.shares.sum(axis=1) == pytest.approx(1, abs=0.003)


@pytest.mark.parametrize("block", [7, 1000])
def test_a_centred_recording_is_not_taken_for_a_railed_one(block):
    counts, stream = moving(("rest", 1000)) - 2048, models.model("relu").stream()
    stops = [x for at in range(0, 1000, block) for x in stream.push(counts[at : at + block]).stop]
    assert set(stops) == {""}


def test_the_guard_runs_alone():
    counts = moving(("rest", 1000))
    counts[300:400, 1] = 7
    seen = Guard(device_settings(None, Control(), Sampling())).push(counts)
    assert seen.faults[:, 1].tolist() == [0, 0, 0, c.FAULT_RAILED] + [0] * 6
    assert seen.stop.nonzero()[0].tolist() == [3, 4, 5, 6, 7]


@pytest.mark.parametrize("at", [c.SET_TICK, c.SET_AXES, c.SET_SIZE + c.AXIS_ACTIONS_AT])
def test_settings_that_lead_out_of_bounds_are_refused(at):
    settings = settings_of("relu", Control())
    settings[at] = 2**15
    with pytest.raises(myowrist.InputError):
        Controller(models.model("relu").pipeline, settings)
