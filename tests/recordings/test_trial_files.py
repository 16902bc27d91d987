"""The .mat files of the UCI grasps and of Ninapro, which hold many trials each."""

from collections import Counter

import myowrist
import numpy as np
import pytest
from myowrist import InputError, MyowristWarning, read_recordings
from scipy.io import savemat

RANDOM = np.random.default_rng(0)


def grasps(path, samples=50):
    content = {
        f"{grasp}_ch{n}": RANDOM.normal(size=(3, samples)) * strength**n
        for grasp, strength in (("cyl", 1), ("tip", 3))
        for n in (1, 2)
    }
    savemat(path, content)
    return content


def ninapro(path, channels=12, first=1, labelled=270, **more):
    movement = np.repeat([0, first, 0, first, 0, first + 1, 0, first + 1, 0], 30)[:labelled, None]
    emg = RANDOM.normal(size=(270, channels))
    savemat(path, {"emg": emg, "restimulus": movement, "stimulus": 0 * movement, **more})
    return emg


def facts(recordings, *keys):
    return [tuple(recording.meta.get(key) for key in keys) for recording in recordings]


def test_a_folder_of_grasps_with_where_and_channels(tmp_path):
    grasps(tmp_path / "female_1.mat")
    content = grasps(tmp_path / "male_day_2.mat")
    assert len(read_recordings(tmp_path)) == 12
    assert len(read_recordings(tmp_path, where="file=female_1.mat", drop_labels="cyl")) == 3
    trials = read_recordings(tmp_path, where=["subject=male", "label=tip"], channels="2")
    assert facts(trials, "session", "trial") == [("2", "1"), ("2", "2"), ("2", "3")]
    assert (trials[1].samples[:, 0] == content["tip_ch2"][1]).all()
    assert (trials[0].rate, trials[0].channels) == (500, ("ch2",))


def test_a_manifest_may_list_such_files(tmp_path):
    grasps(tmp_path / "a.mat")
    (tmp_path / "manifest.csv").write_text("file,subject,rate\na.mat,Ada,1000\n")
    trials = read_recordings(tmp_path)
    assert set(facts(trials, "subject", "label")) == {("Ada", "cyl"), ("Ada", "tip")}
    assert trials[0].rate == 1000


def test_a_matrixs_lines_can_still_be_picked_as_channels(tmp_path):
    content = grasps(tmp_path / "a.mat")
    [recording] = read_recordings(tmp_path / "a.mat", channels="cyl_ch1_2,cyl_ch2_2")
    assert ([content["cyl_ch1"][1], content["cyl_ch2"][1]] == recording.samples.T).all()


def test_grasps_train_evaluate_and_predict(tmp_path):
    for name in ("ada.mat", "bo.mat"):
        grasps(tmp_path / name, 400)
    model = myowrist.train(tmp_path, settings={"window": 100, "mains": 0}, where="subject=ada")
    figures = myowrist.evaluate(model, tmp_path / "bo.mat")
    assert (model.classes, figures["held_out"]) == (("cyl", "tip"), "people")
    assert figures["accuracy"] > 0.95
    assert next(myowrist.predict(model, tmp_path / "bo.mat")).file.endswith("bo.mat: cyl 1")


def test_a_folder_of_ninapro_becomes_repetitions_with_as_many_rests(tmp_path):
    emg = ninapro(tmp_path / "S7_E2_A1.mat", subject=3, exercise=1)
    with pytest.warns(MyowristWarning, match="2000 Hz"):
        trials = read_recordings(tmp_path)
    assert Counter(facts(trials, "subject", "label")) == {("S7", n): 2 for n in ("1", "2", "rest")}
    assert (trials[1].samples == emg[90:120]).all()
    assert trials[0].rate == 2000


def test_a_named_ninapro_file_stays_one_recording_until_trials_are_picked(tmp_path):
    emg = ninapro(path := tmp_path / "S7_E2_A1.mat", labelled=269)
    with pytest.warns(MyowristWarning, match="2000 Hz"):
        [whole] = read_recordings(path, where="subject=S7", drop_labels="2")
    assert (whole.samples == emg).all()
    assert whole.rate == 2000
    assert Counter(whole.labels.tolist()) == {"0": 149, "1": 60, "": 61}
    trials = read_recordings(path, where=["label=rest,2", "trial=1"], rate=100)
    assert facts(trials, "label") == [("2",), ("rest",)]


@pytest.mark.parametrize(("first", "expected"), [(1, {"0", "E2-1", "E2-2"}), (3, {"0", "3", "4"})])
def test_ninapros_exercises_keep_their_movements_apart(tmp_path, first, expected):
    ninapro(tmp_path / "S1_E1_A1.mat", frequency=200)
    ninapro(tmp_path / "S1_E2_A1.mat", first=first, frequency=200)
    labels = {label for (label,) in facts(read_recordings(tmp_path), "label")}
    assert labels == {"E1-1", "E1-2", f"E2-{first}", f"E2-{first + 1}", "rest"}
    whole = read_recordings(tmp_path, pattern="{take}.mat")
    assert set(whole[1].labels) == expected


@pytest.mark.parametrize(
    ("content", "selection", "words"),
    [
        ({"a_ch1": np.eye(3), "a_ch2": np.eye(4)}, {}, "same trials x samples"),
        ({"a_ch1": np.eye(3), "b_ch2": np.eye(3)}, {}, "needs all of a_ch1, a_ch2"),
        ({"a_ch1": np.eye(3), "b_ch1": np.eye(3)}, {"channels": "5"}, "no channel '5'"),
        ({"a_ch1": np.eye(3), "b_ch1": np.eye(3)}, {"where": ["label=c"]}, "label=c"),
        ({"emg": np.eye(9), "stimulus": np.ones(9)}, {}, "--rate"),
        ({"emg": np.eye(9), "stimulus": np.ones(4)}, {}, "must match"),
        ({"emg": "text", "stimulus": np.ones(4)}, {}, "not a matrix of numbers"),
        ({"emg": np.eye(9), "stimulus": np.full(9, np.nan)}, {"rate": 99}, "no labelled trial"),
    ],
)
def test_a_faulty_file_is_explained(tmp_path, content, selection, words):
    savemat(tmp_path / "x.mat", content)
    with pytest.raises(InputError, match=words):
        myowrist.train(tmp_path, **selection)


def test_the_real_ninapro_file(data):
    trials = read_recordings(data / "ninapro")
    assert list(Counter(trial.meta["label"] for trial in trials).values()) == [6] * 13
    assert {(t.rate, t.samples.shape[1], t.meta["subject"]) for t in trials} == {(200, 16, "S5")}
    [whole] = read_recordings(data / "ninapro" / "S5_E1_A1.mat")
    assert set(whole.labels) == set(map(str, range(13)))
