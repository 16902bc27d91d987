"""Reading the public sets' layouts, and splitting trials without a leak."""

from collections import Counter

import numpy as np
import pytest
from myowrist import InputError, MyowristWarning
from myowrist.recordings import Recording
from myowrist.study.data import load, stretches
from myowrist.study.protocols import Splitter
from myowrist.study.session import Session
from myowrist.study.trials import cut_windows, labelled_trials
from scipy.io import savemat

RANDOM = np.random.default_rng(0)


def grasps(path):
    content = {f"{g}_ch{n}": RANDOM.normal(size=(3, 50)) for g in ("cyl", "tip") for n in (1, 2)}
    savemat(path, content)
    return content


def ninapro(path, channels=12, **more):
    movement = np.repeat([0, 1, 0, 1, 0, 2, 0, 2, 0], 30)[:, None]
    emg = RANDOM.normal(size=(len(movement), channels))
    savemat(path, {"emg": emg, "restimulus": movement, "stimulus": 0 * movement, **more})
    return emg


def facts(data, *keys):
    return [tuple(trial.meta.get(key) for key in keys) for trial in data.recordings]


def test_a_folder_of_grasps_with_where_and_channels(tmp_path):
    grasps(tmp_path / "female_1.mat")
    content = grasps(tmp_path / "male_day_2.mat")
    assert len(load(tmp_path, {}).recordings) == 12
    data = load(tmp_path, {"where": ["subject=male", "label=tip"], "channels": "2"})
    assert facts(data, "session", "trial") == [("2", "1"), ("2", "2"), ("2", "3")]
    assert (data.recordings[1].samples[:, 0] == content["tip_ch2"][1]).all()
    assert (data.recordings[0].rate, data.channels) == (500, ("ch2",))
    assert "UCI grasp" in data.obstacle


def test_a_manifest_may_list_such_files(tmp_path):
    grasps(tmp_path / "a.mat")
    (tmp_path / "manifest.csv").write_text("file,subject,rate\na.mat,Ada,1000\n")
    data = load(tmp_path, {})
    assert set(facts(data, "subject", "label")) == {("Ada", "cyl"), ("Ada", "tip")}
    assert data.recordings[0].rate == 1000


def test_ninapro_becomes_repetitions_with_as_many_rests(tmp_path):
    emg = ninapro(tmp_path / "S7_E2_A1.mat", subject=3, exercise=1)
    with pytest.warns(MyowristWarning, match="2000 Hz"):
        data = load(tmp_path / "S7_E2_A1.mat", {})
    assert Counter(facts(data, "subject", "label")) == {("S7", n): 2 for n in ("1", "2", "rest")}
    assert (data.recordings[1].samples == emg[90:120]).all()
    assert (data.obstacle, data.selection["rate"]) == ("", 2000)


def test_ninapros_exercises_keep_their_movements_apart(tmp_path):
    for name in ("S1_E1_A1.mat", "S1_E2_A1.mat"):
        ninapro(tmp_path / name, frequency=200)
    labels = {label for (label,) in facts(load(tmp_path, {}), "label")}
    assert labels == {"E1-1", "E1-2", "E2-1", "E2-2", "rest"}


@pytest.mark.parametrize(
    ("content", "selection", "words"),
    [
        ({"a_ch1": np.eye(3), "a_ch2": np.eye(4)}, {}, "same trials x samples"),
        ({"a_ch1": np.ones((3, 3))}, {}, "never change"),
        ({"a_ch1": np.eye(3)}, {"channels": "5"}, "no '5'"),
        ({"a_ch1": np.eye(3)}, {"where": ["label=b"]}, "label=b"),
        ({"emg": np.eye(9), "stimulus": np.ones(9)}, {}, "--rate"),
        ({"emg": np.eye(9), "stimulus": np.ones(4)}, {}, "must match"),
        ({"emg": "text", "stimulus": np.ones(4)}, {}, "not a matrix of numbers"),
        ({"emg": np.eye(9), "stimulus": np.full(9, np.nan)}, {"rate": 99}, "no labelled trial"),
    ],
)
def test_a_faulty_file_is_explained(tmp_path, content, selection, words):
    savemat(tmp_path / "x.mat", content)
    with pytest.raises(InputError, match=words):
        load(tmp_path / "x.mat", selection)


def test_the_real_ninapro_file(data):
    trials = load(data / "ninapro", {}).recordings
    assert list(Counter(trial.meta["label"] for trial in trials).values()) == [6] * 13
    assert {(t.rate, t.samples.shape[1], t.meta["subject"]) for t in trials} == {(200, 16, "S5")}


def trials(people=4, repetitions=5, rows=20):
    return [
        Recording(
            f"{p}{label}{n}",
            RANDOM.normal(size=(rows, 1)),
            100,
            ("a",),
            meta={"subject": f"p{p}", "label": f"c{label}", "trial": str(n)},
        )
        for p, label, n in np.ndindex(people, 3, repetitions)
    ]


def test_no_protocol_tests_on_what_it_trained_on():
    splitter, people = Splitter(trials()), np.repeat(np.arange(4), 15)
    apart = [*splitter.by_person(), splitter.grouped(4), splitter.held_out_people()]
    mixed = [splitter.pooled(10, 0), splitter.within_person(5, 5)]
    for protocol in apart + mixed:
        for split in protocol.splits:
            assert not {*split.train} & {*split.test}
            assert bool({*people[split.train]} & {*people[split.test]}) == (protocol in mixed)
    for protocol in apart[:2] + mixed:
        assert sorted(at for split in protocol.splits for at in split.test) == list(range(60))
    for split in apart[0].splits:  # tuning holds out whole people too
        assert len({*zip(split.groups[split.train], people[split.train], strict=True)}) == 3
    assert all(len({*people[split.train]}) == 1 for split in mixed[1].splits)


def session(recordings, full=False):
    data = type("Data", (), {"recordings": recordings, "path": "here"})
    return Session("burg", data, None, full, 0, None)


def test_large_inputs_are_thinned_evenly_and_it_is_said():
    run = session(trials(10, 8))
    kept = labelled_trials(run, 0.1, people=5, most=60)
    assert set(Counter((t.meta["subject"], t.meta["label"]) for t in kept).values()) == {4}
    assert run.cuts == ["5 of 10 people", "60 of 240 trials"]
    assert len(cut_windows(run, kept, 100, (5, 1), 240).owners) == 240
    assert run.cuts[-1] == "240 of 960 windows of 5 samples"
    assert len(labelled_trials(session(trials(10, 8), full=True), 0.1, 5, 60)) == 240


def test_no_window_spans_a_gap():
    [trial, *_] = trials(rows=25)
    trial.samples[12] = np.nan
    windows = cut_windows(session([]), [trial], 100, (10, 1), 99).signals
    assert windows.shape == (6, 1, 10)
    assert np.isfinite(windows).all()


def test_another_rate_is_resampled_with_its_angle():
    seconds = np.arange(1000) / 1000
    tone = Recording("a", np.sin(40 * np.pi * seconds)[:, None], 1000, ("a",), angle=seconds)
    [part] = stretches(tone, 512)
    later = np.arange(512) / 512
    assert part.samples[20:-20, 0] == pytest.approx(np.sin(40 * np.pi * later)[20:-20], abs=0.01)
    assert part.angle == pytest.approx(later, abs=0.001)
