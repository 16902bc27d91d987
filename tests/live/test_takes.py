"""Takes: what `record` keeps around each trial, and how training reads it."""

import csv
import shutil

import myowrist
import numpy as np
import pytest
from myowrist import MyowristWarning
from myowrist.learn.data.takes import with_takes
from myowrist.link.live.cues import Schedule, act_out
from myowrist.recordings import Recording, find_recordings, fingerprint
from support.board import NOISE, Board
from support.live import listed, record, rows


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    folder, cues = tmp_path_factory.mktemp("arm"), []
    timing = {"rest": 2, "countdown": 2, "reaction": 0.5, "seconds": 1}
    with Board() as board:
        record(folder, board, labels="Relax,fist", trials=2, cue=cues.append, **timing)
    return folder, cues


def read(folder, **selection):
    sources = find_recordings(folder, **selection)
    return with_takes(sources, [source.read() for source in sources])


def test_each_take_holds_its_trial_with_the_cue_and_a_margin_and_none_overlap(recorded):
    folder, cues = recorded
    seen = []
    for trial in listed(folder):
        table = [*csv.reader((folder / "takes" / trial["file"]).read_text().splitlines())][1:]
        assert [row[-1] for row in table] == ["relax"] * 1500 + ["hold"] * 1500 + ["relax"] * 1500
        numbers = np.array([row[:-1] for row in table], int)
        assert np.array_equal(numbers[:, 1:], NOISE[numbers[:, 0]])
        assert np.array_equal(numbers[2000:3000, 0], rows(folder / trial["file"])[0])
        seen += [*numbers[:, 0]]
    assert len(seen) == len({*seen}) == 4 * 4500
    assert (cues[-1].phase, cues[-1].last) == ("relax", True) and not cues[-3].last


def test_a_take_stands_in_for_its_trial_under_the_manifests_label(recorded):
    folder, _ = recorded
    trials, takes = myowrist.read_recordings(folder), read(folder, channels="2,3")
    assert [x.name for x in takes] == [x.name for x in trials] and len(trials[1].samples) == 1000
    assert takes[1].labels[[0, 1499, 1500, 2999, 3000]].tolist() == [
        "Relax", "Relax", "fist", "fist", "Relax",
    ]  # fmt: skip
    assert takes[3].meta["trial"] == "2" and takes[3].channels == ("ch2", "ch3")
    assert [*map(fingerprint, read(folder))] == [*map(fingerprint, trials)]
    assert {*read(folder, where="label=fist")[0].labels} == {"", "fist"}


def test_a_trial_that_was_edited_is_used_as_it_is(recorded, tmp_path):
    folder = shutil.copytree(recorded[0], tmp_path / "arm")
    lines = (folder / "fist_1.csv").read_text().splitlines()
    (folder / "fist_1.csv").write_text("\n".join(lines[:-100]) + "\n")
    with pytest.warns(MyowristWarning, match="fist_1.csv differs"):
        assert [len(x.samples) for x in read(folder)] == [4500, 900, 4500, 4500]


def test_a_simulated_wearer_relaxes_between_its_movements():
    play = [
        Recording(label, np.full((90, 1), level), 100, ("a",), meta={"label": label})
        for level, label in enumerate(["rest", "fist"])
    ]
    acts = act_out(Schedule(("fist",), 2, seconds=2, rest=1, countdown=1, reaction=1), play)
    moving = np.concatenate([act.samples[:, 0] for act in acts])
    assert (np.flatnonzero(np.diff(moving)) + 1).tolist() == [395, 705, 895, 1205]


def test_training_counts_each_take_once_and_holds_it_out_whole(recorded):
    settings = {"features": "mav", "window": 100, "hop": 100, "mains": 50}
    with pytest.warns(MyowristWarning, match="near chance"):  # the mock sends only noise
        model = myowrist.train(recorded[0], settings=settings)
    assert (model.score.held_out, model.score.folds) == ("trials", 2)
    assert 4 * 1000 / 100 < model.training.windows <= 4 * 4500 / 100
