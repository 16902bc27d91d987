"""The board loop with an MCP3208 or MCP3008, on mock hardware and synthetic signals."""

import json

import myowrist
import numpy as np
import pytest
from msgspec.structs import replace
from myowrist import contract as c
from myowrist.control.settings import Control, Sampling, device_settings
from myowrist.export.micropython import micropython_files
from myowrist.hardware.boards import BOARDS
from myowrist.link.messages import parse_samples
from support import models
from support.runtimes import write_files
from wearable.mock.mcp3x08 import Converter

EIGHT = np.random.default_rng(0).integers(0, 4096, (500, 8))


@pytest.mark.parametrize(
    ("bits", "question", "answer"),
    [
        (12, [0b00000111, 0b01000000, 0, 0], [0xFF, 0b11101010, 0b10111101, 0b01111010]),
        (10, [0b00000001, 0b11010000, 0, 0], [0xFF, 0b11111010, 0b10101111, 0b11101010]),
    ],
)
def test_the_model_of_the_chip_answers_the_data_sheets_example(bits, question, answer):
    """Figure 6-1 of each, for input 5. A fourth byte repeats the reading from its low end."""
    chip = Converter(bits, {5: 0b101010111101}.get)
    chip.chip_select(0)
    assert {chip.exchange(byte, 10**6, 1) for byte in question} == {0xFF}
    chip.chip_select(1)
    chip.chip_select(0)
    assert [chip.exchange(byte, 10**6, 1) for byte in question] == answer


@pytest.mark.parametrize(
    ("name", "bits", "inputs"),
    [("pico-mcp3208", 12, tuple(range(8))), ("pico-mcp3008", 10, (7, 2, 5))],
)
def test_each_channel_is_its_inputs_reading_in_12_bits(tmp_path, play, name, bits, inputs):
    settings = device_settings(None, Control(), Sampling(channels=len(inputs)))
    board = replace(BOARDS[name], adc=inputs)
    write_files(tmp_path / "board", micropython_files(None, settings, board))
    events = [(0, "adc bits", bits), (0, c.ASK_STREAM, bytes([7])), (100, "lock"), (300, "unlock")]
    seen = play(tmp_path / "board", 450, events, EIGHT)
    told = [parse_samples(x.payload, len(inputs)) for x in seen.frames if x.kind == c.TELL_SAMPLES]
    streamed, step = np.concatenate([piece.counts for piece in told]), 2 ** (12 - bits)
    expected = EIGHT[told[0].index :, inputs] // step * step
    np.testing.assert_array_equal(streamed, expected[: len(streamed)])
    assert len(streamed) > 350 and (seen.allocated, seen.errors, seen.adc) == (0, [], [])
    setup = json.loads((tmp_path / "board/setup.json").read_text())
    assert setup["board"]["hard"] and setup["settings"][c.SET_FLAT] == step


def test_a_chip_that_comes_loose_stops_the_servo(tmp_path, play):
    myowrist.export_model(
        models.model("relu"), tmp_path / "board", target="micropython", board="pico-mcp3208"
    )
    readme = (tmp_path / "board/README.md").read_text()
    assert "The MCP3208's CH3 |" in readme and "| The MCP3208's CS | GPIO17 |" in readme
    flexion = np.tile(models.emg(models.strengths("flexion"), 2000, 5), 2)
    events = [(1000, "adc plugged", False), (990, c.ASK_STATUS), (1250, c.ASK_STATUS)]
    seen = play(tmp_path / "board", 1500, events, flexion)
    before, after = seen.statuses
    assert before.fault == c.FAULT_NONE and after.fault in (c.FAULT_FLAT, c.FAULT_RAILED)
    assert before.pulse > 1500 and seen.pulses[-2, 0] < 1250
