"""The estimates against real builds of models that they were not fitted to, and the budgets."""

import re
import warnings

import myowrist
import pytest
from benchmark import cortex
from benchmark.assortment import RELEASED
from benchmark.job import load_recordings, make_job
from myowrist.errors import InputError
from myowrist.hardware import cost
from myowrist.hardware.cost.targets import CYCLES_PER_INSTRUCTION
from myowrist.learn.budget import make_budget
from myowrist.learn.fit.classify import fit_classifier
from support import models


@pytest.mark.parametrize(
    ("name", "core"),
    [
        ("tree", "m0"),
        ("forest", "m4"),
        ("relu", "m0"),
        ("tanh", "m4"),
        ("lda", "m0"),
        ("angle", "m4"),
    ],
)
def test_an_estimate_lies_just_above_the_real_build(job_of, name, core):
    model = models.model(name)
    real = cortex.measure(job_of(model), {"m0": cortex.M0, "m4": cortex.M4}[core])
    estimate = cost.cortex_cost(model.pipeline, core)
    assert real.flash <= estimate.flash <= 1.2 * real.flash
    assert real.ram <= estimate.ram <= real.ram + 100
    cycles = real.instructions * len(model.channels) * model.rate * CYCLES_PER_INSTRUCTION
    assert 0.9 < estimate.load * cost.CORTEX_HERTZ[core] / cycles < 1.3


def test_a_trained_model_really_fits_its_budget(job_of):
    budget, recordings = make_budget("5K", "1.25K", None), load_recordings(None)[:10]

    def fit(trials, profile, seed, _):
        return fit_classifier(trials, profile, seed, budget)

    model = make_job(recordings, {"model": "lda", "harmonics": 4}, fit).model
    real = cortex.measure(job_of(model), cortex.M0)
    assert real.flash <= 5120 and real.ram <= 1280
    # The model's arrays alone would fit these. Its code and its stack do not.
    size = cost.model_size(model.pipeline)
    assert "flash" in make_budget(size.constants + 1000, None, None).excess(model.pipeline)
    assert "RAM" in make_budget(None, size.memory + 200, None).excess(model.pipeline)


@pytest.mark.parametrize("board", ["uno", "Nano", "xiao-rp2040", "feather-rp2040", "xiao-esp32s3"])
def test_a_board_takes_the_paper_model_but_not_at_any_pace(board):
    budget, model = make_budget(None, None, board), models.model("tree")
    assert budget.excess(model.pipeline) is None
    assert re.search(
        "time|MHz|RAM", budget.excess(models.changed(model, hop=2, rate=2000.0).pipeline)
    )


def test_a_micropython_board_bounds_the_heap_and_the_pins():
    budget, model = make_budget(None, None, "xiao-rp2040"), models.model("lda")
    assert "RAM" in budget.excess(models.changed(model, window=16000, hop=64).pipeline)
    with pytest.raises(InputError, match="4 ADC pins"):
        budget.excess(models.model("wide").pipeline)


def test_an_unknown_board_is_named_with_the_known_ones():
    with pytest.raises(InputError, match=r"no board 'due'.*uno.*xiao-rp2040"):
        make_budget(None, None, "due")


@pytest.mark.parametrize(
    ("board", "settings", "rate"),
    [
        ("xiao-rp2040", {}, 1000),
        ("nano", {}, 500),
        ("nano", {"rate": 400}, 400),
        ("nano", {"window": 150, "hop": 150, "features": "mav", "mains": 0}, 1000),
    ],
)
def test_the_rate_falls_only_for_a_slow_board_and_where_it_was_left_open(board, settings, rate):
    takes = [
        models.recording(models.emg(models.strengths(label), 1000, seed), label=label, mains="50")
        for seed, label in enumerate(models.LABELS)
    ]
    with warnings.catch_warnings(record=True, action="always") as warned:
        model = myowrist.train(takes, board=board, settings=settings)
    assert (model.rate, model.window) == (rate, round(0.15 * rate))
    assert any("samples at 500 Hz" in str(x.message) for x in warned) == (rate == 500)


def test_export_prints_the_cost_on_each_target(command, tmp_path):
    model = models.model("lda")
    model.save(tmp_path / "model.json")
    told = command("export", tmp_path / "model.json", "-o", tmp_path / "out").out
    m0 = cost.cortex_cost(model.pipeline, "m0")
    assert re.search(rf"Cortex-M0\+.* {m0.flash} B +{m0.ram} B +{m0.load:.1%}", told)
    assert re.search(r"Cortex-M4F.*\nATmega328P.*too much for an Uno\nMicroPython.*%", told)


@pytest.mark.parametrize(
    "control", ["guard = 'wearer'", "guard = 'fixed'", "[motor]\npins = [5, 6]\nlongest = 2"]
)
def test_an_arduino_export_prints_the_figures_of_its_readme(command, tmp_path, control):
    (tmp_path / "control.toml").write_text(control)
    options = "--target", "arduino", "--board", "nano", "--control", tmp_path / "control.toml"
    told = command("export", RELEASED / "envelope.json", *options, "-o", tmp_path / "out").out
    flash, ram, load = re.search(r"ATmega328P, 16 MHz +(\d+) B +(\d+) B +(\S+)", told).groups()
    row = f"| Arduino Nano | {flash} bytes of flash, {ram} of RAM, {load} of its time |"
    assert row in (tmp_path / "out/README.md").read_text()
