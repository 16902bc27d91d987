"""The board loop, from the exported folder, on mock hardware and synthetic signals."""

import json

import numpy as np
import pytest
from myowrist import contract as c
from myowrist.control.control_file import NO_FILE
from myowrist.control.settings import Control, Sampling, device_settings
from myowrist.export.micropython import micropython_files
from myowrist.hardware.boards import Board
from myowrist.learn.fit.candidates import FULL
from myowrist.pipeline.stream import Stream
from support import models
from support.arduino import pattern, trained
from support.runtimes import write_files

STREAM_ALL = (0, c.ASK_STREAM, bytes([7]))
FLEXION = models.emg(models.strengths("flexion"), 4000, 5)
LOGGER = """
log = []
def on_window(w):
    log.append((w.label, w.confidence, w.effort, w.stop))
"""


@pytest.fixture
def exported(tmp_path):
    def export(name="relu", board=None, callback=None, **sampling):
        model = models.model(name) if name else None
        sampled = Sampling.of(model) if model else Sampling(**sampling)
        files = micropython_files(model, device_settings(model, Control(), sampled), board)
        write_files(tmp_path / "board", files)
        if callback:
            (tmp_path / "board/wrist_callback.py").write_text(callback)
        return tmp_path / "board"

    return export


def status_at(*times):
    return [(ms, c.ASK_STATUS) for ms in times]


def moves(seen):
    """When the pulse changed, but for the start and the end."""
    return seen.pulses[2:-1, 0]


@pytest.mark.parametrize(
    ("name", "board", "platform"), [("relu", None, "rp2"), ("tree", "xiao-esp32s3", "esp32")]
)
def test_decides_as_the_host_and_drives_the_servo(exported, play, name, board, platform):
    seen = play(exported(name, board), 2000, [STREAM_ALL, *status_at(1950)], FLEXION, platform)
    streamed = np.concatenate([piece.counts for piece in seen.samples])
    first = seen.samples[0].index
    np.testing.assert_array_equal(streamed, FLEXION[first : first + len(streamed)])
    host = Stream(models.model(name).pipeline).run(FLEXION.astype(np.int16)).rows[:, :5].tolist()
    told = [[w.raw, w.decision, w.confidence, w.effort, w.angle] for w in seen.windows]
    assert len(told) >= 4 and told == host[: len(told)]
    status = seen.statuses[0]
    assert (status.lost, status.late, status.dropped, status.last_fault) == (0, 0, 0, 0)
    assert status.index == pytest.approx(1.95 * models.model(name).rate, abs=21)
    widths = seen.pulses[1:-1, 1]
    assert widths[0] == 1500 and widths[-1] > 1550
    assert 0 < np.diff(widths).min() <= np.diff(widths).max() <= 20  # 1000 us a second
    assert (seen.adc, seen.servo) == (
        ([1, 2, 3, 4], [9, 50]) if board else ([26, 27, 28, 29], [3, 50])
    )


def test_without_a_model_it_records_and_sends_no_pulse(exported, play):
    seen = play(exported(None, rate=512), 1100, [STREAM_ALL, (500, c.ASK_HELLO)], FLEXION)
    info = seen.infos[0]
    assert (info.board, info.rate, info.bits, info.fault) == ("xiao-rp2040", 512, 12, 5)
    assert sum(len(piece.counts) for piece in seen.samples) == pytest.approx(1.1 * 512, abs=20)
    assert not seen.pulses[:, 1].any()


@pytest.mark.parametrize("level", [2000, 4095])
def test_stops_within_250_ms_and_recovers(exported, play, level):
    counts = FLEXION.copy()
    counts[705:1200, 2] = level  # just after a block has begun, which is the worst moment
    seen = play(exported(), 2400, status_at(955, 2300), counts)
    stopped, recovered = seen.statuses
    assert (stopped.fault, stopped.channel) == (
        c.FAULT_FLAT if level == 2000 else c.FAULT_RAILED,
        2,
    )
    assert (recovered.fault, recovered.last_fault) == (0, stopped.fault)
    times = moves(seen)
    assert times.min() < 705 and times.max() > 1700 and not ((times > 955) & (times < 1700)).any()


@pytest.mark.parametrize("board", ["xiao-rp2040", "xiao-esp32s3"])
@pytest.mark.parametrize(("blocked", "lost", "late"), [(4, 0, 3), (5, 4, 0), (30, 29, 0)])
def test_counts_late_and_lost_rows(exported, play, board, blocked, lost, late):
    """Ticks are held up from 700 ms on; a hard timer then makes up for all, a soft one for 8."""
    events = [STREAM_ALL, (700, "block timers", blocked), *status_at(800)]
    platform = "rp2" if "rp2" in board else "esp32"
    seen = play(exported(board=board), 1000, events, FLEXION, platform)
    status = seen.statuses[0]
    assert (status.lost, status.late, status.fault) == (lost, late, c.FAULT_LOST if lost else 0)
    for piece in seen.samples:  # rows keep their place in time, on both sides of a gap
        wrong = (piece.counts != FLEXION[piece.index :][: len(piece.counts)]).any(axis=1).sum()
        assert wrong <= late
    ends = [piece.index + len(piece.counts) for piece in seen.samples]
    assert sum(piece.index for piece in seen.samples[1:]) - sum(ends[:-1]) == lost


def test_a_slow_callback_overflows_the_ring_and_stale_rows_decide_nothing(exported, play):
    slow = LOGGER + "    if len(log) == 2: __import__('time').sleep_ms(400)"
    seen = play(exported(callback=slow), 1200, status_at(1150), FLEXION)
    assert [entry[3] for entry in seen.log] == [None, None, "lost"]
    assert seen.statuses[0].lost == pytest.approx(400 - 140, abs=4)  # 20 of 160 rows are in use
    assert seen.statuses[0].index == pytest.approx(1150, abs=21)


def test_an_unread_port_costs_telemetry_and_not_control(exported, play):
    folder = exported()
    free = play(folder, 2000, [STREAM_ALL], FLEXION)
    events = [STREAM_ALL, (600, "room", 100), (1800, "room", None), *status_at(1900)]
    stalled = play(folder, 2000, events, FLEXION)
    assert stalled.statuses[0].dropped > 0 and stalled.statuses[0].lost == 0
    np.testing.assert_array_equal(stalled.pulses[:40, 1], free.pulses[:40, 1])
    assert np.abs(stalled.pulses[:40, 0] - free.pulses[:40, 0]).max() <= 20


@pytest.mark.parametrize(
    ("board", "platform", "stalls"), [("xiao-rp2040", "rp2", 0), ("xiao-esp32s3", "esp32", 1)]
)
def test_the_wrist_goes_on_while_the_host_sleeps(exported, play, board, platform, stalls):
    """An ESP32 cannot see it coming, so it loses the rows of one write, and then recovers."""
    rest = models.emg([40] * 4, 2500, 0)
    events = [STREAM_ALL, (300, "host asleep", True), (3600, "host asleep", False)]
    events += [(3650, c.ASK_STREAM, b"\0"), *status_at(4000)]
    seen = play(exported(board=board), 4100, events, np.vstack([rest, FLEXION]), platform)
    status = seen.statuses[-1]
    assert (seen.stalls, status.fault, seen.errors) == (stalls, c.FAULT_NONE, [])
    assert status.index > 3900 and status.lost == pytest.approx(1000 * stalls, abs=10 * stalls)
    assert ((moves(seen) > 2500) & (moves(seen) < 3600)).sum() > 10


def test_an_esp32_that_reports_a_watchdog_at_power_up_moves(exported, play):
    seen = play(exported(board="xiao-esp32s3"), 1000, [], FLEXION, "esp32", cause=3)
    assert not seen.errors and seen.pulses[:, 1].max() > 1550


def test_ticks_that_catch_up_do_not_wait_for_the_first_esp32s_pwm(exported, play):
    events = [(700, "hold up", 70), *status_at(1000)]
    seen = play(exported(board="esp32-devkit"), 1100, events, FLEXION, "esp32", first_esp32=True)
    assert seen.statuses[0].lost == 0 and ((moves(seen) > 770) & (moves(seen) < 900)).any()


def test_the_servo_is_still_during_a_test(exported, play):
    events = [(800, c.ASK_BEGIN, b"\0"), (1500, c.ASK_END), *status_at(1600)]
    seen = play(exported(), 2400, events, FLEXION)
    times = moves(seen)
    assert times.min() < 800 and times.max() > 2000 and not ((times > 822) & (times < 2000)).any()
    assert seen.statuses[0].lost == 0


def test_a_callback_takes_the_decisions_and_hears_of_stops(exported, play):
    counts = FLEXION.copy()
    counts[1000:, 0] = 0
    seen = play(exported(callback=LOGGER), 1300, counts=counts)
    model = models.model("relu")
    host = Stream(model.pipeline).run(counts[:1099].astype(np.int16)).rows
    names = dict(enumerate(model.classes))
    expected = [[names.get(row[1]), row[2], row[3], None] for row in host.tolist()]
    assert seen.log == [*expected, [None, 0, 0, "railed"]] and "flexion" in seen.log[-2]
    assert seen.servo is None


@pytest.mark.parametrize(
    ("callback", "events", "words"),
    [
        ("def on_window(w): 1 / 0", [], "ZeroDivisionError"),
        ("import no_such_module", [], "no_such_module"),
        (None, [(700, "kill timer")], "timer has stopped"),
    ],
)
def test_an_exception_stops_it_and_the_host_hears(exported, play, callback, events, words):
    seen = play(exported(callback=callback), 3500, [*events, *status_at(850, 3400)], FLEXION)
    assert [(x.fault, x.pulse) for x in seen.statuses] == [(c.FAULT_EXCEPTION, 0)] * 2
    assert words in seen.errors[0] and not seen.resets
    if not callback:
        assert seen.pulses[-2, 0] < 850 and seen.pulses[-2, 1] == 0


@pytest.mark.parametrize(
    ("board", "platform"),
    [("xiao-rp2040", "rp2"), ("xiao-esp32s3", "esp32"), (Board("x", "samd", (1, 2, 3, 4)), "samd")],
)
def test_the_watchdog_ends_a_hang_and_lets_go_at_ctrl_c(exported, play, board, platform):
    hang = "import time\ndef on_window(w):\n    while not w.stop: time.sleep_ms(5)"
    seen = play(exported(board=board, callback=hang), 2900, status_at(2800), FLEXION, platform)
    assert seen.resets == 1 and not seen.armed and not seen.timers
    if platform != "samd":  # which cannot tell why it restarted
        assert seen.statuses[0].fault == c.FAULT_EXCEPTION and "hung" in seen.errors[0]


@pytest.mark.parametrize("room", [None, 100])
def test_ctrl_c_gets_in_and_leaves_no_pulse(exported, play, room):
    seen = play(exported(), 800, [STREAM_ALL, (600, "room", room)], FLEXION)
    assert seen.ended < 850 and seen.pulses[-1, 1] == 0 and seen.pulses[-2, 1] > 1500
    assert not (seen.armed or seen.timers or seen.errors)


@pytest.mark.parametrize("damage", ["cut", "missing", "settings", "table"])
def test_damaged_files_leave_a_stopped_servo_and_a_way_in(exported, play, damage):
    folder = exported()
    setup = folder / "setup.json"
    if damage == "settings":
        stored = json.loads(setup.read_text())
        stored["settings"][c.SET_CHANNELS] = 4000
        setup.write_text(json.dumps(stored))
    elif damage == "missing":
        setup.unlink()
    else:
        path = setup if damage == "cut" else folder / "table.bin"
        path.write_bytes(path.read_bytes()[:-9])
    seen = play(folder, 2500, [(10, c.ASK_HELLO), STREAM_ALL, *status_at(2400)], FLEXION)
    assert seen.infos[0].fault == seen.statuses[0].fault == c.FAULT_DAMAGED
    assert not (seen.pulses[:, 1].any() or seen.resets or seen.armed)


@pytest.mark.parametrize("bits", [64, 32])
@pytest.mark.parametrize("name", ["relu", "forest", "angle", "full", "spectral"])
def test_allocates_nothing(exported, play, monkeypatch, name, bits):
    """With the heap locked: windows, streams, questions, a test, a gap, a stop and a stall."""
    monkeypatch.setitem(models.RECIPES, "full", dict(model="lda", features=FULL))
    channels = len(models.model(name).channels)
    counts = models.emg(np.resize([900, 300, 40], channels), 1500, 1)
    counts[900:1100, 0] = 4095
    feed = bytes(4) + counts[:60].astype("<i2").tobytes()
    events = [
        (5, "lock"), (10, c.ASK_STREAM, b"\7"), (300, c.ASK_HELLO), (400, c.ASK_NAME, b"\0"),
        (500, "room", 70), (1050, "room", None), (1150, "block timers", 9),
        (1200, c.ASK_BEGIN, b"\1"), (1230, c.ASK_FEED, feed), (1260, c.ASK_END),
        *status_at(1300), (1350, "unlock"),
    ]  # fmt: skip
    seen = play(exported(name), 1400, events, counts, bits=bits)
    assert not seen.errors, seen.errors[0]
    assert (seen.allocated, seen.statuses[0].last_fault) == (0, c.FAULT_LOST)
    assert seen.windows and c.SAY_FED in [frame.kind for frame in seen.frames]


def test_the_second_pair_drives_the_second_pin_until_ctrl_c(tmp_path, play):
    model = trained(profile="standard", model="lda", features="mav", rate=1000, window=200, hop=100)
    settings = device_settings(model, NO_FILE, Sampling.of(model))
    write_files(tmp_path / "board", micropython_files(model, settings))
    seen = play(tmp_path / "board", 1000, counts=models.emg(pattern("supination"), 2000, 5))
    pin, *widths = seen.second_servo
    assert (pin, widths[:2], widths[-1]) == (4, [0, 1500], 0) and widths[-2] < 1400
    assert set(seen.pulses[:, 1]) == {0, 1500}
