"""What is no EMG is never trained on as EMG, and `train` and `inspect` agree. All synthetic."""

import myowrist
import numpy as np
import pytest
from myowrist.pipeline.counts import fit_units, stretches
from myowrist.pipeline.profile import Profile
from myowrist.pipeline.sensor import with_signal
from myowrist.recordings import Recording, inspect_data_set, inspect_recording, read_recordings
from scipy import signal
from support.recordings import advised, read, table, told

RATE = 250
LABELS = np.repeat(["rest", "flex", "rest", "extend"] * 2, 375)
ACTIVE = np.c_[LABELS == "flex", LABELS == "extend"]
N = np.arange(len(LABELS))
NOISE = np.random.default_rng(0).normal(size=(2, len(N), 2))
RAW = NOISE[0] * (300 + 1500 * ACTIVE)
SMOOTH = signal.lfilter([0.1], [1, -0.9], ACTIVE * (1 + 0.3 * NOISE[1]), axis=0)
ENVELOPE = (40 + signal.lfilter([0.08], [1, -0.92], abs(RAW), axis=0)).round()
BRIEF = (N % 750 < 450)[:, None]


def wearer(samples, rate=RATE, rows=slice(None)):
    return Recording("a", samples[rows], rate, ("ch1", "ch2"), labels=LABELS[rows])


SIGNALS = {
    "24 bits below zero": (RAW / 3 + 60_000 * SMOOTH - 950_000).round(),
    "24 bits above zero": (RAW / 3 + 60_000 * SMOOTH + [3e6, 4e5]).round(),
    "microvolts": 0.02235 * (RAW / 3 + 60_000 * SMOOTH) + [21_000, 900],
    "millivolts of either sign": 2e-5 * (RAW / 3 + 60_000 * SMOOTH) + [0.9, -0.8],
    "envelope": ENVELOPE,
    "envelope in volts": ENVELOPE * 3.3 / 4096,
    "envelope, half-wave": np.maximum(RAW, 0).round(),
    "envelope of hum, at half the rate": ENVELOPE * (N % 2)[:, None],
    "envelope, squared above a dead band": (RAW**2 * (abs(RAW) > 1500) * BRIEF).round(),
}


@pytest.mark.parametrize("name", SIGNALS)
def test_train_and_inspect_decide_alike(tmp_path, name):
    right = "envelope" if name.startswith("envelope") else "raw"
    (tmp_path / "a.csv").write_text(table("ch1,ch2,label", *SIGNALS[name].T, LABELS))
    profile, said = told(with_signal, Profile(), read_recordings(tmp_path / "a.csv", rate=RATE))
    report = inspect_recording(tmp_path / "a.csv", rate=RATE)
    assert (profile.signal or "raw", report.signal) == (right, right)
    assert inspect_data_set(wearer(SIGNALS[name])).signal == right
    assert said in report.notes and "--signal" in said
    assert "flat" not in report.summary()


def test_a_slow_signal_without_a_contraction_is_asked_about():
    profile, said = told(
        with_signal, Profile(), [wearer(900 + NOISE[0].cumsum(axis=0) + 9 * SMOOTH)]
    )
    assert profile.signal is None and "--signal" in said


def test_a_force_sensor_among_raw_channels_is_named():
    mixed = Recording("a", np.c_[RAW, ENVELOPE[:, 0]], RATE, ("a", "b", "c"))
    assert "EMG, c moves" in told(with_signal, Profile(), [mixed])[1]


@pytest.mark.filterwarnings("ignore::myowrist.MyowristWarning")
def test_a_drifting_offset_changes_no_decision_in_a_file_or_a_stream(tmp_path):
    offset = [-910_000, 720_000]
    myowrist.train(wearer((RAW + offset).round()), settings={"model": "lda"}).save(tmp_path / "m")
    model = myowrist.load_model(tmp_path / "m")
    drifting = (RAW + offset + N[:, None] * [-40, 25]).round()  # far beyond 16 bits
    [steady], [drifted] = (myowrist.predict(model, wearer(x)) for x in (RAW + offset, drifting))
    assert np.mean(drifted.raw == LABELS[drifted.samples - 1]) > 0.9
    assert np.mean(drifted.decision == steady.decision) > 0.98
    stream = model.stream()
    live = [stream.push(drifting[at : at + 7]).confidence for at in range(0, len(N), 7)]
    assert np.array_equal(np.concatenate(live), drifted.confidence)


def test_the_offset_is_followed_by_a_first_order_high_pass():
    recording = wearer(RAW + 1e6)
    units = fit_units([recording])
    expected = signal.lfilter(*signal.butter(1, 2, "high", fs=RATE), RAW, axis=0) * units.gains
    counts = stretches(recording, units, RATE)[0].counts
    np.testing.assert_allclose(counts[RATE:], expected[RATE:], atol=2)
    assert fit_units([wearer(RAW + 0.5)]).drift == 0


@pytest.mark.filterwarnings("ignore::myowrist.MyowristWarning")
@pytest.mark.parametrize("rate", [9.8, 20])
def test_a_slow_envelope_trains_at_a_rate_that_a_board_can_run(tmp_path, rate):
    rows = (np.arange(int(len(N) * rate / RATE)) * RATE / rate).astype(int)
    ms = (np.arange(len(rows)) * 1000 / rate).round().astype(int)
    (tmp_path / "a.csv").write_text(table("time,a,b,label", ms, *ENVELOPE[rows].T, LABELS[rows]))
    model = myowrist.train(tmp_path / "a.csv", settings={"model": "lda"})
    assert (model.signal, model.rate) == ("envelope", 100) and model.score.accuracy > 0.85


EMG = (RAW[:, 0] / 20 + 512).round().astype(int)
STATE = ACTIVE[:, 0].astype(int)


@pytest.mark.parametrize(
    "names", ["X-axis,Y-axis,Z-axis", "x,y,z", "LinX,LinY,LinZ", "x_1,y_1,z_1", "qx,qy,qz"]
)
def test_three_axes_are_a_motion_sensor(tmp_path, names):
    content = table(f"sensor,{names}", EMG, *NOISE[0].T.round(2), NOISE[1, :, 0].round(2))
    assert read(tmp_path, content)[0].channels == ("sensor",)
    assert len(read(tmp_path, content, channels=names)[0].channels) == 3


def test_unnamed_counts_beside_fractions_are_asked_about(tmp_path):
    content = table("", EMG, *NOISE[0].T.round(2))
    counts, fractions = advised(read(tmp_path, content)[1], "--channels")
    assert np.array_equal(read(tmp_path, content, channels=counts)[0].samples[:, 0], EMG)
    assert len(read(tmp_path, content, channels=fractions)[0].channels) == 2


@pytest.mark.parametrize("name", ["TrueFlexState", "flex", "muscle_active", "state", "rms_above"])
def test_a_state_is_offered_as_the_label_whatever_its_name(tmp_path, name):
    recording, said = read(tmp_path, table(f"EMGValue,{name}", EMG, STATE))
    assert recording.channels == ("EMGValue",) and advised(said, "--label-column")[0] == name


@pytest.mark.parametrize("header", ["", "ch0,ch1", "emg_n,emg", "foo,bar"])
@pytest.mark.parametrize(
    "counter", [N, N % 256, 2 * N % 256, N // 5 % 100, 9000 - N, 4 * N], ids=range(6)
)
def test_a_counter_is_no_channel_whatever_its_name(tmp_path, header, counter):
    recording, said = read(tmp_path, table(header, counter, EMG))
    assert np.array_equal(recording.samples, EMG[:, None])
    assert not recording.breaks and "--channels" not in said


def test_the_advised_channels_hold_no_counter(tmp_path):
    content = table("c,a,level,label", N % 256, EMG, STATE, LABELS)
    [channels] = advised(read(tmp_path, content)[1], "--channels")
    assert read(tmp_path, content, channels=channels)[0].channels == ("a", "level")
