"""A control file and a callback, tried on a computer first. Synthetic signals."""

import re
import subprocess

import myowrist
import pytest
from myowrist.link import simulator
from support import models

VALVE = """
from machine import PWM, Pin
valve, motor = Pin(2, Pin.OUT), PWM(Pin(6), freq=20000, duty_u16=0)
def on_window(window):
    valve.on() if window.label == "flexion" else valve.off()
    print("saw", window.label)
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    models.model("relu").save("m.json")
    models.write_csv(tmp_path / "flexion.csv", models.emg(models.strengths("flexion"), 3000, 5))
    (tmp_path / "short.toml").write_text("travel = [1000, 1530]\nhome = 1500")
    return tmp_path


def monitor(command, *more):
    play = ("--port", "sim", "--play", "flexion.csv", "--rate", 1000, "--seconds", 1.3)
    return command("monitor", "m.json", *play, *more)


@pytest.mark.parametrize("runtime", ["micropython", "c"])
def test_the_simulator_shows_an_output_within_the_control_files_travel(folder, capsys, runtime):
    play = myowrist.read_recordings("flexion.csv", rate=1000)
    with (
        myowrist.simulate(
            "m.json", runtime=runtime, play=play, control="short.toml", show=True
        ) as it,
        myowrist.monitor(port=it.port, timeout=60) as readings,
    ):
        next(x for x in readings if x.sample > 1500)
    shown = [int(x) for x in re.findall(r" s  servo 1: (\d+) us", capsys.readouterr().err)]
    assert (shown[0], shown[-1]) == (1500, 1530)


def test_monitor_shows_what_a_callback_does_to_its_pins(folder, command):
    (folder / "valve.py").write_text(VALVE)
    done = monitor(command, "--callback", "valve.py", "--control", "short.toml")
    assert done.status == 0 and "saw flexion" in done.err and "1530" in done.out
    changes = re.findall(r" s  (.*)", done.err)
    assert changes[0] == "PWM(Pin(6)).duty_u16(0)" and changes[-1] == "Pin(2).value(1)"
    assert len(changes) <= 3


def test_an_exception_in_a_callback_stops_the_simulated_wrist(folder, command):
    (folder / "bad.py").write_text("def on_window(window): 1 / 0")
    done = monitor(command, "--callback", "bad.py")
    assert "ZeroDivisionError" in done.err and "stopped: exception" in done.out


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("def on_window(w)\n  pass", "not valid Python.*line 1"),
        ("def on_window(w): pass\nreturn", "not valid Python.*line 2"),
        ("def on_window(w):\n  match w:\n    case 1: pass", "MicroPython.*line 2"),
    ],
)
def test_a_callback_that_does_not_compile_goes_nowhere(folder, command, text, words):
    (folder / "bad.py").write_text(text)
    export = ("export", "--target", "micropython", "-o", "out")
    for arguments in (("flash", "--port", "absent"), export, ("simulate",)):
        done = command(*arguments, "m.json", "--callback", "bad.py")
        assert done.status == 2 and re.search(words, done.err)
    assert not (folder / "out").exists()


def test_a_callback_that_cannot_be_loaded_fails_on_a_computer(folder, command):
    (folder / "bad.py").write_text("from absent import on_window")
    done = monitor(command, "--callback", "bad.py")
    assert done.status == 2 and re.search("(?s)loaded: line 1.*absent", done.err)

    (folder / "valve.py").write_text(VALVE)
    command("export", "m.json", "--target", "micropython", "-o", "out", "--callback", "valve.py")
    for interpreter in filter(None, (simulator.find_micropython(), simulator.SHIM)):
        for text, status in ((VALVE, 0), ("def on_window(", 1)):
            copy = folder / "out/wrist_callback.py"
            assert copy.is_file()
            copy.write_text(text)
            ran = subprocess.run([*interpreter, "out/main.py"], input=b"", timeout=60)
            assert ran.returncode == status


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("monitor --port loop:// --control short.toml", "give them to `flash`"),
        ("simulate m.json --runtime c --callback x.py", "the C firmware has none"),
        ("export m.json -o out --callback x.py", "for --target micropython"),
    ],
)
def test_where_they_cannot_apply_they_are_refused(folder, command, arguments, words):
    done = command(*arguments.split())
    assert done.status == 2 and words in done.err
