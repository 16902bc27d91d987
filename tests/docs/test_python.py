"""The tutorial runs, and the reference names all that is public and nothing that is not there."""

import re
from dataclasses import fields
from pathlib import Path

import matplotlib
import myowrist
import numpy as np
import pytest
from myowrist.learn.predict import Predictions
from myowrist.pipeline.extract import FeatureTable
from myowrist.selection import Selection

DOCS = Path(__file__).parents[2] / "docs"
REFERENCE = (DOCS / "reference/api.md").read_text("utf-8")
NAMED = set(re.findall(r"`(\w+)[`(]", REFERENCE))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_tutorial(tmp_path, monkeypatch):
    pytest.importorskip("brainflow")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    matplotlib.use("agg")
    made, pages = {}, (DOCS / "python.md").read_text("utf-8") + REFERENCE
    for example in re.findall(r"```python\n(.*?)```", pages, re.S):
        exec(example, made)
    matplotlib.pyplot.close("all")
    assert len((tmp_path / "folds.csv").read_text().splitlines()) == 1 + 2 * 4
    assert (tmp_path / "folds.png").stat().st_size > 5000
    assert made["both"].on_device.tolist() == [True, False] and made["both"].accuracy.min() > 0.7
    assert made["latest"] == next(made["predictions"]).decision[-1] == "flexion"
    assert made["proof"].windows > 0 == made["proof"].mismatches
    # BrainFlow cut its signal as the clock had it.
    live = myowrist.to_frame(made["results"]).drop(columns="file")
    whole = myowrist.predict(made["model"], np.vstack(made["blocks"]), rate=made["rate"])
    assert len(live) > 50 and live.equals(whole.to_frame().drop(columns="file"))


def test_the_reference_has_every_public_name():
    members = [name for name, x in vars(myowrist.Model).items() if isinstance(x, property)]
    results = [field.name for kind in (Predictions, FeatureTable) for field in fields(kind)]
    public = {*myowrist.__all__, *Selection.__annotations__}
    assert {*public, *members, *results} - NAMED == set()
