"""What holds at this moment, worked out from the folder and from what the board reports.

No badge, proof or test figure is stored as a verdict, so none can outlive what it was about.
"""

from typing import Any, Literal

from myowrist.link.live.contact import UNUSABLE
from myowrist.studio.session import Session

Held = Literal["no board", "other model", "other settings", "untold", "current"]


def shown(session: Session) -> dict[str, Any]:
    """The page's whole state."""
    state, basis = dict(session.state), session.basis()
    state["held"] = held(session)
    reading = session.rig and session.rig.reading
    state["sound"] = bool(reading and not {*reading.quality} & {*UNUSABLE})
    state["self_calibrated"] = bool(session.rig and session.rig.calibration)
    state["outcomes"] = {
        name: outcome
        for name, (outcome, rests_on) in session.outcomes.items()
        if all(basis[key] == value for key, value in rests_on.items())
    }
    tests, state["tested"] = state.pop("tests", ()), None
    if state["held"] == "current":
        now = tested_with(session)
        state["tested"] = next((x["summary"] for x in tests[::-1] if x["with"] == now), None)
    return state


def held(session: Session) -> Held:
    """Whether the board runs the model in use, with the settings of the control file."""
    rig, model, control = session.rig, session.model, session.control
    if not rig:
        return "no board"
    if not model or rig.info.hash != model.hash:
        return "other model"
    if rig.settings is None:
        return "untold"
    return "current" if control and rig.runs_with(model, control) else "other settings"


def tested_with(session: Session) -> dict[str, str]:
    """All that a target test's figures depend on, besides the wearer."""
    rig = session.rig
    if not rig:
        return {}
    return {"model": rig.info.hash, "settings": rig.settings_crc, "calibration": rig.calibration}
