"""Builds exports with the Arduino builder, each once."""

import avr_board
import emulators
import myowrist
import pytest
from support.need import need


@pytest.fixture(scope="session")
def build(tmp_path_factory):
    """Builds a sketch, and fails on any warning that is not from Arduino's own core."""
    need(emulators.arduino_builder(), "the Arduino builder")
    need(emulators.simavr_flags(), "libsimavr")
    work = tmp_path_factory.mktemp("arduino")

    def built(sketch, board="uno", libraries=None):
        firmware = avr_board.build(sketch, board, work, libraries)
        warnings = [line for line in firmware.warnings.splitlines() if "warning" in line]
        assert [x for x in warnings if not x.startswith(str(emulators.ARDUINO_HARDWARE))] == []
        return firmware

    return built


@pytest.fixture(scope="session")
def firmware(build, tmp_path_factory):
    """The stock sketch for a model, or for none."""
    known = {}

    def exported(model, board="uno"):
        key = (model and model.hash, board)
        if key not in known:
            folder = tmp_path_factory.mktemp("export")
            myowrist.export_model(model, folder, target="arduino", board=board)
            known[key] = build(folder / "wrist/wrist.ino", board)
        return known[key]

    return exported
