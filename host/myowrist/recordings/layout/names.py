"""What a column's name and unit say about it."""

import re
import unicodedata
from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache


class Role(Enum):
    TIME = auto()
    INDEX = auto()
    LABEL = auto()
    ANGLE = auto()
    CUE = auto()  # not EMG, and it may tell the movement: a marker, a trigger, unfamiliar text
    OTHER = auto()  # known not to be EMG
    EMG = auto()  # says so
    MUSCLE = auto()
    NUMBERED = auto()  # ch1, A0, sensor 2
    SECOND = auto()  # an envelope or an auxiliary input: a channel only where there is no better
    UNKNOWN = auto()


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


SECONDS = {
    **dict.fromkeys(_words("s sec secs second seconds"), 1.0),
    **dict.fromkeys(_words("ms msec millis millisec millisecond milliseconds"), 1e-3),
    **dict.fromkeys(_words("us usec micros microsec microsecond microseconds"), 1e-6),
    **dict.fromkeys(_words("ns nanos nanoseconds"), 1e-9),
    **dict.fromkeys(_words("min minutes"), 60.0),
}
_EMG_UNITS = _words("v mv uv nv volt volts millivolts microvolts counts adc lsb bits au a.u. %mvc")
DEGREES = _words("deg degree degrees °")
RADIANS = _words("rad radians")
_OTHER_UNITS = _words(
    "g mg n nm n.m n.mm nmm kg kgf lb lbs mm cm m m/s m/s2 m/s^2 m/(s^2) mm/s mm/s2 mm/s^2 °/s "
    "deg/s deg/sec dps rad/s ut gauss °c degc bpm hz kpa pa mmhg cmh2o l/s l/min ohm kohms dbm"
)
_NO_UNITS = _words("- * # no_units none n/a sample samples frames cal uncal")
# In order of preference, where a file has several.
LABEL_NAMES = (
    *("label", "labels", "class", "gesture", "movement", "motion", "restimulus", "stimulus"),
    *("pose", "posture", "grasp", "action", "target", "category", "etiqueta", "clase", "classe"),
    *("gestures", "classes", "movements"),
)
_TIME = _words(
    "time times timestamp timestamps datetime date clock elapsed epoch millis micros "
    "zeit temps tiempo tempo tijd tid czas waktu"
)
_INDEX = _words("index idx seq nseq sequence counter frame subframe packet package row tick ticks")
_MAYBE_INDEX = _words("sample samples count n i k no nr num number id")
_CUES = _words(
    "marker markers event events trigger trig status digital switch button flag annotation "
    "annotations state"
)
_OTHER = _CUES | _words(
    "acc accel acceleration accelerometer accx accy accz ax ay az gyr gyro gyroscope gx gy gz mag "
    "magn magnetometer mx my mz fx fy fz cx cy cz quat quaternion orientation euler roll pitch "
    "yaw imu force torque moment load pressure flow temp temperature battery batt rssi sync "
    "comment comments note notes other unused used glove crc checksum velocity position "
    "rate fs mains prediction servo threshold eda gsr ppg resp impedance inclin axis"
)
_NO_JOINT = _words("roll pitch yaw euler orientation imu gyro inclin velocity servo prediction")
# A column called `subject` is no signal, but one called `subject 1 biceps` is.
_CONTEXT = _words(
    "subject participant user trial session repetition rerepetition rep run split activity "
    "exercise max"
)
_SECOND = _words(
    "envelope env rms mav rectified rect filtered filt smoothed smooth uncal aux analog "
    "ecg ekg eeg eog"
)
_MUSCLE = re.compile(
    r"\b(flexor|extensor|bicep|tricep|brachi|pronator|supinator|deltoid|trapez|pector|a[bd]ductor|"
    r"palmaris|pollic|interos|(flex|ext)\b|"
    r"carp|digitor|tibial|gastro|soleus|vastus|rectus|thenar|muscle|[fe]c[ru]\b|f[dp][spl]\b|edc)"
)
_NUMBERED = re.compile(r"(ch|chan|channel|c|a|ai|adc|sensor|electrode|e|s|canal|kanal) ?\d+\b")


def unit_key(unit: str) -> str:
    return re.sub(r"[\s()\[\]]", "", unit.lower()).replace("µ", "u").replace("\u03bc", "u")


def is_unit(text: str) -> bool:
    key = unit_key(re.sub(r"(?i)^(adc|raw) +", "", text))
    tables = (SECONDS, _EMG_UNITS, DEGREES, RADIANS, _OTHER_UNITS, _NO_UNITS)
    return any(key in table for table in tables)


def split_unit(title: str) -> tuple[str, str]:
    """`EMG 1 (mV)`, `EMG 1 [mV]` and `EMG 1,mV` each give `EMG 1` and `mV`."""
    title = title.strip().rstrip(":").strip()
    match = re.fullmatch(r"(.*\S)(?:\s*[(\[]([^()\[\]]+)[)\]]|,\s*([^,]+))", title[:300])
    if match and is_unit(match[2] or match[3]):
        return match[1], (match[2] or match[3]).strip()
    return title, ""


def words_of(name: str) -> list[str]:
    """`SampleIndex_2` gives sample, index and 2."""
    name = name.replace("µ", "u").replace("\u03bc", "u")
    name = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.findall(r"[a-z]+|\d+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name).lower())


def seconds_per_unit(name: str, unit: str) -> float | None:
    keys = [unit_key(unit), *reversed(words_of(name))]
    if "mm" in keys and "ss" in keys:
        return 1.0
    return next((SECONDS[key] for key in keys if key in SECONDS), None)


@lru_cache(maxsize=4096)
def role_of(name: str, unit: str = "") -> Role:
    listed, unit = words_of(name), unit_key(unit)
    words, joined = {*listed, "".join(listed)}, "".join(listed)
    says_emg = any(re.match(r"[sri]?emg|exg|myo", word) for word in listed)
    if unit in _EMG_UNITS and says_emg:
        words -= _TIME
    if words & _TIME or joined in ("t", "ts", "xvalue") or joined in SECONDS or unit in SECONDS:
        return Role.INDEX if {unit, *words} & {"samples", "frames"} else Role.TIME
    if listed and listed[0] == "t" and "".join(listed[1:]) in SECONDS:
        return Role.TIME
    if words & {*LABEL_NAMES} and not says_emg and unit not in _EMG_UNITS and "angle" not in words:
        return Role.CUE if words & _CUES else Role.OTHER if words & _OTHER else Role.LABEL
    if words & {"angle", "angles", "goniometer", "winkel", "angulo"} or unit in DEGREES | RADIANS:
        return Role.OTHER if words & _NO_JOINT else Role.ANGLE
    # A sensor may be named after its place: "Trigger finger EMG", but "EMG 1: ACC X".
    last = next((word for word in reversed(listed) if word in _OTHER or "emg" in word), "")
    if last in _OTHER or unit in _OTHER_UNITS:
        return Role.CUE if last in _CUES else Role.OTHER
    if words & _CONTEXT and {*listed} <= _CONTEXT | _MAYBE_INDEX | _INDEX:
        return Role.CUE if words & {"activity", "exercise"} else Role.OTHER
    if words & _SECOND and not (says_emg and words & _SECOND <= {"analog", "ecg", "aux"}):
        return Role.SECOND
    if says_emg:
        return Role.EMG
    if _MUSCLE.search(" ".join(listed)):
        return Role.MUSCLE
    if _NUMBERED.match(" ".join(listed)):
        return Role.NUMBERED
    if words & _INDEX and unit not in _EMG_UNITS and "finger" not in words:
        return Role.INDEX
    return Role.UNKNOWN


def axes(names: Sequence[str]) -> list[int]:
    """The columns of a motion sensor: three names that differ only in an x, a y and a z."""
    keys = [name.lower()[:60] for name in names]
    trios = [
        [key[:at] + axis + key[at + 1 :] for axis in "xyz"]
        for key in keys
        for at, letter in enumerate(key)
        if letter == "x" and role_of(key) is not Role.EMG
    ]
    found = {key for trio in trios if {*trio} <= {*keys} for key in trio}
    return [at for at, key in enumerate(keys) if key in found]


def may_count(name: str) -> bool:
    """Whether the name suits a counter, though it might be a signal's."""
    return {*words_of(name)} <= _MAYBE_INDEX | {"unnamed", "0"}


def is_known(title: str) -> bool:
    """Whether this reads like a column's name, not like a word of a sentence."""
    name, unit = split_unit(title)
    return bool(name) and (bool(unit) or role_of(name) is not Role.UNKNOWN or may_count(name))
