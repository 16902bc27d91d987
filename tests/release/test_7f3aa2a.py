"""What release 7f3aa2a stored still opens, and what was written against it still works."""

import json
from pathlib import Path

import myowrist
import numpy as np
import pytest
from support import release, runtimes

pytestmark = pytest.mark.filterwarnings("ignore::myowrist.MyowristWarning")

FOLDER = Path(__file__).with_name("7f3aa2a")
ANSWERS = json.loads((FOLDER / "answers.json").read_text())


@pytest.mark.parametrize("name", ANSWERS["models"])
def test_a_model_gives_the_same_predictions_and_is_saved_unchanged(name, tmp_path):
    assert release.model(FOLDER, name) == ANSWERS["models"][name]
    myowrist.load_model(FOLDER / f"{name}.json").save(tmp_path / "again.json")
    saved, stored = (x.read_text() for x in (tmp_path / "again.json", FOLDER / f"{name}.json"))
    assert json.loads(saved) == json.loads(stored)


@pytest.mark.parametrize("name", ["tree", "relu", "lda"])
def test_a_model_can_still_be_calibrated(name):
    adapted = myowrist.calibrate(FOLDER / f"{name}.json", FOLDER / "recordings")
    assert (adapted.window, adapted.hop) == (200, 50)
    assert myowrist.evaluate(adapted, FOLDER / "recordings")["accuracy"] > 0.9


def test_an_evaluation_keeps_its_keys_and_figures():
    figures = myowrist.evaluate(FOLDER / "lda.json", FOLDER / "recordings")
    assert json.loads(json.dumps(figures)).items() >= ANSWERS["evaluations"]["lda"].items()


def test_a_manifest_and_its_recordings_read_the_same():
    assert release.recordings(FOLDER) == ANSWERS["recordings"]


@pytest.mark.parametrize("name", ANSWERS["profiles"])
def test_a_profile_means_the_same(name):
    seen, stored = release.profile(FOLDER, name), ANSWERS["profiles"][name]
    assert (seen["lengths"], seen["columns"]) == (stored["lengths"], stored["columns"])
    np.testing.assert_allclose(seen["values"], stored["values"], atol=2e-4)


def test_a_board_file_means_the_same(tmp_path):
    assert release.board(FOLDER, tmp_path / "out").items() >= ANSWERS["board"].items()


@pytest.mark.parametrize("runtime", runtimes.RUNTIMES)
@pytest.mark.parametrize("name", ANSWERS["exchanges"])
def test_the_firmware_says_and_drives_the_same(name, runtime, tmp_path):
    seen, stored = release.exchange(FOLDER, runtime, name, tmp_path), ANSWERS["exchanges"][name]
    assert seen["pulses"] == stored["pulses"]
    release.assert_same_frames(seen["frames"], stored["frames"])


@pytest.mark.parametrize("name", ANSWERS["programs"])
def test_a_c_program_builds_and_prints_the_same(name, tmp_path):
    assert release.c_program(FOLDER, name, tmp_path) == ANSWERS["programs"][name]


@pytest.mark.parametrize("path", ANSWERS["parameters"])
def test_every_call_that_was_valid_still_is(path):
    release.assert_same_calls(release.parameters(path), ANSWERS["parameters"][path])


def test_every_command_keeps_its_flags():
    now = release.flags()
    for name, flags in ANSWERS["flags"].items():
        assert set(now[name]) >= set(flags), name


def test_the_host_proves_a_board_that_runs_the_released_firmware():
    with release.recorded_board(ANSWERS["exchanges"]["lda"]) as port:
        result = myowrist.hil(
            FOLDER / "lda.json", FOLDER / "walk.csv", port=port, seconds=1, rate=1000
        )
    assert (result.windows, result.mismatches) == (17, 0)


def test_the_host_monitors_a_board_that_runs_the_released_firmware(command):
    with release.recorded_board(ANSWERS["exchanges"]["lda"]) as port:
        done = command("monitor", "--port", port, "--json", "--seconds", "0.27")
    last = json.loads(done.out.splitlines()[-1])
    assert (last["sample"], last["raw"], last["pulse"], last["stop"]) == (250, "rest", 1400, None)
    assert set(last) >= {"number", "event", "time", "levels", "quality", "decision", "confidence"}
    assert set(last) >= {"effort", "angle", "stop_channel", "lost", "late", "missed", "restarts"}
