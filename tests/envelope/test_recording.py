"""`record`, `monitor` and `inspect` with envelopes. The mock board's guard expects raw EMG."""

import json

import myowrist
import numpy as np
import pytest
from myowrist import InputError
from myowrist import contract as c
from support import envelopes, models
from support.board import NOISE, Board
from support.live import listed, record
from support.recordings import told

REST = np.random.default_rng(0).integers(0, 3, NOISE.shape) * [1, 1, 0, 1]
HUM = 900 + 900 * np.sin(2 * np.pi * 50 * np.arange(len(REST)) / 1000)


def board_with(signal):
    board = Board(signal)
    board.faults = [c.FAULT_RAILED] * 4
    return board


@pytest.mark.parametrize("signal", [None, "envelope"])
def test_rest_near_zero_volts_is_healthy(tmp_path, signal):
    with board_with(REST) as board:
        _, warned = told(record, tmp_path, board, signal=signal)
    assert listed(tmp_path)[0]["signal"] == "envelope"
    assert "electrode" not in warned
    assert ("look like envelope sensors" in warned) == (signal is None)


@pytest.mark.parametrize(
    ("counts", "signal"),
    [(REST, "raw"), (0 * REST, None), (np.c_[REST[:, :1], NOISE[:, 1:]], None)],
)
def test_a_raw_sensor_at_zero_volts_is_not(tmp_path, counts, signal):
    with Board(counts) as board, pytest.raises(InputError, match=r"ch1 .* is railed"):
        record(tmp_path, board, signal=signal)


@pytest.mark.parametrize(("values", "words"), [(4095, "railed"), (2000, "flat"), (HUM, "swamped")])
def test_faults_that_rest_cannot_explain(tmp_path, values, words):
    counts = REST.copy()
    counts[:, 1] = values
    with (
        board_with(counts) as board,
        pytest.raises(InputError, match=f"ch2 .* is {words}") as error,
    ):
        record(tmp_path, board, signal="envelope")
    assert str(error.value).count("electrode ch") == 1


def test_an_unknown_signal_is_refused(tmp_path):
    with Board() as board, pytest.raises(InputError, match="choose raw or envelope"):
        record(tmp_path, board, signal="rms")


def test_raw_sensors_that_lose_their_power_are_not_taken_for_envelopes(tmp_path):
    with Board(np.r_[NOISE[:3000], REST]) as board:
        _, warned = told(record, tmp_path, board, rest=4)
    assert "signal" not in listed(tmp_path)[0] and "railed" in warned


def test_monitor_shows_the_height_of_each_envelope():
    counts = REST + np.array([0, 100, 0, 300])
    with board_with(counts) as board, myowrist.monitor(port=board.port, seconds=2) as readings:
        *_, last = readings
    assert last.quality == ("good",) * 4
    assert last.levels == pytest.approx((16, 101, 16, 301), abs=1)


def test_inspect_says_so_and_finds_no_fault(tmp_path, command):
    samples = envelopes.session(envelopes.cycles(2)).samples
    path = models.write_csv(tmp_path / "a.csv", np.r_[np.zeros((500, 4)), samples])
    report = json.loads(command("inspect", path, "--rate", 100, "--json").out)
    (note,) = report["warnings"]
    assert report["signal"] == "envelope" and "look like an envelope" in note
    stated = myowrist.recordings.inspect_recording(path, rate=100, signal="envelope")
    assert not stated.warnings() and "Signal   envelope" in stated.summary()
    assert "too slow a rate" in command("inspect", path, "--rate", 100, "--signal", "raw").out


def test_inspect_names_a_dead_and_a_clipped_envelope(tmp_path):
    samples = envelopes.session(envelopes.cycles(2)).samples.clip(0, [4095, 600, 0, 4095])
    path = models.write_csv(tmp_path / "a.csv", samples)
    report = myowrist.recordings.inspect_recording(path, rate=100)
    assert [[fault.kind for fault in x.faults] for x in report.channels] == [
        [],
        ["clipped"],
        ["flat"],
        [],
    ]
