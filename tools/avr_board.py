"""Builds an exported sketch with the Arduino builder, and runs it on an emulated board."""

import ctypes
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import emulators
import numpy as np
from elftools.elf.elffile import ELFFile
from numpy.typing import NDArray

CLOCK = 16_000_000
LARGEST_EEPROM = 4096
# Each board's name for the builder, its chip, and the servo's bit of port B.
BOARDS = {
    "uno": ("arduino:avr:uno", "atmega328p", 1),
    "nano": ("arduino:avr:nano:cpu=atmega328old", "atmega328p", 1),
    "mega": ("arduino:avr:mega:cpu=atmega2560", "atmega2560", 5),
}


class BuildError(Exception):
    """Holds what the compiler said."""


@dataclass(frozen=True)
class Firmware:
    board: str
    flash: bytes
    variables: int  # bytes of RAM, without the stack
    warnings: str  # all that the compiler said, of Arduino's core too


def build(sketch: Path, board: str, work: Path, libraries: Path | None = None) -> Firmware:
    """Builds as the Arduino IDE does, with all warnings. `work` keeps the core for the next."""
    builder = emulators.arduino_builder()
    if builder is None:
        raise BuildError("no Arduino builder; `python3 tools/emulators.py` fetches it")
    cached = work / "cores"
    cached.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=work) as output:
        options = ["-fqbn", BOARDS[board][0], "-warnings", "all", "-build-path", output]
        options += ["-build-cache", str(cached)]
        options += ["-libraries", str(libraries)] if libraries else []
        done = subprocess.run([*builder, *options, sketch], capture_output=True, text=True)
        if done.returncode:
            raise BuildError(done.stderr)
        with Path(output, f"{sketch.name}.elf").open("rb") as file:
            sections = {part.name: part.data() for part in ELFFile(file).iter_sections()}
    variables = sum(len(sections.get(name, b"")) for name in (".data", ".bss", ".noinit"))
    return Firmware(board, sections[".text"] + sections[".data"], variables, done.stderr)


class Gauges(ctypes.Structure):
    """As in avr_board.c."""

    _fields_ = tuple(
        (name, ctypes.c_int64)
        for name in (
            *(
                "cycles",
                "asleep",
                "woke",
                "longest_awake",
                "first_row",
                "main_stack",
                "interrupt_stack",
            ),
            *("restarts", "watchdog_resets", "heard", "edges"),
        )
    )


class Board:
    """Time passes only in `run` and `read`. It is also a port for `myowrist.link.client.Link`."""

    in_waiting = 0

    def __init__(self, firmware: Firmware, probe: int = 0) -> None:
        """`pulses` watches the first servo's usual pin, or with `probe` 1 the second's."""
        _, chip, first = BOARDS[firmware.board]
        servo = first + probe
        self._c = _harness()
        address = self._c.board_open(chip.encode(), firmware.flash, len(firmware.flash), servo)
        self._self, self.gauges = ctypes.c_void_p(address), Gauges.from_address(address)
        self._read = 0

    def __del__(self) -> None:
        self._c.board_close(self._self)

    def play(self, readings: NDArray[np.integer], rate: float) -> None:
        """Puts rows of 10-bit readings on A0 and up, in a loop from the first row sampled."""
        self._signal = np.ascontiguousarray(readings, np.int16)
        pointer = ctypes.c_void_p(self._signal.ctypes.data)
        self._c.board_play(self._self, pointer, *self._signal.shape, ctypes.c_double(rate))

    def run(self, seconds: float) -> None:
        if not self._c.board_run(self._self, ctypes.c_int64(round(seconds * CLOCK))):
            raise RuntimeError("the emulated chip crashed")

    def boot(self) -> None:
        """Runs until the self-test is over and sampling has begun."""
        while not self.gauges.first_row:
            if self.gauges.cycles > 60 * CLOCK:
                raise RuntimeError("the firmware never began to sample")
            self.run(0.002)

    def write(self, data: bytes, /) -> int:
        self._c.board_send(self._self, data, len(data))
        return len(data)

    def read(self, size: int = 0, /) -> bytes:
        """Runs for 2 ms, and returns all that has come."""
        self.run(0.002)
        numbers, self._read = range(self._read, self.gauges.heard), self.gauges.heard
        return bytes(self._c.board_heard(self._self, ctypes.c_int64(n)) for n in numbers)

    @property
    def seconds(self) -> float:
        """Since the first row."""
        return float(self.gauges.cycles - self.gauges.first_row) / CLOCK

    @property
    def stack(self) -> int:
        """The deepest so far, had the deepest interrupt come at that moment."""
        return int(self.gauges.main_stack + self.gauges.interrupt_stack)

    def duties(self, pins: Sequence[int], seconds: float) -> list[float]:
        """Runs, and gives the share of the time that each of an Uno's pins 2 to 7 was high."""
        start, before = self.gauges.cycles, [self._c.board_high(self._self, pin) for pin in pins]
        self.run(seconds)
        high = np.subtract([self._c.board_high(self._self, pin) for pin in pins], before)
        return list(high / (self.gauges.cycles - start))

    def hold(self, levels: Mapping[int, int]) -> None:
        """Holds some of those pins high or low from outside, as switches would."""
        high = sum(level << pin for pin, level in levels.items())
        self._c.board_hold(self._self, sum(1 << pin for pin in levels), high)

    @property
    def eeprom(self) -> bytes:
        """A new board that is given these bytes is this one after a power cut."""
        whole = ctypes.create_string_buffer(LARGEST_EEPROM)
        self._c.board_eeprom(self._self, whole, 0)
        return whole.raw

    @eeprom.setter
    def eeprom(self, whole: bytes) -> None:
        self._c.board_eeprom(self._self, whole.ljust(LARGEST_EEPROM), 1)

    def pulses(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """When each pulse began, in seconds since the first row, and its microseconds."""
        numbers = range(self.gauges.edges // 2 * 2)
        edges = np.array([self._c.board_edge(self._self, ctypes.c_int64(n)) for n in numbers])
        rises, falls = edges[::2], edges[1::2]
        return (rises - self.gauges.first_row) / CLOCK, (falls - rises) * 1e6 / CLOCK


@cache
def _harness() -> ctypes.CDLL:
    flags = emulators.simavr_flags()
    if flags is None:
        raise BuildError("no libsimavr; `python3 tools/emulators.py` fetches it")
    with tempfile.TemporaryDirectory() as folder:
        source, library = Path(__file__).with_suffix(".c"), Path(folder, "avr_board.so")
        options = ["-O2", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC"]
        subprocess.run(["cc", *options, source, "-o", library, *flags], check=True)
        harness = ctypes.CDLL(str(library))
    harness.board_open.restype, harness.board_edge.restype = ctypes.c_void_p, ctypes.c_int64
    harness.board_high.restype = ctypes.c_int64
    return harness
