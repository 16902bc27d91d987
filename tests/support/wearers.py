"""A synthetic wearer, who follows cues and presses the button, and the default model of them."""

import re
from functools import cache

import myowrist
import numpy as np
from msgspec.structs import replace
from myowrist import contract as c
from support import models
from support.scripts import ask, sample

# On a later day each electrode picks up some of its neighbour's muscle.
TOMORROW = 0.5
SLOW = 200  # Hz
WHITE = c.LIGHT_RED | c.LIGHT_GREEN | c.LIGHT_BLUE


def acted(*parts, shifted=0.0, seed=0, rate=1000):
    """Counts. A part is a label, its seconds, and if it is not 1 its effort."""
    sizes = []
    for label, seconds, *effort in parts:
        size = models.strengths(label) * (effort[0] if effort else 1)
        sizes += [(1 - shifted) * size + shifted * np.roll(size, 1)] * round(rate * seconds)
    return models.emg(np.array(sizes), len(sizes), seed).astype(np.int16)


def takes(rate=1000):
    made = []
    for trial in range(3):
        parts = [("rest", 1.5), ("flexion", 1.5), ("rest", 1.5), ("extension", 1.5), ("rest", 1.0)]
        labels = np.repeat([x[0] for x in parts], [round(rate * x[1]) for x in parts])
        counts = acted(*parts, seed=trial + 1, rate=rate).astype(float)
        made.append(models.recording(counts, rate, f"{trial}.csv", labels=labels, mains="50"))
    return made


@cache
def model(lock=False):
    if not lock:
        return myowrist.train(takes())
    training = model().training
    profile = replace(training.profile, lock=("flexion", "extension", "flexion"))
    return replace(model(), training=replace(training, profile=profile))


@cache
def small_model():
    """For slow emulators."""
    return myowrist.train(takes(SLOW), settings={"features": "mav", "hop": 20, "model": "lda"})


def follow_the_light(look, act, movements):
    """Counts the white blinks, and makes that movement while the light stays on, until a verdict.

    `look()` lets a tenth of a second pass, and gives the colour. Returns the verdict's colour.
    """
    seen = ""
    for _ in range(300):
        if (colour := look()) not in (0, WHITE):
            return colour
        seen += "#" if colour else "."
        cue = re.search(r"((?:##\.\.)+)\.+###+$", seen)
        act(movements[cue[1].count("##") - 1] if cue else "rest")
    raise TimeoutError(seen)


def pressed(ms, after=100):
    """Steps that hold the host's button down for so long, while the arm rests."""
    rest = acted(("rest", (ms + after) / 1000))
    press, release = (ask(c.ASK_ORDER, [x]) for x in (c.ORDER_PRESS, c.ORDER_RELEASE))
    renewed = [
        x for at in range(0, ms, 2000) for x in (*press, *sample(rest[:ms][at : at + 2000], 0))
    ]
    return [*renewed, *release, *sample(rest[ms:], 0)]


def morning(*movements, shifted=TOMORROW):
    """What a wearer does from letting go of the button to the verdict, as every-day.md times it."""
    parts = [("rest", 3.0)]
    for number, movement in enumerate(movements, 1):
        parts += [("rest", 0.4 * number + 0.6 + 0.3), (movement, 3.0), ("rest", 0.9)]
    return acted(*parts, ("rest", 0.1), shifted=shifted)
