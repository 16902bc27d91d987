"""Chooses between the chain for raw EMG and the chain for envelope sensors."""

from collections.abc import Sequence

from msgspec.structs import replace

from myowrist.errors import require, warn
from myowrist.pipeline.counts import SLOWEST_BOARD
from myowrist.pipeline.profile import Profile
from myowrist.recordings import Recording, require_rate
from myowrist.recordings.quality import SLOWEST_ENVELOPE
from myowrist.recordings.signal_kind import (
    KINDS,
    Signal,
    decide_signal,
    guess_signal,
    measure,
    stated_signal,
)


def with_signal(profile: Profile, recordings: Sequence[Recording]) -> Profile:
    """Settles raw or envelope by the profile, else the manifest, else the signals. Raw is None."""
    signal = profile.signal or stated_signal(recordings)
    if signal is None and profile.band:  # a band was asked for, and only raw EMG has one
        if guess_signal(recordings) == "envelope":
            seen = f"the recordings look like {KINDS['envelope']}"
            warn(f"{seen}, and the band-pass will remove its level; give --signal envelope")
    elif signal is None:
        signal = decide_signal([*map(measure, recordings)])
    if signal != "envelope":
        return replace(profile, signal=None)
    if profile.band:
        warn("an envelope is not filtered, so the band has no effect")
    return replace(profile, signal=signal, band=None, mains=profile.mains or 0)


def at_a_boards_rate(profile: Profile, recordings: Sequence[Recording]) -> Profile:
    """The sensor makers' examples log an envelope more slowly than a board can run."""
    rate = max(map(require_rate, recordings))
    if profile.signal != "envelope" or (profile.rate or rate) >= SLOWEST_BOARD:
        return profile
    require(
        rate >= 0.8 * SLOWEST_ENVELOPE,
        f"{rate:g} Hz is too slow: an envelope needs {SLOWEST_ENVELOPE} Hz or more; check --rate",
    )
    return replace(profile, rate=2.0 * SLOWEST_BOARD)


def check_signal(expected: Signal, recordings: Sequence[Recording]) -> None:
    """Whether new recordings are of the kind that a model takes."""
    stated = stated_signal(recordings)
    found = stated or guess_signal(recordings)
    # One trial of an envelope can look raw, so only the manifest can say that.
    if found != expected and (stated or found == "envelope"):
        seen = f"{'are' if stated else 'look like'} {KINDS[found or expected]}"
        warn(f"the model is for {KINDS[expected]}, and the recordings {seen}; train a new model")
