"""Asks a board what it is, and checks that it can run the firmware."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from myowrist.errors import LinkError, warn
from myowrist.hardware.boards import BOARDS, Board
from myowrist.link.flashing.repl import BoardError, Repl

# Earlier versions lack hard timers on rp2, or compile viper's pointers wrongly for Arm.
OLDEST = (1, 28)

# What MicroPython's images call their boards, in lower case and without spaces. An exact name
# settles the pins, as those of the first board listed. A generic one only narrows the choice.
_EXACT: dict[str, tuple[str, ...]] = {
    "(seeed(studio)?)?xiaorp2040": ("xiao-rp2040",),
    "(adafruit)?featherrp2040": ("feather-rp2040",),
    "(seeed(studio)?)?xiaoesp32s3": ("xiao-esp32s3",),
    "raspberrypipico2?w?": ("pico", "pico-mcp3208", "pico-mcp3008"),
}
_GENERIC: dict[str, tuple[str, ...]] = {
    "(generic)?esp32s3module": ("xiao-esp32s3",),
    "(generic)?esp32module": ("esp32-devkit",),
}


class UnknownBoard(LinkError):
    """The user must say which board it is. `choices` are the built-in ones that it could be."""

    def __init__(self, message: str, choices: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.choices = tuple(choices)


@dataclass(frozen=True)
class Identity:
    port: str
    machine: str
    version: tuple[int, ...]
    mpy: int  # which precompiled code it loads
    inflates: bool

    @property
    def release(self) -> str:
        return ".".join(map(str, self.version))


def identify(repl: Repl) -> Identity:
    repl.run("import sys\ni = sys.implementation")
    name, port, machine, version, mpy = repl.value(
        "(i.name, sys.platform, getattr(i, '_machine', ''), i.version[:3], getattr(i, '_mpy', 0))"
    )
    try:
        inflates = repl.value("hasattr(__import__('deflate'), 'DeflateIO')")
    except BoardError:
        inflates = False
    found = Identity(port, machine, version, mpy, inflates)
    if name != "micropython" or version < OLDEST:
        raise LinkError(
            f"{repl.port}: the board runs {name} {found.release}, and the firmware needs "
            f"MicroPython {OLDEST[0]}.{OLDEST[1]} or later; install that from micropython.org"
        )
    return found


def choose_board(found: Identity, asked: Board | None, trained_on: Sequence[str] = ()) -> Board:
    """Never guesses: the wrong board's servo pulses would reach a pin that has another job."""
    seen = f"the board calls itself {found.machine!r} ({found.port})"
    named, possible = _matches(_EXACT, found), _matches(_GENERIC, found)
    if asked is None:
        # A Pico cannot tell whether an external ADC is wired to it, but a model may know.
        if named and not set(trained_on) & set(named[1:]):
            return BOARDS[named[0]]
        choices = named or possible
        remedy = (
            f"give --board {' or '.join(choices)} if it is that, or else" if choices else "give"
        )
        raise UnknownBoard(
            f"{seen}, which does not tell its pins; {remedy} --board with a TOML file that lists "
            "them (docs/reference/boards.md)",
            choices,
        )
    built_in = asked in BOARDS.values()
    if (asked.name in named + possible) if built_in else _holds(found, asked):
        return asked
    if "pico" in named and asked.port == found.port:  # many RP2040 boards run the Pico's image
        warn(f"{seen}, but is taken for {asked.name}. On a real Pico, GP29 measures the supply")
        return asked
    remedy = (
        f"give --board {' or '.join(named + possible)}"
        if named or possible
        else "check --board and --port, or list its pins in a TOML file (docs/reference/boards.md)"
    )
    raise LinkError(f"{seen}, which is not {asked.name}; {remedy}")


def _matches(images: dict[str, tuple[str, ...]], found: Identity) -> tuple[str, ...]:
    """An image calls itself "BOARD with CHIP"."""
    name = _plain(found.machine.partition(" with ")[0])
    boards = next((boards for image, boards in images.items() if re.fullmatch(image, name)), ())
    return tuple(board for board in boards if BOARDS[board].port == found.port)


def _holds(found: Identity, board: Board) -> bool:
    return found.port == board.port and _plain(board.machine) in _plain(found.machine)


def _plain(text: str) -> str:
    return "".join(filter(str.isalnum, text.lower()))
