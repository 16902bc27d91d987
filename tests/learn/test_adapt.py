"""Calibration and angle estimation. Accuracy is claimed on real recordings only."""

import accuracy
import myowrist
import numpy as np
import pytest
from support import models

WEARER = ["subject=synthetic4"]


def rewrite(synthetic, folder, change):
    for r in myowrist.read_recordings(synthetic, where=WEARER):
        models.write_csv(folder / r.meta["trial"] / r.meta["label"] / "a.csv", change(r.samples))
    return folder / "1", folder / "2"


@pytest.mark.filterwarnings("ignore::myowrist.MyowristWarning")
@pytest.mark.parametrize("kind", ["auto", "tree"])
def test_calibration_adapts_to_volts_and_a_turned_armband(synthetic, tmp_path, kind):
    model = myowrist.train(synthetic, where=["split=train"], settings={"model": kind})
    first, second = rewrite(synthetic, tmp_path, lambda x: np.roll(x, 1, 1) * [1e-3, 2e-5, 1e-3, 1])
    adapted = myowrist.calibrate(model, first, rate=1000)
    assert myowrist.evaluate(model, second, rate=1000)["accuracy"] < 0.5
    assert myowrist.evaluate(adapted, second, rate=1000)["accuracy"] > 0.85
    assert adapted.training.calibrated and adapted.classes == model.classes


def test_calibration_keeps_a_class_that_was_not_recorded_and_scores_an_untaught_one(synthetic):
    model = myowrist.train(synthetic, where=["split=train", "label=rest,flexion,extension"])
    with pytest.warns(myowrist.MyowristWarning, match="no recording of extension"):
        adapted = myowrist.calibrate(model, synthetic, where=[*WEARER, "label=rest,flexion"])
    assert (
        myowrist.evaluate(adapted, synthetic, where=[*WEARER, "label=extension"])["accuracy"] > 0.9
    )
    welcome = myowrist.calibrate(model, synthetic, where=WEARER)
    assert welcome.classes == model.classes
    assert welcome.score.steering.movement_by_label.keys() == {"pronation", "supination"}


def test_calibration_on_real_recordings(data):
    folder = data / "wrist"
    model = myowrist.train(folder, where=["split=train"], settings=accuracy.TASK)
    adapted = myowrist.calibrate(model, folder, where=["subject=s8", "trial=50-1"])
    others = ["subject=s8", "trial=30-1,30-2,50-2,70-1,70-2"]
    before, after = (
        myowrist.evaluate(x, folder, where=others)["accuracy"] for x in (model, adapted)
    )
    assert after > max(before, 0.91)


def test_the_angle_on_real_recordings(data):
    figures = accuracy.angle(data / "angle")
    assert figures["rmse"] <= 4.0 and figures["pearson"] >= 0.98


def test_one_muscle_on_real_recordings(data):
    assert accuracy.one_muscle(data / "angle")["pearson"] >= 0.93


def swinging(path, seed, gain=1.0, header="ch1,ch2,ch3,angle"):
    angle = 50 * np.sin(np.arange(20_000) / 1200 + seed)
    sizes = 8 + 4 * np.c_[0 * angle, np.maximum(-angle, 0), np.maximum(angle, 0)]
    columns = np.c_[gain * models.emg(sizes, 20_000, seed), angle]
    return models.write_csv(path, columns[:, : header.count(",") + 1], header)


@pytest.mark.parametrize("kind", ["mlp", "lda", "muscle"])
def test_each_angle_model_follows_and_can_be_calibrated(tmp_path, kind):
    settings = accuracy.ANGLE_TASK | {"model": kind, "mains": 50, "hidden": [8]}
    model = myowrist.train(
        swinging(tmp_path / "a.csv", 0), rate=1000, target="angle", settings=settings
    )
    assert model.score.held_out == "thirds of the recording"
    assert myowrist.evaluate(model, swinging(tmp_path / "b.csv", 1), rate=1000)["pearson"] > 0.9
    adapted = myowrist.calibrate(model, swinging(tmp_path / "c.csv", 2, 1e-3), rate=1000)
    assert myowrist.evaluate(adapted, swinging(tmp_path / "d.csv", 3, 1e-3), rate=1000)["rmse"] < 15


def test_one_muscle_needs_no_angle_column(tmp_path):
    path = swinging(tmp_path / "a.csv", 0, header="ch1,ch2,ch3")
    settings = accuracy.ANGLE_TASK | {"model": "muscle", "mains": 50, "angles": "-50,50"}
    with pytest.raises(myowrist.InputError, match="--flexor or --extensor"):
        myowrist.train(path, rate=1000, target="angle", settings=settings)
    model = myowrist.train(
        path, rate=1000, target="angle", settings=settings | {"flexor": "ch3", "extensor": 2}
    )
    assert myowrist.evaluate(model, swinging(tmp_path / "b.csv", 1), rate=1000)["rmse"] < 15
