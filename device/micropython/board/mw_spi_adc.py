"""An MCP3208 or MCP3008: an ADC with eight inputs, read over SPI from the sampler's timer.

A conversion is three bytes each way, while the chip is selected:

    to the chip      0 0 0 0 0 1 1 a    a a . . . . . .    . . . . . . . .
    from the chip    . . . . . . . .    . . . 0 b b b b    b b b b b b b b

The two ones mean "start" and "measure against ground", a is the input's number, and b is the
reading, highest bit first. An MCP3008 gives ten bits and then repeats some, which are masked off.
So the counts of both chips have 12 bits.
"""

import machine
import micropython
from machine import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    ptr8: Any
    ptr16: Any

_exchange: "Any" = None
_chip_select: "Any" = None
_questions: "Any" = None
_answer = bytearray(3)
_mask = 0


def connect(wiring: "dict[str, Any]", inputs: "list[int]") -> None:
    global _exchange, _chip_select, _questions, _mask
    # The chip answers only once this line has been high.
    _chip_select = Pin(wiring["cs"], Pin.OUT, value=1)
    # With the pull-up, a chip that has come loose reads as full scale, and the guard stops.
    miso = Pin(wiring["miso"], Pin.IN, Pin.PULL_UP)
    bus = machine.SPI(
        wiring["bus"], wiring["clock"], polarity=0, phase=0,
        sck=Pin(wiring["sck"]), mosi=Pin(wiring["mosi"]), miso=miso,
    )  # fmt: skip
    _exchange, _mask = bus.write_readinto, 4096 - wiring["step"]
    _questions = [bytes([6 | number >> 2, (number & 3) << 6, 0]) for number in inputs]


@micropython.viper
def read_row(counts: object, at: int, channels: int) -> int:
    """Allocates nothing, so a hard timer's handler may call it."""
    ring = ptr16(counts)
    answer = ptr8(_answer)
    mask = int(_mask)
    chip_select = _chip_select
    for channel in range(channels):
        chip_select(0)
        _exchange(_questions[channel], _answer)
        chip_select(1)
        ring[at + channel] = (answer[1] << 8 | answer[2]) & mask
    return 0
