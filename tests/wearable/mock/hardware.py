"""A board for unix MicroPython: mock `machine`, `time`, `select` and `sys` on a clock of their own.

Time passes only while the firmware sleeps or waits. The timers and the USB console follow
MicroPython's rp2 and esp32 sources. Nothing here allocates once the firmware runs.
"""

import sys
from array import array

from mcp3x08 import Converter

WDT_RESET, CLEAR, SOF_RD = 3, 0x4005B000, 0x50110048
WRAP = 0x3FFFFFFF


class Reset(BaseException):
    pass


class Namespace:
    def __init__(self, **names):
        for name, value in names.items():
            setattr(self, name, value)


class Pins:
    """`machine.Pin`. A pin that is only named stays its number."""

    IN, OUT, PULL_UP = 0, 1, 1

    def __init__(self, board):
        self.board = board

    def __call__(self, pin, mode=None, pull=None, value=None):
        if pull == self.PULL_UP:
            self.board.pulled_up.append(pin)
        if pin in self.board.switches:
            assert pull == self.PULL_UP
            return Namespace(value=lambda: int(pin in self.board.opened))
        if mode != self.OUT:
            return pin
        if pin in self.board.probed:
            self.board.note(pin, 65535 * value)
            return lambda level: self.board.note(pin, 65535 * level)
        self.board.converter.chip_select(value)
        return self.board.converter.chip_select


class Timer:
    def __init__(self, board):
        self.board, self.callback = board, None
        board.timers.append(self)

    def init(self, *, period, callback, tick_hz=1000, hard=False):
        if hard and self.board.platform != "rp2":
            raise ValueError("hard Timers are not implemented")
        self.period = period * (1_000_000 // tick_hz)
        self.callback, self.hard, self.due = callback, hard, self.board.now + self.period

    def deinit(self):
        self.callback = None
        self.board.timer_ends.append(self.board.now)


class Usb:
    """The console, its stream and its poller. `room` is None while the host reads.

    A host that is `asleep` sends no frames. The port then polls as writable, and a write that does
    not fit its 256 bytes spins without running soft timers (shared/tinyusb/mp_usbd_cdc.c).
    """

    def __init__(self, board):
        self.board, self.buffer, self.room = board, self, None
        self.asleep, self.frame, self.stalls = False, 0, 0
        self.rx, self.taken, self.tx, self.sent = b"", 0, bytearray(100_000), 0

    def readinto(self, byte):
        byte[0] = self.rx[self.taken]
        self.taken += 1
        if byte[0] == 3:
            raise KeyboardInterrupt
        return 1

    def write(self, data, count):
        if self.room is not None:
            if count > self.room:
                self.stalls += 1
                for _ in range(1000 if self.room else 500):  # after a part, py/stream.c tries again
                    if self.room is not None:
                        self.board.wait(1000, self.asleep)
                count = min(count, count if self.room is None else self.room)
            if self.room is not None:
                self.room -= count
        for at in range(count):
            self.tx[self.sent + at] = data[at]
        self.sent += count
        return count

    def sleep(self, asleep):
        self.frame_number()
        self.asleep, self.room = asleep, 256 if asleep else None

    def frame_number(self):
        if not self.asleep:
            self.frame = self.board.now // 1000 % 2048
        return self.frame


class Poll:
    def register(self, usb, event):
        self.usb, self.event = usb, event

    def ipoll(self, timeout):
        usb = self.usb
        ready = usb.taken < len(usb.rx) if self.event == 1 else usb.asleep or usb.room != 0
        return (0,) if ready else ()


class Board:
    """`each_step` is called whenever the clock is about to move."""

    def __init__(self, platform, machine, counts, version=(1, 28, 0), mpy=0):
        self.platform, self.counts, self.usb = platform, counts, Usb(self)
        self.now = self.blocked_until = self.soft_depth = self.cause = self.resets = 0
        self.rtc_memory, self.first_esp32, self.latched = b"", False, 0
        self.pressed = 0  # the BOOTSEL button
        self.saves, self.stall = [], 400  # when each file was written, and for how many ms
        self.registers, self.pins, self.errors = {}, {}, []
        self.converter, self.pulled_up = Converter(12, self._voltage), []
        self.pulses, self.changes = array("i", bytes(40_000)), 0
        self.probed = self.switches = self.opened = ()  # a drive's pins, and its switches'
        self.duties, self.noted = array("i", bytes(60_000)), 0  # a time, a pin and a duty for each
        self.timer_ends = []
        self.second_servo = None  # its pin, then each pulse
        self.implementation = Namespace(
            name="micropython", version=version, _machine=machine, _mpy=mpy
        )
        self.each_step, self.deadline, self.path = lambda: None, None, list(sys.path)
        self.path[0] = ""
        self.soft_reset()

    def soft_reset(self):
        self.timers, self.dying, self.origin = [], False, None
        sys.modules.clear()
        sys.path[:] = self.path
        sys.modules["machine"] = Namespace(
            Pin=Pins(self), ADC=self._adc, PWM=self._pwm, WDT=self._wdt, mem32=self,
            Timer=lambda number: Timer(self), reset=self._reset, reset_cause=lambda: self.cause,
            WDT_RESET=WDT_RESET, SPI=self._spi, RTC=lambda: self,
        )  # fmt: skip
        sys.modules["rp2"] = Namespace(bootsel_button=lambda: self.pressed)
        sys.modules["time"] = Namespace(
            ticks_us=lambda: self.now - 300_001 & WRAP,  # it wraps in every test
            ticks_ms=lambda: self.now // 1000,
            ticks_diff=lambda a, b: ((a - b & WRAP) ^ 2**29) - 2**29,
            sleep_ms=lambda ms: self.wait(1000 * ms),
        )
        sys.modules["select"] = Namespace(poll=Poll, POLLIN=1, POLLOUT=4)
        sys.modules["sys"] = Namespace(
            platform=self.platform, implementation=self.implementation, path=sys.path,
            stdin=self.usb, stdout=self.usb, print_exception=self.errors.append,
        )  # fmt: skip

    def run_main(self):
        with open("main.py") as file:
            exec(file.read(), {"__file__": "main.py", "__name__": "__main__"})

    def wait(self, microseconds, spinning=False):
        end = self.now + microseconds
        self.soft_depth += spinning
        try:
            self._pass_until(end)
        finally:
            self.soft_depth -= spinning

    def _pass_until(self, end):
        while self.now < end and not self.dying:
            self.each_step()
            step = max(self.now, min(end, self.now + 1000))
            for timer in self.timers:
                if timer.callback and self.now < timer.due < step:
                    step = timer.due
            self.now = step
            if self.deadline is not None and self.now > self.deadline:
                self._reset()
            if self.now >= self.blocked_until:
                self._fire()

    def _fire(self):
        for timer in self.timers:
            queued = 0
            while timer.callback and timer.due <= self.now and (timer.hard or not self.soft_depth):
                timer.due += timer.period
                queued += 1
                if timer.hard or queued <= 8:
                    self.soft_depth += 1
                    try:
                        timer.callback(timer)
                    finally:
                        self.soft_depth -= 1

    def _count(self, channel, channels):
        """The signal goes by the clock, so a row that is read late has a later row's counts."""
        if self.origin is None:
            self.origin = self.now
        row = (self.now - self.origin) // self.timers[0].period
        return self.counts[(row * channels + channel) % len(self.counts)]

    def _voltage(self, number):
        """The external ADC's signal has a column for each of its eight inputs."""
        return self._count(number, 8)

    def _adc(self, pin):
        channel = self.pins.setdefault(pin, len(self.pins))

        def read_u16():
            count = self._count(channel, len(self.pins))
            return count << 4 | count >> 8

        return Namespace(read_u16=read_u16)

    def _spi(self, bus, hertz, *, polarity, phase, sck, mosi, miso):
        assert polarity == phase
        idle = int(miso in self.pulled_up)

        def write_readinto(question, answer):
            for at in range(len(question)):
                answer[at] = self.converter.exchange(question[at], hertz, idle)

        return Namespace(write_readinto=write_readinto)

    def note(self, pin, duty):
        assert 0 <= duty <= 65535
        at, self.noted = self.noted, self.noted + 3
        self.duties[at], self.duties[at + 1], self.duties[at + 2] = self.now, pin, duty

    def _pwm(self, pin, *, freq, duty_ns=None, duty_u16=32768):
        if duty_ns is None:  # the default duty is an ESP32's
            assert freq == 20_000 and pin in self.probed
            self.note(pin, duty_u16)
            return Namespace(duty_u16=lambda duty: self.note(pin, duty))
        if self.changes:  # the first servo has its PWM already
            self.second_servo = [pin, duty_ns // 1000]
            return Namespace(duty_ns=lambda ns: self.second_servo.append(ns // 1000))
        self.servo = (pin, freq)
        self._duty(duty_ns)
        return Namespace(duty_ns=lambda ns: self._duty(ns))

    def _duty(self, nanoseconds):
        if self.first_esp32:  # ledc_ll_set_duty_start() spins until the last duty has latched
            self.now = max(self.now, self.latched)
            self.latched = self.now - self.now % 20_000 + 20_000
        self.pulses[self.changes], self.pulses[self.changes + 1] = self.now, nanoseconds // 1000
        self.changes += 2

    def _wdt(self, *, timeout):
        def feed():
            if self.deadline is not None:
                self.deadline = self.now + 1000 * timeout

        self.deadline = self.now + 1000 * timeout
        return Namespace(feed=feed)

    def _reset(self):
        """The firmware's `finally` runs, which a real reset would not let it: it is ignored."""
        self.dying, self.deadline, self.cause = True, None, WDT_RESET
        self.resets += 1
        self._duty(0)
        if self.platform == "rp2":  # elsewhere a reset need not reach the PWM
            for pin in self.probed:
                self.note(pin, 0)
        raise Reset

    def memory(self, data=None):
        """The ESP32's RTC memory, which outlives a reset."""
        if data is not None and not self.dying:
            self.rtc_memory = data
        return self.rtc_memory

    def __getitem__(self, address):
        if address == SOF_RD:
            return self.usb.frame_number()
        return self.registers.get(address, 0)

    def __setitem__(self, address, value):
        if address == CLEAR and value == 1 << 30:
            self.deadline = None
        elif not self.dying:
            self.registers[address] = value
