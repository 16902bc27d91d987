"""What the wearer sees in a terminal, and the cue for "anything else"."""

import io
import shlex

import myowrist
import pytest
from myowrist.link.live.cue_printer import CuePrinter, large_letters
from myowrist.link.live.cues import Cue, takes_by_label
from myowrist.link.live.level import LevelMeter
from myowrist.link.live.movements import describe
from rich.console import Console
from support.board import Board
from support.live import HURRY, listed


def screen(cue, levels=((10, 10),), width=80, encoding="utf-8"):
    """The panel as a terminal of this width would show it, after these levels."""
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    console = Console(file=stream, width=width, height=24, force_interactive=True)
    now = []
    printer = CuePrinter(lambda: now, console)
    printer(cue)
    for each in levels:
        now[:] = each
        panel = printer._panel()
    console.print(panel)
    stream.seek(0)
    return stream.read()


@pytest.mark.parametrize("width", [60, 80, 200])
def test_the_cue_is_large_and_fits_the_terminal(width):
    lines = screen(Cue("hold", "extension", 2, 9, 3), width=width).splitlines()
    assert sum("▀" in line or "▄" in line for line in lines) >= 3
    assert max(map(len, lines)) == width and len(lines) <= 24
    assert "HOLD extension  (3 s)" in "".join(lines) and "2 of 9" in lines[0]


def test_large_letters_have_the_letters_shapes():
    *stem, foot = large_letters("L", 80, 20)
    assert len(stem) > 4 and len({row for row in stem[1:-1]}) == 1
    assert len(foot.strip()) > 2 * len(stem[1].strip()) > 0


@pytest.mark.parametrize(("label", "encoding"), [("屈曲", "utf-8"), ("fist", "ascii")])
def test_what_cannot_be_drawn_large_is_still_said(label, encoding):
    seen = screen(Cue("hold", label, 1, 1, 3), encoding=encoding)
    assert f"HOLD {label}" in seen and "▀" not in seen


def test_the_level_rises_from_rest_whatever_the_gain():
    assert "  0%" in screen(Cue("hold", "a", 1, 1, 3))
    assert " 50%" in screen(
        Cue("hold", "a", 1, 1, 3), [(10, 3), (20, 24)]
    )  # 8 is midway from 2 to 32
    meter = LevelMeter()
    assert [meter.share(x) for x in [(0, 0), (1, 0), (9000, 0)]] == [0, 0, 1]
    assert 0.5 < meter.share((900, 0)) < 0.9  # a weaker contraction no longer fills it


def test_record_says_the_contact_and_the_next_step(command, tmp_path):
    folder = tmp_path / "my arm"
    with Board() as board:
        flags = ["--labels", "rest", "--other", "--trials", 1, "--seconds", 0.5, *HURRY]
        done = command("record", folder, "--port", board.port, *flags)
    assert "Contact:  ch1 good  ch2 good  ch3 good  ch4 good" in done.err
    assert "[2/2] HOLD anything else" in done.err
    assert [row["label"] for row in listed(folder)] == ["rest", "other"]
    assert shlex.split(done.out.splitlines()[-1])[1:5] == [
        "train",
        str(folder),
        "--ignore",
        "other",
    ]


def test_a_simulated_wearer_does_something_uncued_for_anything_else(synthetic):
    play = myowrist.read_recordings(synthetic, where=["subject=synthetic1"])
    takes = takes_by_label(play, ["Rest", "flexion", "extension", "other"])
    assert [take.meta["label"] for take in takes["other"]] == ["pronation", "supination"]


def test_labels_are_explained():
    labels = ["Wrist Flexion", "EXTENSION", "no_motion", "hand_close", "finger flexion", "x"]
    assert [describe(x).pose for x in labels] == ["flexion", "extension", "rest", "fist", "", ""]
    own = ["Extensión de los dedos", "Rester poing fermé", "Pronto a stringere", "elbow flexion"]
    assert [describe(x).pose for x in own] == [""] * 4
    assert describe("other", 1).how != describe("other", 2).how
