"""An AVR's int has 16 bits. Every feature and predictor must still give the host's integers."""

import subprocess

import avr
import emulators
import myowrist
import numpy as np
import pytest
from myowrist.export import arduino
from myowrist.hardware.cost.avr import estimate
from myowrist.link.hil import compare
from myowrist.pipeline.calibration import calibration_words
from myowrist.recordings import find_recordings
from support import arduino as a
from support import models
from support.need import need


def hard_signal(model):
    """Full-scale noise, squares and steps, a flat stretch, and ordinary movements."""
    random, rows = np.random.default_rng(0), min(model.window + model.hop, 2750)
    shape = (rows, len(model.channels))
    periods = np.array([1, 2, 3, 5, 8, 13, 21, 34])[: shape[1]]
    square = np.where(np.arange(rows)[:, None] // periods % 2, 32767, -32768)
    moves = [models.emg(models.strengths(x, shape[1]), rows, 1) for x in models.LABELS[:2]]
    wild = [random.integers(-32768, 32768, shape), square, random.choice([-32768, 32767], shape)]
    return np.concatenate([*wild, *moves, np.zeros(shape)])


@pytest.mark.filterwarnings("ignore::myowrist.errors.MyowristWarning")
@pytest.mark.parametrize("name", ["forest", "tanh", "lda", "wide", "angle", "long", "spectral"])
def test_matches_the_host_on_full_scale_and_random_input(firmware, monkeypatch, tmp_path, name):
    # In a test the host sets the pace, so a model too slow for live use can be checked too.
    monkeypatch.setattr(arduino, "excess", lambda *_, **__: None)
    model = models.changed(models.model(name), rate=512.0)
    models.write_csv(tmp_path / "hard.csv", signal := hard_signal(model))
    built = firmware(model, "mega")
    board, link = a.started(built, a.readings("rest"))
    result = compare(link, model, find_recordings(tmp_path / "hard.csv", rate=512), None, True)
    assert (result.first, result.windows) == (None, model.pipeline.windows_in(len(signal)))

    parts = dict(mega=True, calibration_words=calibration_words(model.pipeline))
    needs = estimate(512, len(model.channels), model.pipeline, model.classes, **parts)
    assert len(built.flash) <= needs.flash <= 1.2 * len(built.flash)
    assert built.variables + board.stack <= needs.ram <= built.variables + board.stack + 100


@pytest.mark.parametrize("standard", ["c99", "gnu99"])
def test_the_plain_c_export_compiles_for_an_avr(tmp_path, standard):
    myowrist.export_model(models.model("lda"), tmp_path, target="c")
    flags = ["-mmcu=atmega2560", f"-std={standard}", "-Wall", "-Wextra", "-fsyntax-only"]
    command = [*need(emulators.avr_gcc(), "avr-gcc"), *flags, *tmp_path.glob("*.c")]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_model_near_the_limit_of_the_estimate_keeps_up_on_a_mega():
    settings = dict(profile="standard", rate=512, model="lda", window=256, hop=128, harmonics=4)
    model = a.trained(features="mav,wl,wamp,myop,rms,dasdv,skew,r1,r2", **settings)
    assert estimate(512, 4, model.pipeline).load > 0.75
    with pytest.warns(myowrist.MyowristWarning, match="may show gaps"):
        assert avr.measure(model, "mega").lost == 0
