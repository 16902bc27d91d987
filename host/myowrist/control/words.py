"""The words for a stop and for a still wrist, as `monitor`, `predict` and the studio give them."""

from myowrist import contract as c

FAULTS = {
    c.FAULT_NONE: "none",
    c.FAULT_FLAT: "flat",
    c.FAULT_RAILED: "railed",
    c.FAULT_HUM: "hum",
    c.FAULT_LOST: "lost samples",
    c.FAULT_NO_MODEL: "no model",
    c.FAULT_DAMAGED: "damaged model",
    c.FAULT_SELF_TEST: "failed self-test",
    c.FAULT_EXCEPTION: "exception",
    c.FAULT_TOO_SLOW: "ADC too slow",
    c.FAULT_OPEN: "open",
    c.FAULT_CHANGED: "changed",
}
REASONS = {
    c.REASON_NONE: "",
    c.REASON_RESTING: "resting",
    c.REASON_IGNORED: "ignored",
    c.REASON_UNSURE: "unsure",
    c.REASON_UNLIKE: "unlike",
    c.REASON_WEAK: "weak",
    c.REASON_STOPPED: "stopped",
    c.REASON_NO_ACTION: "no action",
    c.REASON_ARRIVED: "arrived",
    c.REASON_LOCKED: "locked",
    c.REASON_CALIBRATING: "calibrating",
}
SIGNALS = {
    c.SIGNAL_READY: "ready",
    c.SIGNAL_LOCKED: "locked",
    c.SIGNAL_STOPPED: "stopped",
    c.SIGNAL_SHIFTED: "calibrate",
    c.SIGNAL_RELAX: "relax",
    c.SIGNAL_NEXT: "next",
    c.SIGNAL_HOLD: "hold",
    c.SIGNAL_ACCEPTED: "accepted",
    c.SIGNAL_REFUSED: "refused",
}
