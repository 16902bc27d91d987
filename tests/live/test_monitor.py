"""`monitor` against a mock board."""

import json
import os
import re
import subprocess
import time
from dataclasses import asdict, fields
from pathlib import Path

import matplotlib
import myowrist
import numpy as np
import pytest
from myowrist import LinkError, MyowristWarning
from myowrist import contract as c
from myowrist.cli import main
from myowrist.link.live import terminal
from myowrist.link.live.plot import Plot
from myowrist.link.live.readings import Reading
from rich.console import Console
from support.board import NOISE, Board
from support.live import COMMAND

NAMES = ("[bold]rest[/x]", "$\\oops$ \x1b[2Jflexión")
MOVING = dict(classes=NAMES, result=(0, 1, 875, 420, 0))


def last(board, seconds=1, **options):
    with myowrist.monitor(port=board.port, seconds=seconds, **options) as watched:
        return watched, [*watched][-1]


def run(capsys, *flags):
    with pytest.raises(SystemExit, match="0"):
        main(["monitor", *flags])
    return capsys.readouterr().out


def wait_for(board, rows):
    until = board.row + rows
    while board.row < until:
        time.sleep(0.01)


def test_json_lines_say_what_the_board_said(capsys):
    with Board(start=2**28 - 500, **MOVING) as board:
        lines = run(capsys, "--port", board.port, "--json", "--seconds", "1").splitlines()
    reading = json.loads(lines[-1])
    assert reading == dict(
        number=30, event="status", time=1.0, sample=2**28 + 500, levels=[10, 11, 12, 13],
        quality=["good"] * 4, raw=NAMES[0], decision=NAMES[1], confidence=0.875, effort=0.42,
        angle=None, pulse=1620, pulses=[1620], stop=None, stop_channel=None, lost=7, late=3,
        missed=0, restarts=0, reason=None, locked=None, calibrated=None, light=None,
        outputs=["1620 us"],
    )  # fmt: skip


def test_every_field_is_documented():
    page = (Path(__file__).parents[2] / "docs/reference/live.md").read_text(encoding="utf-8")
    assert [field.name for field in fields(Reading) if f"`{field.name}`" not in page] == []


def test_an_angle_is_in_degrees():
    with Board(result=(0, 0, 0, 0, -123)) as board:
        _, reading = last(board)
    assert (reading.angle, reading.raw, reading.confidence) == (-12.3, None, None)
    assert "-12.3 degrees" in terminal.line(reading)


def test_a_stop_has_its_reason_and_no_decision():
    with Board(**MOVING) as board:
        board.fault = board.faults[2] = c.FAULT_RAILED
        watched, reading = last(board)
    assert asdict(reading).items() >= dict(stop="railed", stop_channel=3, decision=None).items()
    assert reading.quality == ("good", "good", "railed", "good") and reading.effort == 0
    with (console := Console(width=200)).capture() as screen:
        console.print(terminal.dashboard(watched, reading))
    assert "stopped: railed (ch3)" in screen.get() and "ch3 (extensor carpi" in screen.get()
    assert "docs/troubleshooting.md" in screen.get()


@pytest.mark.parametrize("is_terminal", [True, False])
def test_names_are_neither_markup_nor_escape_codes(capsys, monkeypatch, is_terminal):
    monkeypatch.setattr(Console, "is_terminal", is_terminal)
    monkeypatch.setenv("TERM", "xterm")
    with Board(**MOVING) as board:
        shown = run(capsys, "--port", board.port, "--seconds", "3")
    assert "[bold]rest[/x]" in shown and "[2Jflexión" in shown and "\x1b[2J" not in shown
    assert ("\x1b" in shown) == ("Confidence" in shown) == is_terminal
    assert "1620 us" in shown and "lost 7, late 3" in shown


def test_gaps_and_restarts_are_counted():
    with Board(at={1000: "restart"}, line=lambda n, data: b"" if n == 4 else data) as board:
        watched, reading = last(board, seconds=3)
    assert reading.restarts == 1 and reading.missed > 50
    assert np.isnan(watched.traces()[1][-3000:]).any()


def test_another_model_is_a_warning_and_a_pulled_cable_an_error(model):
    with (
        Board(at={1000: "unplug"}, **MOVING) as board,
        pytest.warns(MyowristWarning, match=f"another model, 00001234.*{model.hash}"),
        pytest.raises(LinkError, match="check the cable"),
    ):
        last(board, seconds=None, model=model)


def test_a_slow_reader_skips_to_the_present():
    with Board(**MOVING) as board, myowrist.monitor(port=board.port) as watched:
        readings = iter(watched)
        next(readings)
        wait_for(board, 8000)
        reading = next(readings)
    assert reading.sample > 4000 and reading.missed == 0


def test_a_pipe_holds_no_backlog_and_may_be_closed():
    with Board(**MOVING) as board:
        command = [*COMMAND, "monitor", "--port", board.port, "--json"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            pipe = process.stdout.fileno()
            os.read(pipe, 2**20)
            wait_for(board, 8000)
            assert os.read(pipe, 2**20).count(b"\n") <= 2  # a second may come as it is read
            assert int(re.search(rb'"sample": (\d+)', os.read(pipe, 2**20))[1]) > 3000
            wait_for(board, 500)
            process.stdout.close()
            assert process.stderr.read() == b""


def test_a_plot_without_a_display_is_a_clear_error(capsys):
    matplotlib.use("agg")
    with pytest.raises(SystemExit, match="2"):
        main(["monitor", "--port", "sim", "--plot"])
    assert "--plot needs a display" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore:.*non-interactive")
def test_the_plot_keeps_a_spike_and_ends_with_its_window(monkeypatch):
    from matplotlib import pyplot
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    pyplot.switch_backend("agg")
    monkeypatch.setattr(FigureCanvasAgg, "required_interactive_framework", "headless")
    monkeypatch.setattr(pyplot, "show", lambda block: None)
    signal = NOISE.copy()
    signal[703, 2] = 4000
    with Board(signal, at={1100: "hang"}, **MOVING) as board:
        watched, reading = last(board)
    plot = Plot()
    assert plot.draw(watched, reading)
    axes = pyplot.gcf().axes[2]
    assert np.nanmax(axes.lines[0].get_ydata()) == 4000 < axes.get_ylim()[1]
    pyplot.close("all")
    assert not plot.draw(watched, reading)
