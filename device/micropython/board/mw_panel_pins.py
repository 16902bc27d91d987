"""The pins of the button, the light and the buzzer."""

from machine import Pin
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mw_panel import Panel

# Generated from shared/ by tools/generate.py. Do not edit.
_LIGHT_RED = const(1)
_LIGHT_GREEN = const(2)
_LIGHT_BLUE = const(4)
_LIGHT_SOUND = const(8)
_FITTED_BUTTON = const(1)
_FITTED_LIGHT = const(2)
# End of generated.
_COLOURS = (_LIGHT_RED, _LIGHT_GREEN, _LIGHT_BLUE)


class PanelPins:
    def __init__(self, panel: "Panel", board: "dict[str, Any]") -> None:
        self._panel, self._shown = panel, 0
        button, lights, low = board["button"], board["light"], int(board["light_low"])
        self._read: Any = None
        self._down = int(button == "bootsel")  # what the button reads while it is down
        if button == "bootsel":
            self._read = __import__("rp2").bootsel_button
        elif button is not None:
            self._read = Pin(button, Pin.IN, Pin.PULL_UP).value
        panel.fitted = _FITTED_BUTTON * (button is not None) + _FITTED_LIGHT * bool(lights)
        masks = _COLOURS if len(lights) == len(_COLOURS) else (sum(_COLOURS),)
        wired = [(lights[at], masks[at], low) for at in range(len(lights))]
        if board["buzzer"] is not None:
            wired.append((board["buzzer"], _LIGHT_SOUND, 0))
        self._pins = [(Pin(pin, Pin.OUT, value=off), mask, off) for pin, mask, off in wired]

    def update(self) -> None:
        """Call it once a tick."""
        if self._read:
            self._panel.button = self._read() == self._down
        if self._panel.light != self._shown:
            self.show(self._panel.light)

    def show(self, light: int) -> None:
        self._shown = light
        for pin, mask, off in self._pins:
            pin(1 - off if light & mask else off)
