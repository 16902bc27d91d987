"""An emulated RP2040 that runs a stock MicroPython image, driven synchronously through rp2040py.

Times are emulated seconds. The clock is fixed at 125 MHz and flash cache misses are not modelled.
A busy chip runs some 25 times slower than real time; a sleeping one costs nothing.
"""

import os
import select
import socket
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from rp2040py.boards import BoardSpec
from rp2040py.device.base_device import BaseDevice
from rp2040py.external.bootsel_button import BootselButton
from rp2040py.peripherals import usb

HERTZ = 125_000_000
_PERIPHERAL_HERTZ = 48_000_000  # as MicroPython sets it; rp2040py ignores that, and assumes HERTZ
_FLASH = 0x10000000
_SUSPENDED, _RESUMED = 1 << 4, 1 << 11  # in the USB controller's SIE_STATUS
usb.SIE_WRITECLEAR_MASK |= _SUSPENDED  # as on the chip; else its interrupt would never end


def stock_image() -> Path | None:
    """The UF2 file that MYOWRIST_MICROPYTHON_UF2 names."""
    name = os.environ.get("MYOWRIST_MICROPYTHON_UF2")
    return Path(name) if name else None


class Chip:
    """Boots as it is made, with an empty file system. `received` holds what came over USB."""

    def __init__(self, image: Path | str) -> None:
        self._device: Any = BaseDevice(board=BoardSpec(image=str(image)))
        self.mcu: Any = self._device.mcu
        self.usb: Any = self._device.cdc
        self.received, self._unsent = bytearray(), bytearray()
        self.connected = False
        self.bootsel: Any = BootselButton()
        self.bootsel.attach(self.mcu)
        self._armed: list[tuple[int, int]] = []
        self._spi_alarms: list[Any] = []
        self.usb.on_serial_data = self.received.extend
        self.usb.on_device_connected = lambda: setattr(self, "connected", True)
        self._convert = self.mcu.adc.on_adc_read
        controller: Any = self.mcu.usb_ctrl
        stock_read, stock_reset = controller.on_endpoint_read, controller.on_reset

        # A real host is silent until it has bytes. rp2040py's sends empty packets, and the guest
        # then spends most of its cycles on them.
        def on_read(endpoint: int, size: int) -> None:
            if endpoint == 0:
                stock_read(endpoint, size)
            else:
                self._armed.append((endpoint, size))
                self.write(b"")

        def on_reset() -> None:
            self.connected = False
            self._armed.clear()
            stock_reset()

        controller.on_endpoint_read, controller.on_reset = on_read, on_reset
        self._pause = self.mcu.clock.create_alarm(self._device.simulator.stop)
        self._awake = True
        self._frames = self.mcu.clock.create_alarm(self._start_frame)
        self._start_frame()
        self.mcu.core.pc = _FLASH
        self.until(lambda: self.connected)

    @property
    def seconds(self) -> float:
        """Since the chip was made; it goes on across resets."""
        return float(self.mcu.clock.nanos) / 1e9

    @property
    def cycles(self) -> int:
        """Spent awake since the last reset."""
        return int(self.mcu.core.cycles)

    def _start_frame(self) -> None:
        """A real host starts a USB frame each millisecond. rp2040py's starts none."""
        self.mcu.usb_ctrl._sof_frame_number += self._awake
        self._frames.schedule(1e6)

    def write(self, data: bytes) -> None:
        self._unsent += data
        if self._armed and self._unsent:
            endpoint, size = self._armed.pop(0)
            packet, self._unsent[:size] = self._unsent[:size], b""
            self.mcu.usb_ctrl.endpoint_read_done(endpoint, packet)

    def run(self, seconds: float) -> None:
        simulator = self._device.simulator
        self._pause.schedule(seconds * 1e9)
        simulator.stopped = False
        while not simulator.stopped:
            simulator._execute_batch()

    def until(self, condition: Callable[[], object], seconds: float = 10) -> None:
        end = self.seconds + seconds
        while not condition():
            if self.seconds > end:
                raise TimeoutError(f"the chip last sent {bytes(self.received[-300:])!r}")
            self.run(0.001)

    def read_until(self, marker: bytes, seconds: float = 10) -> bytes:
        self.until(lambda: marker in self.received, seconds)
        end = self.received.index(marker) + len(marker)
        data, self.received[:end] = bytes(self.received[:end]), b""
        return data

    def exec(self, code: str, seconds: float = 10) -> str:
        """Interrupts the chip, runs code in the raw REPL, and returns what it printed."""
        self.write(b"\r\x03\r\x01")
        self.read_until(b"raw REPL; CTRL-B to exit\r\n>")
        self.write(code.encode() + b"\x04")
        self.read_until(b"OK")
        output, _, error = (
            self.read_until(b"\x04>", seconds)[:-2].decode(errors="replace").partition("\x04")
        )
        if error:
            raise RuntimeError(error)
        return output

    def put(self, files: Mapping[str, bytes]) -> None:
        """Writes files to the top of the chip's file system."""
        for name, content in files.items():
            self.exec(f"import binascii\nf=open({name!r},'wb')")
            for at in range(0, len(content), 4096):
                self.exec(f"f.write(binascii.unhexlify({content[at : at + 4096].hex()!r}))")
            self.exec("f.close()")

    def reset(self) -> None:
        """The RUN pin: files are kept."""
        self._unsent.clear()
        for alarm in self._spi_alarms:  # a byte that ended afterwards would shift every answer
            alarm.cancel()
        self._device.hard_reset()
        self.until(lambda: self.connected)

    def inject(self, counts: Callable[[int], int]) -> None:
        """From now on, a conversion of channel n (GP26 + n) gives the 12 bits of `counts(n)`."""

        def on_read(channel: int) -> None:
            self.mcu.adc.channel_values[channel] = int(counts(channel))
            self._convert(channel)

        self.mcu.adc.on_adc_read = on_read

    def attach(self, device: Any, bus: int, select_pin: int, miso_pin: int) -> None:
        """Puts a device on an SPI bus. Each byte takes its eight clocks.

        The device has `chip_select(level)` and `exchange(byte, hertz, idle)`.
        """
        spi, miso = self.mcu.spi[bus], self.mcu.gpio[miso_pin]
        answers: list[int] = []
        done = self.mcu.clock.create_alarm(lambda: spi.complete_transmit(answers.pop()))
        self._spi_alarms.append(done)

        def on_transmit(byte: int) -> None:
            assert spi.spi_mode == 0 and spi.data_bits == 8
            hertz = spi.clock_frequency * _PERIPHERAL_HERTZ / self.mcu.clk_peri
            answers.append(device.exchange(byte, hertz, int(miso.pullup_enabled)))
            done.schedule(8e9 / hertz)

        spi.on_transmit = on_transmit
        self.mcu.gpio[select_pin].add_listener(
            lambda new, _: device.chip_select(new.name == "HIGH")
        )

    def pulses(self, pin: int) -> list[tuple[float, float]]:
        """A list that gains the start, in seconds, and the microseconds of each pulse on a pin."""
        found: list[tuple[float, float]] = []
        rises: list[float] = []

        def on_edge(new: Any, old: Any) -> None:
            if new.name == "LOW" and rises:
                found.append((rises[0], (self.seconds - rises[0]) * 1e6))
            rises[:] = [self.seconds] if new.name == "HIGH" else []

        self.mcu.gpio[pin].add_listener(on_edge)
        return found

    @contextmanager
    def unread(self) -> Iterator[None]:
        """The port stays open, but the host acknowledges nothing that the chip sends."""
        controller, held = self.mcu.usb_ctrl, []
        acknowledge = controller._indicate_buffer_ready
        controller._indicate_buffer_ready = lambda endpoint, out: (
            acknowledge(endpoint, out) if out or not endpoint else held.append(endpoint)
        )
        try:
            yield
        finally:
            del controller._indicate_buffer_ready
            for endpoint in held:
                acknowledge(endpoint, False)

    @contextmanager
    def asleep(self) -> Iterator[None]:
        """The host suspends the bus. To the chip, a pulled cable looks the same."""
        with self.unread():
            self._signal_bus(_SUSPENDED)
            try:
                yield
            finally:
                self._signal_bus(_RESUMED)

    def _signal_bus(self, event: int) -> None:
        self._awake = event == _RESUMED
        self.mcu.usb_ctrl._sie_status |= event
        self.mcu.usb_ctrl._sie_status_updated()

    @contextmanager
    def serve(self) -> Iterator[str]:
        """Runs the chip behind a loopback port, and gives its URL. Nothing else may drive it."""
        done = threading.Event()
        with socket.create_server(("127.0.0.1", 0)) as server:
            thread = threading.Thread(target=self._accept, args=(server, done), daemon=True)
            thread.start()
            try:
                yield f"socket://127.0.0.1:{server.getsockname()[1]}"
            finally:
                done.set()
                thread.join()

    def _accept(self, server: socket.socket, done: threading.Event) -> None:
        while not done.is_set():
            if select.select([server], [], [], 0.01)[0]:
                with server.accept()[0] as client, suppress(ConnectionError):
                    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    self._relay(client, done)

    def _relay(self, client: socket.socket, done: threading.Event) -> None:
        """Emulated time never runs ahead of the host's, whose timeouts would lose their sense."""
        ahead = 0.0
        while not done.is_set():
            start = time.monotonic()
            if select.select([client], [], [], max(ahead, 0))[0]:
                if not (data := client.recv(65536)):
                    return
                self.write(data)
            self.run(0.001)
            client.sendall(self.received)
            self.received.clear()
            ahead = max(ahead, 0) + 0.001 - (time.monotonic() - start)
