"""From an envelope's recordings to a model, its calibration and its features. All synthetic."""

import dataclasses

import myowrist
import numpy as np
import pytest
from myowrist import InputError
from myowrist.learn.budget import Budget
from myowrist.learn.train import train_model
from myowrist.pipeline.profile import load_profile
from support import envelopes, models
from support.recordings import told

pytestmark = pytest.mark.filterwarnings("ignore::myowrist.errors.MyowristWarning")
TRAIN, TEST = (envelopes.session(envelopes.cycles(3), seed=seed) for seed in (0, 1))


def fit(recordings, target="label", budget=None, **settings):
    return train_model(recordings, load_profile(**settings), target, 0, budget or Budget(), False)


def changed(recording, scale=1, offset=0, **fields):
    return dataclasses.replace(recording, samples=recording.samples * scale + offset, **fields)


def accuracy(model, recording):
    return myowrist.evaluate(model, [recording])["accuracy"]


@pytest.fixture(scope="module")
def model():
    return fit([TRAIN])


def test_train_says_so_and_keeps_the_level(tmp_path, command):
    path = tmp_path / "arm.csv"
    rows = (
        f"{','.join(f'{x:g}' for x in row)},{label}"
        for row, label in zip(TRAIN.samples, TRAIN.labels, strict=True)
    )
    path.write_text("ch1,ch2,ch3,ch4,label\n" + "\n".join(rows))
    with pytest.warns(myowrist.MyowristWarning, match="look like an envelope"):
        myowrist.features(path, rate=100).to_frame()
    ran = command(
        "train", path, "--rate", 100, "-o", tmp_path / "m.json", "--report", tmp_path / "r.html"
    )
    assert ran.status == 0 and "Signal    envelope" in ran.out and "mains" not in ran.err
    assert "Envelope" in (tmp_path / "r.html").read_text()
    trained = myowrist.load_model(tmp_path / "m.json")
    assert trained.signal == "envelope" and trained.pipeline.filters is None
    assert trained.score.accuracy > 0.9 and accuracy(trained, TEST) > 0.95


@pytest.mark.parametrize(
    ("settings", "meta", "signal", "words"),
    [
        ({}, {}, "envelope", "look like an envelope"),
        ({"signal": "raw"}, {"signal": "envelope"}, "raw", "mains"),
        ({}, {"signal": "raw"}, "raw", "mains"),
        ({}, {"signal": "envelope"}, "envelope", ""),
        ({"band": (10, 40)}, {}, "raw", "the band-pass will remove its level"),
        ({"band": (10, 40), "signal": "Envelope"}, {}, "envelope", "the band has no effect"),
    ],
)
def test_the_setting_goes_before_the_manifest_and_that_before_the_guess(
    settings, meta, signal, words
):
    trained, warned = told(fit, [changed(TRAIN, meta=meta)], model="lda", **settings)
    assert trained.signal == signal
    assert words in warned if words else not warned


@pytest.mark.parametrize(
    ("rate", "scale", "offset"), [(50, 1, 0), (1000, 1, 500), (200, 1e-3, 0.1)]
)
def test_any_rate_offset_and_unit(rate, scale, offset):
    train, test = (envelopes.session(envelopes.cycles(2), rate, seed=seed) for seed in (0, 1))
    trained = fit([changed(train, scale, offset)])
    # A file that opens in mid-movement must not take that level for its zero.
    held = dataclasses.replace(
        test, samples=test.samples[3 * rate :], labels=test.labels[3 * rate :]
    )
    assert accuracy(trained, changed(held, scale, offset)) > 0.93


def test_below_10_hz_is_refused():
    with pytest.raises(InputError, match="needs 10 Hz or more"):
        fit([changed(TRAIN, rate=5.0)], signal="envelope")


@pytest.mark.parametrize("kind", ["lda", "tree", "forest"])
def test_other_kinds_of_model(kind):
    trained = fit([TRAIN], model=kind, trees=4)
    assert trained.kind == kind and accuracy(trained, TEST) > 0.9


def test_files_of_held_poses_teach_the_transitions_too():
    poses = []
    for seed, label in enumerate(models.LABELS * 2):
        held = envelopes.session([label], seed=seed)
        poses.append(changed(held, labels=None, meta={"label": label}))
    switching = envelopes.session(["rest", "flexion", "extension", "flexion", "rest"], seed=9)
    figures = myowrist.evaluate(fit(poses, signal="envelope"), [switching])
    assert figures["accuracy"] > 0.93 and figures["wrong_movement"] < 0.03


def test_labels_that_follow_a_cue_teach_no_movement_at_rest():
    early = changed(TRAIN, labels=np.roll(TRAIN.labels, -60))  # 600 ms before the muscle
    assert accuracy(fit([early]), TEST) > 0.9


def test_what_was_never_taught_moves_nothing(model):
    fist = np.r_[TEST.samples[:200], TEST.samples[200:400] + TEST.samples[600:800]]
    (taught,), (untaught,) = (
        myowrist.predict(model, x, rate=100) for x in (TEST.samples[:400], fist)
    )
    assert np.mean(taught.decision[-80:] == "flexion") > 0.9
    assert np.mean(untaught.decision[-80:] != "rest") < 0.1


def test_a_signal_below_the_rest_of_training_is_rest():
    trained = fit([changed(TRAIN, offset=400)])
    (batch,) = myowrist.predict(trained, np.zeros((300, 4)), rate=100)
    assert {*batch.raw, *batch.decision} == {"rest"}


def test_a_small_budget_gives_a_smaller_model(model):
    small = fit([TRAIN], budget=Budget(flash=5500))
    assert len(small.pipeline.features) < len(model.pipeline.features)
    assert accuracy(small, TEST) > 0.9


def test_calibration_follows_other_gains(model):
    brief = envelopes.session(envelopes.cycles(1), seed=2)
    brief, moved = (changed(x, np.array([0.3, 0.2, 1.5, 1]), 100) for x in (brief, TEST))
    adapted = myowrist.calibrate(model, [brief])
    assert accuracy(adapted, moved) > 0.9
    before, after = (myowrist.evaluate(x, [moved])["right_movement"] for x in (model, adapted))
    assert before < 0.5 < 0.7 < after
    assert adapted.signal == "envelope" and adapted.score.helped


def test_calibration_places_a_missing_class(model):
    brief = changed(envelopes.session(["rest", "flexion"], seed=2), 0.3, 200)
    adapted, warned = told(myowrist.calibrate, model, [brief])
    assert "no recording of extension" in warned
    assert accuracy(adapted, changed(TEST, 0.3, 200)) > 0.9


def test_calibrating_a_raw_model_on_an_envelope_is_warned_of():
    session = envelopes.session(envelopes.cycles(1), 1000)
    adapted, warned = told(myowrist.calibrate, models.model("relu"), [session])
    assert adapted.signal == "raw" and "the model is for raw EMG" in warned


@pytest.mark.parametrize("kind", ["auto", "muscle"])
def test_an_angle(kind):
    angle = 60 * np.sin(np.arange(20000) / 600)
    sizes = 10 + 4 * np.c_[np.maximum(angle, 0), np.maximum(-angle, 0)]
    counts = np.rint(8 * envelopes.envelope_of(models.emg(sizes, len(sizes), 0), 1000, 100))
    train, test = (
        models.recording(counts[rows], 100, angle=angle[::10][rows])
        for rows in (slice(1200), slice(1200, None))
    )
    trained = fit([train], "angle", model=kind)
    assert trained.signal == "envelope" and myowrist.evaluate(trained, [test])["pearson"] > 0.85


def test_features_give_the_level_in_the_recordings_units():
    volts = changed(TRAIN, 1e-3, 0.2)
    (table,) = myowrist.features([volts], settings={"features": "mav", "window": 20, "hop": 20})
    assert table.values == pytest.approx(volts.samples.reshape(-1, 20, 4).mean(axis=1), rel=0.01)
