"""A motor at the pins of an emulated Uno. Signals are synthetic."""

import myowrist
import pytest
from avr_board import Board, BuildError
from myowrist import contract as c
from myowrist.link.client import Link
from support import arduino as a

MOTOR = "[motor]\npins = [5, 6]\nduty = [0.6, 0.6]\nidle = 'brake'\nswitches = [2, 4]\n[second]"
HANG = "void loop() { myowrist::poll(); while (digitalRead(7)) {} }"
PERIODS = 0.01024  # ten of Timer0's


def sketch(folder, control, **options):
    (folder / "control.toml").write_text(control)
    options |= {"target": "arduino", "control": folder / "control.toml"}
    model = a.trained(window=128, hop=64)
    return myowrist.export_model(model, folder / "out", **options) / "wrist/wrist.ino"


@pytest.fixture(scope="module")
def built(build, tmp_path_factory):
    """It hangs while pin 7 is high."""
    path = sketch(tmp_path_factory.mktemp("motor"), MOTOR)
    path.write_text(path.read_text().replace("void loop() { myowrist::poll(); }", HANG))
    return build(path)


def running(built, *labels):
    board = Board(built, probe=1)
    board.play(a.readings(*labels), 512)
    board.hold({2: 0, 4: 0, 7: 0})
    board.boot()
    assert board.duties((5, 6), 0.1) == pytest.approx([1, 1], abs=0.2)
    board.run(1)
    return board


def duties(board, after):
    board.run(after)
    return pytest.approx(board.duties((5, 6), PERIODS), abs=0.01)


def test_the_motor_turns_each_way_up_to_its_switches_beside_a_servo(built):
    board = running(built, "flexion", "extension", "pronation")
    assert duties(board, 0) == [1, 0.4]
    board.hold({2: 1, 4: 0, 7: 0})
    assert duties(board, 0.02) == [1, 1]
    assert duties(board, 1.5) == [0.4, 1]
    board.hold({2: 0, 4: 1, 7: 0})
    assert duties(board, 0.02) == [1, 1]
    board.run(1.5)
    status = Link(board, "the emulated board", 30).status()
    assert (status.lost, status.last_fault) == (0, 0) and board.pulses()[1][-1] > 1550


@pytest.mark.parametrize(("seconds", "fault"), [(0, c.FAULT_LOST), (0.5, c.FAULT_EXCEPTION)])
def test_a_hang_lets_the_motor_coast_within_a_tenth_of_a_second(built, seconds, fault):
    board = running(built, "flexion", "flexion")
    board.hold({2: 0, 4: 0, 7: 1})
    assert duties(board, 0.06) == [1, 0.4]
    assert duties(board, 0.03) == [0, 0]
    assert board.duties((5, 6), seconds + 0.01) == [0, 0]
    board.hold({2: 0, 4: 0, 7: 0})
    up, down = board.duties((5, 6), 0.3)
    assert up == pytest.approx(down, abs=0.001), "it does not turn again at once"
    assert Link(board, "the emulated board", 30).status().last_fault == fault


@pytest.mark.parametrize(
    ("pins", "words"), [("[2, 3]", "only pins 5, 6 have a timer"), ("[5, 10]", "a servo's pin")]
)
def test_pins_that_only_the_compiler_can_judge_stop_it(build, tmp_path, pins, words):
    control = f"[motor]\npins = {pins}\nbridge = 'pwm-direction'\nlongest = 1\n[second]"
    with pytest.raises(BuildError, match=words):
        build(sketch(tmp_path, control, board="generic"))
