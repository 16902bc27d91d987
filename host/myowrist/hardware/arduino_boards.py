"""The Arduino boards, and whether the firmware fits each."""

from typing import NamedTuple

from myowrist import contract as c
from myowrist.errors import require
from myowrist.hardware.boards import LONGEST_ROW
from myowrist.hardware.cost.avr import Needs, batch_rows, estimate
from myowrist.pipeline.spec import Pipeline

LARGEST_ARRAY = 32767  # bytes, for the AVR's compiler
LONGEST_PAUSE = 0.05  # seconds; it delays a safe stop


class ArduinoBoard(NamedTuple):
    title: str
    platformio: tuple[str, str]  # its platform and its board there
    macro: str = ""  # what is defined when it is built for; empty for a board of unknown means
    flash: int = 0  # less the bootloader. Only an AVR's memory is counted: others have plenty
    ram: int = 0
    inputs: int = c.MAX_CHANNELS
    bits: int = 12  # of its ADC
    conversion: int = 0  # microseconds for one analogRead()
    line: int = 0  # bytes a second that it can send, if a UART limits that
    eeprom: int = 0

    @property
    def is_avr(self) -> bool:
        return self.flash > 0


def _avr(name: str, platformio: str, macro: str, flash: int, ram: int, inputs: int) -> ArduinoBoard:
    known = f"Arduino {name}", ("atmelavr", platformio), macro, flash, ram, inputs
    return ArduinoBoard(*known, bits=10, eeprom=ram // 2)  # so it is on each of these chips


_PICO_PLATFORM = "https://github.com/maxgerhardt/platform-raspberrypi.git"

# An export without a board takes the first that fits. The macros that begin with MW_ stand for a
# whole family: see mw_family.h. Conversion times are estimates, with a margin.
ARDUINO_BOARDS = {
    "uno": _avr("Uno", "uno", "ARDUINO_AVR_UNO", 32256, 2048, 6),
    "nano": _avr("Nano", "nanoatmega328new", "ARDUINO_AVR_NANO", 30720, 2048, 8),
    "mega": _avr("Mega", "megaatmega2560", "ARDUINO_AVR_MEGA2560", 253952, 8192, 16),
    "generic": ArduinoBoard("32-bit board", ("espressif32", "seeed_xiao_esp32s3")),
    "uno-r4-minima": ArduinoBoard(
        "UNO R4 Minima", ("renesas-ra", "uno_r4_minima"), "ARDUINO_UNOR4_MINIMA",
        inputs=6, conversion=35,
    ),
    # Its writes wait for the UART, so the time that the sampling takes is lost to the line.
    "uno-r4-wifi": ArduinoBoard(
        "UNO R4 WiFi", ("renesas-ra", "uno_r4_wifi"), "ARDUINO_UNOR4_WIFI",
        inputs=6, conversion=35, line=9_000,
    ),
    "samd21": ArduinoBoard("SAMD21", ("atmelsam", "nano_33_iot"), "MW_SAMD21", conversion=50),
    "zero": ArduinoBoard(
        "Arduino Zero", ("atmelsam", "zero"), "MW_ZERO", inputs=6, conversion=50, line=11_000
    ),
    "mbed": ArduinoBoard("Mbed board", ("nordicnrf52", "nano33ble"), "MW_MBED", conversion=50),
    "nrf52": ArduinoBoard(
        "nRF52", ("nordicnrf52", "adafruit_feather_nrf52840"), "MW_NRF52", conversion=25
    ),
    "rp2040": ArduinoBoard(
        "RP2040", (_PICO_PLATFORM, "seeed_xiao_rp2040"), "PICO_RP2040", inputs=4, conversion=10
    ),
    "pico": ArduinoBoard(
        "Raspberry Pi Pico", ("raspberrypi", "pico"), "MW_PICO", inputs=3, conversion=10
    ),
    "esp32": ArduinoBoard(
        "ESP32", ("espressif32", "seeed_xiao_esp32s3"), "MW_ESP32", conversion=100
    ),
    "esp32-devkit": ArduinoBoard(
        "ESP32 DevKit", ("espressif32", "esp32dev"), "MYOWRIST_ESP32_DEVKIT",
        conversion=100, line=11_000,
    ),
    # Its fourth analog pin is on ADC2, which does not work on this chip.
    "xiao-esp32c3": ArduinoBoard(
        "XIAO ESP32-C3", ("espressif32", "seeed_xiao_esp32c3"), "ARDUINO_XIAO_ESP32C3",
        inputs=3, conversion=100,
    ),
    "teensy": ArduinoBoard("Teensy", ("teensy", "teensy40"), "MW_TEENSY", conversion=25),
}  # fmt: skip


def arduino_excess(pipeline: Pipeline, board: str) -> str | None:
    """What the firmware with this pipeline needs too much of, if anything, to follow "needs"."""
    labels = ["x" * 16] * pipeline.classes  # not known yet, so leave room for ordinary ones
    needs = estimate(pipeline.rate, pipeline.channels, pipeline, labels, True, board == "mega")
    return excess(find_board(board), needs, pipeline.rate, pipeline.channels, records_only=False)


def find_board(name: str) -> ArduinoBoard:
    known = ", ".join(ARDUINO_BOARDS)
    require(name in ARDUINO_BOARDS, f"there is no Arduino board {name!r}; choose from {known}")
    return ARDUINO_BOARDS[name]


def excess(
    board: ArduinoBoard, needs: Needs, rate: float, channels: int, records_only: bool
) -> str | None:
    ours = f"and the {board.title}"
    if channels > board.inputs:
        return f"{channels} analog inputs, {ours} has {board.inputs}"
    if not board.is_avr:
        return _too_fast(board, rate, channels, records_only)
    if needs.flash > board.flash or needs.ram > board.ram:
        return (
            f"about {needs.flash} bytes of flash and {needs.ram} bytes of RAM, "
            f"{ours} has {board.flash} and {board.ram}"
        )
    if needs.table > LARGEST_ARRAY:
        return f"{needs.table} bytes in one array, {ours} allows {LARGEST_ARRAY}"
    if records_only and needs.telemetry > needs.line:
        return f"to send {needs.telemetry} bytes a second, {ours} can send {needs.line}"
    if needs.load > 1:
        return f"about {16 * needs.load:.1f} MHz to keep up, {ours} has 16"
    if needs.pause > LONGEST_PAUSE:
        return (
            f"about {1000 * needs.pause:.0f} ms for each decision, "
            f"{ours} may take {1000 * LONGEST_PAUSE:.0f}"
        )
    return None


def telemetry(rate: float, channels: int) -> int:
    """The bytes a second that a 32-bit board sends while it records 12-bit counts."""
    return round(rate * (2.1 * channels + 14 / batch_rows(rate, 16)) + 10 * (40 + 4 * channels))


def _too_fast(board: ArduinoBoard, rate: float, channels: int, records_only: bool) -> str | None:
    ours, row = f"and the {board.title}", channels * board.conversion
    if row and rate > (fastest := round(1e6 * LONGEST_ROW / row)):
        return f"{rate:g} Hz on {channels} channels, {ours} can sample {fastest} Hz"
    if records_only and 0 < board.line < (needed := telemetry(rate, channels)):
        return f"to send {needed} bytes a second, {ours} can send {board.line}"
    return None
