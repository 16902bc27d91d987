"""The button, the light and the EEPROM of an emulated Uno. Signals are synthetic."""

import myowrist
import numpy as np
import pytest
from avr_board import Board
from myowrist import contract as c
from myowrist.hardware.arduino_boards import ARDUINO_BOARDS
from myowrist.link.client import Link
from support import wearers

PANEL = "button = 2\nlight = [5, 6, 7]\n"


@pytest.fixture(scope="module")
def built(build, tmp_path_factory):
    folder = tmp_path_factory.mktemp("morning")
    (control := folder / "control.toml").write_text(PANEL)
    model = wearers.small_model()
    myowrist.export_model(model, folder / "out", target="arduino", board="uno", control=control)
    return build(folder / "out/wrist/wrist.ino")


class Worn(Board):
    def __init__(self, built, eeprom=None):
        super().__init__(built)
        self.eeprom = eeprom or self.eeprom
        self.act("rest")
        self.hold({2: 1})
        self.boot()
        self.link = Link(self, "the emulated board", 30)
        self.run(0.1)

    def act(self, label):
        counts = wearers.acted((label, 3), shifted=wearers.TOMORROW, rate=wearers.SLOW)
        self.play(counts >> 2, wearers.SLOW)

    def look(self):
        self.run(0.099)
        return np.round(self.duties((5, 6, 7), 0.001)) @ [c.LIGHT_RED, c.LIGHT_GREEN, c.LIGHT_BLUE]

    def press(self, seconds):
        self.hold({2: 0})
        self.run(seconds)
        self.hold({2: 1})
        self.run(0.05)

    def steer(self):
        start = self.pulses()[1][-1]
        self.act("flexion")
        self.run(0.8)
        self.act("rest")
        return self.pulses()[1][-1] - start


def test_a_whole_morning_with_power_cuts_during_the_save_and_after_it(built):
    board = Worn(built)
    assert board.look() == c.LIGHT_GREEN
    board.press(1.6)
    assert (
        wearers.follow_the_light(board.look, board.act, ["extension", "flexion"]) == c.LIGHT_GREEN
    )
    board.run(1.1)
    assert board.pulses()[1] == pytest.approx(1500, abs=1) and board.steer() > 100
    record, status = board.link.placement(), board.link.status()
    assert any(record) and (status.lost, status.late, status.last_fault) == (0, 0, 0)

    board = Worn(built, board.eeprom)
    assert board.link.placement() == record and board.steer() > 100
    board.press(0.1)
    assert board.look() in (0, c.LIGHT_BLUE) and board.steer() == pytest.approx(0, abs=1)

    before = board.eeprom
    board.link.order(c.ORDER_FORGET)
    for _ in range(1000):
        if (torn := board.eeprom) != before:
            break
        board.run(0.0001)
    board.run(1.1)
    assert before != torn != board.eeprom and board.link.status().lost == 0
    assert Worn(built, torn).link.placement() == record
    assert not any(Worn(built, board.eeprom).link.placement())


def test_the_export_says_so_if_the_eeprom_cannot_hold_both_slots(tmp_path, monkeypatch):
    monkeypatch.setitem(ARDUINO_BOARDS, "mega", ARDUINO_BOARDS["mega"]._replace(eeprom=100))
    (control := tmp_path / "control.toml").write_text(PANEL)
    with pytest.warns(myowrist.MyowristWarning, match="bytes of EEPROM.*button only locks"):
        myowrist.export_model(
            wearers.small_model(), tmp_path / "out", target="arduino", board="mega", control=control
        )
