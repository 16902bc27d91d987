"""Which pins a MicroPython board samples and drives: built in, or from a TOML file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, Literal

from msgspec import Meta, structs

from myowrist import contract as c
from myowrist.errors import require
from myowrist.files import StrPath
from myowrist.hardware.pins import Use, clash, shared_rp2_timer, unfit_for_first_esp32
from myowrist.pipeline.counts import SAME_RATE
from myowrist.pipeline.record import Record
from myowrist.pipeline.settings_file import load_settings

BITS = 12  # of the counts; a coarser ADC's readings are shifted up to it
FASTEST = 4000  # Hz; beyond it the timer's handler alone would take much of the core
TICK = 0.02  # seconds between the servo's steps; the chain takes a tick's rows at one go
BOOTSEL = "bootsel"  # the button of an RP2040 board, which has no pin of its own
LONGEST_ROW = 0.6  # the share of each period that reading the ADC may take

Pin = Annotated[int, Meta(ge=0, le=255)] | Annotated[str, Meta(pattern=r"^\w{1,20}$")]
Name = Annotated[str, Meta(pattern=r"^[A-Za-z0-9][A-Za-z0-9 ._+-]{0,39}\Z")]


class SpiAdc(Record, frozen=True):
    """An external ADC with eight inputs, and the pins that it is wired to."""

    chip: Literal["mcp3208", "mcp3008"]
    bus: Annotated[int, Meta(ge=0, le=9)]
    sck: Pin
    mosi: Pin
    miso: Pin
    cs: Pin
    # The default is the MCP3208's limit at 2.7 V, so it holds for both chips at any supply.
    clock: Annotated[int, Meta(ge=100_000, le=3_600_000)] = 1_000_000

    @property
    def bits(self) -> int:
        return 12 if self.chip == "mcp3208" else 10

    @property
    def pins(self) -> tuple[Pin, ...]:
        return self.sck, self.mosi, self.miso, self.cs

    def microseconds(self, port: str) -> float:
        """For one conversion: 24 clocks, and the calls around them."""
        return 24e6 / self.clock + (16 if port == "rp2" else 100)


class Board(Record, frozen=True):
    """docs/reference/boards.md explains each field."""

    name: Name
    port: str
    adc: Annotated[tuple[Pin, ...], Meta(min_length=1, max_length=c.MAX_CHANNELS)]
    servo: Pin | None = None
    machine: str = ""
    timers: tuple[int, int] | None = None
    baud: Annotated[int, Meta(ge=0, le=10**7)] = 0
    version: int = 1
    second_servo: Pin | None = None
    spi: SpiAdc | None = None
    button: Pin | None = None  # or "bootsel", on an RP2040
    light: Pin | Annotated[tuple[Pin, ...], Meta(max_length=3)] = ()
    light_low: bool = False
    buzzer: Pin | None = None

    def __post_init__(self) -> None:
        servos = [pin for pin in (self.servo, self.second_servo) if pin is not None]
        pins = [*(self.spi.pins if self.spi else self.adc), *servos]
        require(
            len(set(pins)) == len(pins) and len(set(self.adc)) == len(self.adc),
            "a pin stands twice among `adc`, `servo`, `second_servo` and `spi`",
        )
        require(
            not self.spi or all(number in range(8) for number in self.adc),
            "with `spi`, `adc` lists the chip's inputs, which are 0 to 7",
        )
        require(self.second_servo is None or self.servo is not None, "`second_servo` needs `servo`")
        require(len(self.lights) != 2, "`light` is one pin, or three: red, green and blue")
        require(self.button != BOOTSEL or self.port == "rp2", "only an rp2 board has `bootsel`")

    @property
    def lights(self) -> tuple[int | str, ...]:
        return self.light if isinstance(self.light, tuple) else (self.light,)

    @property
    def step(self) -> int:
        """The counts from one reading of its ADC to the next."""
        return 1 << BITS - self.spi.bits if self.spi else 1

    def sampling_microseconds(self, channels: int) -> float:
        """What an external ADC adds to each row."""
        return channels * self.spi.microseconds(self.port) if self.spi else 0

    def period(self, rate: float) -> int:
        """The timer's period in microseconds. Other ports' timers count milliseconds."""
        step = 1 if self.port in ("rp2", "esp32") else 1000
        return step * max(1, round(1e6 / rate / step))

    def problem(self, rate: float, channels: int) -> str | None:
        """Why the board cannot sample so, if it cannot."""
        if channels > len(self.adc):
            why = _PICO if self == BOARDS["pico"] else f"{self.name} has {len(self.adc)} ADC pins"
            return (
                f"{channels} channels are asked for, but {why}. Use a board with more, or fewer "
                "channels (--channels, when you flash without a model and when you train)"
            )
        if rate > FASTEST:
            return f"{rate:g} Hz is too fast for MicroPython; use at most {FASTEST} Hz"
        if rate * (row := self.sampling_microseconds(channels) / 1e6) > LONGEST_ROW:
            return (
                f"the ADC of {self.name} takes {1e6 * row:.0f} microseconds for {channels} "
                f"channels, so {rate:g} Hz is too fast; use at most {int(LONGEST_ROW / row)} Hz, "
                "or fewer channels"
            )
        actual = 1e6 / self.period(rate)
        if abs(actual / rate - 1) > SAME_RATE:
            return f"the timer of {self.name} cannot make {rate:g} Hz; the nearest is {actual:g} Hz"
        return None

    def pin_problem(self, uses: Sequence[Use], channels: int) -> str | None:
        """Why the pins cannot have these jobs beside the sensors', if they cannot."""
        if self.spi:
            sensing = [Use("the ADC chip", pin) for pin in self.spi.pins]
        else:
            sensing = [Use(f"sensor {n}", pin) for n, pin in enumerate(self.adc[:channels], 1)]
        return (
            clash([*uses, *sensing])
            or (shared_rp2_timer(uses) if self.port == "rp2" else None)
            or (unfit_for_first_esp32(uses) if self.name == "esp32-devkit" else None)
        )

    def for_firmware(self, rate: float, servos: Sequence[int | str | None]) -> dict[str, Any]:
        return {
            "name": self.name,
            "adc": self.adc,
            "spi": self.spi and structs.asdict(self.spi) | {"step": self.step},
            "servo": servos[0],
            "second_servo": servos[1],
            "button": self.button,
            "light": self.lights,
            "light_low": self.light_low,
            "buzzer": self.buzzer,
            "period": self.period(rate),
            "hard": self.port == "rp2",
            "timers": self.timers or ((0, 1) if self.port == "esp32" else (-1, -1)),
            "baud": self.baud,
        }


_PICO = (
    "a Raspberry Pi Pico exposes only three ADC pins, GP26 to GP28: its fourth, GP29, is wired "
    "to measure the supply. With an MCP3208 or MCP3008 chip it reads eight (--board pico-mcp3208 "
    "or pico-mcp3008), and the XIAO RP2040 and the Feather RP2040 expose four"
)
_RP2040 = (26, 27, 28, 29)
_XIAO = Board("xiao-rp2040", "rp2", _RP2040, 3, "XIAO RP2040", second_servo=4)
_BARE_PICO = Board("pico", "rp2", _RP2040[:3], 15, "Raspberry Pi Pico", second_servo=14)


def _pico_with(chip: Literal["mcp3208", "mcp3008"]) -> Board:
    spi = SpiAdc(chip, bus=0, sck=18, mosi=19, miso=16, cs=17)
    return structs.replace(_BARE_PICO, name=f"pico-{chip}", adc=tuple(range(8)), spi=spi)


# ADC1's pins: ADC2 is shared with the radio.
_ESP32 = (36, 39, 34, 35, 32, 33)
BOARDS = {
    board.name: board
    for board in (
        structs.replace(_XIAO, button=BOOTSEL, light=(17, 16, 25), light_low=True),
        Board("feather-rp2040", "rp2", _RP2040, 10, "Feather RP2040", second_servo=11),
        # Its image copies the console to a UART.
        Board("xiao-esp32s3", "esp32", (1, 2, 3, 4), 9, "ESP32S3", baud=115_200, second_servo=8),
        _BARE_PICO,
        _pico_with("mcp3208"),
        _pico_with("mcp3008"),
        Board("esp32-devkit", "esp32", _ESP32, 18, "ESP32", baud=115_200, second_servo=19),
    )
}
DEFAULT = BOARDS["xiao-rp2040"]


def load_board(name: Board | StrPath) -> Board:
    if isinstance(name, Board):
        return name
    if board := BOARDS.get(str(name).lower()):
        return board
    require(
        Path(name).is_file(),
        f"{name}: no such MicroPython board; give {', '.join(BOARDS)}, or a TOML file",
    )
    return load_settings(Path(name), Board)
