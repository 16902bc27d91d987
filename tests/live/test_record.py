"""`record` against a mock board: what is written, and what a bad line or a stop leaves."""

import os
import signal
import subprocess
import time

import myowrist
import numpy as np
import pytest
from myowrist import InputError, LinkError, MyowristWarning
from myowrist.cli import main
from myowrist.link.live import folder as folder_module
from support.board import BLOCK, NOISE, Board
from support.live import COMMAND, HURRY, listed, record, rows
from support.recordings import told

pytestmark = pytest.mark.filterwarnings("error::myowrist.errors.MyowristWarning")


def test_writes_the_boards_integers_and_a_manifest(tmp_path):
    with Board() as board:
        paths = record(
            tmp_path, board, labels=None, trials=2, subject="Ann", session="mon", mains=60
        )
    assert board.streams == 0
    assert listed(tmp_path) == [
        dict(file=f"ann_mon_{label}_{trial}.csv", label=label, subject="Ann", session="mon")
        | dict(trial=trial, rate="1000", mains="60", board="a mock")
        for trial in "12"
        for label in ("rest", "flexion", "extension")
    ]
    assert paths[0].read_text().startswith("index,ch1,ch2,ch3,ch4\n")
    seen = np.concatenate([rows(path)[0] for path in paths])
    assert len(seen) == 6 * 500 and (np.diff(seen) > 0).all()
    for index, counts in map(rows, paths):
        assert np.array_equal(counts, NOISE[index[0] :][:500])


def test_counts_down_and_drops_the_reaction_time(tmp_path):
    cues = []
    with Board() as board:
        (path,) = record(
            tmp_path, board, rest=1, countdown=3, reaction=3, seconds=1,
            cue=lambda cue: cues.append((cue.phase, cue.left, board.row)),
        )  # fmt: skip
    assert " ".join(f"{phase}{left}" for phase, left, _ in cues) == (
        "check1 relax1 ready3 ready2 ready1 hold4 hold3 hold2 hold1 relax1"
    )
    assert abs(rows(path)[0][0] - cues[5][2] - 3000) < 1500


def test_a_cue_that_shows_late_moves_the_trial(tmp_path):
    shown = []

    def stuck_terminal(cue):
        if cue.phase == "hold":
            until = board.row + 3000
            while board.row < until:
                time.sleep(0.01)
            shown.append(board.row)

    with Board() as board:
        (path,) = record(tmp_path, board, cue=stuck_terminal)
    index, _ = rows(path)
    assert len(index) == 500 and index[0] > shown[0] - 1500


@pytest.mark.parametrize(
    "spoil",
    [lambda data: b"", lambda data: data[:99] + b"noise" + data[99:], lambda data: data[:200]],
    ids=["dropped", "damaged", "cut"],
)
def test_a_gap_is_a_jump_in_the_index(tmp_path, spoil):
    with Board(line=lambda n, data: spoil(data) if n % 10 == 5 else data) as board:
        (path,), warned = told(record, tmp_path, board, seconds=2)
    index, counts = rows(path)
    assert len(index) == 1800 and not (index // BLOCK % 10 == 5).any()
    assert np.array_equal(counts, NOISE[index])
    assert "200 rows are missing" in warned
    (read,), _ = told(myowrist.read_recordings, tmp_path)
    assert list(read.breaks) == list(np.flatnonzero(np.diff(index) > 1) + 1) != []


def test_repeats_chatter_and_a_wrap_leave_no_trace(tmp_path):
    start = 2**28 - 4025
    with Board(start=start, line=lambda n, data: data + b"hello\r\n" + data) as board:
        index, counts = rows(*record(tmp_path, board, seconds=6))
    assert index[0] < 2**28 < index[-1]
    assert np.array_equal(index, index[0] + np.arange(6000))
    assert np.array_equal(counts, NOISE[index - start])


def test_a_restart_is_a_gap(tmp_path):
    with Board(at={4000: "restart"}) as board, pytest.warns(MyowristWarning, match="restarted"):
        index, counts = rows(*record(tmp_path, board, seconds=8))
    assert index[np.flatnonzero(np.diff(index) != 1)].tolist() == [3999]
    assert (np.diff(index) > 0).all()
    assert np.array_equal(counts, NOISE[index[0] :][: len(index)])


@pytest.mark.parametrize(
    ("event", "cause"),
    [("unplug", "connection was lost"), ("hang", "timed out"), ("reflash", "another model")],
)
def test_a_lost_board_keeps_the_trial_under_way(tmp_path, event, cause):
    with (
        Board(at={4000: event}) as board,
        pytest.warns(MyowristWarning, match="cut short"),
        pytest.raises(LinkError, match=f"{cause}.*lists the 1 recording"),
    ):
        record(tmp_path, board, seconds=30, timeout=1)
    index, counts = rows(tmp_path / listed(tmp_path)[0]["file"])
    assert index[-1] == 3999 and np.array_equal(counts, NOISE[index[0] : 4000])


def test_ctrl_c_keeps_the_trial_under_way(tmp_path):
    with Board() as board:
        flags = ["-o", tmp_path, "--port", board.port, "--seconds", "8", *HURRY]
        with subprocess.Popen(
            [*COMMAND, "record", *flags], stdin=subprocess.DEVNULL, stderr=subprocess.PIPE,
            text=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process:  # fmt: skip
            next(line for line in process.stderr if "HOLD flexion" in line)
            board.at[(board.row // BLOCK + 40) * BLOCK] = "hang"
            while board.at:
                time.sleep(0.01)
            process.send_signal(signal.SIGINT)
            said = process.stderr.read()
    assert process.returncode == 130 and "lists the 2 recording" in said
    whole, part = (rows(tmp_path / row["file"]) for row in listed(tmp_path))
    assert len(whole[0]) == 8000 > len(part[0])
    assert np.array_equal(part[1], NOISE[part[0]])
    assert len(list(tmp_path.iterdir())) == 3


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_that_comes_twice_keeps_it_too(tmp_path, name):
    def cue(cue):
        if (cue.phase, cue.left) == ("hold", 28):
            try:
                signal.raise_signal(getattr(signal, name))
            finally:
                signal.raise_signal(getattr(signal, name))

    before = signal.signal(getattr(signal, name), signal.SIG_DFL)  # nohup would ignore it
    with Board() as board, pytest.warns(MyowristWarning), pytest.raises(KeyboardInterrupt):
        record(tmp_path, board, seconds=30, cue=cue)
    signal.signal(getattr(signal, name), before)
    index, counts = rows(tmp_path / listed(tmp_path)[0]["file"])
    assert 2000 <= len(index) < 30_000 and np.array_equal(counts, NOISE[index])


def test_a_signal_between_the_two_writes_waits_for_both(tmp_path, monkeypatch):
    write, handler = folder_module.write_atomically, signal.getsignal(signal.SIGTERM)

    def interrupted(*arguments):
        signal.raise_signal(signal.SIGTERM)
        write(*arguments)

    monkeypatch.setattr(folder_module, "write_atomically", interrupted)
    with Board() as board, pytest.raises(KeyboardInterrupt):
        record(tmp_path, board, trials=3)
    assert [row["file"] for row in listed(tmp_path)] == ["a_1.csv"]
    assert sorted(os.listdir(tmp_path)) == ["a_1.csv", "manifest.csv"]
    assert signal.getsignal(signal.SIGTERM) == handler


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--port sim", "name one folder"),
        ("DIR -o other --port sim", "name one folder"),
        ("DIR --port sim", "--play DATA"),
        ("DIR --port sim --labels a,,b", "empty label"),
        ("DIR --port sim --labels " + "é" * 101, "longer than 200 bytes"),
        ("DIR --port sim --subject \ud800", "not valid Unicode"),
        ("DIR --port sim --labels rest,n/a", "missing value"),
        ("DIR --port sim --trials 0", "--trials"),
        ("DIR --port sim --seconds nan", "--seconds"),
        ("DIR --port sim --rest -1", "--rest"),
        ("DIR --port sim --mains 55", "50 or 60"),
        ("DIR --port sim --rate 500", "myowrist flash"),
        ("DIR --port ./absent", "cannot open the port"),
    ],
    ids=range(13),
)
def test_bad_flags_are_named_and_nothing_is_made(tmp_path, monkeypatch, capsys, flags, cause):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="2"):
        main(["record", *flags.split()])
    assert cause in capsys.readouterr().err
    assert not os.listdir()


def test_a_board_that_sends_no_samples_is_an_error(tmp_path):
    with Board(line=lambda n, data: b"") as board, pytest.raises(LinkError, match="no samples"):
        record(tmp_path, board, timeout=0.5)


def test_a_model_with_other_channels_is_refused(tmp_path, model):
    with Board(NOISE[:, :2]) as board, pytest.raises(InputError, match="samples 2 channels"):
        record(tmp_path, board, model=model)


def test_a_channel_that_holds_its_counts_for_long_is_read_back_as_a_channel(tmp_path):
    """As a resting envelope does. In another program's file, it would pass for labels."""
    counts = np.c_[NOISE[:, :3] // 16, 2 + np.arange(len(NOISE)) // 100 % 2].astype("<i2")
    with Board(counts) as board:
        record(tmp_path, board, signal="envelope")
    assert {x.channels for x in myowrist.read_recordings(tmp_path)} == {
        ("ch1", "ch2", "ch3", "ch4")
    }
