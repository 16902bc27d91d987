"""What release 4241fc2 stored still opens, and what was written against it still works."""

import json
import pickle
import shutil
from pathlib import Path

import myowrist
import numpy as np
import pytest
from support import release

pytestmark = pytest.mark.filterwarnings(
    "ignore::myowrist.MyowristWarning", "ignore::sklearn.exceptions.InconsistentVersionWarning"
)

FOLDER = Path(__file__).with_name("4241fc2")
ANSWERS = json.loads((FOLDER / "answers.json").read_text())


@pytest.mark.parametrize("name", ANSWERS["models"])
def test_a_model_gives_the_same_predictions_and_is_saved_unchanged(name, tmp_path):
    assert release.model(FOLDER, name) == ANSWERS["models"][name]
    myowrist.load_model(FOLDER / f"{name}.json").save(tmp_path / "again.json")
    saved, stored = (x.read_text() for x in (tmp_path / "again.json", FOLDER / f"{name}.json"))
    assert json.loads(saved) == json.loads(stored)


@pytest.mark.parametrize("name", ANSWERS["pulses"])
def test_a_model_gives_the_same_pulses_and_stops(name, tmp_path):
    assert release.pulses(FOLDER, name, tmp_path) == ANSWERS["pulses"][name]


def test_a_control_file_drives_two_servos_the_same(tmp_path):
    seen = release.pulses(FOLDER, "wearable", tmp_path, FOLDER / "control.toml")
    assert seen == ANSWERS["two_servos"]


@pytest.mark.parametrize("name", ANSWERS["actions"])
def test_a_model_keeps_its_actions(name):
    assert list(myowrist.servo_actions(FOLDER / f"{name}.json").axes) == ANSWERS["actions"][name]


@pytest.mark.parametrize("name", ["ignoring", "own-forest"])
def test_a_model_can_still_be_calibrated(name):
    model = myowrist.load_model(FOLDER / f"{name}.json")
    data = {"data": FOLDER / "recordings", "where": {"label": list(model.classes)}}
    adapted = myowrist.calibrate(model, **data)
    assert (adapted.window, adapted.hop, adapted.ignored) == (150, 25, model.ignored)
    assert myowrist.evaluate(adapted, **data)["accuracy"] > 0.9


def test_an_evaluation_keeps_its_keys_and_its_count_of_windows():
    figures = myowrist.evaluate(FOLDER / "ignoring.json", FOLDER / "recordings")
    seen, stored = json.loads(json.dumps(figures)), ANSWERS["evaluation"]
    assert set(seen) >= set(stored)
    for key in ("model", "windows", "accuracy", "labels", "confusion", "classes"):
        assert seen[key] == stored[key]


def test_a_manifest_and_its_recordings_read_the_same():
    assert release.recordings(FOLDER) == ANSWERS["recordings"]


def test_a_profile_means_the_same():
    seen, stored = release.profile(FOLDER, "profile.toml"), ANSWERS["profile"]
    assert (seen["lengths"], seen["columns"]) == (stored["lengths"], stored["columns"])
    np.testing.assert_allclose(seen["values"], stored["values"], atol=2e-4)


def test_a_pickled_classifier_predicts_the_same():
    classifier = pickle.loads((FOLDER / "classifier.pickle").read_bytes())
    windows = release.counts(FOLDER)[:4800].reshape(-1, 150, 4).swapaxes(1, 2)
    assert classifier.predict(windows).tolist() == ANSWERS["classifier"]
    assert classifier.get_params()["features"] == "mav,wl"


def test_pickled_models_equal_their_files():
    for name, model in pickle.loads((FOLDER / "models.pickle").read_bytes()).items():
        assert model == myowrist.load_model(FOLDER / f"{name}.json"), name


def test_a_studio_folder_opens_whole(tmp_path):
    seen = release.studio(shutil.copytree(FOLDER / "studio", tmp_path / "arm"))
    stored = ANSWERS["studio"]
    for now, then in zip(seen.pop("servos"), stored["servos"], strict=True):
        assert now.items() >= then.items()
    assert seen.items() <= stored.items()


@pytest.mark.parametrize("runtime", ["c-sanitized", "micropython-64"])
def test_the_firmware_says_and_drives_the_same(runtime, tmp_path):
    seen = release.exchange(FOLDER, runtime, "wearable", tmp_path)
    assert seen["pulses"] == ANSWERS["exchange"]["pulses"]
    release.assert_same_frames(seen["frames"], ANSWERS["exchange"]["frames"])


def test_a_c_program_builds_and_prints_the_same(tmp_path):
    assert release.c_program(FOLDER, "wearable", tmp_path) == ANSWERS["program"]


def test_every_public_name_stays():
    assert set(myowrist.__all__) >= set(ANSWERS["names"])
    assert set(myowrist.recordings.Selection.__annotations__) >= set(ANSWERS["selection"])
    model = myowrist.load_model(FOLDER / "own-forest.json")
    score = (
        "accuracy rmse pearson held_out folds windows labels confusion recall right_movement "
        "wrong_movement still doubtful grade verdict before helped"
    )
    for thing, names in (
        (model, "ignored signal quantisation"),
        (model.score, score),
        (model.stream(rate=1000), "push reset rows"),
    ):
        assert set(dir(thing)) >= set(names.split())


@pytest.mark.parametrize("path", ANSWERS["parameters"])
def test_every_call_that_was_valid_still_is(path):
    release.assert_same_calls(release.parameters(path), ANSWERS["parameters"][path])


def test_every_command_keeps_its_flags():
    now = release.flags()
    for name, flags in ANSWERS["flags"].items():
        assert set(now[name]) >= set(flags), name


def test_the_host_proves_a_board_that_runs_the_released_firmware():
    with release.recorded_board(ANSWERS["exchange"]) as port:
        result = myowrist.hil(
            FOLDER / "wearable.json", FOLDER / "walk.csv", port=port, seconds=1, rate=1000
        )
    assert (result.windows, result.mismatches) == (35, 0)


def test_the_host_monitors_a_board_that_runs_the_released_firmware(command):
    with release.recorded_board(ANSWERS["exchange"]) as port:
        done = command("monitor", "--port", port, "--json", "--seconds", "0.27")
    last = json.loads(done.out.splitlines()[-1])
    assert (last["raw"], last["pulses"], last["stop"]) == ("rest", [1400, 1500], None)
