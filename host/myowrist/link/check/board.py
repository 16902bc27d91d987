"""Checks the firmware, what it holds, its clock, its load and the link."""

import time
from collections.abc import Iterator

import numpy as np

from myowrist import __version__
from myowrist import contract as c
from myowrist.control.control_file import NO_FILE
from myowrist.control.held import holds
from myowrist.control.outputs import outputs_of
from myowrist.control.settings import settings_crc
from myowrist.control.words import FAULTS
from myowrist.link.check.findings import Finding, failed, judged, passed, skipped
from myowrist.link.check.subject import OLD_FIRMWARE, Heard, Subject
from myowrist.link.messages import BROKEN

CLOCK_ERROR = 0.01  # beyond this, the hum's overtones leave their notches
MOST_LOAD = 0.85  # a busier board has no time to catch up after a pause
MOST_LATE = 0.1  # of the rows
_BROKEN = {
    c.FAULT_EXCEPTION: "the firmware or the callback raised an error, or hung. Restart the board. "
    "On MicroPython, `mpremote repl` and Ctrl-C show the traceback",
    c.FAULT_TOO_SLOW: "export and upload again with a lower rate or fewer channels",
    c.FAULT_SELF_TEST: "the board computes wrongly. Flash it again; on MicroPython, first install "
    "1.28 or later",
}
_FLASH = "flash the board again"


def identity(subject: Subject) -> Iterator[Finding]:
    info = subject.info
    text = f"{info}, {info.channels} channels of {info.bits} bits"
    if info.version != __version__:
        text += f"; flash it again to get {__version__}"
    yield passed("firmware", text, version=info.version, runtime=info.runtime, bits=info.bits)
    if info.fault in BROKEN:
        stop = FAULTS[info.fault]
        yield failed("self-test", f"stopped: {stop}", _BROKEN.get(info.fault, _FLASH), stop=stop)
    elif not info.window:
        yield skipped("self-test", "the board holds no model to test")
    else:
        yield passed("self-test", "the model is whole, and gives its known answer")
    yield _model(subject)
    yield _settings(subject)


def _model(subject: Subject) -> Finding:
    info, wanted = subject.info, subject.wanted
    if not (wanted or info.window):
        return skipped("model", "the board holds none, so it only records")
    held = info.hash if info.window else "none"
    if wanted and not subject.model:
        return failed("model", f"the board holds {held}, not {wanted.hash}", _FLASH, hash=held)
    gives = ", ".join(map(repr, subject.labels)) or "an angle"
    return passed("model", f"{held}{', as given' * bool(wanted)}: {gives}", hash=held)


def _settings(subject: Subject) -> Finding:
    settings, model = subject.settings, subject.model
    if settings is None:
        if subject.jogs:
            return failed("settings", "they are damaged", _FLASH)
        return skipped("settings", OLD_FIRMWARE)
    crc = f"{settings_crc(settings):08x}"
    kinds = [output.kind for output in outputs_of(settings)] if subject.info.window else []
    text = f"CRC {crc}; outputs: {', '.join(kinds) or 'none'}"
    if model and holds(settings, model, subject.control or NO_FILE):
        text += "; as in the control file" if subject.control else "; the defaults"
    elif model and subject.control:
        remedy = f"{_FLASH}, with that control file"
        return failed("settings", f"{crc}, not those of the control file", remedy, crc=crc)
    elif model:
        text += "; not the defaults, so give the control file to compare them"
    return passed("settings", text, crc=crc, outputs=kinds)


def listen_with_load(subject: Subject, seconds: float) -> tuple[Heard, float | None]:
    """The load is the share of the time that went on the rows, if the firmware tells it."""
    if not subject.jogs:
        return subject.listen(seconds), None
    before, heard, after = subject.link.load(), subject.listen(seconds), subject.link.load()
    busy = (after.busy - before.busy) & c.FRAME_INDEX_MASK
    rows = (after.index - before.index) & c.FRAME_INDEX_MASK
    return heard, busy / 1e6 / (rows / subject.info.rate) if busy and rows else None


def timing(subject: Subject, heard: Heard, load: float | None) -> Iterator[Finding]:
    yield _rate(subject.info.rate, heard)
    yield _rows(heard)
    if load is None:
        yield skipped("load", "this board does not time its work" if subject.jogs else OLD_FIRMWARE)
    else:
        remedy = "train with fewer features, a longer hop or a lower rate" * (load > MOST_LOAD)
        text = f"{load:.0%} of the board's time goes on the signal"
        yield judged("load", text, remedy, load=round(load, 3))
    yield _link(subject, heard)


def true_rate(arrivals: list[tuple[float, int]]) -> float:
    """Rows can only come late. So it is the slope of the line that the promptest ones touch.

    That line is the edge of the points' hull that spans the middle of the time.
    """
    times, rows = np.array(arrivals).T
    first, last = 0, len(rows) - 1
    for _ in rows:
        rate = (rows[last] - rows[first]) / (times[last] - times[first])
        ahead = rows - rows[first] - rate * (times - times[first])
        if ahead.max() < 1e-6:
            break
        promptest = int(ahead.argmax())
        first, last = (promptest, last) if 2 * promptest < len(rows) else (first, promptest)
    return float(rate)


def _rate(stated: float, heard: Heard) -> Finding:
    if heard.timeline.restarts or len(heard.arrivals) < 10:
        return skipped("sample rate", "the rows did not come steadily enough to be timed")
    rate = true_rate(heard.arrivals)
    error = rate / stated - 1
    text = f"{rate:.1f} Hz by this computer's clock, {error:+.2%} from {stated:g}"
    remedy = (
        "the board's clock is off, so mains hum gets past its filter. Close busy programs and "
        "check again; if it stays, use a board with a crystal"
    ) * (abs(error) > CLOCK_ERROR)
    return judged("sample rate", text, remedy, stated=stated, measured=round(rate, 2))


def _rows(heard: Heard) -> Finding:
    if heard.timeline.restarts:
        return failed("rows", "the board restarted", "check its power supply and its cable")
    if len(heard.statuses) < 2:
        return skipped("rows", "the board's counts of them did not come")
    first, last = heard.statuses[0], heard.statuses[-1]
    lost, late = last.lost - first.lost, last.late - first.late
    text = f"{lost} lost and {late} late, of {heard.rows}"
    if first.lost:
        text += f"; {first.lost} were lost before this check"
    remedy = (
        "the board does not keep up. Shorten the callback or the sketch's loop(), or train with "
        "fewer features or a lower rate"
    ) * (lost > 0 or late > MOST_LATE * heard.rows)
    return judged("rows", text, remedy, rows=heard.rows, lost=lost, late=late, earlier=first.lost)


def _link(subject: Subject, heard: Heard) -> Finding:
    """Rows that the board lost are no fault of the link."""
    trips = []
    for _ in range(5):
        start = time.monotonic()
        subject.link.status()
        trips.append(time.monotonic() - start)
    statuses, trip = heard.statuses, round(1000 * float(np.median(trips)), 1)
    lost = statuses[-1].lost - statuses[0].lost if statuses else 0
    missed = 0 if heard.timeline.restarts else max(0, heard.timeline.missed - max(0, lost))
    speed = round(heard.bytes * subject.info.rate / heard.rows)
    text = f"{speed} bytes a second, an answer in {trip:.0f} ms, {missed} rows missed"
    remedy = ""
    too_slow = missed and statuses and statuses[-1].dropped > statuses[0].dropped
    if too_slow and subject.info.window:
        text += ". The wrist loses none, but to record without gaps, flash it with no model"
    elif too_slow:
        remedy = "the port is too slow, so recordings would have gaps. Lower the rate"
    elif missed:
        remedy = "bytes are damaged on the way. Try a shorter cable, without a hub"
    return judged("link", text, remedy, bytes=speed, answer_ms=trip, missed=missed)
