"""A user's own sketch with the library installed: its callback, its delays and its hangs."""

import shutil
from dataclasses import replace
from pathlib import Path

import myowrist
import numpy as np
import pytest
from avr_board import Board, BuildError
from myowrist import contract as c
from myowrist.link.client import Link
from myowrist.pipeline.image import build_image
from support import arduino as a

AWKWARD = '"*/ ??/ {{x}} \\ %s\né~}'
LABELS = (AWKWARD, "flexion", "~" * 200)
MODEL = dict(labels=LABELS, window=128, hop=64)


@pytest.fixture(scope="module")
def mischief(build, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sketchbook")
    myowrist.export_model(a.trained(**MODEL), folder / "out", target="arduino", board="nano")
    shutil.copytree(folder / "out/wrist/src/Myowrist", folder / "libraries/Myowrist")
    (folder / "mischief").mkdir()
    sketch = Path(shutil.copy(Path(__file__).with_name("mischief.ino"), folder / "mischief"))
    built = build(sketch, "nano", folder / "libraries")
    return lambda kind: replace(
        built, flash=built.flash.replace(b"mischief=?", b"mischief=" + kind)
    )


def printed(board, seconds):
    board.run(seconds)
    return board.read()


def test_the_callback_gets_decisions_and_stops_and_labels_stay_text(mischief):
    signal = a.readings("extension", "flexion", "flexion", rows=512)
    signal[1024:, 0] = 0
    board = Board(mischief(b"-"))
    board.play(signal, 512)
    board.boot()
    said = printed(board, 2.5).decode().strip("<>").split("><")
    assert list(dict.fromkeys(said[1:])) == ["awkward", "flexion", "stop"]
    assert said[0] == said[-1] == "stop"
    assert Link(board, "the emulated board", 30).class_names() == sorted(LABELS)


@pytest.mark.parametrize(("kind", "least", "most"), [(b"d", 78, 95), (b"i", 4, 12)])
def test_lost_rows_are_counted_and_later_rows_keep_their_numbers(mischief, kind, least, most):
    signal = a.readings("rest", rows=2000)
    board, link = a.started(mischief(kind), signal)
    board.run(1.3 - board.seconds)
    status = link.status()
    assert least <= status.lost <= most and status.fault == c.FAULT_LOST
    blocks, _, statuses = a.listen(board, link, 2.2)
    for block in blocks:
        np.testing.assert_array_equal(block.counts, 4 * signal[block.index :][:8])
    assert len(blocks) > 20 and (statuses[-1].lost, statuses[-1].fault) == (status.lost, 0)


def test_late_rows_are_counted_and_stretch_no_pulse(mischief):
    board, link = a.started(mischief(b"l"), a.readings("pronation"))
    board.run(1.5)
    status = link.status()
    assert 2 <= status.late <= 7 and (status.lost, status.last_fault) == (0, c.FAULT_NONE)
    assert np.diff(board.pulses()[0]) == pytest.approx(0.02, abs=1e-6)


def test_a_hang_ends_the_pulses_and_is_reported_without_a_hardware_reset(mischief):
    board, link = a.started(mischief(b"h"), a.readings("flexion"))
    board.run(2.2)
    status, (times, widths) = link.status(), board.pulses()
    assert (status.fault, status.pulse) == (c.FAULT_EXCEPTION, 0)
    assert times[-1] == pytest.approx(1.5, abs=0.1) and np.ptp(widths[times > 1.05]) < 1
    # An old Nano bootloader never gets over a reset by the watchdog.
    assert (board.gauges.restarts, board.gauges.watchdog_resets) == (1, 0)


def test_a_damaged_model_makes_no_pulse(mischief):
    sound, plan = mischief(b"-"), build_image(a.trained(**MODEL).pipeline).plan
    flash = bytearray(sound.flash)
    flash[sound.flash.index(plan.tobytes()) + 4 * c.PLAN_LOW_A1] ^= 1
    board, link = a.started(replace(sound, flash=bytes(flash)), a.readings("flexion"))
    board.run(0.5)
    assert link.info.fault == c.FAULT_DAMAGED and not len(board.pulses()[0])


def example(build, folder, name, **options):
    myowrist.export_model(a.trained(bits=12), folder / "out", target="arduino", **options)
    library = shutil.copytree(folder / "out/wrist/src/Myowrist", folder / "libraries/Myowrist")
    return build(library / f"examples/{name}/{name}.ino", "uno", folder / "libraries")


def test_the_example_prints_each_movement(build, tmp_path):
    board = Board(example(build, tmp_path, "PrintDecisions"))
    board.play(a.readings("flexion", "rest", "supination"), 512)
    board.boot()
    said = printed(board, 4.4).decode().split()
    assert (said[0], said[-1]) == ("flexion", "supination") and "-" in said
    assert not len(board.pulses()[0])


def test_the_control_files_pin_reaches_the_smallest_example(build, tmp_path):
    (control := tmp_path / "control.toml").write_text("pin = 10")
    built, signal = example(build, tmp_path, "Wrist", control=control), a.readings("flexion")
    boards = [a.started(built, signal, probe=probe)[0] for probe in (0, 1)]
    for board in boards:
        board.run(1.4)
    assert not len(boards[0].pulses()[0]) and boards[1].pulses()[1][-1] > 1550


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("A2, A3", "A2", "one sensor pin for each"), ("= myowrist::SERVO_PIN", "= 5", "Timer1")],
)
def test_wrong_pins_stop_the_compiler(build, tmp_path, old, new, message):
    sketch = myowrist.export_model(None, tmp_path, target="arduino") / "wrist/wrist.ino"
    sketch.write_text(sketch.read_text().replace(old, new))
    with pytest.raises(BuildError, match=message):
        build(sketch)
