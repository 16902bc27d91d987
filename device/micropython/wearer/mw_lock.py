"""Listens for the signal that locks and unlocks. As mw_lock.c, which explains it."""

from micropython import const
from mw_space import strength

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from mw_chain import Chain

# Generated from shared/ by tools/generate.py. Do not edit.
_NO_CLASS = const(255)
_STATE_DECISION = const(2)
_SET_LOCK_AT = const(21)
_LOCK_FLICKS = const(0)
_LOCK_FIRM = const(1)
_LOCK_SLACK = const(2)
_LOCK_STILL = const(3)
_LOCK_BRIEF = const(4)
_LOCK_QUIET = const(5)
_LOCK_LEAD = const(6)
_LOCK_GAP = const(7)
_LOCK_SIZE = const(8)
# End of generated.


class Lock:
    def __init__(self, settings: "array[int]") -> None:
        self._rule = settings[settings[_SET_LOCK_AT] :]
        self.reset()

    def reset(self) -> None:
        self._quiet = self._left = self._age = self.flicks = 0
        self._counted = _NO_CLASS

    def hears(self, chain: "Chain") -> bool:
        """Takes the chain's latest window. True if it completes the signal."""
        rule, flick = self._rule, self._new_flick(chain)
        if _strength(chain, rule[_LOCK_SIZE]) >= rule[_LOCK_STILL]:
            self._quiet = 0
        elif self._quiet < rule[_LOCK_QUIET]:
            self._quiet += 1
        if flick != _NO_CLASS:
            open_to_it = self._left and self.flicks < rule[_LOCK_FLICKS]
            fits = open_to_it and flick == rule[_LOCK_SIZE + self.flicks]
            self.flicks = self.flicks + 1 if fits else 0
            self._left = rule[_LOCK_GAP] if fits else 0
            if self.flicks == rule[_LOCK_FLICKS]:
                self._left += rule[_LOCK_QUIET]
        elif self._left:
            self._left -= 1
            if not self._left:
                self.flicks = 0
        if self._quiet == rule[_LOCK_QUIET] and self.flicks % rule[_LOCK_FLICKS] == 0:
            heard = self.flicks != 0
            self.flicks, self._left = 0, rule[_LOCK_LEAD]
            return heard
        return False

    def _new_flick(self, chain: "Chain") -> int:
        """The class of a movement, in the window in which it first becomes firm."""
        rule, label = self._rule, chain.state[_STATE_DECISION]
        level = 0 if label == _NO_CLASS else _strength(chain, label)
        if label == self._counted and level >= rule[_LOCK_SLACK]:
            if self._age < rule[_LOCK_BRIEF]:
                self._age += 1
            else:
                self._left = self.flicks = 0
            return _NO_CLASS
        self._age, self._counted = 0, label if level >= rule[_LOCK_FIRM] else _NO_CLASS
        return self._counted


def _strength(chain: "Chain", label: int) -> int:
    return strength(chain.work, chain.table, chain.plan, chain.state, label)
