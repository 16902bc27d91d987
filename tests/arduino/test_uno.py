"""The stock sketch on an emulated ATmega328P, with signals at its pins."""

import dataclasses
import json

import avr
import myowrist
import numpy as np
import pytest
from myowrist import contract as c
from myowrist.hardware.cost.avr import estimate
from myowrist.learn.budget import Budget
from myowrist.learn.train import train_model
from myowrist.pipeline.profile import load_profile
from support import arduino as a
from support import envelopes
from support.models import write_csv

MOVES = ("rest", "flexion", "extension", "pronation")


def assert_follows_the_host(board, link, model, counts):
    blocks, windows, _ = a.listen(board, link, len(counts) / model.rate - 0.01)
    expected = a.host_windows(model, counts)
    assert windows == expected[: len(windows)] and len(windows) >= len(expected) - 1
    assert len({window.decision for window in windows}) >= 3
    a.assert_unbroken(blocks, counts)
    status = link.status()
    assert (status.lost, status.late, status.dropped, status.last_fault) == (0, 0, 0, c.FAULT_NONE)


@pytest.mark.parametrize(
    ("settings", "board", "bits"),
    [({}, "uno", 12), (dict(model="mlp", hidden=(8,)), "uno", 12), (dict(model="mlp"), "nano", 10)],
    ids=["tree", "mlp8", "mlp32"],
)
def test_the_paper_profile_fits_and_gives_the_hosts_decisions(firmware, settings, board, bits):
    model, signal = a.trained(bits=bits, **settings), a.readings(*MOVES)
    emulated, link = a.started(firmware(model, board), signal)
    assert (link.info.bits, link.info.board) == (bits, f"Arduino {board.title()}")
    assert_follows_the_host(emulated, link, model, signal << (bits - 10))

    real = avr.measure_firmware(firmware(model, board))
    needs = estimate(512, 4, model.pipeline, model.classes)
    assert real.ram <= needs.ram <= min(2048, real.ram + 100)
    assert real.flash <= needs.flash <= 1.15 * real.flash
    assert real.load <= needs.chain_load <= 1.4 * real.load
    assert real.longest <= needs.pause


def test_a_real_recording_gives_the_hosts_decisions(firmware, data):
    takes = myowrist.read_recordings(data / "wrist", where=["subject=s1"])
    model = myowrist.train(data / "wrist", profile="paper", where=["subject=s1"])
    first = {take.meta["label"]: take.samples for take in takes}
    signal = np.concatenate([first[label] for label in MOVES]).astype(np.int16) >> 2
    assert_follows_the_host(*a.started(firmware(model), signal), model, signal << 2)


def test_hil_over_a_serial_port(firmware, tmp_path, command):
    model = a.trained(bits=12)
    model.save(tmp_path / "model.json")
    write_csv(tmp_path / "take.csv", a.readings("flexion", "extension", rows=500) * 4)
    board, _ = a.started(firmware(model), a.readings("rest"))
    with a.behind_a_pty(board) as port:
        options = ("--rate", 512, "--port", port, "--json", "--timeout", 20)
        done = command("hil", tmp_path / "model.json", tmp_path / "take.csv", *options)
    assert done.status == 0
    result = json.loads(done.out)
    assert (result["windows"], result["mismatches"]) == (5, 0)
    assert "Arduino Uno" in result["device"]
    assert np.abs(board.pulses()[1] - 1500).max() < 1  # the servo stayed still


def test_the_servo_follows_the_decisions_within_its_limits(firmware):
    signal = a.readings("rest", "flexion", "flexion", "extension", "extension", "extension")
    board, link = a.started(firmware(a.trained(bits=12)), signal)
    board.run(len(signal) / 512 - 0.1)
    times, widths = board.pulses()
    assert np.diff(times) == pytest.approx(0.02, abs=1e-6)
    assert widths[times < 1.5] == pytest.approx(1500, abs=1)
    assert (widths.max(), widths[-1]) == pytest.approx((2000, 1000), abs=1)
    assert np.abs(widths[25:] - widths[:-25]).max() <= 1000 * 0.5 + 2 * 20  # two ticks of jitter
    assert link.status().pulse == 1000


def test_pronation_and_supination_drive_pin_10_and_one_stop_holds_both_servos(firmware):
    signal = a.readings("flexion", "pronation", "supination", "supination")
    signal[2700:, 1] = 512
    moves = []
    for probe in (0, 1):
        board, link = a.started(firmware(a.trained(bits=12)), signal, probe=probe)
        board.run(len(signal) / 512 - 0.05)
        times, widths = board.pulses()
        assert np.diff(times) == pytest.approx(0.02, abs=1e-6)
        status = link.status()
        assert status.fault == c.FAULT_FLAT
        assert widths[times > 2700 / 512 + 0.25] == pytest.approx(status.pulses[probe], abs=1)
        moves.append(np.interp([1.5, 2.4, 3.2, 4.4, 5.2], times, widths))
    bend, turn = moves
    assert bend[0] > 1550 and np.ptp(bend[1:]) < 1
    assert turn[0] == pytest.approx(1500, abs=1) and turn[2] > 1600 and turn[4] < turn[3] - 50


@pytest.mark.parametrize(("reading", "fault"), [(512, c.FAULT_FLAT), (1023, c.FAULT_RAILED)])
def test_a_bad_channel_stops_the_servo_until_it_recovers(firmware, reading, fault):
    signal, start, end = a.readings("flexion", rows=3000), 717, 1300  # just after a block starts
    signal[start:end, 2] = reading - np.arange(end - start) % 2  # an ADC's last bit flickers
    board, link = a.started(firmware(a.trained(bits=12)), signal)
    board.run(end / 512 - board.seconds)
    stopped = link.status()
    assert (stopped.fault, stopped.channel) == (fault, 2)
    board.run(3)
    assert (link.status().fault, link.status().last_fault) == (c.FAULT_NONE, fault)
    times, widths = board.pulses()
    held = widths[(times > start / 512 + 0.25) & (times < end / 512 + 1)]
    assert 1500 < widths[times < start / 512][-1] < stopped.pulse < 1990
    assert held == pytest.approx(stopped.pulse, abs=1) and widths[-1] == pytest.approx(2000, abs=1)


def test_a_flood_of_noise_on_the_line_costs_no_sample(firmware):
    board, link = a.started(firmware(a.trained(bits=12)), a.readings("rest"))
    board.write(np.random.default_rng(0).bytes(15_000))
    board.run(1.5)
    status = link.status()
    assert (status.lost, status.late, status.last_fault) == (0, 0, c.FAULT_NONE)


def test_a_nano_records_its_own_readings_before_it_has_a_model(firmware, tmp_path):
    signal = a.readings("flexion", rows=1000)
    board, link = a.started(firmware(None, "nano"), signal)
    info = link.info
    assert (info.rate, info.channels, info.bits, info.fault) == (512, 4, 10, c.FAULT_NO_MODEL)
    with a.behind_a_pty(board) as port:
        quick = dict(trials=1, seconds=1, rest=0, countdown=0, reaction=0, timeout=20)
        myowrist.record(tmp_path / "arm", port=port, labels="flexion", **quick)
        with myowrist.monitor(port=port, seconds=0.5, timeout=20) as readings:
            assert list(readings)
    (take,) = myowrist.read_recordings(tmp_path / "arm")
    (first,) = np.flatnonzero((signal == take.samples[0]).all(axis=1))
    np.testing.assert_array_equal(take.samples, np.roll(signal, -first, axis=0)[:512])
    assert not len(board.pulses()[0])

    real, needs = avr.measure_firmware(firmware(None, "nano")), estimate(512, 4, None)
    assert real.ram <= needs.ram and real.flash <= needs.flash


@pytest.mark.parametrize("rate", [1234.567, 50])
def test_the_average_rate_is_exact_where_no_count_of_the_timer_gives_it(build, tmp_path, rate):
    signal = a.readings("flexion")[:, :1]
    myowrist.export_model(None, tmp_path, target="arduino", rate=rate, channels=1, bits=16)
    board, link = a.started(build(tmp_path / "wrist/wrist.ino"), signal, rate)
    blocks, _, statuses = a.listen(board, link, 8)
    # The signal runs by the clock, so a drift of 5 parts in a million would give wrong rows.
    a.assert_unbroken(blocks, (signal - 512) * 64)
    assert statuses[-1].index > 7.8 * rate and not statuses[-1].lost + statuses[-1].late


def test_an_envelope_model_leaves_room_and_gives_the_hosts_decisions(firmware):
    train, test = (envelopes.session(envelopes.cycles(n), 50, seconds=1, seed=n) for n in (3, 1))
    train = dataclasses.replace(train, samples=train.samples // 4)
    model = train_model([train], load_profile(signal="envelope"), "label", 0, Budget(), False)
    signal = (test.samples // 4).astype(np.int16)
    with pytest.warns(myowrist.MyowristWarning, match="taken for a 10-bit ADC's"):
        built = firmware(model)
    assert_follows_the_host(*a.started(built, signal, 50), model, signal)

    real = avr.measure_firmware(built)
    needs = estimate(50, 4, model.pipeline, model.classes, baselines=True)
    assert real.flash <= needs.flash <= 1.1 * real.flash
    assert real.ram <= needs.ram <= 1900 and real.load <= needs.chain_load <= 0.7
