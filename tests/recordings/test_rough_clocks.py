"""Jitter, coarse stamps and bursts are no gaps, and real losses among them are still found."""
# ruff: noqa: E501

import myowrist
import numpy as np
import pytest
from myowrist import InputError, read_recordings
from support.recordings import advised, table, told

ROWS = 12_000
N = np.arange(ROWS)


def late(times, delays):
    """As a computer stamps rows that it reads in order, each some time after it was taken."""
    return np.maximum.accumulate(times + delays)


def bursts(times, size, random):
    """Rows arrive `size` at a time, and take 20 microseconds each to read."""
    return times[np.minimum(N // size * size + size - 1, ROWS - 1)] + N % size * 2e-5


def free(steps):
    """A loop that samples as fast as it can, scaled to 4236 rows a second."""
    return np.cumsum(steps) / steps.mean() / 4236


# Each takes the true times and a random generator, and gives the stamps in seconds.
CLOCKS = {
    "a Windows tick": (1000, lambda t, r: (t // 0.015625 * 0.015625).round(3)),
    "hundredths": (2048, lambda t, r: t.round(2)),
    "whole seconds": (500, lambda t, r: (t + 0.3) // 1),
    "a tick just faster than the samples": (4236, lambda t, r: t * 5247 // 1 / 5247),
    "float32": (2000, lambda t, r: (5000 + t).astype(np.float32).astype(float)),
    "jitter of half a sample": (4236, lambda t, r: t + r.uniform(-1.2e-4, 1.2e-4, ROWS)),
    "jitter of two samples": (1000, lambda t, r: t + r.normal(0, 0.002, ROWS)),
    "jitter in whole ms": (1000, lambda t, r: late(t, r.exponential(0.001, ROWS)).round(3)),
    "a few late stamps": (1000, lambda t, r: late(t, 0.02 * (N % 2500 == 700))),
    "frequent stalls": (4236, lambda t, r: late(t, r.exponential(0.002, ROWS) * (r.random(ROWS) < 0.03))),
    "stalls in whole ms": (4236, lambda t, r: late(t, 0.004 * (r.random(ROWS) < 0.01)).round(3)),
    "USB packets": (4236, lambda t, r: bursts(t, 8, r)),
    "a slow radio": (250, lambda t, r: bursts(t, 120, r)),
    "Bluetooth": (200, lambda t, r: late(bursts(t, 2, r), r.uniform(0, 0.015, ROWS)).round(3)),
    "a loop with a long tail": (4236, lambda t, r: free(r.lognormal(0, 0.5, ROWS))),
    "a loop that waits at random": (4236, lambda t, r: free(1 + r.uniform(2, 6, ROWS) * (r.random(ROWS) < 0.06))),
}  # fmt: skip
EXACT = (
    "a tick just faster than the samples",
    "float32",
    "jitter of half a sample",
    "a few late stamps",
)


def stamped(seconds, samples=None, title="time (s)", **options):
    samples = np.random.default_rng(0).normal(size=len(seconds)) if samples is None else samples
    [recording], said = told(read_recordings, {title: seconds, "emg": samples}, **options)
    return recording, said


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("clock", CLOCKS)
def test_a_rough_clock_gives_the_true_rate_and_only_true_gaps(clock, seed):
    rate, stamps = CLOCKS[clock]
    seconds = stamps(N / rate, np.random.default_rng(seed)).round(6)
    recording, said = stamped(seconds)
    assert (recording.rate, recording.breaks) == (pytest.approx(rate, rel=0.007), ())
    assert said == "" if clock in EXACT else "is rough" in said and "\n" not in said
    assert stamped(seconds, rate=rate)[1] == ""
    lost = round(max(0.1, 3 * np.diff(seconds).max()) * rate)
    recording, said = stamped(np.delete(seconds, slice(4000, 4000 + lost)))
    assert (recording.rate, recording.breaks) == (pytest.approx(rate, rel=0.01), (4000,))


LOSSES = {
    "single rows at random": lambda r: r.random(ROWS) < 0.02,
    "packets at random": lambda r: np.repeat(r.random(ROWS // 8) < 0.08, 8),
    "a packet in every 20": lambda r: N % 100 >= 95,
    "10 rows of every 50": lambda r: N % 50 >= 40,
    "half of every 64": lambda r: N % 64 >= 32,
    "4 of every 21": lambda r: N % 21 >= 17,
    "a buffer that is sent between takes": lambda r: N % 100 >= 20,
    "pauses between trials": lambda r: N % 2000 >= 400,
}


@pytest.mark.parametrize("jitter", [0, 0.1])
@pytest.mark.parametrize("rate", [1000, 1259.259])
@pytest.mark.parametrize("loss", LOSSES)
def test_frequent_losses_are_not_taken_for_jitter(loss, rate, jitter):
    random = np.random.default_rng(5)
    kept = N[~LOSSES[loss](random)]
    recording, _ = stamped(((kept + random.uniform(-jitter, jitter, len(kept))) / rate).round(6))
    assert recording.rate == pytest.approx(rate, rel=1e-3)
    assert recording.breaks == tuple(np.flatnonzero(np.diff(kept) > 1) + 1)


def test_skips_while_a_value_is_held_lose_nothing():
    """As in the UCI set "EMG data for gestures": 200 Hz, logged about every millisecond."""
    random = np.random.default_rng(1)
    steps = random.choice([1, 2, 3], 3000, p=[0.94, 0.03, 0.03])
    steps[2000] = 80
    ms = steps.cumsum()
    recording, said = stamped(ms, random.normal(size=ms[-1])[ms // 5], title="time")
    assert (recording.rate, recording.breaks) == (1000, (2000,))
    assert "78% of the rows merely repeat the one before" in said


def test_a_logger_that_often_falls_a_tick_or_two_behind_is_bridged_aloud():
    steps = np.random.default_rng(1).choice([1, 2, 3], 3000, p=[0.96, 0.02, 0.02])
    steps[2000] = 9
    recording, said = stamped(steps.cumsum(), title="time")
    assert (recording.rate, recording.breaks) == (1000, (2000,)) and "skips a tick or two" in said


def test_a_quiet_signal_is_not_said_to_repeat():
    assert stamped(N / 1000, np.random.default_rng(1).normal(512, 0.35, ROWS).round())[1] == ""


@pytest.mark.filterwarnings("ignore::myowrist.MyowristWarning")
@pytest.mark.parametrize("gappy", [("rest", "fist"), ("fist",)])
def test_an_error_that_gaps_caused_names_them_and_its_advice_works(gappy):
    random = np.random.default_rng(1)
    data = [
        {
            "time (ms)": (1 + (random.random(2000) < 0.05 * (label in gappy))).cumsum(),
            "emg": random.normal(0, size, 2000),
            "label": [label] * 2000,
        }
        for label, size in (("rest", 1), ("fist", 9))
    ]
    settings = {"model": "lda", "window": 250}
    with pytest.raises(InputError, match=r"gaps.*--ignore-clock with the true --rate") as error:
        myowrist.train(data, settings=settings)
    assert "longer" not in str(error.value)
    model = myowrist.train(data, settings=settings, ignore_clock=True, rate=1000)
    assert model.classes == ("fist", "rest")
    with pytest.raises(InputError, match="gaps leave no stretch"):
        list(myowrist.predict(model, data[1]))
    with pytest.raises(InputError, match="gaps leave no stretch"):
        myowrist.hil(model, data[1], port="sim", seconds=0.3)


def packets(rate, seed, rows=4000):
    """Twenty rows share a stamp. A radio delivers them at every 30th millisecond, often late."""
    random = np.random.default_rng(seed)
    due = np.arange(1, rows // 20 + 1) * 20 / rate + random.exponential(0.025, rows // 20)
    return 1.7e9 + np.repeat(np.maximum.accumulate(np.ceil(due / 0.03) * 0.03), 20).round(4)


@pytest.mark.parametrize("rate", [500.4, 437])
def test_a_folder_has_one_rate(tmp_path, rate):
    for seed in range(12):
        times = packets(rate, seed, 600 + 300 * seed)
        signal = np.random.default_rng(seed).integers(-99, 99, len(times))
        (tmp_path / f"{seed}.csv").write_text(table("timestamp,ch1", times, signal))
    found, said = told(read_recordings, tmp_path, pattern="*.csv")
    [shared] = {each.rate for each in found}
    assert shared == pytest.approx(rate, rel=0.01) and "is its mean rate" in said
    assert not any(each.breaks for each in found)
    [one], _ = told(read_recordings, tmp_path, pattern="*.csv", where="file=0.csv")
    assert one.rate == shared


@pytest.mark.parametrize("rough", [False, True])
def test_a_counter_shows_the_losses_that_the_time_hides(rough):
    kept = N[N % 5 < 4]  # in milliseconds, this is also what 800 Hz looks like
    times = packets(1000, 0, ROWS)[kept] if rough else kept / 1000
    data = {"index": kept, "time (s)": times, "emg": np.sin(kept * kept)}
    [recording], _ = told(read_recordings, data)
    assert recording.rate == 1000 and len(recording.breaks) == ROWS // 5 - 1


def test_a_regular_double_step_is_told():
    assert "skips a tick every 49 rows" in stamped(N[N % 50 < 49], title="time_ms")[1]


@pytest.mark.parametrize(("ticks", "rate"), [(32, 1024), (64, 512), (16, 2048)])
def test_a_crystals_ticks_are_known_by_another_clock_or_asked_about(ticks, rate):
    data = {"timestamp": (2**24 - 9000 + N * ticks) % 2**24, "emg": np.sin(N * N)}
    [recording], said = told(read_recordings, data | {"t_rel_s": packets(rate, 0, ROWS)})
    assert (recording.rate, recording.breaks, said) == (rate, (), "")
    assert advised(told(read_recordings, data)[1], "--rate") == [str(rate)]
    assert told(read_recordings, data, rate=rate)[1] == ""


@pytest.mark.parametrize("title", ["millis", "timestamp"])
def test_clocks_that_disagree_are_told(title):
    data = {"time (s)": N / 1000, title: N * 3, "emg": np.sin(N * N)}
    [recording], said = told(read_recordings, data)
    assert recording.rate == 1000 and f"{title} gives 333.333 Hz" in said


def test_a_short_take_on_a_round_date_shows_its_losses():
    kept = N[:300][N[:300] % 50 < 40]
    recording, _ = stamped(1.7e9 + kept / 1000, title="timestamp")
    assert (recording.rate, len(recording.breaks)) == (1000, 5)


def test_two_bursts_do_not_contradict_a_stated_rate():
    n = N[:150]
    data = {"index": n, "time (s)": n // 120 * 0.48 + n % 120 * 2e-5, "emg": np.sin(n * n)}
    [recording], said = told(read_recordings, data, rate=250)
    assert (recording.breaks, said) == ((), "")
