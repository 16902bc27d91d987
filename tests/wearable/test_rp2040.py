"""A stock MicroPython image on an emulated XIAO RP2040, with a synthetic recording at its ADC."""

import myowrist
import numpy as np
import pytest
from msgspec.structs import replace
from myowrist import contract as c
from myowrist.hardware.boards import BOARDS
from myowrist.link.messages import parse_samples, parse_window
from myowrist.pipeline.stream import Stream
from rp2040 import Chip, stock_image
from rp2040_firmware import EVERYTHING, Wrist
from support import arduino, models, wearers
from wearable.mock.mcp3x08 import Converter

pytestmark = [
    pytest.mark.skipif(not stock_image(), reason="MYOWRIST_MICROPYTHON_UF2 names no image"),
    pytest.mark.filterwarnings("ignore:the model was trained on"),
]
FLAT_FROM, FLAT_UNTIL = 1605, 1900
HANG = b"import time\ndef on_window(window): time.sleep(1000)"


def assert_as_on_the_host(wrist, model, counts):
    def told(kind):
        return [frame.payload for frame in wrist.told if frame.kind == kind]

    pieces = [parse_samples(payload, 4) for payload in told(c.TELL_SAMPLES)]
    streamed = np.concatenate([piece.counts for piece in pieces])
    np.testing.assert_array_equal(streamed, counts[pieces[0].index :])
    windows = map(parse_window, told(c.TELL_WINDOW))
    host = Stream(model.pipeline).run(counts).rows[:, :5].tolist()
    assert [[w.raw, w.decision, w.confidence, w.effort, w.angle] for w in windows] == host


def test_from_a_stock_board_to_a_moving_wrist(tmp_path):
    model, chip = models.model("relu"), Chip(stock_image())
    moves = [models.strengths(label) for label in ["flexion"] * 8 + ["extension"] * 27]
    counts = models.emg(np.repeat(moves, 100, axis=0), 3500, 3).astype(np.int16)
    counts[FLAT_FROM:FLAT_UNTIL, 1] = 2048
    recording = models.write_csv(tmp_path / "synthetic.csv", counts[:625])

    chip.put({"main.py": b"print('mine')"})
    with chip.serve() as port:
        flashed = myowrist.flash(model, port=port, timeout=900)  # a busy host slows the emulator
        result = myowrist.hil(model, recording, port=port, rate=1000, timeout=900)
    assert (flashed.board, flashed.backup) == ("xiao-rp2040", "main_backup.py")
    assert (result.windows, result.mismatches) == (2, 0)

    wrist = Wrist(chip)
    wrist.power_up(counts)
    start, pulses = chip.seconds, chip.pulses(3)
    wrist.ask(c.ASK_STREAM, bytes([EVERYTHING]))
    chip.until(lambda: wrist.rows >= FLAT_FROM + 250)
    stopped = wrist.status()
    chip.until(lambda: wrist.rows >= 2700)
    status = wrist.status()
    assert (stopped.fault, stopped.channel) == (c.FAULT_FLAT, 1)
    assert (status.fault, status.lost, status.late, status.dropped) == (0, 0, 0, 0)
    assert wrist.rows == pytest.approx(1000 * (chip.seconds - start), abs=2)
    assert_as_on_the_host(wrist, model, counts[: status.index])

    times, widths = np.transpose(pulses)
    rows, steps = 1000 * (times - start), np.diff(widths)
    assert np.abs(np.diff(rows) - 20).max() < 0.01 and np.abs(steps).max() <= 2 * 20.5
    assert widths[rows < 500] == pytest.approx(1500, abs=1)
    assert widths[rows < 1300].max() > 1600 and widths.min() >= 999 and widths.max() <= 2001
    assert np.ptp(widths[(rows > FLAT_FROM + 250) & (rows < 2350)]) < 0.1
    assert widths[-1] < widths[rows < 2350][-1] - 20  # extension moves it again

    # The port is left unread, then closed, and then the host sleeps, all in mid-stream.
    with chip.unread():
        chip.run(0.7)
    chip.usb.set_control_lines(dtr=False, rts=False)
    chip.run(0.1)
    chip.usb.set_control_lines(dtr=True, rts=True)
    chip.run(0.05)
    with chip.asleep():
        chip.run(0.7)
    chip.run(0.1)
    status = wrist.status()
    assert status.dropped and (status.lost, status.late, status.fault) == (0, 0, 0)

    # Ctrl-C gets in, and the watchdog then lets a long upload be.
    assert chip.exec(
        "import time; time.sleep(3); print(open('main_backup.py').read())"
    ).strip() == ("print('mine')")
    assert pulses[-1][0] < chip.seconds - 2.9
    # A callback that hangs: the watchdog restarts the chip, which then stays stopped.
    folder = chip.exec("import os; print(max(os.listdir('myowrist')))").strip()
    chip.put({f"myowrist/{folder}/wrist_callback.py": HANG})
    wrist.power_up(counts)
    chip.until(lambda: not chip.connected, 3)
    wrist.rows = 0
    chip.until(lambda: wrist.rows)
    assert wrist.status().fault == c.FAULT_EXCEPTION


@pytest.fixture(scope="module")
def pico():
    """Shared, since a second `flash` finds the code in place."""
    return Chip(stock_image())


def movement(label, rows, seed):
    return models.emg(arduino.pattern(label), rows, seed).astype(np.int16)


@pytest.fixture(scope="module")
def default_model():
    """As `train` makes it with no settings, with the gate and the wearer's baselines."""
    takes = [
        models.recording(movement(label, 2000, n), name=f"{n}.csv", label=label, mains="50")
        for n, label in enumerate(arduino.LABELS * 4)
    ]
    model = myowrist.train(takes)
    assert model.pipeline.phases and model.baselines
    return model


@pytest.mark.parametrize(("name", "bits"), [("pico-mcp3208", 12), ("pico-mcp3008", 10)])
def test_four_external_channels_at_1_khz_move_two_servos(pico, default_model, name, bits):
    """The board's own pins, with whichever RP2040 image is at hand."""
    model, chip, board = default_model, pico, BOARDS[name]
    counts = np.vstack([movement("flexion", 700, 98), movement("pronation", 1100, 99)])
    with chip.serve() as port:
        myowrist.flash(model, port=port, board=replace(board, machine=""))

    wrist = Wrist(chip)
    converter = Converter(bits, wrist.player(counts))
    chip.attach(converter, board.spi.bus, board.spi.cs, board.spi.miso)
    wrist.power_up(counts)
    start, bend, turn = chip.seconds, chip.pulses(board.servo), chip.pulses(board.second_servo)
    wrist.ask(c.ASK_STREAM, bytes([EVERYTHING]))
    chip.until(lambda: wrist.rows >= 700)
    assert bend[-1][1] > 1550 and turn[-1][1] == pytest.approx(1500, abs=1)
    chip.until(lambda: wrist.rows >= 1500)
    status = wrist.status()
    assert (status.last_fault, status.lost, status.late, status.dropped) == (0, 0, 0, 0)
    assert wrist.rows == pytest.approx(1000 * (chip.seconds - start), abs=2)
    assert_as_on_the_host(wrist, model, counts[: status.index] // board.step * board.step)
    assert turn[-1][1] > 1550 and bend[-1][1] == pytest.approx(bend[-10][1], abs=1)

    wrist.ask(c.ASK_STREAM, bytes([0]))
    print(f"{name} keeps the core busy for {wrist.load(0.125):.0%} of the time")
    converter.plugged = False
    chip.run(0.25)
    assert wrist.status().fault in (c.FAULT_FLAT, c.FAULT_RAILED)


def test_a_whole_morning_without_a_laptop(tmp_path):
    """The wearer has only the BOOTSEL button and the LED. The emulated flash never stalls."""
    model, chip = wearers.small_model(), Chip(stock_image())
    with chip.serve() as port:
        myowrist.flash(model, port=port, timeout=900)
    wrist, pulses = Wrist(chip), chip.pulses(3)
    arm = {
        label: wearers.acted((label, 3), shifted=wearers.TOMORROW, rate=wearers.SLOW)
        for label in model.classes
    }
    counts = arm["rest"].copy()

    def act(label):
        counts[:] = arm[label]

    def look():
        chip.run(0.1)
        lit = [chip.mcu.gpio[pin].value.name == "LOW" for pin in (17, 16, 25)]
        return np.dot(lit, [c.LIGHT_RED, c.LIGHT_GREEN, c.LIGHT_BLUE])

    def press(seconds):
        chip.bootsel.press()
        chip.run(seconds)
        chip.bootsel.release()
        chip.run(0.05)

    def steer():
        start = pulses[-1][1]
        act("flexion")
        chip.run(0.8)
        act("rest")
        return pulses[-1][1] - start

    wrist.power_up(counts)
    assert look() == c.LIGHT_GREEN
    press(1.6)
    assert wearers.follow_the_light(look, act, ["extension", "flexion"]) == c.LIGHT_GREEN
    chip.run(1.1)
    assert np.array(pulses)[:, 1] == pytest.approx(1500, abs=1)
    assert steer() > 100
    status = wrist.status()
    assert (status.panel.calibrated, status.last_fault, status.lost) == (1, 0, 0)
    record = wrist.ask(c.ASK_PLACEMENT, bytes(1))

    wrist.power_up(counts)
    chip.run(0.3)
    assert wrist.status().panel.calibrated and wrist.ask(c.ASK_PLACEMENT, bytes(1)) == record
    assert steer() > 100
    press(0.1)
    assert wrist.status().panel.locked and steer() == pytest.approx(0, abs=1)

    recording = models.write_csv(tmp_path / "synthetic.csv", arm["flexion"][:120])
    with chip.serve() as port:
        result = myowrist.hil(model, recording, port=port, rate=wearers.SLOW, timeout=120)
    assert result.windows > 2 and result.mismatches == 0
