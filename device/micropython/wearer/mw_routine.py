"""Leads the wearer through a calibration, with the outputs stopped. As mw_routine.c."""

from micropython import const
from mw_chain import clear, zeros

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mw_device import Device

# Generated from shared/ by tools/generate.py. Do not edit.
_NO_CLASS = const(255)
_MODE_LIVE = const(0)
_FAULT_NONE = const(0)
_FAULT_CHANGED = const(11)
_ROUTINE_SETTLE = const(50)
_ROUTINE_REST = const(150)
_ROUTINE_READY = const(30)
_ROUTINE_HOLD = const(150)
_ROUTINE_RELAX = const(60)
_ROUTINE_ACCEPTED = const(50)
_ROUTINE_REFUSED = const(400)
_ROUTINE_PINS_OFF = const(3)
_LIGHT_BEAT = const(5)
_LIGHT_BLINK = const(4)
_SIGNAL_READY = const(0)
_SIGNAL_RELAX = const(4)
_SIGNAL_NEXT = const(5)
_SIGNAL_HOLD = const(6)
_SIGNAL_ACCEPTED = const(7)
_SIGNAL_REFUSED = const(8)
_ORDER_CANCEL = const(3)
_ORDER_FORGET = const(4)
_PLAN_CLASSES = const(18)
_PLAN_REST = const(23)
_PLAN_IGNORED = const(24)
_SET_BASELINES_AT = const(12)
_SET_CALIBRATION_WORDS = const(22)
# End of generated.


class Routine:
    """`step` is a signal of the light, and `movement` counts from 1."""

    def __init__(self, device: "Device") -> None:
        words = device.settings[_SET_CALIBRATION_WORDS]
        self._device = device
        self._rests = zeros("h", len(device.guard.rests))  # taken up only if all is accepted
        self._chain: Any = device.chain
        self._arithmetic: Any = None
        if words and device.chain:  # only then does the bundle have this module
            from mw_calibration import Calibration

            self._arithmetic = Calibration(device.chain, zeros("i", words))
        self.step = self.movement = self.left = 0

    def order(self, order: int) -> bool:
        """False if this device cannot calibrate now."""
        device = self._device
        if order == _ORDER_CANCEL:
            if self.is_cueing() or device.mode != _MODE_LIVE:
                self._go(_SIGNAL_READY, 0)
            return True
        if not self._arithmetic or device.mode != _MODE_LIVE:
            return False
        if order == _ORDER_FORGET:
            device.record.clear()
            self._accept()
            return True
        if self._has_fault() or device.record.saving:
            return False
        if not self.is_cueing():
            self._arithmetic.begin()
            clear(self._rests, len(self._rests))
            self.movement = 0
            self._go(_SIGNAL_RELAX, _ROUTINE_REST)
        return True

    def is_cueing(self) -> bool:
        return _SIGNAL_RELAX <= self.step <= _SIGNAL_HOLD

    def take(self) -> None:
        """Takes what the controller's latest push has ended, while it is cueing."""
        device = self._device
        label = rest = self._chain.plan[_PLAN_REST]
        if self.step == _SIGNAL_HOLD:
            label = self._class_of(self.movement)
        elif self.step == _SIGNAL_NEXT:
            label = label if self.left > _ROUTINE_READY else _NO_CLASS
        elif self.movement or self.left > _ROUTINE_REST - _ROUTINE_SETTLE:
            label = _NO_CLASS
        if device.ended_window:
            self._arithmetic.take(label)
        if device.ended_block and label == rest and device.settings[_SET_BASELINES_AT]:
            device.guard.learn(self._rests)

    def tick(self) -> None:
        saving = self._device.record.saving
        if self.step == _SIGNAL_READY:
            if saving:  # a test came in between
                self.verdict(True, 0)
        elif self.is_cueing() and self._has_fault():
            self._go(_SIGNAL_READY, 0)
        elif self.step == _SIGNAL_RELAX and not self.movement and self._device.panel.held:
            self.left = _ROUTINE_REST  # the rest begins when the button is let go
        elif self.left > 1:
            self.left -= 1
        elif self.is_cueing():
            self._next_step()
        elif not saving:
            self._go(_SIGNAL_READY, 0)

    def verdict(self, accepted: bool, movement: int) -> None:
        self.movement = movement
        if accepted:
            self._go(_SIGNAL_ACCEPTED, _ROUTINE_ACCEPTED)
        else:
            self._go(_SIGNAL_REFUSED, _ROUTINE_REFUSED)

    def may_save(self) -> bool:
        """Whether a save waits, and the outputs have had the time to go off."""
        in_time = self.left <= _ROUTINE_ACCEPTED - _ROUTINE_PINS_OFF
        return self.step == _SIGNAL_ACCEPTED and self._device.record.saving and in_time

    def _go(self, step: int, ticks: int) -> None:
        self.step, self.left = step, ticks
        self._device.pause(step != _SIGNAL_READY and step != _SIGNAL_REFUSED)

    def _has_fault(self) -> bool:
        return self._device.fault != _FAULT_NONE and self._device.fault != _FAULT_CHANGED

    def _class_of(self, movement: int) -> int:
        return movement - (movement <= self._chain.plan[_PLAN_REST])

    def _accept(self) -> None:
        self._chain.reset()
        self._device.record.begin()
        self.verdict(True, 0)

    def _next_step(self) -> None:
        plan = self._chain.plan
        if self.step == _SIGNAL_NEXT:
            self._go(_SIGNAL_HOLD, _ROUTINE_HOLD)
        elif self.step == _SIGNAL_HOLD:
            self._go(_SIGNAL_RELAX, _ROUTINE_RELAX)
        elif self._class_of(self.movement + 1) < plan[_PLAN_CLASSES] - plan[_PLAN_IGNORED]:
            self.movement += 1
            self._go(_SIGNAL_NEXT, self.movement * _LIGHT_BLINK * _LIGHT_BEAT + _ROUTINE_READY)
        else:
            label, rest = self._arithmetic.end(), plan[_PLAN_REST]
            if label == _NO_CLASS:
                self._device.guard.rests[:] = self._rests
                self._accept()
            else:
                self.verdict(False, 0 if label == rest else label + (label < rest))
