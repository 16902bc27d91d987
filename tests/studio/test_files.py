"""Folders that the user made, the control file, and places outside the folder."""

import shutil

import myowrist
import pytest
from myowrist.studio import history
from myowrist.studio.project import Project
from support import models
from support.studio import until


def write(path):
    return models.write_csv(path, models.emg([50] * 4, 600, 0))


def test_a_folder_for_each_label_opens_and_keeps_its_trials(arm, studio):
    for name in ("rest/1.csv", "rest/2.csv", "fist/1.csv"):
        write(arm / name)
    tab = studio()
    assert [x["label"] for x in tab.state["trials"]["list"]] == ["fist", "rest", "rest"]
    tab.start("set_aside", names=["rest/2.csv"], aside=True)
    left = myowrist.read_recordings(arm, rate=1000)
    assert [(x.name, x.meta["label"]) for x in left] == [
        ("fist/1.csv", "fist"),
        ("rest/1.csv", "rest"),
    ]


def test_the_studios_own_folders_are_no_labels(arm):
    write(arm / "target-tests/1.csv")
    assert Project(arm, None).sources() == []


def test_setting_aside_leaves_the_users_other_lines_as_they_were(arm):
    head, gone = "# Ann's arm\r\nLabel;File;Note\r\n", 'b;2.csv;"two\r\nlines"\r\n'
    first, last = 'a;1.csv;"x;y"\r\n# after lunch\r\n', "c;3.csv;\r\n"
    (arm / "manifest.csv").write_bytes((head + first + gone + last).encode())
    for number in "123":
        write(arm / f"{number}.csv")
    project = Project(arm, None)
    project.move("2.csv", aside=True)
    assert (arm / "manifest.csv").read_bytes().decode() == head + first + last
    project.move("2.csv", aside=False)
    assert (arm / "manifest.csv").read_bytes().decode() == head + first + last + gone


@pytest.mark.parametrize("name", ["../outside.csv", "link.csv"])
def test_a_recording_outside_the_folder_is_not_read(arm, studio, tmp_path, name):
    (arm / "link.csv").symlink_to(write(tmp_path / "outside.csv"))
    (arm / "manifest.csv").write_text(f"file,label,rate\n{name},a,1000\n")
    tab = studio()
    assert tab.state["trials"]["list"] == [] and "outside" in tab.state["trials"]["problem"]
    assert "outside" in tab.refusal("view", name=name)["text"]
    tab.start("train")
    assert "outside" in tab.outcome("train")["text"]
    assert len(Project(arm, data=tmp_path).sources()) == 1


def test_nothing_is_written_through_a_link(arm, studio, tmp_path, model):
    (outside := tmp_path / "outside").mkdir()
    model.save(arm / "mine.json")
    model.save(tmp_path / "theirs.json")
    (arm / "linked.json").symlink_to(tmp_path / "theirs.json")
    for name in ("export", "control.toml", "model.json"):
        (arm / name).symlink_to(outside if name == "export" else outside / name)
    tab = studio()
    assert [x["name"] for x in tab.state["models"]["history"]] == ["mine.json"]
    assert "outside" in tab.refusal("export", target="c")["text"]
    assert "outside" in tab.refusal("save_control", changes={"home": 1400})["text"]
    with pytest.raises(myowrist.InputError, match="outside"):
        history.add(tab.session.project, models.model("tree"))
    assert not list(outside.iterdir())


def test_a_model_that_a_command_wrote_is_taken_up_and_a_damaged_one_named(arm, studio, model):
    tab = studio()
    model.save(arm / "wrist.json")
    assert until(lambda: tab.state["model"])["hash"] == model.hash
    (arm / "wrist.json").write_text((arm / "wrist.json").read_text()[:300])
    assert "damaged" in until(lambda: tab.state["models"]["problem"])
    assert tab.state["model"] is None


def test_a_deleted_trial_hides_no_other(arm, studio):
    for name in "abcd":
        write(arm / f"{name}.csv")
    (arm / "manifest.csv").write_text("file,label,rate\na.csv,x,1000\nb.csv,y,1000\n")
    (arm / "set-aside.csv").write_text("file,label,rate\nc.csv,x,1000\nd.csv,y,1000\n")
    (arm / "c.csv").unlink()
    tab = studio()
    assert [x["name"] for x in tab.state["trials"]["list"]] == ["a.csv", "b.csv", "d.csv"]
    assert len(tab.session.project.sources()) == 2
    (arm / "b.csv").unlink()
    assert until(lambda: tab.state["trials"].get("gone")) == ["b.csv"]
    tab.start("set_aside", names=["b.csv"], aside=True)
    assert [x.name for x in myowrist.read_recordings(arm)] == ["a.csv"]


def test_a_dead_electrode_marks_a_trial_that_the_studio_did_not_record(arm, studio):
    counts = models.emg([50] * 4, 2000, 0)
    models.write_csv(arm / "a.csv", counts)
    counts[1400:, 2] = 4095
    models.write_csv(arm / "b.csv", counts)
    (arm / "manifest.csv").write_text("file,label,rate\na.csv,x,1000\nb.csv,x,1000\n")
    assert [x["flaw"] for x in studio().state["trials"]["list"]] == ["", "electrode 3 flat"]


def test_training_can_be_stopped_and_leaves_the_old_model(arm, studio, synthetic, model):
    shutil.copytree(synthetic, arm, dirs_exist_ok=True)
    model.save(arm / "model.json")
    tab = studio()
    tab.start("train")
    until(lambda: tab.state["job"]["stops"])
    tab.ask("stop")
    assert "nothing was changed" in tab.outcome("train")["text"]
    assert myowrist.load_model(arm / "model.json") == model
