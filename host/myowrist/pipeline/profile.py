"""Profiles: the settings of a training run, from a built-in name or a TOML file."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta

from myowrist import contract as c
from myowrist.errors import InputError, require
from myowrist.files import StrPath, readable
from myowrist.pipeline.features import KINDS, check_names
from myowrist.pipeline.paper_profiles import paper_profiles
from myowrist.pipeline.record import Record
from myowrist.pipeline.settings_file import VERSION, read_settings

MODELS = ("auto", "tree", "forest", "mlp", "lda", "muscle")
DEFAULT = "wearable"  # for training
USUAL_HOP = "25ms"  # what a hop of "auto" is, unless that is under a tenth of the window

Positive = Annotated[float, Meta(gt=0, le=1e12)]
Share = Annotated[float, Meta(ge=0, le=1)]
Degrees = Annotated[float, Meta(ge=-360, le=360)]
Neurons = Annotated[int, Meta(ge=1, le=c.MAX_NEURONS)]


class Profile(Record, frozen=True):
    """None leaves a setting to the data or to the model. profiles.md explains each."""

    version: int = VERSION
    rate: Positive | None = None
    mains: Literal[0, 50, 60] | None = None
    harmonics: Annotated[int, Meta(ge=1, le=c.MAX_NOTCHES)] | None = None
    band: tuple[Positive, Positive] | None = None
    window: int | str = 500
    hop: int | str | None = None
    features: tuple[str, ...] | None = None
    thresholds: dict[str, Annotated[float, Meta(ge=0, le=1e12)]] = {}  # noqa: RUF012
    model: str = "auto"
    depth: Annotated[int, Meta(ge=1, le=c.MAX_DEPTH)] | None = None
    trees: Annotated[int, Meta(ge=2, le=c.MAX_TREES)] = 32
    hidden: (
        Annotated[tuple[Neurons, ...], Meta(min_length=1, max_length=c.MAX_LAYERS - 1)] | None
    ) = None
    activation: Literal["relu", "tanh"] = "relu"
    rest: str | None = None
    enter: Share | None = None
    hold: Share | None = None
    dwell: Annotated[int, Meta(ge=1, le=1000)] | None = None
    votes: Annotated[int, Meta(ge=1, le=c.MAX_VOTES)] = 1
    lowpass: Annotated[float, Meta(ge=0, le=1e6)] | None = None
    flexor: int | str | None = None
    extensor: int | str | None = None
    angles: tuple[Degrees, Degrees] | None = None
    caution: Share | None = None
    ignore: tuple[str, ...] | None = None
    notch: Literal["always", "hum"] = "always"
    signal: Literal["raw", "envelope"] | None = None
    gate: Literal["phases", "threshold"] = "phases"
    prefer: Literal["cheap", "rich"] = "cheap"
    lock: Annotated[tuple[str, ...], Meta(max_length=c.FLICKS_MOST)] | None = None

    def __post_init__(self) -> None:
        require(self.model in MODELS, f"no model {self.model!r}; choose from {', '.join(MODELS)}")
        require(self.features != (), "the list of features is empty")
        require(
            len(self.lock or ()) != 1, "one movement is no signal for the lock; give two or more"
        )
        check_names(self.features or ())
        settable = [name for name, kind in KINDS.items() if kind.quantile]
        for name in self.thresholds:
            require(name in settable, f"{name!r} has no threshold; {', '.join(settable)} do")
        self.lengths(1000)

    @property
    def rejects(self) -> bool:
        """Whether a classifier keeps still for what is unlike its training."""
        return self.caution is not None

    def lengths(self, rate: float) -> tuple[int, int]:
        """The window and the hop in samples."""
        window = _samples("window", self.window, rate)
        if self.hop == "auto":
            lag = max((KINDS[name].lag for name in self.features or ()), default=0)
            return window, max(_samples("hop", USUAL_HOP, rate), window // 10, lag + 1)
        return window, min(125, window) if self.hop is None else _samples("hop", self.hop, rate)

    def band_at(self, rate: float) -> tuple[float, float]:
        require(
            self.band or rate >= 100,
            f"{rate:g} Hz is too slow for raw EMG; check --rate, or give --signal envelope",
        )
        return self.band or (20.0, min(450.0, 0.45 * rate))


EXPECTED = {
    "mains": "50, 60, or 0 for no notch",
    "band": "two frequencies in Hz, as in 20,450",
    "depth": f"a whole number from 1 to {c.MAX_DEPTH}",
    "trees": f"a whole number from 2 to {c.MAX_TREES}",
    "votes": f"a whole number from 1 to {c.MAX_VOTES}",
    "hidden": f"up to {c.MAX_LAYERS - 1} layers of 1 to {c.MAX_NEURONS} neurons, as in 32,16",
    "activation": "relu or tanh",
    "caution": "a number from 0 (ready to move) to 1 (slow to move)",
    "notch": '"always", or "hum" to notch only where training finds hum',
    "lock": f"2 to {c.FLICKS_MOST} movements, as in flexion,extension,flexion",
    "signal": "raw or envelope",
    "prefer": "rich, or cheap for the fewest features that are right most often",
    "gate": "phases, or threshold to judge each window's confidence alone",
    "lowpass": "a frequency in Hz, or 0 for none",
    "angles": "the lowest and the highest in degrees, as in -60,60",
}
BUILT_IN: dict[str, dict[str, Any]] = {
    "wearable": {
        "window": "150ms",
        "hop": "auto",
        "caution": 0.5,
        "notch": "hum",
        "prefer": "rich",
    },
    "standard": {},
    "paper": {
        "rate": 512,
        "band": (10, 80),
        "harmonics": 1,
        "features": ("mav", "var", "wamp", "rms", "iemg", "wl"),
        "model": "tree",
        "depth": 3,
        "gate": "threshold",
    },
}
PAPERS = paper_profiles(BUILT_IN["paper"])
BUILT_IN |= PAPERS
_NAMES = ", ".join(BUILT_IN)


def load_profile(name: StrPath = DEFAULT, **overrides: Any) -> Profile:
    """A built-in profile or a TOML file, with each override that is not None laid over it."""
    built_in = BUILT_IN.get(str(name).lower())
    if str(name).lower() in (*PAPERS, "wearable") and Path(name).is_file():
        built_in = None  # the first release read a file of this name
    settings = _read(Path(name)) if built_in is None else built_in
    _convert(settings, f"{name}: ")
    return _convert(settings | {k: v for k, v in overrides.items() if v is not None}, "")


def _convert(settings: dict[str, Any], where: str) -> Profile:
    settings = {key: _tidy(key, value) for key, value in settings.items()}
    try:
        return msgspec.convert(settings, Profile, strict=False)
    except (msgspec.ValidationError, InputError) as error:
        problem = str(error).replace("`$.", "`")
        if "unknown field" in problem:
            problem += f"; the settings are base, {', '.join(Profile.__struct_fields__)}"
        elif (at := re.search(r" - at `(\w+)", problem)) and at[1] in EXPECTED:
            given = settings[at[1]]
            problem = f"{given!r} will not do for `{at[1]}`; give {EXPECTED[at[1]]}"
        raise InputError(where + problem) from None


def _tidy(key: str, value: Any) -> Any:
    value = readable(value) if isinstance(value, str) else value
    if key in ("features", "hidden", "angles", "band", "ignore", "lock") and isinstance(value, str):
        value = [name.strip() for name in value.split(",") if name.strip()]
    if key in ("window", "hop") and isinstance(value, float) and not value.is_integer():
        time = f"{value * (1000 if value < 10 else 1):g}ms"
        raise InputError(f'the {key} is {value}; give whole samples, or a time as in "{time}"')
    if key == "thresholds" and isinstance(value, str):
        return {x.partition("=")[0].strip(): x.partition("=")[2].strip() for x in value.split(",")}
    if key == "hidden" and type(value) is int:  # one layer
        return [value]
    if key == "features" and isinstance(value, list | tuple):
        return list(dict.fromkeys(str(name).strip().lower() for name in value))
    if key in ("ignore", "lock") and isinstance(value, list | tuple):
        return [str(label) for label in value]
    words = ("model", "activation", "notch", "hop", "signal", "gate", "prefer")
    return value.strip().lower() if key in words and type(value) is str else value


def _read(path: Path) -> dict[str, Any]:
    require(path.is_file(), f"{path}: no such profile; give a TOML file, or one of {_NAMES}")
    settings = read_settings(path)
    base = str(settings.pop("base", "standard")).strip().lower()
    require(base in BUILT_IN, f"{path}: `base` is {base!r}, and must be one of {_NAMES}")
    return BUILT_IN[base] | settings


def _samples(name: str, length: int | str, rate: float) -> int:
    found = re.fullmatch(r"(\d{1,9})|(\d{1,9}(?:\.\d+)?)\s*(ms|s)", str(length).strip().lower())
    if not found:
        raise InputError(f"the {name} is {length!r}; give samples (500) or a time (250ms)")
    if found[1]:
        return int(found[1])
    return round(float(found[2]) * rate / (1000 if found[3] == "ms" else 1))
