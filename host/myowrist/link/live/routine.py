"""Starts a board's own calibration routine, puts its light's cues into words, and reads it back."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

import numpy as np

from myowrist import contract as c
from myowrist.errors import InputError, LinkError, require
from myowrist.files import shown
from myowrist.learn.adapt.placement import with_placement
from myowrist.learn.model import Model
from myowrist.link.client import Link

_POLL = 0.05  # seconds
_LONGEST_STEP = 30  # seconds without a new signal, after which the board has stopped sampling


def calibrate_on_board(link: Link, model: Model, say: Callable[[str], None]) -> Model:
    """The model that decides as the board now does. Raises InputError if the board refuses."""
    require(
        link.info.hash == model.hash,
        f"the board holds the model {link.info.hash}, and this is {model.hash}; give the model "
        "that was flashed",
    )
    require(
        link.placement(),
        "this board cannot calibrate by itself: its model has no rest class or an older gate, or "
        "its export had no room for it. Leave out --on-board",
    )
    names = ["", *(shown(model.classes[label]) for label in model.pipeline.moving)]
    link.order(c.ORDER_CALIBRATE)
    try:
        _follow(link, names, say)
    except KeyboardInterrupt:
        with suppress(LinkError):
            link.order(c.ORDER_CANCEL)
        raise
    assert model.pipeline.phases
    return with_placement(model, np.array(link.placement()[: model.pipeline.phases.placement_size]))


def _follow(link: Link, names: Sequence[str], say: Callable[[str], None]) -> None:
    cues = {c.SIGNAL_RELAX: "Relax", c.SIGNAL_NEXT: "Next: {}", c.SIGNAL_HOLD: "Hold {} now"}
    accepted = False
    for signal, number in _signals(link):
        if signal in cues:
            say(cues[signal].format(names[number]))
        elif signal == c.SIGNAL_ACCEPTED:
            accepted = True  # but the save may still fail
        elif signal == c.SIGNAL_REFUSED:
            cause = (
                f"{names[number]} was too weak, or like another movement; make it firmly, and "
                "relax between the cues"
                if number
                else "its storage is full or worn, or the arm never rested"
            )
            raise InputError(f"the board refused the calibration, and keeps its old one: {cause}")
        elif accepted:
            return
        else:
            fault = signal == c.SIGNAL_STOPPED
            cause = "a safe stop; `myowrist monitor` says why" if fault else "a press or a restart"
            raise InputError(f"the board keeps its old calibration: the routine ended with {cause}")


def _signals(link: Link) -> Iterator[tuple[int, int]]:
    """Each new signal of the light, with its number, from the routine's first."""
    last, since = None, time.monotonic()
    while time.monotonic() - since < _LONGEST_STEP:
        panel = link.status().panel
        assert panel
        now = panel.signal, panel.number
        if now != last and (last or panel.signal == c.SIGNAL_RELAX):
            last, since = now, time.monotonic()
            yield now
        time.sleep(_POLL)
    raise LinkError(f"{link.name}: the routine does not go on; the board may not be sampling")
