"""The host's extension under the sanitizers, built with and without each kind of vector."""

import os
import platform
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from support.runtimes import SANITIZERS

ROOT = Path(__file__).parents[2]
PIPELINE = ROOT / "host/myowrist/pipeline"
BUILDS = [[], ["-DMW_WITH_VECTORS=1"]]
BUILDS += [["-DMW_WITH_VECTORS=1", "-msse4.1"]] * (platform.machine() == "x86_64")

COMPARE = """
import numpy as np
import _core as sanitized
from myowrist.pipeline import _core as installed, stream
from myowrist.pipeline.features import TIME_DOMAIN, expand
from myowrist.pipeline.filters import design_filters, design_input
from myowrist.pipeline.spec import Pipeline

def outputs(core, pipeline, counts):
    stream._core = core
    chain = stream.Stream(pipeline, trace=True)
    return chain.run(counts).rows.tobytes(), chain.filter(counts).tobytes()

same = 0
for channels in range(1, 9):
    counts = np.random.default_rng(channels).integers(-32768, 32768, (777, channels), np.int16)
    for filters in (None, design_filters(1000, (20, 450), 50, 4)):
        for names in (["zc", "ar", "mdf", "db2"], TIME_DOMAIN[: 27 if channels < 7 else 24]):
            inputs = (design_input(filters, 0.3),) * channels
            pipeline = Pipeline(1000, 101, 37, filters, inputs, expand(names, channels, {}))
            same += outputs(sanitized, pipeline, counts) == outputs(installed, pipeline, counts)
print(same)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="preloads the sanitizer as Linux does")
@pytest.mark.parametrize("flags", BUILDS, ids=" ".join)
def test_every_channel_count_is_clean_and_equal(tmp_path, flags):
    stages = list(ROOT.glob("device/c/**/mw_*.c"))
    rooms = {header.parent for header in ROOT.glob("device/c/**/*.h")}
    includes = [f"-I{x}" for x in (*rooms, PIPELINE, sysconfig.get_path("include"))]
    build = ["gcc", "-O1", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", "-DMW_WITH_BYPASS=1"]
    build += [*SANITIZERS, *flags, *includes, PIPELINE / "_core.c", *stages]
    subprocess.run([*build, "-o", tmp_path / "_core.so"], check=True)
    library = subprocess.check_output(["gcc", "-print-file-name=libasan.so"], text=True).strip()
    environment = os.environ | {"LD_PRELOAD": library, "ASAN_OPTIONS": "detect_leaks=0"}
    command = [sys.executable, "-c", COMPARE]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.stdout.strip() == "32", done.stderr
