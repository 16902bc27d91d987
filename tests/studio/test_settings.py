"""The control file's form, and the words that the page gives to errors."""

import tomllib

import myowrist
import pytest
from myowrist import InputError
from myowrist.studio.wording import problem
from support.studio import until


@pytest.fixture
def control(arm, model):
    model.save(arm / "model.json")
    return arm / "control.toml"


def test_only_what_was_changed_is_written_and_the_commands_read_it(control, studio, model):
    control.write_text("# my servo\nTravel = [1100, 1900]\nrail = 0.02\n")
    tab = studio()
    changes = {"travel[0]": 1200, "second.actions.pronation": "home", "stop": "limp"}
    tab.start("export", target="c", changes=changes)
    assert tab.outcome("export")["kind"] == "good"
    assert control.read_text().startswith("# my servo\nTravel = [1200, 1900]\nrail = 0.02\n")
    bend, turn = myowrist.servo_actions(model, control).axes
    assert (bend["flexion"], turn["pronation"], turn["supination"]) == ("up", "home", "stay")
    theirs = myowrist.export_model(model, control.parent.parent / "c", control=control)
    assert (tab.folder / "export/c/mw_model.c").read_text() == (theirs / "mw_model.c").read_text()
    tab.start("save_control", changes={"slowest": 50})
    assert "export" not in tab.state["outcomes"]  # it was of the earlier settings


@pytest.mark.parametrize(
    ("changes", "field", "text"),
    [
        ({"second.travel[1]": 2700}, "second.travel[1]", "must be at most 2600"),
        ({"travel[0]": 1200.5}, "travel[0]", "needs a whole number"),
        ({"second.home": 900}, "second.home", "must be from 1000 to 2000"),
        ({"fastest": None}, "fastest", "needs a number"),
    ],
)
def test_a_bad_value_names_its_field_and_saves_nothing(control, studio, changes, field, text):
    refusal = studio().refusal("export", target="c", changes=changes)
    assert (refusal["field"], refusal["text"]) == (field, text)
    assert [path.name for path in control.parent.iterdir()] == ["model.json"]


def test_a_second_servo_keeps_its_travel_without_an_action(control, studio, model):
    control.write_text("home = 1400\n")
    tab = studio()
    tab.start("save_control", changes={"second.travel[0]": 1300})
    second = tab.state["control"]["axes"][1]
    assert (second["travel"], {*second["actions"]}) == ([1300, 2000], {"stay"})


def test_another_models_actions_hide_no_limit_and_are_kept(control, studio):
    control.write_text('travel = [1200, 1800]\n[actions]\nflexion = "down"\nfist = "up"\n')
    tab = studio()
    shown = tab.state["control"]
    assert (shown["axes"][0]["travel"], shown["problem"]) == ([1200, 1800], None)
    tab.start("export", target="c", changes={"actions.extension": "up"})
    assert tab.outcome("export")["kind"] == "good"
    assert tomllib.loads(control.read_text()) == {
        "travel": [1200, 1800],
        "actions": {"flexion": "down", "fist": "up", "extension": "up"},
    }


def test_a_servo_becomes_a_motor_and_its_old_limits_are_kept_in_a_copy(control, studio):
    control.write_text(old := "travel = [1200, 1800]\n[second]\nhome = 1400\n")
    tab, changes = studio(), {"kind": "motor", "travel[0]": 1300}
    assert tab.refusal("save_control", changes=changes)["field"] == "motor.pins"
    changes |= {"motor.pins[0]": 6, "motor.pins[1]": 7}
    assert "needs a limit" in tab.refusal("save_control", changes=changes)["text"]
    tab.start("save_control", changes=changes | {"motor.longest": 2, "motor.duty[0]": 0.4})
    assert tomllib.loads(control.read_text()) == {
        "motor": {"pins": [6, 7], "longest": 2, "duty": [0.4, 1]},
        "second": {"home": 1400},
    }
    assert (tab.folder / "control-old.toml").read_text() == old


def test_a_damaged_file_is_the_reason_given_and_is_kept_by_a_fresh_start(control, studio):
    control.write_text("travel = [1200,")
    tab = studio()
    assert "control.toml: not valid TOML" in tab.refusal("export", target="c")["text"]
    tab.start("reset_control")
    until(lambda: not tab.state["control"]["problem"])
    assert (tab.folder / "control-old.toml").read_text() == "travel = [1200,"


def test_a_remedy_that_is_a_flag_becomes_a_field():
    message = "x.csv: the sample rate is unknown. Give it with --rate, as in --rate 1000."
    assert problem(InputError(message)) == ("x.csv: the sample rate is unknown.", "rate", message)
