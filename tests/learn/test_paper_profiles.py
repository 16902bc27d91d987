"""The papers' profiles, from training to a model file and a calibration."""

import json

import myowrist
import numpy as np
import pytest
from myowrist.pipeline.profile import PAPERS, load_profile
from scipy import signal
from support import models

pytestmark = pytest.mark.filterwarnings("ignore::myowrist.errors.MyowristWarning")
TONES = {"low": 25, "middle": 42, "high": 70}


def takes(seed, gain=1.0):
    """Synthetic classes of one strength, which differ only in where their spectrum peaks."""
    random, found = np.random.default_rng(seed), []
    for trial in range(2):
        for label, hertz in TONES.items():
            peak = signal.iirpeak(hertz, 4, fs=512)
            x = signal.lfilter(*peak, random.normal(size=(2000, 2)), axis=0)
            counts = np.rint(2048 + 200 * gain * x / x.std(axis=0))
            name = f"{label}_{seed}_{trial}.csv"
            found.append(
                models.recording(counts, 512, name, label=label, trial=name[-7:], mains="0")
            )
    return found


@pytest.mark.parametrize("profile", sorted(PAPERS.keys() - {"angle-features"}))
def test_a_profile_tells_spectra_apart_and_survives_its_file(tmp_path, profile):
    myowrist.train(takes(0), profile=profile).save(tmp_path / "model.json")
    assert json.loads((tmp_path / "model.json").read_text())["version"] == 3
    model = myowrist.load_model(tmp_path / "model.json")
    assert any(feature.kind.spectral for feature in model.pipeline.features)
    assert myowrist.evaluate(model, takes(1))["accuracy"] > 0.9
    adapted = myowrist.calibrate(model, takes(2, gain=0.4))
    assert myowrist.evaluate(adapted, takes(3, gain=0.4))["accuracy"] > 0.9


def test_the_angle_profile_follows_one_muscle():
    angle = 30 + 30 * np.sin(np.arange(12000) / 1000)
    take = models.recording(models.emg(10 + 4 * angle[:, None], 12000, 0), angle=angle, mains="50")
    model = myowrist.train([take], profile="angle-features", target="angle")
    assert (model.kind, model.window, model.hop) == ("muscle", 200, 50)
    assert model.training.score.pearson > 0.8


def test_wrist_tree_is_the_paper_profile_with_more_features():
    paper, whole = load_profile("paper"), load_profile("wrist-tree")
    assert whole.features == (*paper.features, "mnf", "mdf", "db2")
    assert load_profile("wrist-tree", features=paper.features) == paper


def test_a_users_file_of_the_same_name_is_still_read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "burg").write_text("window = 123")
    assert load_profile("burg").window == 123


def test_features_prints_hertz_and_the_recordings_own_units():
    volts = 0.003 * np.sin(2 * np.pi * 180 / 1000 * np.arange(3000))[:, None]
    settings = {"features": "mnf,mdf,db4_1,rms", "mains": 0}
    table, *_ = myowrist.features(volts, rate=1000, settings=settings)
    assert table.columns == ("ch1_mnf", "ch1_mdf", "ch1_db4_1_d1", "ch1_db4_1_a1", "ch1_rms")
    mean, median, detail, approximation, rms = table.values[-1]
    assert (mean, median) == pytest.approx((180, 180), abs=2)
    # An orthogonal transform keeps the energy, in two bands of half as many samples.
    assert np.hypot(detail, approximation) / 2**0.5 == pytest.approx(rms, rel=0.01)
