"""The firmware's board loop and `flash`, on a mock board under unix MicroPython."""

import json
import subprocess
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import emulators
import numpy as np
import pytest
from myowrist import contract as c
from myowrist.link import messages
from myowrist.link.frames import Decoder, Frame
from myowrist.link.simulator import serve
from support import models
from support.need import need

MOCK = Path(__file__).parent / "mock"
PARSERS = {
    "infos": (c.SAY_INFO, messages.parse_info),
    "statuses": (c.SAY_STATUS, messages.parse_status),
    "windows": (c.TELL_WINDOW, messages.parse_window),
    "samples": (c.TELL_SAMPLES, lambda payload: messages.parse_samples(payload, 4)),
}


@pytest.fixture
def play(tmp_path):
    """Powers up a board whose file system is `folder`, and presses Ctrl-C at `end` ms.

    An event is (ms, action, value) as mock/scene.py knows them, or (ms, question, payload).
    The quirks replace attributes of the mock's Board.
    """

    def run(folder, end, events=(), counts=None, platform="rp2", bits=64, **quirks):
        script = []
        for ms, action, *value in sorted([*events, (end, "ctrl-c")], key=lambda event: event[0]):
            if isinstance(action, int):
                action, value = "send", [Frame(action, 9, *value).encode().hex()]
            script.append((ms, action, *(value or [None])))
        scene = tmp_path / "scene.json"
        scene.write_text(json.dumps({"platform": platform, "events": script, "quirks": quirks}))
        counts = models.emg([40] * 4, 997, 0) if counts is None else counts
        counts.astype("<i2").tofile(f"{scene}.adc")
        found = emulators.micropython64() if bits == 64 else emulators.micropython_arm32()
        command = [*need(found, f"{bits}-bit MicroPython"), MOCK / "scene.py", scene]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stdout[-2000:] + done.stderr
        seen = SimpleNamespace(**json.loads(done.stdout.splitlines()[-1]))
        seen.frames = Decoder().feed(bytes.fromhex(seen.sent))
        for name, (kind, parse) in PARSERS.items():
            setattr(seen, name, [parse(x.payload) for x in seen.frames if x.kind == kind])
        seen.pulses = np.reshape(seen.pulses, (-1, 2)) / [1000, 1]  # ms, and microseconds of pulse
        return seen

    return run


@pytest.fixture(scope="session")
def plug_in():
    """Gives the port of a board whose file system is `folder`. mock/repl.py has the options."""

    @contextmanager
    def plugged(folder, **options):
        folder.mkdir(exist_ok=True)
        micropython = need(emulators.micropython64(), "MicroPython")
        command = [*micropython, str(MOCK / "repl.py"), str(folder), json.dumps(options)]
        with serve(command, "a mock board") as board:
            yield board.port

    return plugged
