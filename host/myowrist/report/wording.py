"""Numbers as the reports write them."""

import numpy as np


def percent(share: float | None) -> str:
    return "\N{EN DASH}" if share is None else f"{100 * share:.1f} %"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def significant(value: float, digits: int) -> str:
    """The number as text, with an exponent only where the zeros would be hard to count."""
    if value and not 1e-3 <= abs(value) < 1e6:
        return f"{value:.{digits}g}"
    return np.format_float_positional(value, digits, fractional=False, trim="-")
