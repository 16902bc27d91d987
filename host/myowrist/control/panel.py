"""The rows for the button, the light and the lock. docs/every-day.md shows them to the wearer."""

from collections.abc import Sequence

from myowrist import contract as c
from myowrist.control.control_file import Control
from myowrist.control.trained import Trained
from myowrist.errors import require
from myowrist.hardware.pins import Use
from myowrist.pipeline.spec import Pipeline
from myowrist.recordings import label_key

_YELLOW, _WHITE = c.LIGHT_RED | c.LIGHT_GREEN, c.LIGHT_RED | c.LIGHT_GREEN | c.LIGHT_BLUE


def _rhythm(opening: str, pause: int, colour: int, sound: int) -> c.RhythmRow:
    """`opening` has a letter for each tenth of a second. Only a rhythm with a pause blinks."""
    bits = sum(1 << beat for beat, letter in enumerate(opening) if letter == "#")
    return c.RhythmRow(bits, len(opening), pause, colour, sound)


# Each has a rhythm of its own, for a board with one light and for eyes that confuse red and green.
RHYTHMS = {
    c.SIGNAL_READY: _rhythm("###################.", 0, c.LIGHT_GREEN, 4),
    c.SIGNAL_LOCKED: _rhythm("#...................", 0, c.LIGHT_BLUE, 1),
    c.SIGNAL_STOPPED: _rhythm("##########....", 8, c.LIGHT_RED, 30),
    c.SIGNAL_SHIFTED: _rhythm("######...######....", 8, _YELLOW, 19),
    c.SIGNAL_RELAX: _rhythm(".", 0, 0, 0),
    c.SIGNAL_NEXT: _rhythm("", 8, _WHITE, 255),
    c.SIGNAL_HOLD: _rhythm("#", 0, _WHITE, 255),
    c.SIGNAL_ACCEPTED: _rhythm("#.", 0, c.LIGHT_GREEN, 10),
    c.SIGNAL_REFUSED: _rhythm("#.#.#....", 8, c.LIGHT_RED, 30),
}
# shared/wearer.toml explains the lock's rule. These were chosen on real flicks and real chores.
STRENGTHS = {"firm": 0.8, "slack": 0.5, "still": 0.3}  # of the level at a trained onset
SECONDS = {"brief": 0.8, "quiet": 0.6, "lead": 0.5, "gap": 2.0}


def panel_rows(control: Control) -> list[int]:
    def given(pin: int | None) -> int:
        return c.NO_PIN if pin is None else pin

    lights = control.lights
    red, green, blue = (*(lights or ()), *[c.NO_PIN] * 3)[:3]
    count = c.NO_PIN if lights is None else len(lights)
    pins = c.PinsRow(
        given(control.button), count, red, green, blue, control.light_low, given(control.buzzer)
    )
    return [*map(int, pins), *(x for signal in range(c.SIGNAL_SIZE) for x in RHYTHMS[signal])]


def pins_row(settings: Sequence[int]) -> c.PinsRow:
    return c.PinsRow(*settings[settings[c.SET_PINS_AT] :][: c.PINS_SIZE])


def lights_of(row: c.PinsRow) -> tuple[int, ...]:
    return () if row.lights == c.NO_PIN else (row.red, row.green, row.blue)[: row.lights]


def panel_uses(
    button: int | str | None, lights: Sequence[int | str], buzzer: int | str | None
) -> list[Use]:
    colours = ("red ", "green ", "blue ") if len(lights) > 1 else ("",)
    jobs = {"the button": button, "the buzzer": buzzer}
    jobs |= {f"the {colour}light": pin for colour, pin in zip(colours, lights, strict=False)}
    return [Use(job, pin) for job, pin in jobs.items() if pin is not None and pin != c.NO_PIN]


def record_bytes(pipeline: Pipeline) -> int:
    """The size of a saved calibration, with its head and its CRC."""
    placement = pipeline.phases.placement_size if pipeline.phases else 0
    return c.RECORD_HEAD + 2 * (placement + c.REST_SIZE * pipeline.channels) + 4


def without_calibration(settings: Sequence[int]) -> list[int]:
    return [0 if at == c.SET_CALIBRATION_WORDS else word for at, word in enumerate(settings)]


def lock_signal(model: Trained) -> list[int]:
    """The class of each flick. Raises InputError if the model could never hear them."""
    names = model.training.profile.lock
    if not (names and model.classes):
        return []
    moving = {label_key(model.classes[label]): label for label in model.pipeline.moving}
    for name in names:
        known = ", ".join(model.classes[label] for label in moving.values()) or "none"
        require(label_key(name) in moving, f"--lock names {name!r}, but the movements are {known}")
    require(
        model.pipeline.phases and model.rest,
        "--lock needs a rest class, and the gate of the default profile",
    )
    return [moving[label_key(name)] for name in names]


def lock_rows(model: Trained | None, control: Control) -> list[int]:
    """Empty where only the button locks."""
    if not (model and control.lock and (labels := lock_signal(model))):
        return []
    rule = {name: round(c.ONE_SHARE * share) for name, share in STRENGTHS.items()}
    rule |= {
        name: max(1, round(x * model.rate / model.pipeline.hop)) for name, x in SECONDS.items()
    }
    return [*c.LockRow(flicks=len(labels), **rule), *labels]
