"""The steering figures in words, for the commands, the reports and notebooks."""

from myowrist.files import shown
from myowrist.learn.score import LONGEST_DELAY, Steering


def steering_rows(steering: Steering) -> list[tuple[str, str]]:
    """A name and a value for each figure that the recordings give."""
    joined = steering.delays_from == "joined trials"

    def delay(ms: float, edge: str) -> str:
        more = " or more" * (ms >= 1000 * LONGEST_DELAY)
        return f"{ms:.0f} ms{more} " + ("in trials joined to rest" if joined else edge)

    rows = []
    if (right := steering.right_movement) is not None:
        rows.append(("Right movement", f"{right:.1%} of the movements' time"))
    rows.append(("Wrong movement", f"{steering.wrong_movement:.1%} of the time"))
    rows.append(("Wrong activations", f"{steering.wrong_activations_per_minute:.1f} a minute"))
    if (travel := steering.wrong_travel_per_minute) is not None:
        rows.append(("Wrong travel", f"{travel:.0f} us of servo pulse a minute"))
    if (start := steering.start_delay_ms) is not None:
        rows.append(("Delay to start", delay(start, "from the muscle's onset")))
    if (stop := steering.stop_delay_ms) is not None:
        rows.append(("Delay to stop", delay(stop, "from its release")))
    for label, share in steering.movement_by_label.items():
        rows.append((f"Moves during {shown(label)}", f"{share:.1%} of its time, and should not"))
    for cause, channel, share in ((x.cause, x.channel, x.share) for x in steering.stops):
        where = f"channel {channel} " * bool(channel)
        rows.append(("Safe stop", f"{share:.1%} of the time: {where}{cause}"))
    return rows
