"""Scores in words, for the commands, the reports and notebooks."""

from collections.abc import Iterable, Sequence
from html import escape

from myowrist.files import shown
from myowrist.learn.model import Model
from myowrist.learn.score.record import LONGEST_DELAY, Score, Steering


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


def score_rows(score: Score) -> list[tuple[str, str]]:
    basis = f"on held-out {score.held_out}"
    if score.accuracy is None:
        return [("RMSE", f"{score.rmse:.2f} degrees {basis}"), ("r", f"{score.pearson:.3f}")]
    steering = steering_rows(score.steering) if score.steering else []
    return [("Accuracy", f"{score.accuracy:.1%} {basis}"), *steering, ("Verdict", score.verdict)]


def model_rows(model: Model) -> list[tuple[str, str]]:
    window, hop = (1000 * rows / model.rate for rows in (model.window, model.hop))
    names = dict.fromkeys(feature.name for feature in model.pipeline.features)
    return [
        ("Model", f"{model.kind}, hash {model.hash}"),
        ("Classes", ", ".join(model.classes)) if model.classes else ("Target", "angle"),
        ("Channels", f"{', '.join(model.channels)} at {model.rate:g} Hz"),
        ("Window", f"{window:.0f} ms, every {hop:.0f} ms"),
        ("Features", f"{len(model.pipeline.features)}: {', '.join(names)}"),
        *(score_rows(model.score) if model.score else []),
    ]


def html_table(rows: Iterable[Sequence[str]]) -> str:
    """Each row's first cell names it. All cells are plain text."""

    def cell(tag: str, text: str) -> str:
        return f'<{tag} style="text-align: left">{escape(text)}</{tag}>'

    lines = (cell("th", name) + "".join(cell("td", x) for x in cells) for name, *cells in rows)
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"
