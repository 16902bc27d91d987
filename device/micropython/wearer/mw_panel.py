"""The button's presses, and the light's rhythms. As mw_panel.c."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mw_device import Device

# Generated from shared/ by tools/generate.py. Do not edit.
_FAULT_CHANGED = const(11)
_PRESS_SHORTEST = const(2)
_PRESS_LONG = const(75)
_PRESS_LONGEST = const(300)
_LIGHT_SOUND = const(8)
_LIGHT_BEAT = const(5)
_LIGHT_BLINK = const(4)
_SIGNAL_READY = const(0)
_SIGNAL_LOCKED = const(1)
_SIGNAL_STOPPED = const(2)
_SIGNAL_SHIFTED = const(3)
_ORDER_LOCK = const(0)
_ORDER_UNLOCK = const(1)
_ORDER_CALIBRATE = const(2)
_ORDER_CANCEL = const(3)
_ORDER_FORGET = const(4)
_ORDER_PRESS = const(5)
_ORDER_RELEASE = const(6)
_SET_PINS_AT = const(20)
_PINS_SIZE = const(7)
_RHYTHM_OPENING = const(0)
_RHYTHM_BEATS = const(1)
_RHYTHM_PAUSE = const(2)
_RHYTHM_COLOUR = const(3)
_RHYTHM_SOUND = const(4)
_RHYTHM_SIZE = const(5)
# End of generated.


class Panel:
    """A board sets `button` and `fitted`, and shows `light`. `remote` is the host's own button."""

    def __init__(self, device: "Device") -> None:
        self._device = device
        self.button = self.remote = False
        self._armed = False  # a button that is down from the start may be stuck, and is ignored
        self.held = self._released = self.signal = self.number = self.light = 0
        self.fitted = self._tick = self._beat = self._age = 0

    def order(self, order: int) -> bool:
        """Does what the button or the host asks for. False if this device cannot."""
        if order == _ORDER_LOCK or order == _ORDER_UNLOCK:
            self._device.lock(order == _ORDER_LOCK)
        elif order == _ORDER_PRESS or order == _ORDER_RELEASE:
            self.remote = order == _ORDER_PRESS
        else:
            return self._device.routine.order(order)
        return True

    def tick(self) -> None:
        device = self._device
        if self.button or self.remote:
            self._hold()
        elif self._released < _PRESS_SHORTEST:
            self._release()
        signal, number, routine = _SIGNAL_READY, 0, device.routine
        if routine.step != _SIGNAL_READY or device.record.saving:
            routine.tick()
        if routine.step != _SIGNAL_READY:
            signal, number = routine.step, routine.movement
        elif device.fault:
            signal = _SIGNAL_SHIFTED if device.fault == _FAULT_CHANGED else _SIGNAL_STOPPED
            number = (device.channel + 1) & 255  # 0 for no channel
        elif device.locked:
            signal = _SIGNAL_LOCKED
        if signal != self.signal or number != self.number:
            self.signal, self.number = signal, number
            self._tick = self._beat = self._age = 0
        if not self._tick and device.settings[_SET_PINS_AT]:
            self._play_beat()
        self._tick = (self._tick + 1) % _LIGHT_BEAT

    def _hold(self) -> None:
        self._released = 0
        if not self._armed or self.held == _PRESS_LONGEST:
            return
        self.held += 1
        if self.held == _PRESS_LONGEST:
            self.order(_ORDER_FORGET)
        elif self.held == _PRESS_LONG and not (self.order(_ORDER_CALIBRATE) or self._device.fault):
            self._device.routine.verdict(False, 0)

    def _release(self) -> None:
        self._released += 1
        if self._released < _PRESS_SHORTEST:
            return
        if _PRESS_SHORTEST <= self.held < _PRESS_LONG:
            if self._device.paused:
                self.order(_ORDER_CANCEL)
            else:
                self._device.lock(not self._device.locked)
        self.held, self._armed = 0, True

    def _play_beat(self) -> None:
        settings = self._device.settings
        row = settings[_SET_PINS_AT] + _PINS_SIZE + self.signal * _RHYTHM_SIZE
        blinks = _LIGHT_BLINK * self.number if settings[row + _RHYTHM_PAUSE] else 0
        into_blinks = self._beat - settings[row + _RHYTHM_BEATS]
        if into_blinks < 0:
            lit = settings[row + _RHYTHM_OPENING] >> self._beat & 1
        else:
            lit = into_blinks < blinks and into_blinks % _LIGHT_BLINK < _LIGHT_BLINK // 2
        self.light = settings[row + _RHYTHM_COLOUR] if lit else 0
        if lit and self._age < settings[row + _RHYTHM_SOUND]:
            self.light |= _LIGHT_SOUND
        self._age = min(self._age + 1, 255)
        goes_on = into_blinks + 1 < blinks + settings[row + _RHYTHM_PAUSE]
        self._beat = self._beat + 1 if goes_on else 0
