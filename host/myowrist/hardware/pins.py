"""Whether the jobs that a control file and a board give to pins can all be done at once."""

from collections.abc import Callable, Collection, Iterable
from itertools import combinations
from typing import Literal, NamedTuple


class Use(NamedTuple):
    job: str  # such as "the motor's up input"
    pin: int | str
    signal: Literal["servo", "pwm", "plain"] = "plain"


def clash(uses: Iterable[Use]) -> str | None:
    return _first(
        uses, lambda a, b: a.pin == b.pin and f"{a.job} and {b.job} both have pin {a.pin}"
    )


def shared_rp2_timer(uses: Iterable[Use]) -> str | None:
    """An RP2040 makes PWM in slices. Each has one frequency, and two duties."""

    def problem(a: Use, b: Use) -> str | None:
        assert isinstance(a.pin, int) and isinstance(b.pin, int)
        if _slice(a.pin) != _slice(b.pin):
            return None
        both = f"{a.job} on pin {a.pin} and {b.job} on pin {b.pin}"
        if a.pin % 2 == b.pin % 2:
            return f"{both} share one PWM output, so they would carry the same signal"
        return f"{both} share a timer, but need two frequencies" if a.signal != b.signal else None

    return _first((x for x in uses if x.signal != "plain" and isinstance(x.pin, int)), problem)


def barred(uses: Iterable[Use], pins: Collection[int], why: str) -> str | None:
    return next((f"{x.job} has pin {x.pin}, {why}" for x in uses if x.pin in pins), None)


def unfit_for_first_esp32(uses: Collection[Use]) -> str | None:
    """`uses` holds no sensors: the input-only pins suit them."""
    return (
        barred(uses, (1, 3), "which is the serial line's")
        or barred(uses, range(6, 12), "which is wired to the flash memory")
        or barred(uses, range(34, 40), "which is only an input, and has no pull-up")
    )


def _slice(pin: int) -> int:
    return pin // 2 % 8 if pin < 32 else 8 + pin // 2 % 4  # only the larger RP2350 has pin 32


def _first(uses: Iterable[Use], problem: Callable[[Use, Use], str | bool | None]) -> str | None:
    return next((str(x) for a, b in combinations(uses, 2) if (x := problem(a, b))), None)
