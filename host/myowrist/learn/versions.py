"""Which version of the model file a model needs.

A model that uses nothing newer is still written as version 1, with the hash that it always had.
So every later field needs a default that means what version 1 did, and is left out at that default.
"""

from typing import Any

import msgspec

# The fields of each record, and the features and kinds of model, that version 1 has.
FIRST_FIELDS = {
    name: fields.split()
    for name, fields in {
        "Units": "gains offset",
        "Feature": "name channel other threshold smoothing",
        "Layer": "activation shift weights biases",
        "Net": "normalisers layers owners",
        "Trees": "trees",
        "Gate": "enter hold dwell votes rest",
        "Notch": "hertz tuning damping",
        "Filters": "band gain low high notches",
        "Input": "gain limit",
        "Pipeline": "rate window hop filters inputs features predictor efforts gate glide",
        "Profile": (
            "version rate mains harmonics band window hop features thresholds model depth trees "
            "hidden activation rest enter hold dwell votes lowpass flexor extensor angles"
        ),
        "FloatLayer": "activation weights biases",
        "FloatNet": "centres spreads layers",
        "Memory": "features means covariance",
        "Score": "held_out folds windows accuracy rmse pearson",
        "Training": (
            "profile seed windows fingerprints groups levels counts boards angles calibrated score"
        ),
        "Model": "kind classes channels named units pipeline training original memory",
    }.items()
}
# What version 2 added. Any other field needs version 3.
SECOND_FIELDS = {
    name: fields.split()
    for name, fields in {
        "Envelope": "zeros floors",
        "Baseline": "mean level level_without_hum hum others correlation seconds step relaxed",
        "Feature": "part",
        "Gate": "ignored",
        "Rejection": "fill span limit allowance scales parents residuals",
        "Pipeline": "rejection envelope",
        "Profile": "caution ignore notch signal",
        "Budget": "flash ram board",
        "Doubt": "trial label taken_for share",
        "Score": "labels confusion doubtful before still right_movement wrong_movement",
        "Quantisation": "estimator held_out windows float_accuracy integer_accuracy changed",
        "Training": "budget quantisation",
        "Model": "baselines",
    }.items()
}
FIRST_FEATURES = (
    "mav", "iemg", "ssi", "var", "rms", "log", "wl", "aac", "dasdv", "zc", "ssc", "wamp", "myop",
    "wamp_high", "myop_high", "mav_root", "aac_root", "bend", "skew", "r1", "r2", "r3", "r4",
    "corr", "step_corr", "bend_corr", "twist",
)  # fmt: skip
FIRST_KINDS = ("tree", "forest", "mlp", "lda", "linear", "muscle")


def stored(record: msgspec.Struct) -> tuple[dict[str, Any], int]:
    """A record as the file holds it, and the version that this takes."""
    later: list[int] = []
    body = msgspec.json.decode(msgspec.json.encode(record))
    _drop_later_defaults(record, body, later)
    return body, max(later, default=1)


def _drop_later_defaults(value: Any, body: Any, later: list[int]) -> None:
    """Walks a value beside its JSON form, and notes in `later` the versions that it needs."""
    if isinstance(value, tuple) and value and isinstance(value[0], msgspec.Struct):
        for item, its_body in zip(value, body, strict=True):
            _drop_later_defaults(item, its_body, later)
    if not isinstance(value, msgspec.Struct):
        return
    record = type(value).__name__
    # The defaults belong to the last fields.
    defaults = dict(
        zip(value.__struct_fields__[::-1], value.__struct_defaults__[::-1], strict=False)
    )
    for name, key in zip(value.__struct_fields__, value.__struct_encode_fields__, strict=True):
        field = getattr(value, name)
        if key not in FIRST_FIELDS.get(record, ()):
            if name in defaults and field == defaults[name]:
                body.pop(key, None)
            else:
                later.append(2 if key in SECOND_FIELDS.get(record, ()) else 3)
        elif _is_later_value(record, key, field):
            later.append(2)
        if key in body:
            _drop_later_defaults(field, body[key], later)


def _is_later_value(record: str, key: str, value: Any) -> bool:
    if (record, key) == ("Feature", "name"):
        return value not in FIRST_FEATURES
    if record in ("Memory", "Profile") and key == "features":
        return not set(value or ()) <= set(FIRST_FEATURES)
    return (record, key) == ("Model", "kind") and value not in FIRST_KINDS
