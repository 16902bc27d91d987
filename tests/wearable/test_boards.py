"""Board descriptions, and what an export says of them."""

import json

import pytest
from msgspec.structs import replace
from myowrist import contract as c
from myowrist.control.settings import Control
from myowrist.errors import InputError, LinkError, MyowristWarning
from myowrist.export.callback import callback_files
from myowrist.export.micropython import foreign_hardware, micropython_bundle
from myowrist.export.precompile import precompile
from myowrist.hardware.boards import BOARDS, DEFAULT, Board, load_board
from myowrist.link.flashing.identify import Identity, UnknownBoard, choose_board
from myowrist.pipeline.counts import Units
from support import models

SPI = """name = "b"
port = "rp2"
adc = [7]
servo = 7
[spi]
chip = "mcp3008"
bus = 0
sck = 2
mosi = 3
miso = 4
"""


def trained(**fields):
    model = models.model("tree")
    return replace(model, training=replace(model.training, **fields))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('name = "b"\nport = "rp2"', "`adc`"),
        ('name = "b"\nport = "rp2"\nadc = [26, 27]\nservo = 26', "twice"),
        ('name = "b"\nport = "rp2"\nadc = [26]\nsrevo = 1', "srevo"),
        ('name = "=b,"\nport = "rp2"\nadc = [26]', "`name`"),
        (f"{SPI}cs = 2", "twice"),
        (f"{SPI.replace('[7]', '[8]')}cs = 1", "0 to 7"),
        (f"{SPI.replace('mcp3008', 'ads1115')}cs = 1", "chip"),
        (SPI, "`cs`"),
        ('name = "b"\nport = "rp2"\nadc = [26]\nservo = 1\nsecond_servo = 1', "twice"),
        ("version = 2", "newer"),
        ("adc = [", "TOML"),
    ],
)
def test_a_bad_board_file_is_named(tmp_path, text, words):
    (tmp_path / "b.toml").write_text(text)
    with pytest.raises(InputError, match=f"b.toml: .*{words}"):
        load_board(tmp_path / "b.toml")


def test_the_period_is_the_nearest_that_the_timer_can_make():
    assert [DEFAULT.period(rate) for rate in (460, 512, 1000, 2048)] == [2174, 1953, 1000, 488]
    coarse = Board("b", "samd", (1,))
    assert coarse.problem(500, 1) is None and "nearest is 500 Hz" in coarse.problem(512, 1)
    assert BOARDS["pico"].problem(1000, 3) is None


def test_a_board_file_can_name_an_external_adc(tmp_path):
    (tmp_path / "b.toml").write_text(f"{SPI}cs = 1")
    board = load_board(tmp_path / "b.toml")
    assert board.spi.pins == (2, 3, 4, 1) and (board.adc, board.servo, board.step) == ((7,), 7, 4)


def test_a_rate_that_the_external_adc_cannot_hold_is_refused():
    assert BOARDS["pico-mcp3208"].problem(1000, 8) is None
    assert "2000 Hz is too fast" in BOARDS["pico-mcp3208"].problem(2000, 8)


def test_every_board_has_two_servo_pins_and_samples_an_envelope_at_50_hz():
    for board in BOARDS.values():
        assert None not in (board.servo, board.second_servo) and board.problem(50, 2) is None


def test_the_devkit_samples_on_adc1_and_keeps_off_the_flash_and_strapping_pins():
    board = BOARDS["esp32-devkit"]
    assert set(board.adc) <= set(range(32, 40))
    assert not {board.servo, board.second_servo} & {0, 2, 5, 12, 15, *range(6, 12), *range(34, 40)}


@pytest.mark.parametrize(
    ("port", "machine", "expected"),
    [
        ("rp2", "Seeed Studio XIAO RP2040 with RP2040", "xiao-rp2040"),
        ("rp2", "Adafruit Feather RP2040 with RP2040", "feather-rp2040"),
        ("rp2", "Raspberry Pi Pico W with RP2040", "pico"),
        ("rp2", "Raspberry Pi Pico2 with RP2350", "pico"),
        ("esp32", "Seeed XIAO ESP32S3 with ESP32-S3", "xiao-esp32s3"),
        ("rp2", "Adafruit Feather RP2040 DVI with RP2040", ()),
        ("esp32", "FeatherS3 with ESP32-S3", ()),
        ("esp32", "Arduino Nano ESP32 with ESP32S3", ()),
        ("esp32", "TinyPICO with ESP32-PICO-D4", ()),
        ("esp32", "ESP32C3 module with ESP32C3", ()),
        ("esp32", "Generic ESP32S3 module with Octal-SPIRAM with ESP32S3", ("xiao-esp32s3",)),
        ("esp32", "Generic ESP32 module with SPIRAM with ESP32", ("esp32-devkit",)),
    ],
)
def test_only_an_exact_name_settles_the_board(port, machine, expected):
    found = Identity(port, machine, (1, 28, 0), 0, True)
    if isinstance(expected, str):
        assert choose_board(found, None).name == expected
    else:
        with pytest.raises(UnknownBoard) as raised:
            choose_board(found, None)
        assert raised.value.choices == expected


def test_a_board_that_names_itself_is_not_given_anothers_pins():
    """A XIAO's servo pin, GPIO9, is a FeatherS3's I2C clock."""
    found = Identity("esp32", "FeatherS3 with ESP32-S3", (1, 28, 0), 0, True)
    with pytest.raises(LinkError, match=r"FeatherS3.*not xiao-esp32s3.*TOML"):
        choose_board(found, BOARDS["xiao-esp32s3"])


def test_a_pico_is_not_taken_for_bare_if_the_model_came_from_an_external_adc():
    found = Identity("rp2", "Raspberry Pi Pico with RP2040", (1, 28, 0), 0, True)
    with pytest.raises(UnknownBoard, match="pico-mcp3208"):
        choose_board(found, None, ("pico-mcp3208",))


def test_an_export_is_for_12_bit_counts_whatever_trained_it():
    files = micropython_bundle(trained(counts=(-9000, 9000)), Control())
    setup = json.loads(files["setup.json"])
    assert (setup["board"]["name"], setup["settings"][c.SET_BITS]) == ("xiao-rp2040", 12)
    assert b"GPIO29" in files["README.md"] and b"myowrist calibrate" in files["README.md"]


def test_an_export_with_too_many_channels_says_so():
    with pytest.warns(MyowristWarning, match="computer only"):
        files = micropython_bundle(models.model("wide"), Control())
    assert b"does not run on xiao-rp2040" in files["README.md"]
    with pytest.raises(InputError, match="only three"):
        micropython_bundle(models.model("tree"), Control(), "pico")


def test_other_hardware_is_noticed_until_the_model_is_calibrated():
    assert foreign_hardware(trained(boards=("pico", "xiao-rp2040")), DEFAULT) is None
    assert "from pico, not" in foreign_hardware(trained(boards=("pico",)), DEFAULT)
    assert foreign_hardware(trained(calibrated=True), DEFAULT) is None
    volts = replace(trained(calibrated=True), units=Units((4096.0,) * 4, None))
    assert "not the 12-bit ADC counts" in foreign_hardware(volts, DEFAULT)


@pytest.mark.parametrize(
    ("text", "words"), [("def on_window(:", "line 1"), ("x = 1", "must define")]
)
def test_a_bad_callback_is_named(tmp_path, text, words):
    (tmp_path / "mine.py").write_text(text)
    with pytest.raises(InputError, match=words):
        callback_files(tmp_path / "mine.py", has_model=True)


def test_code_is_precompiled_only_in_a_format_that_the_board_loads():
    source = {"a.py": b"@micropython.viper\ndef f() -> int: return 1\n"}
    rp2040 = 6 | 3 << 8 | 4 << 10
    assert list(precompile(source, rp2040)) == ["a.mpy"]
    for other in (0, rp2040 + 1, rp2040 - 256, 6 | 3 << 8 | 15 << 10):
        assert precompile(source, other) == source
