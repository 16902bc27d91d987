"""Opening and closing a port as Windows and macOS do it, with a stand-in for pyserial."""

import os
import sys
from types import SimpleNamespace

import pytest
import serial
from myowrist import LinkError, shell
from myowrist.link import ports


class WindowsPort:
    """The driver changes DTR first, at opening and at closing. An ESP32 resets on RTS alone."""

    def __init__(self):
        vars(self).update(is_open=False, dtr=True, rts=True, resets=0)
        self.lines = {"dtr": False, "rts": False}

    def __setattr__(self, name, value):
        vars(self)[name] = value
        if name in ("dtr", "rts") and self.is_open:
            self._drive(name, value)

    def _drive(self, line, level):
        self.lines[line] = level
        self.resets += self.lines["rts"] and not self.lines["dtr"]

    def open(self):
        self.is_open = True
        for line in ("rts", "dtr"):  # a CP210x's first opening after power-up
            self._drive(line, getattr(self, line))

    def close(self):
        self.is_open = False
        for line in ("dtr", "rts"):
            self._drive(line, False)


@pytest.fixture
def plug_in(monkeypatch):
    def plugged(listed, maker):
        port, waits = WindowsPort(), []
        found = [SimpleNamespace(device=listed, vid=maker)]
        monkeypatch.setattr(ports.list_ports, "comports", lambda: found)
        monkeypatch.setattr(ports.serial, "serial_for_url", lambda *_, **__: port)
        monkeypatch.setattr(ports, "time", SimpleNamespace(sleep=waits.append))
        monkeypatch.setattr(ports, "Link", lambda *_: None)
        return port, waits

    return plugged


def test_windows_resets_no_esp32_as_the_port_opens_or_closes(plug_in, monkeypatch):
    port, _ = plug_in("COM5", 0x10C4)
    monkeypatch.setattr(ports, "sys", SimpleNamespace(platform="win32"))
    with ports.connect("com5", 1):
        assert port.lines == {"dtr": True, "rts": True}
    assert (port.resets, port.is_open) == (0, False)


@pytest.mark.parametrize("typed", ["/dev/cu.usbmodem101", "/dev/tty.usbmodem101"])
def test_both_of_a_macs_names_wait_for_the_bootloader(plug_in, typed):
    _, waits = plug_in("/dev/cu.usbmodem101", 0x2341)
    with ports.connect(typed, 1):
        assert waits == [1.5]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_port_in_use_is_refused_until_it_is_closed():
    ends = os.openpty()
    first = ports.open_port(name := os.ttyname(ends[1]), 1)
    with pytest.raises(LinkError, match="another program is using it"):
        ports.open_port(name, 1)
    ports.close_port(first)
    ports.close_port(ports.open_port(name, 1))
    for end in ends:
        os.close(end)


@pytest.mark.parametrize(
    ("error", "advice"),
    [
        ("PermissionError(13, 'Access is denied.', None, 5)", "another program"),
        ("PermissionError(13, 'A device is not functioning.', None, 31)", "CH340"),
        ("FileNotFoundError(2, 'The system cannot find the file.', None, 2)", "the name"),
    ],
)
def test_windows_errors_get_their_own_advice(plug_in, error, advice):
    def refuse():
        raise serial.SerialException(f"could not open port 'COM5': {error}")

    plug_in("COM5", 0x1A86)[0].open = refuse
    with pytest.raises(LinkError) as raised:
        ports.open_port("COM5", 1)
    assert advice in raised.value.cause and "Error" not in raised.value.cause


def test_windows_long_name_of_a_port_is_the_listed_one():
    assert ports.find_port("\\\\.\\COM10") == "COM10"


def test_a_ch340_that_a_mac_lists_twice_is_one_board(monkeypatch):
    listed = [
        SimpleNamespace(device=f"/dev/cu.{name}1410", vid=0x1A86, location="20-1")
        for name in ("usbserial-", "wchusbserial")
    ]
    monkeypatch.setattr(ports.list_ports, "comports", lambda: listed)
    assert ports.find_port("auto") == "/dev/cu.wchusbserial1410"
    listed[0].location = "20-2"
    with pytest.raises(LinkError, match="several"):
        ports.find_port("auto")


@pytest.mark.parametrize(
    ("platform", "line"),
    [
        ("linux", r"""-o 'C:\m.json' 'my data\' a,b 'x"y'"""),
        ("win32", r"""-o C:\m.json "my data\\" "a,b" "x""y" """.strip()),
    ],
)
def test_suggested_commands_suit_the_shell(monkeypatch, platform, line):
    monkeypatch.setattr(shell, "sys", SimpleNamespace(platform=platform))
    assert shell.command_line("-o", "C:\\m.json", "my data\\", "a,b", 'x"y') == line
