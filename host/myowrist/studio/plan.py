"""The Record step's form."""

from typing import Literal

import msgspec

from myowrist.link.live.cues import Schedule, clean_labels

Mains = Literal[50, 60]


class Plan(msgspec.Struct, forbid_unknown_fields=True):
    """The flags of `myowrist record`."""

    labels: list[str]
    trials: int = 3
    seconds: float = 3.0
    rest: float = 2.0
    countdown: float = 3.0
    reaction: float = 0.5
    subject: str = ""
    session: str = ""
    mains: Mains | None = None

    def schedule(self) -> Schedule:
        timing = (self.seconds, self.rest, self.countdown, self.reaction)
        return Schedule(clean_labels(self.labels), self.trials, *timing)
