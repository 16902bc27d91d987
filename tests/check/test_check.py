"""`check` finds each fault of the bench, names it, and blames nothing else."""

import io
import json

import numpy as np
import pytest
from myowrist import contract as c
from myowrist.cli.check import _ask
from myowrist.control.control_file import Control
from myowrist.control.drives import Motor
from myowrist.link.check import Question
from myowrist.link.check.board import true_rate
from myowrist.link.check.sensors import noise_and_hum
from support import arduino, models

NO_SWEEP = {"sweep": False}


def humming(hertz, size):
    return lambda counts, times: (
        counts + np.outer(np.sin(2 * np.pi * hertz * times), [0, 0, size, 0])
    )


def test_a_sound_wrist_passes_and_its_servo_sweeps_slowly_within_its_travel(checked):
    seen = checked()
    assert not seen.failures and seen.checkup.passed
    assert {x.verdict for x in (seen.leads, seen.output_1, seen.output_2, seen.disturbance)} == {
        "passed"
    }
    assert (seen.load.figures["load"], seen.sample_rate.figures["measured"]) == (0.3, 500)
    pulses = np.array(seen.bench.pulses)
    assert (pulses.min(), pulses.max(), pulses[-1]) == (1000, 2000, 1500)
    assert np.abs(np.diff(pulses)).max() <= 6  # 280 us a second


@pytest.mark.parametrize("wearer", [{"alone": True}, {"answers": NO_SWEEP}])
def test_without_a_yes_nothing_moves(checked, wearer):
    seen = checked(**wearer)
    assert set(seen.bench.pulses) == {1500} and not seen.failures
    assert seen.outputs.verdict == seen.disturbance.verdict == "skipped"
    assert seen.leads.verdict == ("skipped" if "alone" in wearer else "passed")


@pytest.mark.parametrize(
    ("faults", "name", "words"),
    [
        ({"clock": 0.97}, "sample_rate", "-3.00%"),
        ({"clock": 1.011}, "sample_rate", "+1.10%"),
        ({"load": 0.86}, "load", "86%"),
        ({"lose_at": 2}, "rows", "10 lost"),
        ({"restart_at": 2}, "rows", "restarted"),
        ({"noisy_line": True}, "link", "damaged"),
        ({"unplugged_at": 2}, "connection", "check the cable"),
        ({"spoil": lambda x, t: np.where([0, 1, 0, 0], 4095, x)}, "ch2", "railed"),
        ({"spoil": lambda x, t: np.where([0, 0, 0, 1], 900, x)}, "ch4", "flat"),
        ({"spoil": humming(60, 40)}, "ch3", "a mains of 60 Hz"),
        ({"control": Control(travel=(1100, 1900))}, "settings", "not those of the control file"),
    ],
)
def test_a_fault_fails_its_own_line_alone(checked, faults, name, words):
    seen = checked(alone=True, **faults)
    finding = getattr(seen, name)
    assert seen.failures == [name] and not seen.checkup.passed
    assert finding.remedy and words in f"{finding.text} {finding.remedy}"
    assert "secret" not in json.dumps(seen.checkup.report())


def test_another_model_than_the_given_one_fails(checked):
    seen = checked(models.model("tree"), alone=True)
    assert seen.failures == ["model"] and "flash" in seen.model.remedy


def test_just_within_the_limits_it_passes(checked):
    assert not checked(alone=True, clock=1.009, load=0.84).failures


def test_noise_and_hum_are_told_apart(checked):
    """A sine of 40 counts has an RMS of 28.3, and the bench rests with 0.9 * 14."""
    figures = checked(alone=True, spoil=humming(50, 40)).ch3.figures
    assert (figures["level"], figures["mains"], figures["contact"]) == (0.5, 50, "good")
    assert (figures["hum"], figures["noise"]) == pytest.approx((28.3, 12.6), rel=0.06)


def test_rows_that_never_came_do_not_turn_hum_into_noise():
    values = 40 * np.sin(2 * np.pi * 60 * np.arange(2560) / 512)
    values += np.random.default_rng(0).normal(2048, 10, 2560)
    values[np.arange(2560) % 125 < 8] = np.nan
    assert noise_and_hum(values, 512) == pytest.approx((10, 28.3, 60), rel=0.15)


def test_the_rate_is_found_although_the_computer_is_often_late():
    random, rows = np.random.default_rng(0), np.arange(10, 2500, 10)
    times = np.maximum.accumulate(rows / 503 + random.exponential(0.02, len(rows)) + (rows > 2200))
    assert true_rate(list(zip(times, rows, strict=True))) == pytest.approx(503, abs=0.5)


@pytest.mark.parametrize("records", [False, True])
@pytest.mark.parametrize(
    ("order", "words"), [((1, 0, 2, 3), "leads 1 and 2 seem"), ((1, 2, 0, 3), "ch3's to ch1")]
)
def test_leads_out_of_order_are_named(checked, records, order, words):
    more = {"records": True, "given": None} if records else {}
    leads = checked(order=order, answers=NO_SWEEP, **more).leads
    assert leads.verdict == "failed" and words in f"{leads.text} {leads.remedy}"


def test_a_recorder_is_judged_by_anatomy_and_drives_nothing(checked):
    seen = checked(None, records=True)
    assert not seen.failures and seen.leads.verdict == "passed" and "sweep" not in seen.bench.asked


def test_without_the_model_file_the_board_itself_is_asked(checked):
    assert checked(None, answers=NO_SWEEP).leads.verdict == "passed"
    seen = checked(None, answers=NO_SWEEP, order=(2, 3, 0, 1))
    assert "does not follow" in seen.leads.text and "'flexion'" in seen.leads.text
    report = json.dumps(seen.checkup.report())
    assert "class 2" in report and not any(
        label in report for label in arduino.LABELS if label != "rest"
    )


def test_a_motor_that_disturbs_the_sensors_or_does_not_turn_fails(checked):
    seen = checked(motor_noise=30, answers={"moved": False, "movement": False})
    assert seen.failures == ["output_1", "output_2", "disturbance"]


def test_a_stop_ends_the_sweep_for_good(checked):
    seen = checked(answers={"movement": False}, lose_at=8)
    assert "lost samples" in seen.output_1.text and "moved" not in seen.bench.asked[:4]
    assert 1500 < max(seen.bench.pulses) == seen.bench.pulses[-1] < 2000


def test_a_dc_motor_turns_briefly_each_way_and_is_left_off(checked):
    control = Control(motor=Motor(pins=(6, 7), longest=5))
    seen = checked(control=control, flashed=control, answers={"movement": False})
    pulses = np.array(seen.bench.pulses)
    assert not seen.failures and "motor" in seen.output_1.text and pulses[-1] == 1500
    assert 25 < (pulses > 1500).sum() < 50 and 25 < (pulses < 1500).sum() < 50  # ticks of 20 ms


@pytest.mark.parametrize("locked", [False, True])
def test_a_press_passes_and_leaves_the_lock_as_it_was(checked, locked):
    seen = checked(locked=locked, answers=NO_SWEEP)
    assert seen.button.verdict == seen.light.verdict == "passed" and not seen.failures
    assert seen.bench.firmware.mw_device_locked() == locked


@pytest.mark.parametrize(("button", "words"), [("dead", "no press"), ("stuck", "held down")])
def test_a_faulty_button_and_a_dark_light_fail(checked, button, words):
    seen = checked(button=button, answers={"rest": False, "sweep": False, "light": False})
    assert seen.failures == ["button", "light"] and words in seen.button.text


def test_a_board_without_a_button_or_a_light_skips_them(checked):
    seen = checked(button=None, answers=NO_SWEEP)
    assert seen.button.verdict == seen.light.verdict == "skipped"
    assert not {"button", "light"} & {*seen.bench.asked}


def test_released_firmware_answers_what_it_can(checked):
    seen = checked(knows=c.ASK_NAME, order=(1, 0, 2, 3))
    assert "leads" in seen.failures and seen.sample_rate.verdict == "passed"
    for finding in (seen.settings, seen.load, seen.outputs):
        assert finding.verdict == "skipped" and "too old" in finding.text


@pytest.mark.parametrize(
    ("topic", "typed", "answer"),
    [
        ("sweep", "\n\n", False),
        ("sweep", "\nYes\n", True),
        ("rest", "\n", True),
        ("rest", "s\n", False),
    ],
)
def test_only_a_typed_yes_consents(monkeypatch, topic, typed, answer):
    monkeypatch.setattr("sys.stdin", io.StringIO(typed))
    assert _ask(Question(topic, "?")) is answer


def test_the_command_asks_nothing_without_a_terminal(command, model, tmp_path):
    model.save(tmp_path / "m.json")
    counts = models.emg([14, 14, 0, 14], 3000, 0)
    play = ("--play", models.write_csv(tmp_path / "flat.csv", counts), "--rate", 500)
    done = command("check", tmp_path / "m.json", "--port", "sim", *play, "--json")
    verdicts = {x["name"]: x["verdict"] for x in json.loads(done.out)["findings"]}
    assert (verdicts["self-test"], verdicts["ch3"], verdicts["leads"]) == (
        "passed",
        "failed",
        "skipped",
    )
    assert done.status == 1 and "FAILED   ch3" in done.err and ">" not in done.err
    assert str(tmp_path) not in done.out

    absent = command("check", "--port", tmp_path / "absent")
    assert absent.status == 1 and "FAILED   connection" in absent.out
