"""`hil` against the simulated firmware: whole, tampered with, and over a bad line."""

import json
import os
import re
import subprocess
import sys
from contextlib import contextmanager
from types import SimpleNamespace

import emulators
import myowrist
import numpy as np
import pytest
import serial
from msgspec.structs import replace
from myowrist.control.settings import Control, Sampling, device_settings
from myowrist.export.c_source import c_files
from myowrist.export.micropython import micropython_files
from myowrist.link import ports, simulator
from myowrist.link.client import Link
from myowrist.link.hil import compare
from myowrist.recordings import find_recordings
from support import models
from support.need import need
from support.runtimes import SANITIZERS, write_files


@pytest.fixture
def path(tmp_path):
    sizes = np.repeat([models.strengths(label) for label in models.LABELS], 500, axis=0)
    return models.write_csv(tmp_path / "a.csv", models.emg(sizes, 1500, 0))


@pytest.mark.parametrize(
    ("settings", "port"),
    [(["--profile", "standard", "--model", "mlp"], "sim"), (["--profile", "paper"], "sim:c")],
)
def test_real_recordings_show_no_mismatch(command, data, tmp_path, monkeypatch, settings, port):
    need(emulators.micropython64(), "MicroPython")
    monkeypatch.setenv("CFLAGS", " ".join(SANITIZERS))
    folder, model = data / "wrist", tmp_path / "m.json"
    assert command("train", folder, "--where", "subject=s1,s2", "-o", model, *settings).status == 0
    done = command("hil", model, folder, "--where", "subject=s7", "--port", port, "--json")
    result = json.loads(done.out)
    assert (done.status, result["windows"], result["mismatches"]) == (0, 270, 0)
    assert ("under MicroPython" if port == "sim" else "C firmware") in result["device"]


def test_without_micropython_the_same_source_runs_under_cpython(path, monkeypatch):
    monkeypatch.setenv("MYOWRIST_MICROPYTHON", "none")
    result = myowrist.hil(models.model("relu"), path, rate=1000, port="sim", seconds=0.8)
    assert (result.windows, result.mismatches) == (3, 0)
    assert "CPython" in result.device


def with_one_number_changed(model, stage):
    pipeline = model.pipeline
    if stage == "filter":
        inputs = list(pipeline.inputs)
        inputs[2] = replace(inputs[2], gain=inputs[2].gain - 400)
        return models.changed(model, inputs=tuple(inputs))
    if stage == "features":
        features = [
            replace(x, threshold=x.threshold + 400) if (x.name, x.channel) == ("wamp", 0) else x
            for x in pipeline.features
        ]
        return models.changed(model, features=tuple(features))
    first, *others = pipeline.predictor.layers
    weights = np.array(first.weights)
    weights[0, 0] //= 2
    layers = (replace(first, weights=tuple(map(tuple, weights.tolist()))), *others)
    return models.changed(model, predictor=replace(pipeline.predictor, layers=layers))


@contextmanager
def tampered(runtime, model, folder, stage):
    """The exported firmware, which still claims to hold `model`, with one number changed."""
    settings = device_settings(model, Control(), Sampling.of(model))
    export = c_files if runtime == "c" else micropython_files
    identity = "mw_model.c" if runtime == "c" else "setup.json"
    files = export(with_one_number_changed(model, stage), settings)
    write_files(folder, files | {identity: export(model, settings)[identity]})
    if runtime == "c":
        program = simulator.build_c(folder)
    else:
        program = [*need(simulator.find_micropython(), "MicroPython"), str(folder / "main.py")]
    with simulator.serve(program, runtime) as running:
        yield running.port


@pytest.mark.parametrize("runtime", ["c", "micropython"])
@pytest.mark.parametrize(
    ("stage", "channel"), [("filter", "ch3"), ("features", "ch1"), ("model", None)]
)
def test_one_changed_number_on_the_device_is_found_and_placed(
    command, tmp_path, path, runtime, stage, channel
):
    model = models.model("relu")
    model.save(tmp_path / "m.json")
    with tampered(runtime, model, tmp_path / "out", stage) as port:
        done = command(
            "hil",
            tmp_path / "m.json",
            path,
            "--rate",
            1000,
            "--port",
            port,
            "--json",
            "--timeout",
            30,
        )
    result = json.loads(done.out)
    assert done.status == 1 and result["mismatches"] > 0
    # C holds its thresholds as code, which the hash does not cover but the self-test does.
    caught = "failed self-test" if (runtime, stage) == ("c", "features") else model.hash
    assert caught in result["handshake"]
    if channel:
        first = result["first"]
        assert (first["window"], first["sample"], first["stage"], first["channel"]) == (
            1,
            500,
            stage,
            channel,
        )
    else:  # a weight may change no output of this signal, and is then caught by the hash alone
        assert result["first"]["stage"] in ("model", "handshake")


def test_an_edited_emlearn_tree_fails_the_self_test_and_the_comparison(tmp_path, path):
    model = models.model("tree")
    header = myowrist.export_model(model, tmp_path / "out") / "mw_trees.h"
    header.write_text(header.read_text().replace("] < ", "] >= ", 1))
    with simulator.serve(simulator.build_c(header.parent), "c") as running:
        result = myowrist.hil(model, path, rate=512, port=running.port, timeout=30)
    assert (result.first.stage, result.handshake) == (
        "model",
        "the device reports: failed self-test",
    )


def test_another_model_or_none_on_the_device_is_a_mismatch(path):
    for other, words in ((models.model("forest"), "holds the model"), (None, "no usable model")):
        with myowrist.simulate(other) as running:
            result = myowrist.hil(
                models.model("relu"), path, rate=1000, port=running.port, timeout=30
            )
        assert (result.windows, result.mismatches) == (0, 1) and words in str(result.first)


class BadLine:
    """A port that damages what passes, both ways."""

    in_waiting = 0

    def __init__(self, port, damage, chance):
        self.port, self.damage, self.chance = port, damage, chance
        self.random, self.harmed = np.random.default_rng(0), 0

    def spoil(self, data):
        if not data or self.random.random() > self.chance:
            return data
        self.harmed += 1
        at = self.random.integers(len(data))
        before, byte, after = data[:at], data[at : at + 1], data[at + 1 :]
        middle = {
            "drop": b"",
            "repeat": byte * 2,
            "corrupt": bytes([byte[0] ^ 16]),
            "noise": byte + b">>> ~}\r\n",
        }
        return data * 2 if self.damage == "echo" else before + middle[self.damage] + after

    def read(self, size):
        return self.spoil(self.port.read(1) + self.port.read(self.port.in_waiting))

    def write(self, data):
        return self.port.write(self.spoil(data))


@pytest.fixture(scope="module", params=["c", "micropython"])
def port(request):
    with (
        myowrist.simulate(models.model("relu"), runtime=request.param) as running,
        serial.Serial(running.port, timeout=0.005) as opened,
    ):
        yield opened


@pytest.mark.parametrize("damage", ["drop", "repeat", "corrupt", "noise", "echo"])
def test_a_bad_line_is_recovered_from(port, path, damage):
    line = BadLine(port, damage, 0.1)
    result = compare(
        Link(line, "line", 30), models.model("relu"), find_recordings(path, rate=1000), None, False
    )
    assert (result.windows, result.mismatches) == (9, 0)
    assert line.harmed > 3 and (result.retries or damage == "echo")


def test_a_line_that_fails_midway_is_reported_and_gives_no_result(port, path):
    line = BadLine(port, "corrupt", 0)
    link = Link(line, "line", 30)
    line.chance, link.timeout = 1, 0.3
    with pytest.raises(myowrist.LinkError, match="too noisy"):
        compare(link, models.model("relu"), find_recordings(path, rate=1000), None, False)


@pytest.mark.parametrize(("maker", "waits"), [(0x2341, True), (0x2E8A, False)])
def test_auto_finds_the_board_and_lets_only_an_arduinos_bootloader_finish(
    monkeypatch, maker, waits
):
    pauses = []
    monkeypatch.setattr(ports, "time", SimpleNamespace(sleep=pauses.append))
    with myowrist.simulate() as running:
        listed = [
            SimpleNamespace(device=running.port, vid=maker, location="1-1"),
            SimpleNamespace(device="a", vid=None, location="1-2"),
        ]
        monkeypatch.setattr(ports.list_ports, "comports", lambda: listed)
        with ports.connect("auto", 30) as link:
            assert (link.name, bool(pauses)) == (running.port, waits)
        listed[1].vid = 1
        with pytest.raises(myowrist.LinkError, match="several USB serial ports"):
            ports.find_port("auto")


def test_a_silent_missing_or_echoing_port_gets_advice(command, tmp_path, path):
    models.model("relu").save(tmp_path / "m.json")
    ends = os.openpty()
    for name, advice in [
        (os.ttyname(ends[1]), "silent.*flash"),
        (tmp_path / "tty", "cannot open.*cable"),
        ("loop://", "not myowrist's"),
    ]:
        done = command(
            "hil", tmp_path / "m.json", path, "--rate", 1000, "--port", name, "--timeout", 0.2
        )
        assert (done.status, done.out) == (2, "") and re.search(advice, done.err)
    for end in ends:
        os.close(end)


def test_a_signal_too_short_to_compare_is_no_pass(path):
    with pytest.raises(myowrist.InputError, match="nothing was compared"):
        myowrist.hil(models.model("relu"), path, rate=1000, port="sim", seconds=0.3)


def test_simulate_prints_its_port_serves_one_client_after_another_and_ends_cleanly(tmp_path, path):
    models.model("relu").save(tmp_path / "m.json")
    arguments = [
        sys.executable,
        "-m",
        "myowrist",
        "simulate",
        tmp_path / "m.json",
        "--play",
        path,
        "--rate",
        "1000",
    ]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as process:
        try:
            name = process.stdout.readline().strip()
            for _ in range(2):
                result = myowrist.hil(tmp_path / "m.json", path, rate=1000, port=name, timeout=30)
                assert (result.windows, result.mismatches) == (9, 0)
        finally:
            process.terminate()
    assert process.returncode == 0


@pytest.mark.parametrize(("compiler", "cause"), [("no-such-cc", "no C compiler"), ("'cc", "quot")])
def test_a_bad_compiler_setting_is_named(tmp_path, monkeypatch, compiler, cause):
    monkeypatch.setenv("CC", compiler)
    with pytest.raises(myowrist.LinkError, match=cause):
        simulator.build_c(tmp_path)
