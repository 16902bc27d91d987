"""Which class is rest, and what each class does. The models are synthetic."""

import json
import warnings

import myowrist
import pytest
from msgspec.structs import replace
from myowrist import InputError, MyowristWarning
from myowrist.learn.data.classes import find_classes
from myowrist.pipeline.profile import load_profile
from support import models

WRIST = ("extension", "flexion", "pronation", "rest", "supination")


def labelled(classes, rest=None, levels=None, flag=None):
    """A model of these classes, as loud as `levels`. `flag` is what `train --rest` was given."""
    model = models.model("tree")
    efforts = tuple((level // 4, level) for level in levels or [500] * len(classes))
    gate = replace(model.pipeline.gate, rest=None if rest is None else classes.index(rest))
    training = replace(model.training, profile=replace(model.training.profile, rest=flag))
    pipeline = replace(model.pipeline, efforts=efforts, gate=gate)
    return replace(model, classes=classes, pipeline=pipeline, training=training, memory=None)


def moving(model, control=None):
    """Each axis's classes that do something, and the warnings."""
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        axes = myowrist.servo_actions(model, control).axes
    moves = [{label: way for label, way in axis.items() if way != "stay"} for axis in axes]
    return moves, " ".join(str(x.message) for x in said)


BENDS, TURNS = {"flexion": "up", "extension": "down"}, {"pronation": "up", "supination": "down"}


@pytest.mark.parametrize(
    ("classes", "expected"),
    [
        (WRIST, [BENDS, TURNS]),
        (("extension", "flexion", "rest"), [BENDS]),
        (("fist", "pronation", "rest", "supination"), [TURNS]),
        (("close", "open", "point", "rest"), [{"close": "up", "open": "down"}]),
    ],
)
def test_the_default_actions(classes, expected):
    assert moving(labelled(classes, "rest")) == (expected, "")


def test_the_quietest_class_is_rest_and_no_class_moves_by_its_place():
    model = labelled(("0", "1", "2"), levels=[40, 500, 600])
    moves, said = moving(model)
    assert moves == [{}] and "the quietest class, '0'" in said and "--rest" in said
    with pytest.warns(MyowristWarning):
        assert "Rest      0, as it is clearly the quietest" in str(myowrist.servo_actions(model))


def test_once_rest_is_named_the_first_two_movements_move():
    assert moving(labelled(("0", "1", "2"), "0", flag="0")) == ([{"1": "up", "2": "down"}], "")


@pytest.mark.parametrize(("level", "rest"), [(280, "b"), (290, None)])
def test_clearly_the_quietest_means_by_a_factor_of_one_and_three_quarters(level, rest):
    with pytest.warns(MyowristWarning):
        model = labelled(("a", "b", "c"), levels=[500, level, 900])
        assert myowrist.servo_actions(model).rest == rest


def test_without_a_rest_only_named_movements_move():
    moves, said = moving(labelled(("a", "b", "c")))
    assert moves == [{}] and "no class is clearly the quietest" in said and "--control" in said
    moves, said = moving(labelled(("extension", "flexion", "grip"), levels=[50, 500, 500]))
    assert moves == [BENDS] and "no class is clearly the quietest" in said


def test_a_control_file_has_a_second_axis_only_with_its_table(control):
    model = labelled(WRIST, "rest")
    assert moving(model, control("fastest = 500")) == ([BENDS], "")
    assert moving(model, control("[second]")) == ([BENDS, TURNS], "")
    moves, said = moving(model, control("[actions]\npronation='up'\nsupination='down'\n[second]"))
    assert moves == [TURNS] and "[second.actions]" in said


def test_an_action_for_the_guessed_rest_is_obeyed_with_a_warning(control):
    model = labelled(("0", "1", "2"), levels=[40, 500, 600])
    moves, said = moving(model, control("[actions]\n0 = 'home'"))
    assert moves == [{"0": "home"}] and "a relaxed arm may move the servo" in said


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[second.actions]\nwave = 'up'", "'wave', but the classes are"),
        ("[second]\ntravel = [2000, 1000]", "shorter pulse"),
        ("[second]\nstop = 'limp'", "unknown field `stop`"),
        ("pin = 5\n[second]\npin = 5", "both axes have the `pin` 5"),
        ("[second]\npin = 26", "xiao-rp2040: the second servo and sensor 1 both have pin 26"),
    ],
)
def test_a_bad_second_axis_is_named(control, tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        model = labelled(WRIST, "rest")
        myowrist.export_model(model, tmp_path / "out", target="micropython", control=control(text))


def test_the_pins_come_from_the_control_file_and_then_from_the_board(control, tmp_path):
    def pins(**options):
        model = labelled(WRIST, "rest")
        folder = myowrist.export_model(model, tmp_path / "out", target="micropython", **options)
        board = json.loads((folder / "setup.json").read_text())["board"]
        return board["servo"], board["second_servo"]

    assert pins() == (3, 4)
    assert pins(control=control("pin = 4")) == (4, None)
    assert pins(control=control("[second]\npin = 7")) == (3, 7)
    (tmp_path / "b.toml").write_text("name = 'b'\nport = 'rp2'\nadc = [26, 27, 28, 29]\nservo = 1")
    with pytest.warns(MyowristWarning, match="no pin for the second servo"):
        assert pins(board=tmp_path / "b.toml") == (1, None)


def test_export_prints_the_actions(command, tmp_path):
    labelled(WRIST, "rest").save(tmp_path / "m.json")
    out = command("export", tmp_path / "m.json", "-o", tmp_path / "out").out
    assert "Rest      rest\n" in out and "rest        moves nothing\n" in out
    assert "supination  moves servo 2 down (a shorter pulse)\n" in out


@pytest.mark.parametrize(
    ("movements", "up", "down"),
    [
        ("finger extension,finger flexion,wrist extension,wrist flexion", 3, 2),
        ("FingerExtension,FingerFlexion,WristExtension,WristFlexion", 3, 2),
        ("elbow_flexion,extension,flexion", 2, 1),
        ("dorsiflexion,palmar flexion", 1, 0),
        ("dorsal flexion,volar flexion", 1, 0),
        ("finger extension,finger flexion", 1, 0),
        ("close,other,pinch", 0, 2),
    ],
)
def test_the_wrists_own_movements_get_the_servo(movements, up, down):
    labels = movements.split(",")
    expected = [{labels[up]: "up", labels[down]: "down"}]
    assert moving(labelled((*labels, "rest"), "rest")) == (expected, "")


@pytest.mark.parametrize(
    ("movements", "words"),
    [
        ("finger extension,finger flexion,thumb flexion", "unclear which of"),
        ("finger extension,flexion", "unclear which of"),
        ("flexion,fist", "only ever goes up"),
    ],
)
def test_doubtful_defaults_name_the_control_file(movements, words, control):
    model = labelled((*movements.split(","), "rest"), "rest")
    said = moving(model)[1]
    assert words in said
    assert "--control" in said
    first, second = movements.split(",")[:2]
    assert moving(model, control(f'[actions]\n"{first}" = "up"\n"{second}" = "home"'))[1] == ""


def test_an_ignored_class_is_shown_to_move_nothing_whatever_the_control_file_says(control):
    model = labelled(("extension", "flexion", "rest", "typing"), "rest")
    model = models.changed(model, gate=replace(model.pipeline.gate, ignored=1))
    text = '[actions]\nflexion = "up"\nextension = "down"\ntyping = "up"'
    moves, said = moving(model, control(text))
    assert moves == [BENDS]
    assert "ignores 'typing'" in said


@pytest.mark.parametrize(
    ("ignore", "ignored"), [(None, ("other",)), (("typing",), ("other", "typing")), ((), ())]
)
def test_other_is_ignored_beside_any_class_that_the_user_names(ignore, ignored):
    labels = ("flexion", "other", "rest", "typing")
    trials = [models.recording(models.emg([5], 9, 0), label=label) for label in labels]
    found = find_classes(trials, replace(load_profile("wearable"), ignore=ignore))
    assert found.labels[len(labels) - found.ignored :] == ignored
