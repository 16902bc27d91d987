"""Builds the C core as an extension, and puts the device sources into the wheel."""

import shutil
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_py import build_py

CORE = ["chain", "decide", "features", "filter", "gate", "math", "net", "sums", "trees"]


class BuildWithDevice(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            target = Path(self.build_lib, "myowrist", "_device")
            shutil.rmtree(target, ignore_errors=True)
            shutil.copytree("device", target, ignore=shutil.ignore_patterns("__pycache__"))
            shutil.copy("LICENSE", target)


setup(
    cmdclass={"build_py": BuildWithDevice},
    ext_modules=[
        Extension(
            "myowrist.pipeline._core",
            ["host/myowrist/pipeline/_core.c", *(f"device/c/mw_{name}.c" for name in CORE)],
            include_dirs=["device/c"],
            define_macros=[("MW_WITH_BYPASS", "1")],
            depends=[str(header) for header in Path("device/c").glob("*.h")],
            extra_compile_args=[] if sys.platform == "win32" else ["-O3"],
            py_limited_api=True,
        )
    ],
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
