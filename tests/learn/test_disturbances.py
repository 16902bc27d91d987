"""Modelled sensor trouble on a real resting arm hardly moves a newly trained model's servo."""

import guard_trial
import myowrist
import pytest
from myowrist.learn.budget import Budget
from myowrist.learn.train import train_model
from myowrist.pipeline.profile import load_profile


@pytest.mark.filterwarnings("ignore::myowrist.MyowristWarning")
@pytest.mark.parametrize(
    ("name", "target", "profile", "rest"),
    [("angle", "angle", "wearable", "split=test"), ("wrist", "label", "standard", "label=rest")],
)
def test_the_servo_moves_less_than_100_us(data, name, target, profile, rest):
    training = myowrist.read_recordings(data / name, where=["subject=s1", "split=train"])
    model = train_model(training, load_profile(profile), target, 0, Budget(), scored=False)
    resting = myowrist.read_recordings(data / name, where=["subject=s1", rest])[0]
    travel = guard_trial.travel_at_rest(model, resting.samples[: round(model.rate)])
    assert set(travel) == {"noise", "hum", "dropout"} and max(travel.values()) < 100
    if target == "angle":
        tests = myowrist.read_recordings(data / name, where=["split=test"])
        assert myowrist.evaluate(model, tests)["rmse"] < 4
