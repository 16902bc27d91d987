"""What `export --target arduino` writes, and what it refuses."""

import configparser
import hashlib
import json
import re
from itertools import pairwise
from pathlib import Path

import myowrist
import pytest
from avr_board import BuildError
from msgspec.structs import replace
from myowrist.cli import main
from myowrist.contract import NO_FEATURE
from myowrist.export.folder import LEDGER
from myowrist.hardware.arduino_boards import ARDUINO_BOARDS, arduino_excess
from myowrist.pipeline.predictors import Layer, Net, Trees
from support import arduino as a

TOO_MUCH_RAM = dict(window=512, hop=32)
STUMP = ((0, 100, 2), (NO_FEATURE, 0, 1), (NO_FEATURE, 1, 1))
SOURCES = "wrist/src/Myowrist/src"


def export(model, folder, **options):
    return myowrist.export_model(model, folder, target="arduino", **options)


def count_bits(folder):
    return int(re.search(r"COUNT_BITS (\d+)", (folder / SOURCES / "mw_sampling.h").read_text())[1])


def platformio(folder):
    settings = configparser.ConfigParser()
    settings.read(folder / "platformio.ini")
    return settings


@pytest.mark.parametrize("board", ARDUINO_BOARDS)
def test_platformio_is_pointed_at_the_sketch_and_the_board(tmp_path, board):
    settings = platformio(export(None, tmp_path, board=board, channels=3))
    assert (tmp_path / settings["platformio"]["src_dir"] / "wrist.ino").is_file()
    assert settings["platformio"]["default_envs"] == board and f"env:{board}" in settings


def test_no_two_files_differ_only_in_case(tmp_path):
    names = [str(path).lower() for path in export(a.trained(bits=12), tmp_path).rglob("*")]
    assert len(set(names)) == len(names)


def test_a_model_too_large_is_refused_with_the_sizes(tmp_path, capsys):
    a.trained(**TOO_MUCH_RAM).save(model := tmp_path / "model.json")
    with pytest.raises(SystemExit) as ended:
        main(["export", str(model), "--target=arduino", "--board=nano", f"-o{tmp_path}/out"])
    sizes = r"\d+ bytes of flash and 2\d{3} bytes of RAM, and the Arduino Nano has 30720 and 2048"
    assert ended.value.code == 2 and re.search(f"{sizes}.*--board mega", capsys.readouterr().err)
    assert not (tmp_path / "out").exists()


def test_without_a_board_it_takes_a_larger_one_and_the_compiler_refuses_an_uno(build, tmp_path):
    with pytest.warns(myowrist.MyowristWarning, match="bytes of RAM.*for the Arduino Mega"):
        export(a.trained(**TOO_MUCH_RAM), tmp_path)
    assert platformio(tmp_path)["platformio"]["default_envs"] == "mega"
    with pytest.raises(BuildError, match=r"bytes of RAM, and the Arduino Uno has 32256 and 2048"):
        build(tmp_path / "wrist/wrist.ino")


def net(*widths):
    layers = [
        Layer(
            "relu" if outputs != widths[-1] else "linear",
            0,
            ((0,) * inputs,) * outputs,
            (0,) * outputs,
        )
        for inputs, outputs in pairwise(widths)
    ]
    return Net(((0, 1),) * widths[0], tuple(layers), tuple(range(widths[-1])))


@pytest.mark.parametrize(
    ("change", "board", "reason"),
    [
        (dict(predictor=Trees((STUMP,) * 250)), "uno", "about [345].... bytes of flash"),
        (dict(rate=2000), "mega", "MHz to keep up"),
        (dict(predictor=net(24, 96, 48, 5)), "mega", "ms for each decision"),
        (dict(predictor=net(24, 160, 96, 5)), "mega", "in one array"),
    ],
)
def test_each_limit_is_named(change, board, reason):
    pipeline = a.trained(bits=12).pipeline
    assert arduino_excess(pipeline, board) is None
    assert re.search(reason, arduino_excess(replace(pipeline, **change), board))
    assert arduino_excess(replace(pipeline, **change), "generic") is None


def test_counts_are_as_wide_as_in_training(tmp_path):
    model = a.trained(bits=12)
    assert count_bits(export(model, tmp_path)) == 12
    assert count_bits(export(a.trained(bits=10), tmp_path)) == 10
    assert count_bits(export(model, tmp_path, bits=10)) == 10
    assert count_bits(export(None, tmp_path, board="generic")) == 12
    with pytest.warns(myowrist.MyowristWarning, match="calibrate"):
        in_volts = replace(model, units=replace(model.units, offset=None))
        assert count_bits(export(in_volts, tmp_path)) == 16


def test_the_sketch_of_an_earlier_release_is_renewed_unless_it_was_edited(tmp_path):
    sketch = export(None, tmp_path) / "wrist/wrist.ino"
    stock, earlier = sketch.read_bytes(), Path(__file__).with_name("earlier_wrist.ino").read_bytes()
    ledger = json.loads((tmp_path / LEDGER).read_text())
    ledger["files"]["wrist/wrist.ino"] = [hashlib.sha256(earlier).hexdigest()[:16]]
    (tmp_path / LEDGER).write_text(json.dumps(ledger))
    for written, expected in [(earlier, stock), (earlier + b"//", earlier + b"//")]:
        sketch.write_bytes(written)
        assert (export(None, tmp_path) / "wrist/wrist.ino").read_bytes() == expected


def test_an_avr_is_refused_a_servo_pin_without_a_timer(tmp_path):
    (control := tmp_path / "control.toml").write_text("pin = 5")
    with pytest.raises(myowrist.InputError, match="pin 5, but on the Arduino Mega only pins 11"):
        export(a.trained(bits=12), tmp_path / "out", control=control, board="mega")


def test_a_later_export_keeps_the_users_sketch_and_renews_the_rest(tmp_path):
    sketch = export(None, tmp_path, channels=2) / "wrist/wrist.ino"
    export(None, tmp_path)
    assert "{A0, A1, A2, A3}" in sketch.read_text()
    sketch.write_text("// mine")
    for model in (a.trained(bits=10), a.trained(bits=12)):
        export(model, tmp_path)
        assert sketch.read_text() == "// mine"
        assert model.hash in (tmp_path / SOURCES / "mw_model.c").read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (dict(board="due"), "choose from uno, nano, mega, generic"),
        (dict(board="uno", rate=1000), "bytes a second.*lower --rate"),
        (dict(board="uno", rate=200, channels=7), "7 analog inputs.*--board nano"),
        (dict(board="xiao-esp32c3"), "4 analog inputs, and the XIAO ESP32-C3 has 3"),
        (dict(board="pico"), "4 analog inputs.*or use --board .*rp2040"),
        (dict(board="esp32", rate=2000), "2000 Hz on 4 channels, and the ESP32 can sample 1500"),
        (dict(board="samd21", rate=4000), "can sample 3000 Hz"),
        (dict(board="zero", rate=3000), "the Arduino Zero can send 11000"),
        (dict(board="uno-r4-wifi", rate=1000), "bytes a second, and the UNO R4 WiFi can send"),
        (dict(rate=0), "sample rate"),
        (dict(rate=float("nan")), "sample rate"),
        (dict(channels=9), "number of channels"),
        (dict(mains=55), "50 or 60"),
        (dict(bits=11), "10, 12 or 16"),
        (dict(target="c"), "needs a MODEL"),
        (dict(model=True, rate=500), "only without a MODEL"),
        (dict(model=True, target="c", board="uno"), "for --target arduino"),
    ],
)
def test_bad_options_are_named(tmp_path, options, message):
    options = {"target": "arduino", **options}
    model = a.trained(bits=12) if options.pop("model", None) else None
    with pytest.raises(myowrist.InputError, match=message):
        myowrist.export_model(model, tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()
