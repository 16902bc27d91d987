"""A bench for `check`: the real C firmware in this process, on a clock of its own, with a wearer.

The signals are synthetic, and each fault of the bench has a name.
"""

import ctypes
import subprocess
from functools import cache
from types import SimpleNamespace

import myowrist
import numpy as np
import pytest
from myowrist import contract as c
from myowrist.control.control_file import NO_FILE
from myowrist.control.settings import Sampling, device_settings
from myowrist.export.c_source import firmware_files
from myowrist.export.folder import write_folder
from myowrist.link import client
from myowrist.link.check import board, check_link, subject
from myowrist.link.frames import Decoder, Frame
from support import arduino, models

RATE, STEP = 500, 10  # the port is read after each STEP rows
DEVIATIONS = {"radial deviation": [200, 30, 200, 30], "ulnar deviation": [30, 200, 30, 200]}


class Bench:
    """It is the serial port and the clock. `answers` are the wearer's, by topic."""

    order = (0, 1, 2, 3)  # the lead on each channel
    clock = 1.0  # the board's against the computer's
    load = 0.3
    knows = c.ASK_STATUS + 99  # the last question that the firmware knows
    motor_noise = 0  # counts, while the first output moves
    unplugged_at = restart_at = lose_at = np.inf  # seconds
    noisy_line = False
    button = "sound"  # or "dead", "stuck", or None where there is no button and no light
    pressed_at = np.inf
    in_waiting = 0

    def __init__(self, firmware, **faults):
        vars(self).update(firmware=firmware, answers={}, spoil=lambda counts, times: counts)
        vars(self).update(faults)
        self.rows, self.pose, self.asked, self.pulses = 0, "rest", [], [1500, 1500]
        self._decoder, self._refusals = Decoder(), b""
        self.start()

    def start(self):
        self.firmware.mw_device_start(self.firmware.mw_model_setup, b"a bench")

    def monotonic(self):
        return 100 + self.rows / RATE / self.clock

    def ask(self, question):
        self.asked.append(question.topic)
        self.pose = question.label or "rest"
        if question.topic == "button":
            self.pressed_at = self.rows / RATE + 1
        self.read(0)
        return self.answers.get(question.topic, True)

    def write(self, data):
        for frame in self._decoder.feed(data):
            if frame.kind > self.knows:
                self._refusals += Frame(c.SAY_REFUSED, frame.sequence, b"\0").encode()
            else:
                for byte in frame.encode():
                    self.firmware.mw_device_receive(byte)

    def read(self, size):
        firmware, times = self.firmware, (self.rows + np.arange(STEP)) / RATE
        if times[0] >= self.unplugged_at:
            raise OSError("/dev/secret is gone")
        if times[0] == self.restart_at:
            self.start()
        if self.button:
            pressing = self.button == "sound" and 0 < times[0] - self.pressed_at < 0.2
            firmware.mw_device_button(int(pressing or self.button == "stuck"))
            firmware.mw_device_light()
        sizes = np.array(DEVIATIONS.get(self.pose) or arduino.pattern(self.pose))
        sizes = sizes + self.motor_noise * (self.pulses[-1] != self.pulses[-2])
        noise = np.random.default_rng(self.rows).normal(size=(STEP, 4))
        counts = self.spoil(2048 + (0.9 * noise * sizes)[:, self.order], times)
        if times[0] == self.lose_at:
            firmware.mw_device_missed(STEP, 0)
        else:
            firmware.mw_device_sample(np.rint(counts).astype("<i2", "C").tobytes(), STEP)
        firmware.mw_device_worked(round(self.load * 1e6 * STEP / RATE))
        self.rows += STEP
        self.pulses.append(firmware.mw_device_pulse())
        sent, self._refusals = self._refusals, b""
        sent += bytes(iter(firmware.mw_device_transmit, -1))
        return sent.replace(b"\x08", b"\x09") if self.noisy_line and self.rows % 500 == 0 else sent


@pytest.fixture(scope="session")
def model():
    """As `train` makes it, with the wearer's own guard."""
    takes = [
        models.recording(
            2048 + np.rint(np.random.default_rng(n).normal(size=(2 * RATE, 4)) * sizes),
            RATE, f"{n}.csv", label=label, trial=str(n // 5), mains="50",
        )
        for n, label in enumerate(arduino.LABELS * 3)
        for sizes in [(0.7 + n / 35) * arduino.pattern(label)]
    ]  # fmt: skip
    return myowrist.train(takes, model="lda")


@pytest.fixture(scope="session")
def build(tmp_path_factory, model):
    @cache
    def built(records, control):
        folder, held = tmp_path_factory.mktemp("bench"), None if records else model
        settings = device_settings(held, control, Sampling(RATE, 4, 12, 50))
        write_folder(folder, firmware_files(held, settings))
        command = ["cc", "-shared", "-fPIC", *folder.glob("*.c"), "-o", folder / "firmware.so"]
        subprocess.run(command, check=True, timeout=300)
        return ctypes.CDLL(str(folder / "firmware.so"))

    return built


@pytest.fixture
def checked(build, model, monkeypatch):
    """Checks a bench with these faults. Gives the findings by name, `checkup` and `bench`."""

    def check(
        given=model,
        control=None,
        flashed=NO_FILE,
        records=False,
        alone=False,
        locked=False,
        **faults,
    ):
        bench = Bench(build(records, flashed), **faults)
        for module in (client, board, subject):
            monkeypatch.setattr(module, "time", bench)
        link = client.Link(bench, "/dev/secret", 5)
        if locked:
            link.order(c.ORDER_LOCK)
        checkup = check_link(link, given, control, None if alone else bench.ask)
        found = {finding.name.replace(" ", "_"): finding for finding in checkup.findings}
        failures = [name for name, finding in found.items() if finding.verdict == "failed"]
        return SimpleNamespace(**found, failures=failures, checkup=checkup, bench=bench)

    return check
