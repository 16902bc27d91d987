"""The guard that knows the wearer: each rule at its stated value, in every runtime.

The signals are synthetic, at 1 kHz, and most are square waves, whose level is exactly known.
"""

import guard_faults as faults
import numpy as np
import pytest
from msgspec.structs import replace
from myowrist import contract as c
from myowrist.control.baseline import Baseline
from myowrist.control.settings import Control
from myowrist.learn.baselines import with_baselines
from support import envelopes, models, wearers
from support.runtimes import START, step
from support.scripts import ask, sample

USUAL = Baseline((2040, 2050), level=20, level_without_hum=20, hum=0, others=60, correlation=0.2)
# The quietest channel rests at 14, so none is taken to rest above 21.
BASELINES = (
    USUAL,
    replace(USUAL, level=14, level_without_hum=3.5, others=100),
    replace(USUAL, level=100, level_without_hum=100, hum=100),
    replace(USUAL, mean=(2047, 2048), level=14, level_without_hum=0.5),  # rest spans one count
)
ROWS, ONSET = 800, 200
TIME = np.arange(ROWS)
NONE, FLAT, HUM, OPEN = c.FAULT_NONE, c.FAULT_FLAT, c.FAULT_HUM, c.FAULT_OPEN
CHANGED = c.FAULT_CHANGED


@pytest.fixture(scope="module")
def wearer():
    return replace(models.model("relu"), baselines=BASELINES)


def square(level, channel=0, mean=2045):
    """Each channel has a period of its own, so no two correlate and none hums."""
    return mean + level * np.where(TIME // (1, 2, 25, 50)[channel] % 2, 1, -1)


def hum(level, hertz=50):
    return 2045 + level * np.where(TIME * hertz // 500 % 2, 1, -1)


def signal(**changed):
    """At rest, and from ONSET on with some channels changed: `ch1=...`."""
    counts = np.c_[square(20), square(5, 1), square(20, 2), 2047 + TIME // 50 % 2]
    for name, values in changed.items():
        counts[ONSET:, int(name[2]) - 1] = np.broadcast_to(values, ROWS)[ONSET:]
    return counts.astype(np.int16)


def correlated(share, level=40):
    """Agrees in sign with the first channel so often that their correlation is `share`."""
    return 2045 + (square(level) - 2045) * np.where(50 * (1 - share) > TIME % 100, -1, 1)


NOISE = np.random.default_rng(0).normal(0, 30, ROWS).round()
LESS = square(np.where(TIME % 100 < 32, 3, 2), 1)  # alive at 2.32, but below 3/4 of 3.2
BUMP = np.rint(900 * np.sin(np.pi * (TIME - ONSET) / 600))
SHAKE = np.rint(300 * np.sin(2 * np.pi * TIME / 100)) * (TIME >= ONSET)
CASES = {
    "a healthy rest, which spans one count on one channel": (signal(), NONE, None),
    "that channel lying still": (signal(ch4=2048), NONE, None),
    "a constant channel": (signal(ch2=2045), FLAT, 1),
    # 3 % of 4096 is 123 counts.
    "just within 3 % above rest": (signal(ch1=square(20, mean=2050 + 123 + 20)), NONE, None),
    "wholly beyond it, and alive": (signal(ch1=square(20, mean=2050 + 123 + 21)), CHANGED, 0),
    "just within 3 % below rest": (signal(ch4=2047 - 123 + TIME % 2), NONE, None),
    "wholly below it": (signal(ch4=2047 - 124 - TIME % 2), FLAT, 3),
    "far away, but on the move": (signal(ch1=square(20, mean=3000 - TIME)), NONE, None),
    "40 % of the resting level": (signal(ch1=square(8)), NONE, None),
    "less, but more than the ADC's noise": (signal(ch1=square(7)), CHANGED, 0),
    "4 steps": (signal(ch1=square(4)), CHANGED, 0),
    "less than 4 steps": (signal(ch1=square(3)), FLAT, 0),
    "two channels at once": (signal(ch1=square(3), ch3=square(3, 2)), CHANGED, 0),
    "one, and another well below its rest": (signal(ch1=square(3), ch2=LESS), CHANGED, 0),
    "a noisy channel that rests like the best": (signal(ch3=square(9, 2)), NONE, None),
    "that channel at 40 % of 1.5 times the best": (signal(ch3=square(8, 2)), CHANGED, 2),
    "70 % of a small level without hum": (signal(ch2=square(3, 1)), NONE, None),
    "less than 70 %": (signal(ch2=square(2, 1)), FLAT, 1),
    "faint, 10 steps above its rest": (signal(ch2=square(3, 1, mean=2060)), NONE, None),
    "faint, and further": (signal(ch2=square(3, 1, mean=2061)), FLAT, 1),
    "faint, 10 steps below its rest": (signal(ch2=square(3, 1, mean=2030)), NONE, None),
    "faint, and lower": (signal(ch2=square(3, 1, mean=2029)), FLAT, 1),
    "displaced, but not faint": (signal(ch2=square(4, 1, mean=2100)), NONE, None),
    "faint, the others twice as loud": (signal(ch1=square(180), ch2=square(3, 1)), NONE, None),
    "faint, the others louder": (signal(ch1=square(181), ch2=square(3, 1)), FLAT, 1),
    "faint, beside an open lead": (signal(ch2=square(3, 1), ch3=hum(400)), HUM, 2),
    "not faint, the others louder": (signal(ch1=square(400), ch2=square(4, 1)), NONE, None),
    "hum below 2 % of the range": (signal(ch1=hum(81)), NONE, None),
    "hum at 2 %": (signal(ch1=hum(82)), HUM, 0),
    "hum at the other mains frequency": (signal(ch1=hum(90, 60)), HUM, 0),
    "hum below 80 steps": (signal(ch2=hum(79)), NONE, None),
    "hum at 80 steps": (signal(ch2=hum(80)), HUM, 1),
    "less than 1.5 times the trained hum": (signal(ch3=hum(149)), NONE, None),
    "1.5 times the trained hum": (signal(ch3=hum(150)), HUM, 2),
    "the same small hum on every channel": (signal(ch1=hum(40), ch2=hum(40)), NONE, None),
    "a correlation of 0.84": (signal(ch1=square(40), ch2=correlated(0.84)), NONE, None),
    "a correlation of 0.88": (signal(ch1=square(40), ch2=correlated(0.88)), OPEN, 1),
    "a slow bump on two channels": (signal(ch1=2045 + BUMP, ch2=2045 + BUMP), NONE, None),
    "a fast shake on all": (signal() + SHAKE[:, None].astype(np.int16), NONE, None),
    "that shake on two": (signal(ch1=square(20) + SHAKE, ch2=square(5, 1) + SHAKE), OPEN, 1),
    "a weak copy of the next channel": (signal(ch1=2045 + NOISE // 2, ch2=2045 + NOISE), OPEN, 0),
    "the first copying the last, a row later": (
        signal(ch1=2045 + np.roll(NOISE, 1), ch4=2045 + NOISE), OPEN, 0,
    ),
    "a copy below 2 steps": (signal(ch3=square(20, 3), ch4=square(1, 3, 2047)), NONE, None),
    "a copy at 2 steps": (signal(ch3=square(20, 3), ch4=square(2, 3, 2047)), OPEN, 3),
    "a copy of less than 2 steps": (signal(ch1=square(20, 3), ch4=square(1, 3, 2047)), NONE, None),
    "a fault on and off": (signal(ch1=square(np.where(TIME % 300 < 100, 20, 7))), NONE, None),
    "a fault of two blocks": (signal(ch1=np.where(TIME < 400, square(7), square(20))), NONE, None),
}  # fmt: skip


def stops(everywhere, model, signals, control=None):
    """For each signal, the first status with a fault, from one run of each runtime."""
    steps = [x for counts in signals for x in (step(START), *sample(counts, size=100))]
    statuses = iter(everywhere(model, steps, control).statuses)
    runs = [[next(statuses) for _ in range(len(counts) // 100)] for counts in signals]
    return [next((status for status in run if status.fault), None) for run in runs]


def test_each_rule_holds_at_its_stated_value(everywhere, wearer):
    found = stops(everywhere, wearer, [counts for counts, _, _ in CASES.values()])
    verdicts = [(x.fault, x.channel) if x else (NONE, None) for x in found]
    assert dict(zip(CASES, verdicts, strict=True)) == {name: x[1:] for name, x in CASES.items()}


@pytest.mark.parametrize("onset", [201, 250, 299])
def test_each_fault_stops_it_within_500_ms_through_adc_noise(everywhere, wearer, onset):
    counts = models.emg([40, 60, 50, 30], ROWS, 3) - 3
    voltages = {
        FLAT: [faults.stuck(counts, 2, offset) for offset in (-1500, -40, 0, 25, 1500)],
        OPEN: [faults.open_pin(counts, 2, share) for share in (1, 0.7)],
        HUM: [faults.open_lead(counts, 2, 300, hertz / 1000) for hertz in (50.2, 59.8)],
    }
    expected = [fault for fault, each in voltages.items() for _ in each]
    signals = [faults.with_fault(counts, 2, onset, x, 3) for v in voltages.values() for x in v]
    found = stops(everywhere, wearer, signals)
    assert [(x.fault, x.channel) for x in found] == [(fault, 2) for fault in expected]
    assert all(onset < x.index <= onset + 500 for x in found)


def test_an_open_pin_holds_the_servo_and_then_lets_it_go(everywhere, wearer):
    counts = models.emg(0.5 * models.strengths("flexion") + 20, 2800, 1).astype(np.int16)
    counts[700:1400, 1] = counts[700:1400, 0]
    heard = everywhere(wearer, sample(counts, size=100))
    pulses = heard.pulses
    assert 1500 < pulses[9] == pulses[17] < pulses[-1], "still from 1.0 s to 1.8 s"
    assert (heard.statuses[-1].fault, heard.statuses[-1].last_fault) == (NONE, OPEN)


def test_a_channel_on_the_rail_is_called_railed_however_long(everywhere, wearer):
    heard = everywhere(wearer, sample(signal(ch2=4095), size=100))
    assert [status.faults[1] for status in heard.statuses[2:]] == [c.FAULT_RAILED] * 6


def test_the_fixed_guard_can_be_asked_for(everywhere, wearer):
    healthy = signal(ch1=square(7), ch4=square(3, 3))
    healthy[:ONSET] = healthy[ONSET : 2 * ONSET]
    quiet, one_count = stops(everywhere, wearer, [healthy, signal()], Control(guard="fixed"))
    assert quiet is None and (one_count.fault, one_count.channel) == (FLAT, 3)


def test_an_envelope_at_rest_is_healthy_even_at_0_v_but_not_on_the_top_rail(everywhere):
    model, session = models.model("envelope"), envelopes.session(envelopes.cycles(2), 50, offset=0)
    model = with_baselines(model, [session])
    counts = np.vstack([session.samples[:400], np.zeros((50, 4))]).astype(np.int16)
    counts[-10:, 1] = 4095
    statuses = everywhere(model, sample(counts, size=2)).statuses
    assert [(x.fault, x.channel) for x in statuses] == [(NONE, None)] * 88 + [
        (c.FAULT_RAILED, 1)
    ] * 2


def test_a_calibration_on_the_board_ends_the_stop_of_a_changed_arm(everywhere):
    def changed(counts):
        """Other sensors, which rest 400 counts higher and have a quarter of the gain."""
        return 2448 + (counts - 2048) // 4

    rest, dead = changed(wearers.acted(("rest", 1.5))), changed(wearers.acted(("rest", 0.6)))
    dead[:, 2] = 2448
    cued = changed(wearers.morning("extension", "flexion", shifted=0))
    order = ask(c.ASK_ORDER, [c.ORDER_CALIBRATE])
    steps = [*sample(rest), *order, *sample(cued), *sample(rest), *sample(dead)]
    statuses = everywhere(wearers.model(), steps).statuses
    assert (statuses[14].fault, statuses[14].panel.signal) == (CHANGED, c.SIGNAL_SHIFTED)
    assert statuses[-7].panel.calibrated and [x.fault for x in statuses[-14:-6]] == [NONE] * 8
    assert (statuses[-1].fault, statuses[-1].channel) == (FLAT, 2)
