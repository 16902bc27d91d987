"""Modelled sensor trouble on a real resting arm hardly moves a newly trained model's servo."""

import myowrist
import pytest
from disturbance_trial import trained, travel_at_rest


@pytest.mark.filterwarnings("ignore::myowrist.MyowristWarning")
@pytest.mark.parametrize(
    ("name", "profile", "rest"),
    [("angle", "wearable", "split=test"), ("wrist", "standard", "label=rest")],
)
def test_the_servo_moves_less_than_100_us(data, name, profile, rest):
    training = myowrist.read_recordings(data / name, where=["subject=s1", "split=train"])
    model = trained(training, profile)
    resting = myowrist.read_recordings(data / name, where=["subject=s1", rest])[0]
    travel = travel_at_rest(model, resting.samples[: round(model.rate)])
    assert set(travel) == {"noise", "hum", "dropout"} and max(travel.values()) < 100
    if name == "angle":
        tests = myowrist.read_recordings(data / name, where=["split=test"])
        assert myowrist.evaluate(model, tests)["rmse"] < 4
