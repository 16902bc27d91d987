"""An export holds the code of the spectral features that its model uses, and of no others."""

import subprocess

import numpy as np
import pytest
from msgspec.structs import replace
from myowrist import contract as c
from myowrist import export_model
from myowrist.pipeline.features import expand
from myowrist.pipeline.predictors import Trees
from myowrist.pipeline.stream import Stream
from support import models, runtimes
from support.runtimes import PUSH, RESET, WARNINGS, step

# What each feature needs, beside the module or the functions that all of them share.
NEEDS = {
    "db2": ({"wavelet"}, {"mw_decompose", "mw_band_size"}),
    "mnf": ({"correlator"}, {"mw_correlate", "mw_frequencies"}),
    "mdf": ({"correlator"}, {"mw_correlate", "mw_frequencies"}),
    "yw1": ({"correlator", "ar"}, {"mw_correlate", "mw_yule_walker"}),
    "ar2": ({"correlator", "ar"}, {"mw_correlate", "mw_burg"}),
    "reflection7": ({"correlator", "ar"}, {"mw_correlate", "mw_burg"}),
}
MODULES = ("spectral", "correlator", "ar", "wavelet")
FUNCTIONS = {"mw_analyse"}.union(*(functions for _, functions in NEEDS.values()))


def model_of(name):
    """The feature and its running average, on one channel. The hop is shorter than most lags."""
    model, plain = models.model("tanh"), expand([name], 1, {})
    features = (*plain, *(replace(feature, smoothing=100) for feature in plain))
    leaf = Trees((((c.NO_FEATURE, 0, 1),),))
    pipeline = replace(
        model.pipeline, features=features, predictor=leaf, phases=None, window=37, hop=5
    )
    return replace(model, kind="tree", pipeline=pipeline, original=None, memory=None)


def held(model, folder):
    """The modules in its MicroPython export, and the functions that its C files define."""
    python = export_model(model, folder / "python", target="micropython")
    sources = export_model(model, folder / "c", target="c")
    files = [f"mw_{name}.c" for name in MODULES]
    subprocess.run(["cc", "-c", *WARNINGS, *files], cwd=sources, check=True)
    objects = [name.replace(".c", ".o") for name in files]
    symbols = subprocess.check_output(["nm", "--defined-only", *objects], cwd=sources, text=True)
    defined = {line.split()[-1].removeprefix("_") for line in symbols.splitlines() if " T " in line}
    return {name for name in MODULES if (python / f"mw_{name}.py").exists()}, defined


def test_a_model_without_them_gets_none_of_their_code(tmp_path):
    assert held(models.model("lda"), tmp_path) == (set(), set())


@pytest.mark.parametrize("name", NEEDS)
def test_a_feature_brings_only_its_own_code(tmp_path, name):
    (modules, defined), (needed, functions) = held(model_of(name), tmp_path), NEEDS[name]
    assert (modules, defined & FUNCTIONS) == ({"spectral", *needed}, {"mw_analyse", *functions})


@pytest.mark.parametrize("runtime", ["cortex-m0plus", "micropython-64"])
@pytest.mark.parametrize("name", NEEDS)
def test_that_code_gives_the_hosts_integers(tmp_path, runtime, name):
    model, counts = model_of(name), models.emg([300], 150, 0).astype(np.int16)
    expected = Stream(model.pipeline, trace=True).run(counts)
    assert np.ptp(expected.features, axis=0).all()
    got = runtimes.build(runtime, model, tmp_path)([step(RESET), step(PUSH, counts)])
    np.testing.assert_array_equal(got, expected.rows.ravel())
