"""Recording, monitoring and calibrating with the real firmware, in both simulated runtimes."""

from dataclasses import replace

import myowrist
import numpy as np
import pytest
from myowrist import MyowristWarning
from myowrist import contract as c
from myowrist.link.live import calibration, terminal
from support.board import Board
from support.live import listed, record, rows

pytestmark = pytest.mark.filterwarnings("ignore:no mains frequency")
QUICK = ["--seconds", "0.3", "--rest", "0.1", "--countdown", "0", "--reaction", "0"]


@pytest.mark.parametrize("runtime", ["micropython", "c"])
def test_the_rows_and_decisions_are_the_hosts(tmp_path, synthetic, model, runtime):
    file = synthetic / "synthetic1/flexion_1.csv"
    (played,) = myowrist.read_recordings(file, rate=1000)
    looped = np.tile(played.samples, (20, 1))
    np.savetxt(tmp_path / "looped.csv", looped, "%d", ",", header="ch1,ch2,ch3,ch4", comments="")
    host = {
        sample: facts
        for batch in myowrist.predict(model, tmp_path / "looped.csv", rate=1000)
        for sample, *facts in zip(
            batch.samples, batch.raw, batch.confidence, batch.effort, strict=True
        )
    }
    with myowrist.simulate(model, runtime=runtime, play=[played]) as simulator:
        index, counts = rows(*record(tmp_path / "out", simulator))
        with myowrist.monitor(model, port=simulator.port, seconds=0.6) as watched:
            readings = [*watched]
    assert len(index) == 500 and np.array_equal(counts, looped[index])
    assert watched.classes == model.classes
    windows = [reading for reading in readings if reading.event == "window"]
    assert windows and all([x.raw, x.confidence, x.effort] == host[x.sample] for x in windows)
    assert windows[-1].decision == "flexion" and windows[-1].pulse > 1500


def test_monitor_says_why_the_wrist_keeps_still(synthetic, model):
    play = myowrist.read_recordings(synthetic / "synthetic1/flexion_1.csv", rate=1000)
    with myowrist.monitor(model, port="sim", play=play, seconds=60) as watched:
        said = (terminal.outcome(reading) for reading in watched)
        assert "flexion: at its end" in said
        watched.receiver.ask(lambda link: link.order(c.ORDER_LOCK))
        locked = next(reading for reading in watched if reading.locked)
    assert (terminal.outcome(locked), locked.light) == ("no movement: locked", "locked")


def test_record_train_and_hil(command, tmp_path, synthetic):
    folder, file = tmp_path / "arm", tmp_path / "model.json"
    play = ["--port", "sim", "--play", synthetic, "--where", "subject=synthetic1"]
    assert command("record", folder, "--trials", 1, *play, *QUICK).status == 0
    assert (
        command("train", folder, "-o", file, "--model", "lda", "--window", 100, "--hop", 10).status
        == 0
    )
    assert myowrist.load_model(file).training.boards == (listed(folder)[0]["board"],)
    where = ["subject=synthetic1", "trial=2", "label=rest,flexion,extension"]
    assert myowrist.evaluate(file, synthetic, where=where)["accuracy"] > 0.9
    result = myowrist.hil(file, folder, port="sim:c")
    assert (result.windows, result.mismatches) == (3 * 21, 0)


def test_calibration_learns_other_gains(command, tmp_path, synthetic, model):
    where = ["subject=synthetic2", "label=rest,flexion,extension"]
    moved = tmp_path / "moved"
    for take in myowrist.read_recordings(synthetic, where=where):
        (moved / take.meta["label"]).mkdir(parents=True, exist_ok=True)
        file = moved / take.meta["label"] / f"{take.meta['trial']}.csv"
        counts = (take.samples - 2048) * [0.6, 0.6, 1, 1] + 2048
        np.savetxt(file, counts, "%d", ",", header="ch1,ch2,ch3,ch4", comments="")
    old, new = tmp_path / "old.json", tmp_path / "new.json"
    model.save(old)
    play = ["--port", "sim:c", "--play", moved, "--rate", 1000]
    assert command("calibrate", old, "-o", new, *play, *QUICK).status == 0
    assert [row["label"] for row in listed(tmp_path / "new-recordings")] == [*model.classes]
    second = dict(pattern="{label}/{trial}.csv", where=["trial=2"], rate=1000)
    before, after = (myowrist.evaluate(x, moved, **second)["right_movement"] for x in (old, new))
    unmoved = myowrist.evaluate(old, synthetic, where=[*where, "trial=2"])["right_movement"]
    assert before < unmoved / 2 and after > unmoved - 0.1
    again = tmp_path / "again.json"
    assert command("calibrate", old, tmp_path / "new-recordings", "-o", again).status == 0
    assert again.read_bytes() == new.read_bytes()


def test_calibration_uses_the_new_recordings_and_the_boards_order(tmp_path, model, monkeypatch):
    from msgspec.structs import replace as changed

    named = changed(model, channels=("ch3", "ch1", "fcr", "ecu"))
    quick = dict(seconds=0.3, rest=0, countdown=0, reaction=0, cue=lambda cue: None)
    monkeypatch.setattr(calibration, "calibrate_model", lambda *given: given[:2])
    with Board() as board:
        record(tmp_path, board, labels="unknown to the model")
        wired, takes = myowrist.calibrate_live(named, tmp_path, port=board.port, **quick)
    assert wired.channels == ("ch1", "ch2", "ch3", "ch4")
    assert [take.meta["label"] for take in takes] == [*model.classes]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([], "either DATA"),
        (["d", "--port", "sim"], "either DATA"),
        (["--port", "sim", "--seconds", 0.1], "two windows"),
    ],
)
def test_calibrate_names_bad_flags(tmp_path, model, command, flags, cause):
    model.save(tmp_path / "old.json")
    done = command("calibrate", tmp_path / "old.json", *flags, "-o", tmp_path / "new.json")
    assert done.status == 2
    assert cause in done.err


def test_a_simulator_that_cannot_follow_the_cues_says_so(tmp_path, synthetic):
    (take,) = myowrist.read_recordings(synthetic / "synthetic1/rest_1.csv", rate=1000)
    quick = dict(trials=1, seconds=0.3, rest=0, countdown=0, reaction=0, cue=lambda cue: None)
    play = [replace(take, meta={"label": "rest"})]
    with pytest.warns(MyowristWarning, match="no 'flexion'.*ignores the cues"):
        myowrist.record(tmp_path, port="sim:c", labels="flexion", play=play, **quick)


@pytest.mark.parametrize("port", ["sim", "sim:c"])
@pytest.mark.filterwarnings("ignore:--play has no")
def test_either_firmware_records_without_a_model(tmp_path, synthetic, port):
    play = myowrist.read_recordings(synthetic / "synthetic1/flexion_1.csv", rate=1000)
    quick = dict(trials=1, seconds=0.3, rest=0, countdown=0, reaction=0, cue=lambda cue: None)
    (path,) = myowrist.record(tmp_path, port=port, labels="a", play=play, **quick)
    index, counts = rows(path)
    assert len(index) == 300
    assert np.array_equal(counts, play[0].samples[index % len(play[0].samples)])
