"""A model file opens whole or not at all."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from myowrist import InputError, load_model
from myowrist.export.sources import known_answer
from myowrist.learn.model import checksum
from myowrist.pipeline.stream import Stream
from support import models


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("models")
    for name in models.RECIPES:
        models.model(name).save(folder / f"{name}.json")
    return folder


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(len(value), 3)):
            yield from places(value[key], (*path, key))


@pytest.mark.parametrize("name", models.RECIPES)
def test_a_saved_model_loads_equal(saved, name):
    assert load_model(saved / f"{name}.json") == models.model(name)


def test_reformatting_does_no_damage(saved, tmp_path):
    body = json.loads((saved / "relu.json").read_bytes())
    text = json.dumps(body, indent=4, sort_keys=True).replace(": 1000.0", ": 1000")
    (tmp_path / "m.json").write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    assert load_model(tmp_path / "m.json") == models.model("relu")


def test_a_version_1_file_still_decides_as_it_did():
    """version_1.json is never regenerated: it stands for the files that users have stored."""
    model = load_model(Path(__file__).with_name("version_1.json"))
    square = np.where(np.arange(700)[:, None] % 14 < 7, 1, -1)
    assert (model.hash, model.classes) == ("58015088", models.LABELS)
    assert known_answer(model.pipeline) == 3200222305, "the arithmetic has changed"
    for label in models.LABELS:
        counts = (square * models.strengths(label)).astype(np.int16)
        assert model.classes[Stream(model.pipeline).run(counts).result("raw")[-1]] == label


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda text: text[: len(text) // 2], "damaged"),
        (lambda text: "", "damaged|empty"),
        (lambda text: "[1]", "not a myowrist model"),
        (lambda text: "[" * 100_000, "not a model file"),
        (lambda text: text.replace('"window":500', '"window":501'), "checksum"),
        (lambda text: text.replace('"version": 3', '"version": 4'), "version 4 is newer"),
        (lambda text: text + " " * 2**24, "at most 16 MiB"),
    ],
)
def test_a_damaged_or_newer_file_is_named(saved, tmp_path, edit, cause):
    (tmp_path / "m.json").write_text(edit((saved / "relu.json").read_text()))
    with pytest.raises(InputError, match=f"m.json.*({cause})"):
        load_model(tmp_path / "m.json")


@given(st.sampled_from(["tree", "forest", "tanh", "angle"]), st.data())
@settings(max_examples=400)
def test_a_forged_file_is_refused_or_runs(saved, name, draw):
    """With a sound checksum, only validation stands between the file and the C core."""
    body = json.loads((saved / f"{name}.json").read_bytes())
    head = {key: body.pop(key) for key in ("format", "version", "checksum")}
    *parents, key = draw.draw(st.sampled_from([path for path in places(body) if path]))
    owner = body
    for parent in parents:
        owner = owner[parent]
    odd = [None, [], {}, "", "x", -1, 0, 1, 9, 300, 32767, -32768, 2**31 - 1, 2**63, 0.5, 1e300]
    if (value := draw.draw(st.sampled_from([*odd, "remove"]))) == "remove":
        del owner[key]
    else:
        owner[key] = value
    (saved / "forged.json").write_text(json.dumps(head | {"checksum": checksum(body)} | body))
    try:
        pipeline = load_model(saved / "forged.json").pipeline
    except InputError as error:
        assert "forged.json: a damaged model file" in str(error)
    else:
        shape = (pipeline.window + pipeline.hop, pipeline.channels)
        windows = Stream(pipeline).run(
            np.random.default_rng(0).integers(-9000, 9000, shape, np.int16)
        )
        assert set(windows.result("raw").tolist()) <= (set(range(pipeline.classes)) or {255})


def test_a_failed_write_keeps_the_old_file(saved, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    models.model("tree").save(tmp_path / "m.json")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(InputError, match="No space"):
        models.model("relu").save(tmp_path / "m.json")
    assert [path.name for path in tmp_path.iterdir()] == ["m.json"]
    assert load_model(tmp_path / "m.json") == models.model("tree")
