"""Lowers the sample rate for a board that could do little else at the recordings' own."""

from contextlib import suppress

from msgspec.structs import replace

from myowrist.errors import InputError, warn
from myowrist.learn.budget import Budget
from myowrist.pipeline import conditioning
from myowrist.pipeline.features import expand
from myowrist.pipeline.profile import Profile

RATES = (1000.0, 500.0)  # Hz; the second still holds most of the power of surface EMG
FEW_FEATURES = ("mav", "wl", "wamp")


def at_an_affordable_rate(
    asked: Profile, settled: Profile, channels: int, budget: Budget
) -> Profile:
    """The settled profile, at the highest rate that leaves the board time for a few features.

    A setting that was given in samples or in hertz means something else at another rate, so the
    rate then stays.
    """
    in_samples = any(str(length).strip().isdecimal() for length in (asked.window, asked.hop or 0))
    if not budget.board or asked.rate or asked.band or in_samples:
        return settled
    own, choice = settled.rate or 0, settled
    for rate in (rate for rate in RATES if rate < 0.9 * own):
        if _has_room(budget.board, choice, channels):
            break
        window, hop = asked.lengths(rate)
        choice = replace(settled, rate=rate, window=window, hop=hop)
    if choice is not settled:
        warn(
            f"the {budget.board} is too slow for {own:g} Hz, so this model samples at "
            f"{choice.rate:g} Hz; once it is on the board, calibrate it there"
        )
    return choice


def _has_room(board: str, profile: Profile, channels: int) -> bool:
    with suppress(InputError):  # the board cannot sample this fast
        bare = conditioning.bare_pipeline(
            profile, conditioning.filters_for(profile), [1] * channels
        )
        few = replace(bare, features=expand(FEW_FEATURES, channels, {}))
        return not Budget(board=board).excess(few)
    return False
