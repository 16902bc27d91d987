"""Which model is in use, whose it is, and that none is ever overwritten."""

import shutil

import myowrist
import pytest
from myowrist.studio import history
from support.studio import until

QUICK = {"model": "lda", "features": "mav", "window": "100ms", "hop": "100ms", "caution": 0.7}


@pytest.fixture(scope="module")
def theirs(synthetic):
    people = ("synthetic1", "synthetic2")
    return [myowrist.train(synthetic, where={"subject": x}, settings=QUICK) for x in people]


def shown(tab):
    models = until(lambda: not tab.session.job and tab.state["models"])
    return models["chosen"], models.get("stranger"), models.get("outdated")


def test_each_wearer_has_their_own_model_through_a_restart(arm, studio, synthetic, theirs):
    shutil.copytree(synthetic, arm, dirs_exist_ok=True)
    theirs[0].save(arm / "model.json")
    tab = studio()
    assert shown(tab) == ("model.json", True, False) and len(tab.state["trials"]["list"]) == 40
    tab.start("choose_wearer", wearer="synthetic2")
    assert shown(tab) == (None, None, None) and len(tab.state["trials"]["list"]) == 10
    assert [history.add(tab.session.project, theirs[1]) for _ in "12"] == ["model-2.json"] * 2
    assert myowrist.load_model(arm / "model.json") == theirs[0]
    tab = studio()
    assert shown(tab) == ("model-2.json", False, False) and tab.state["model"]["caution"] == 0.7
    assert tab.state["trials"]["last"]["subject"] == "synthetic2"
    tab.start("set_aside", names=[tab.state["trials"]["list"][0]["name"]], aside=True)
    assert shown(tab) == ("model-2.json", False, True)

    tab.start("choose_model", name="model.json")
    assert shown(tab) == shown(studio()) == ("model.json", True, False)


def test_a_pattern_is_each_channels_mean_size(arm, studio, synthetic, theirs):
    shutil.copytree(synthetic, arm, dirs_exist_ok=True)
    theirs[1].save(arm / "model.json")
    trials = myowrist.read_recordings(arm, where={"subject": "synthetic2", "label": "flexion"})
    first, second = (abs(x.samples - x.samples.mean(axis=0)).mean(axis=0) for x in trials)
    patterns = studio().state["models"]["patterns"]
    assert patterns["flexion"] == pytest.approx((first + second) / 2, abs=0.06)


def test_damaged_notes_are_reported_and_kept(arm, studio, theirs):
    theirs[0].save(arm / "model.json")
    (arm / "studio.json").write_text("{")
    tab = studio()
    assert "damaged" in tab.state["models"]["problem"] and tab.state["model"]
    tab.start("choose_model", name="model.json")
    until(lambda: not tab.state["models"]["problem"])
    assert (arm / "studio-unreadable.json").read_text() == "{"
