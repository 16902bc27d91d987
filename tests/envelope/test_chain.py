"""The envelope's front of the chain against its equation, and what other models pay for it."""

import numpy as np
import pytest
from msgspec.structs import replace
from myowrist import InputError
from myowrist.control.settings import Control
from myowrist.export.micropython import micropython_bundle
from myowrist.learn.versions import stored
from myowrist.pipeline.envelope import Envelope, envelope_inputs
from myowrist.pipeline.features import expand
from myowrist.pipeline.filters import Input
from myowrist.pipeline.spec import Pipeline
from myowrist.pipeline.stream import Stream
from support import models

ZEROS, FLOORS, SCALES = (0, 300, -32768, 32000), (20, 0, 100, 41), (1.5, 64, 0.01, 3.3)
PIPELINE = Pipeline(
    100, 15, 5, None, envelope_inputs(SCALES, FLOORS), expand(["mav"], 4, {}),
    envelope=Envelope(ZEROS, FLOORS),
)  # fmt: skip


def test_every_count_against_the_equation():
    counts = np.tile(np.arange(-32768, 32768)[:, None], 4)
    expected = np.minimum(FLOORS + np.maximum(counts - ZEROS, 0) * SCALES, 8191)
    got = Stream(PIPELINE).filter(counts.astype(np.int16))
    assert (np.abs(got - expected) <= np.maximum(SCALES, 1)).all()  # a count's worth, at the top
    assert (np.abs(got - expected)[expected < 8000] < 0.9).all()


def test_a_steady_level_is_kept():
    counts = np.full((1000, 4), [1000, 400, 20000, 32500], np.int16)
    codes = Stream(PIPELINE).run(counts).features
    assert 2 ** (codes[-1] / 512) == pytest.approx([1520, 6400, 628, 1691], rel=0.01)


@pytest.mark.parametrize(
    "change",
    [
        {"inputs": (Input(65536, 8191),) * 4},
        {"envelope": Envelope(ZEROS[:3], FLOORS[:3])},
        {"envelope": Envelope(ZEROS, (-1, 0, 0, 0))},
    ],
)
def test_what_could_overflow_is_refused(change):
    with pytest.raises(InputError, match="envelope"):
        replace(PIPELINE, **change)


def test_only_an_envelope_model_holds_its_code_and_needs_a_later_version():
    for name, has_it in ("envelope", True), ("tree", False):
        model = models.model(name)
        assert ("mw_envelope.py" in micropython_bundle(model, Control())) == has_it
        assert stored(model.pipeline)[1] == (3 if has_it else 1)
