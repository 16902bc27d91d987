"""Tries a user's callback on a computer. Its hardware is pretended, and says what it is told.

Standard output is the serial port, so all of that goes to standard error.
"""

import builtins
import sys

import mw_callback
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from mw_chain import Chain
    from mw_device import Device

# Generated from shared/ by tools/generate.py. Do not edit.
_FAULT_EXCEPTION = const(8)
_SET_MILLIHERTZ = const(0)
# End of generated.
_LEVELS = {"on": 1, "high": 1, "off": 0, "low": 0}
_print: "Any" = print


def say(device: "Device", text: str) -> None:
    seconds = 1000 * device.index / device.settings[_SET_MILLIHERTZ]
    sys.stderr.write(f"{seconds:6.2f} s  {text}\n")


class Part:
    """Any class of `machine`, and any object made from one. Whatever is read from it is 0."""

    def __init__(self, device: "Device", name: str) -> None:
        self._device, self._name = device, name
        self._told: dict[str, Any] = {}

    def __repr__(self) -> str:
        return self._name

    def __call__(self, *given: "Any", **named: "Any") -> "Any":
        if self._name.endswith(")"):  # a pin may be called in place of its `value`
            return self.value(*given)
        part = Part(self._device, self._name + "(" + (repr(given[0]) if given else "") + ")")
        for name in ("value", "duty", "duty_u16", "duty_ns"):
            if name in named:
                getattr(part, name)(named[name])
        return part

    def __getattr__(self, name: str) -> "Any":
        if name.isupper():  # a constant, such as Pin.OUT
            return 0
        if name in _LEVELS:
            return lambda: self.value(_LEVELS[name])
        if name == "toggle":
            return lambda: self.value(not self.value())
        return lambda *given, **named: self._tell(name, given)

    def _tell(self, method: str, given: "tuple[Any, ...]") -> "Any":
        """Only a change is shown. Without arguments, it gives back what it was last told."""
        if not given:
            return self._told.get(method, (0,))[0]
        given = (int(bool(given[0])),) if method == "value" else given
        if self._told.get(method) != given:
            self._told[method] = given
            say(self._device, self._name + "." + method + "(" + ", ".join(map(repr, given)) + ")")


class _Machine:
    def __init__(self, device: "Device") -> None:
        self._device = device

    def __getattr__(self, name: str) -> Part:
        if name.startswith("_"):
            raise AttributeError(name)
        return Part(self._device, name)


def attach(device: "Device", folder: str) -> bool:
    """As mw_callback.attach. An exception in `on_window` stops the wrist, as on a board."""
    modules: Any = sys.modules
    modules["machine"] = _Machine(device)
    builtins.print = lambda *given, **named: _print(*given, **dict(named, file=sys.stderr))
    if not mw_callback.attach(device, folder):
        return False
    tell: Callable[[Chain | None], None] = device.on_window  # type: ignore[assignment]

    def guarded(chain: "Chain | None") -> None:
        try:
            tell(chain)
        except Exception as error:
            device.on_window = None
            device.stop(_FAULT_EXCEPTION)
            if sys.implementation.name == "micropython":
                sys.print_exception(error, sys.stderr)  # type: ignore[attr-defined]
            else:
                __import__("traceback").print_exception(error)

    device.on_window = guarded
    return True
