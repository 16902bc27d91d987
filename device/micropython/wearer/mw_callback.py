"""Hands the decisions to the user's wrist_callback.py, in place of the servo."""

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mw_chain import Chain
    from mw_device import Device

# By fault. Without one, the stop is the start or the end of a test.
_REASONS = (
    "test",
    "flat",
    "railed",
    "hum",
    "lost",
    "no model",
    "damaged",
    "self-test",
    "exception",
    "too slow",
    "open",
    "changed",
)


class Window:
    """What `on_window` is given: the same object each time. boards.md has the fields."""

    def __init__(self) -> None:
        self.label: str | None = None
        self.stop: str | None = None
        self.confidence = self.effort = self.angle = 0
        self.locked = False


def _why(device: "Device") -> str:
    if device.paused:
        return "calibrating"
    return "locked" if device.locked and not device.fault else _REASONS[device.fault]


def attach(device: "Device", folder: str) -> bool:
    """False if the folder holds no callback."""
    if "wrist_callback.py" not in os.listdir(folder):
        return False
    sys.path.insert(0, folder)
    on_window, window = __import__("wrist_callback").on_window, Window()

    def tell(chain: "Chain | None") -> None:
        if chain:
            decision = chain.decision if device.setup.names else None
            window.label = None if decision is None else device.setup.names[decision]
            window.confidence, window.effort = chain.confidence, chain.effort
            window.angle, window.stop = chain.angle, None
        else:
            window.label, window.stop = None, _why(device)
            window.confidence = window.effort = 0
        window.locked = device.locked
        on_window(window)

    device.on_window = tell
    if device.locked:
        tell(None)
    return True
