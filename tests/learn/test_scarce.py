"""Training on too little, on dead channels, and under Ctrl-C. The signals are synthetic."""

import numpy as np
import pytest
from sklearn.neural_network import MLPClassifier
from support import models


@pytest.fixture
def train(command, tmp_path):
    def run(data, *flags):
        return command("train", data, "--rate", 1000, "-o", tmp_path / "m.json", *flags)

    return run


def folder(path, rows, live=(1, 1)):
    for n, label in enumerate("abab"):
        strengths = np.multiply([200, 20] if label == "a" else [20, 200], live)
        models.write_csv(path / label / f"{n}.csv", models.emg(strengths, rows, n))
    return path


def angles(path, rows):
    signal = np.c_[models.emg(np.linspace(5, 300, rows)[:, None], rows, 0), np.arange(rows) / 10]
    return models.write_csv(path / "a.csv", signal, "ch1,angle")


def test_ctrl_c_leaves_no_half_trained_net(train, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(MLPClassifier, "_update_no_improvement_count", interrupt)
    assert train(folder(tmp_path, 900), "--model", "mlp").status == 130
    assert not (tmp_path / "m.json").exists()


def test_one_window_a_file_trains_and_is_not_called_good(train, tmp_path):
    done = train(folder(tmp_path, 150))
    assert done.status == 0 and "from 4 windows" in done.out and "Good enough" not in done.out


def test_a_dead_channel_is_named(train, tmp_path):
    done = train(folder(tmp_path, 900, live=(1, 0)))
    assert done.status == 0 and "never changes on ch2;" in done.err


def test_a_short_run_is_not_blamed_on_its_file(train, tmp_path):
    labels = np.repeat([1, 2, 1], [900, 900, 30])
    table = np.c_[models.emg(50 * labels[:, None], len(labels), 0), labels]
    done = train(models.write_csv(tmp_path / "a.csv", table, "ch1,label"))
    assert done.status == 0 and "a run of one label in" in done.err


@pytest.mark.parametrize("kind", ["muscle", "lda"])
def test_an_angle_recording_too_short_for_thirds_has_no_score(train, tmp_path, kind):
    done = train(angles(tmp_path, 400), "--target", "angle", "--model", kind, "--window", 150)
    assert done.status == 0 and "no stretch is as long as one window" in done.err


@pytest.mark.parametrize(
    ("rows", "flags", "cause"),
    [(160, [], "fewer than two windows"), (2000, ["--angles", "9,9"], "two different ends")],
)
def test_an_angle_needs_a_range(train, tmp_path, rows, flags, cause):
    done = train(angles(tmp_path, rows), "--target", "angle", "--model", "muscle", *flags)
    assert done.status == 2 and cause in done.err
