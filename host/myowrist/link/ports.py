"""Opens a PORT: a device name, a pyserial URL, `auto`, `sim` or `sim:c`."""

import errno
import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import serial
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from myowrist.errors import LinkError, require
from myowrist.learn.model import Model
from myowrist.link.client import Link
from myowrist.link.simulator import simulate

BAUD = 115_200
# Opening the port resets an Arduino, and a Mega's bootloader stays on if it hears a byte. Boards of
# these makers (Raspberry Pi, Adafruit, Seeed, Espressif, MicroPython) have USB of their own.
BOOTLOADER_SECONDS = 1.5
NO_RESET = {None, 0x2E8A, 0x239A, 0x2886, 0x303A, 0xF055}
SILICON_LABS = 0x10C4  # makes the CP210x, the USB chip of an ESP32 DevKit
SIMULATORS = {"sim": "micropython", "sim:micropython": "micropython", "sim:c": "c"}


def find_port(name: str) -> str:
    """`auto` is the one USB serial port, if there is just one."""
    if name != "auto":
        return re.sub(r"(?i)^\\\\\.\\(?=com\d+$)", "", name)  # Windows lists \\.\COM10 as COM10
    found = sorted(port.device for port in usb_ports())
    if len(found) != 1:
        seen = f"several USB serial ports ({', '.join(found)})" if found else "no USB serial port"
        advice = f"found {seen}; plug in one board with a data cable"
        raise LinkError(f"{advice}, or give --port", field="port", cause=advice)
    return found[0]


def usb_ports() -> list[ListPortInfo]:
    """With WCH's driver installed, macOS lists a CH340 twice. That driver's name is kept."""
    ports = [port for port in list_ports.comports() if port.vid is not None]
    doubled = {port.location for port in ports if "wchusbserial" in port.device}
    return [x for x in ports if "wchusbserial" in x.device or x.location not in doubled]


@contextmanager
def connect(name: str, timeout: float, model: Model | None = None) -> Iterator[Link]:
    """`model` is what a simulator is given."""
    require(0 < timeout < 1e6, f"the timeout is {timeout:g} s, and must be above 0")
    with ExitStack() as stack:
        if name in SIMULATORS:
            device = stack.enter_context(simulate(model, runtime=SIMULATORS[name])).port
            timeout = max(timeout, 30)  # it may still be starting, and cannot be unplugged
        else:
            device = name = find_port(name)
        port = open_port(device, timeout)
        stack.callback(close_port, port)
        if _maker(device) not in NO_RESET:
            time.sleep(BOOTLOADER_SECONDS)
        yield Link(port, name, timeout)


def open_port(device: str, timeout: float) -> serial.Serial:
    """Locks the port, since two programs on one port would each get half of the bytes."""
    try:
        return _open(device, timeout)
    except (OSError, ValueError) as error:
        advice = _why_not(error)
        raise LinkError(
            f"{device}: cannot open the port ({error}); {advice}",
            field="port",
            cause=f"cannot open the port; {advice}",
        ) from error


def _why_not(error: Exception) -> str:
    """On Windows, pyserial gives the system's error only as text."""
    if getattr(error, "errno", None) in (errno.EAGAIN, errno.EBUSY) or "None, 5)" in str(error):
        return "another program is using it: close Thonny, a serial monitor or the other myowrist"
    if "None, 31)" in str(error):
        return "Windows' driver 3.8 for the CH340 does this; install version 3.5 of that driver"
    return "check the name, the cable, and your permission to use it (on Linux, the dialout group)"


# An ESP32 is held in reset while RTS is set and DTR is not. Windows changes the two one after the
# other, so these functions change them first, in the order that avoids that state.
def _open(device: str, timeout: float) -> serial.Serial:
    port = serial.serial_for_url(
        device, BAUD, timeout=0.01, write_timeout=timeout, exclusive=True, do_not_open=True
    )
    by_hand = sys.platform == "win32" and _maker(device) == SILICON_LABS
    if by_hand:
        port.dtr = port.rts = False
    port.open()
    if by_hand:
        port.dtr = True
        port.rts = True
    return port


def close_port(port: serial.Serial) -> None:
    with suppress(OSError):  # a pseudo-terminal has no such lines, nor has an unplugged board
        port.rts = False
        port.dtr = False
    port.close()


def _maker(device: str) -> int | None:
    """The USB vendor's number. macOS has two names for a port, and lists only the `cu.` one."""
    paths = (device, os.path.realpath(device))
    names = {path.lower().replace("/dev/tty.", "/dev/cu.") for path in paths}
    return next((x.vid for x in list_ports.comports() if x.device.lower() in names), None)
