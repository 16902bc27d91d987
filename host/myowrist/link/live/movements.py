"""The movements that a cue can explain, known by their labels."""

import re
from typing import NamedTuple

from myowrist.control.rest import NAMES as REST_NAMES
from myowrist.recordings import label_key

OTHER = "other"  # the label of everything that must move nothing


class Movement(NamedTuple):
    title: str
    how: str
    pose: str  # the studio's drawing of it, or "" for none


# Each pose's instruction, and its names. A label must be one of them as a whole: a loose match
# would cue "finger extension" as a movement of the wrist.
_KNOWN = {
    "rest": ("Let the hand and the arm go loose", "|".join(REST_NAMES)),
    "radial": ("Tilt the hand towards the thumb", "radial(deviation|flexion)?|abduction"),
    "ulnar": ("Tilt the hand towards the little finger", "ulnar(deviation|flexion)?|adduction"),
    "pinch": ("Press the fingertips against the thumb", "(pinch|chuck|tripod)(grip|grasp)?"),
    "fist": ("Close the hand into a fist", "fist|power(grip|grasp)?|closed?"),
    "open": ("Spread the fingers wide", "open|spread"),
    "point": ("Point with the index finger", "point(ing)?"),
    "flexion": ("Bend the wrist towards the palm", "(palmar)?flex(ion)?"),
    "extension": ("Bend the wrist towards the back of the hand", "extension|extend|dorsiflexion"),
    "pronation": ("Turn the forearm until the palm faces down", "pronation|pronate"),
    "supination": ("Turn the forearm until the palm faces up", "supination|supinate"),
}
_BODY = "(wrist|hand|forearm)?"  # may stand before a name, or after it
_DISTRACTIONS = (
    "Make a fist, then open it, and keep changing",
    "Drum your fingers, as if typing",
    "Pinch, point, and pick something up",
    "Lift the arm, and reach for something",
)


def describe(label: str, trial: int = 1) -> Movement:
    """Each trial of `other` suggests something new, so that training sees a variety."""
    key = label_key(label)
    if key == OTHER:
        return Movement("anything else", _DISTRACTIONS[(trial - 1) % len(_DISTRACTIONS)], OTHER)
    letters = "".join(filter(str.isalnum, key))
    for pose, (how, names) in _KNOWN.items():
        if re.fullmatch(f"{_BODY}({names}){_BODY}", letters):
            return Movement(label, how, pose)
    return Movement(label, "Hold it steadily", "")
