"""What training measures of each channel, and the guard that follows from it."""

import json

import guard_faults
import guard_trial
import myowrist
import numpy as np
import pytest
from guard_trial import first_stop
from msgspec.structs import replace
from myowrist import contract as c
from myowrist.control.guard import baseline_rows, for_coarser_adc
from myowrist.control.settings import Control, Sampling, device_settings
from myowrist.learn.baselines import dead_trials, with_baselines
from support import models

GAUSSIAN = np.sqrt(2 / np.pi)  # the mean |x| of noise whose RMS is 1


def noise(sizes, rows=20_000, seed=0):
    return np.random.default_rng(seed).normal(0, sizes, (rows, len(sizes)))


def fitted(*signals):
    takes = [models.recording(np.rint(x)) for x in signals]
    return with_baselines(models.model("relu"), takes).baselines


def test_the_mean_the_level_and_the_hum_are_those_of_rest():
    rest = noise([10] * 4) + np.array([2048, 1500, 2048, 2048])
    rest[:, 2] += 100 * np.sin(2 * np.pi * 50 * np.arange(len(rest)) / 1000)
    plain, offset, humming, _ = fitted(rest, rest + noise([200] * 4, seed=1))
    assert plain.mean == pytest.approx((2048, 2048), abs=3)
    assert offset.mean == pytest.approx((1500, 1500), abs=3)
    assert plain.level == pytest.approx(10 * GAUSSIAN, rel=0.1) and plain.hum == 0
    assert humming.hum == pytest.approx(100 * 2 / np.pi, rel=0.05)
    assert humming.level_without_hum == pytest.approx(10 * GAUSSIAN, rel=0.1)


def test_the_correlation_is_with_the_channel_before():
    x = noise([50] * 4)
    x[:, 2] = 0.8 * x[:, 1] + 0.6 * x[:, 2]
    correlations = [baseline.correlation for baseline in fitted(2048 + x)]
    assert max(correlations[:2]) < 0.25 and correlations[2] == pytest.approx(0.83, abs=0.04)


def test_a_shifted_adc_is_known_by_its_step():
    counts = np.rint(500 + noise([5] * 4))
    assert [fitted(step * counts)[0].step for step in (1, 4)] == [1, 4]


@pytest.fixture(scope="module")
def trained(synthetic):
    return myowrist.train(synthetic, settings=dict(model="lda", features="mav"))


def test_training_stores_them_as_version_2_without_changing_the_hash(trained, tmp_path):
    trained.save(tmp_path / "m.json")
    assert json.loads((tmp_path / "m.json").read_text())["version"] == 3
    assert myowrist.load_model(tmp_path / "m.json").baselines == trained.baselines != ()
    assert replace(trained, baselines=()).hash == trained.hash


def test_calibration_takes_them_from_the_new_sensor(trained, synthetic):
    takes = myowrist.read_recordings(synthetic)[:10]
    others = [models.recording(r.samples - 500, label=r.meta["label"], mains="50") for r in takes]
    counts = others[0].samples.astype(np.int16)
    assert first_stop(trained, counts)[2] == c.FAULT_CHANGED
    assert first_stop(myowrist.calibrate(trained, others), counts) is None


@pytest.mark.parametrize("mean", [512.5, 512.1])
def test_a_sensor_whose_rest_spans_one_count_never_stops_it(mean):
    def take(size, mean, seed):
        return np.rint(mean + noise([size] * 4, seed=seed)).astype(np.int16)

    rest = take(0.2, 512.5, 0).clip(512, 513)
    takes = [models.recording(x.astype(float)) for x in (rest, take(15, 512.5, 1))]
    model = models.model("relu")
    model = replace(model, training=replace(model.training, counts=(450, 570)))
    model = with_baselines(model, takes)
    assert first_stop(model, np.vstack([take(0.1, mean, 2), take(15, mean, 3)])) is None
    assert first_stop(model, take(0.5, 600, 4)) == (300, 0, c.FAULT_CHANGED)


def test_baselines_in_other_units_than_the_boards_are_left_out(trained):
    volts = replace(trained, units=replace(trained.units, offset=None))
    assert len(baseline_rows(trained, Control(), 12)) == 4
    assert baseline_rows(volts, Control(), 12) == baseline_rows(trained, Control(), 10) == []


def test_in_volts_a_channel_is_dead_only_at_half_of_the_usual_limit(trained):
    trained = replace(trained, training=replace(trained.training, counts=(-8000, 8000)))
    volts = replace(trained, units=replace(trained.units, offset=None))
    usual, eased = (baseline_rows(x, Control(), 16)[0] for x in (trained, volts))
    assert eased.quiet == pytest.approx(usual.quiet / 2, abs=1) and eased.faint == 0
    assert first_stop(volts, noise([30, 30, 30, 30], 1000)) is None
    assert first_stop(volts, noise([30, 0, 30, 30], 1000)) == (300, 1, c.FAULT_FLAT)


def test_a_coarser_adc_may_lose_a_small_rest(trained):
    def first_row(level):
        baseline = replace(trained.baselines[0], level=level, level_without_hum=level)
        model = replace(trained, baselines=(baseline,) * 4)
        settings = for_coarser_adc(device_settings(model, Control(), Sampling.of(model)), 4)
        return c.BaselineRow(*settings[settings[c.SET_BASELINES_AT] :][: c.BASELINE_SIZE])

    assert (first_row(10).flat, first_row(10).quiet) == (-1, 0)
    assert (first_row(10.5).flat, first_row(10.5).quiet) == (4, 400)


@pytest.mark.parametrize("name", ["wrist", "onsets", "angle", "mornings", "chores", "clinic"])
def test_no_test_file_trips_its_own_persons_guard_and_faults_do(data, name):
    named = []
    for training, tests in guard_trial.people(myowrist.read_recordings(data / name)):
        model = guard_trial.model_of(training)
        assert guard_trial.stopped(model, tests) == []
        if model.signal == "raw":
            assert not any(guard_trial.bumps_stopped(model, tests[::3]))
            # A Myo's rest is less than the noise that is added.
            sure = ("stuck 300", "open lead") if model.rate == 200 else ""
            results = guard_trial.caught(model, tests[::6])
            named += [hit for fault, noise, hit in results if fault.startswith(sure) and noise <= 1]
    assert name == "clinic" or np.mean(named) >= 0.95


def twelve_trials(rest=6):
    sizes = {"rest": rest, "a": 8 * rest, "b": 12 * rest, "c": 20 * rest}
    return [
        models.recording(np.rint(2048.3 + noise([size] * 4, 2000, seed)), label=label)
        for seed, (label, size) in enumerate([*sizes.items()] * 3)
    ]


@pytest.mark.parametrize(
    ("voltage", "size", "cause"), [(2048, 0, "flat"), (1900, 1, "flat"), (4095, 0, "railed")]
)
def test_dead_trials_are_named_and_left_out_though_they_are_most(voltage, size, cause):
    model, trials = models.model("relu"), twelve_trials()
    sound = with_baselines(model, trials[:4]).baselines[1]
    for trial in trials[4:]:
        trial.samples[:] = guard_faults.with_fault(
            trial.samples, 1, 0, np.full(2000, voltage), size
        )
    found = dead_trials(model, trials)
    assert [(id(trial), *rest) for trial, *rest in found] == [(id(x), 2, cause) for x in trials[4:]]
    assert with_baselines(model, trials).baselines[1] == sound


@pytest.mark.parametrize("rest", [0.1, 0.5, 6])
def test_no_trial_of_a_low_gain_sensor_is_called_dead(rest):
    assert dead_trials(models.model("relu"), twelve_trials(rest)) == []


def test_ten_seconds_of_recordings_double_the_margins(trained):
    def limits(seconds, level):
        measured = dict(level=level, level_without_hum=level, correlation=0.2, seconds=seconds)
        model = replace(trained, baselines=(replace(trained.baselines[0], **measured),) * 4)
        row = baseline_rows(model, Control(), 12)[1]
        return row.quiet / 100, row.correlation / 256

    assert limits(40, 20) == pytest.approx((0.4 * 19.5, 0.85), abs=0.011)
    assert limits(10, 20) == limits(2, 20) == pytest.approx((0.2 * 19.5, 1 - 0.15 / 8), abs=0.011)
    assert limits(10, 10)[0] == pytest.approx(3.2), "but the ADC's noise alone is still too quiet"


def test_the_control_file_can_ease_the_rules(trained):
    humming = np.rint(2048 + noise([10] * 4, 500))
    humming[:, 1] += 500 * np.sin(2 * np.pi * 50 * np.arange(500) / 1000)
    stuck = np.full((500, 4), 3000)
    for counts, eased in (humming, Control(hum=0.1)), (stuck, Control(flat=-1)):
        assert first_stop(trained, counts)
        assert not first_stop(trained, counts, eased)
