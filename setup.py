"""Builds the C core as an extension, and puts the device sources into the wheel."""

import shutil
import sys
import sysconfig
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_py import build_py

# The whole controller. The link, the checks at start-up, the button and the light stay behind.
DEVICE = Path("device/c")
DEVICE_ONLY = {"device", "selftest", "frame", "messages", "panel", "routine", "record"}
CORE = sorted(x.as_posix() for x in DEVICE.rglob("mw_*.c") if x.stem[3:] not in DEVICE_ONLY)
HEADERS = [*DEVICE.rglob("*.h"), *Path("host/myowrist/pipeline").glob("*.h")]

FLAGS = [] if sys.platform == "win32" else ["-O3"]
if sysconfig.get_platform() == "linux-x86_64":
    FLAGS.append("-msse4.1")  # multiplies four int32 at once; a Mac has it on already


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
            ["host/myowrist/pipeline/_core.c", *CORE],
            include_dirs=sorted({header.parent.as_posix() for header in HEADERS}),
            define_macros=[("MW_WITH_BYPASS", "1"), ("MW_WITH_VECTORS", "1")],
            depends=[str(header) for header in HEADERS],
            extra_compile_args=FLAGS,
            py_limited_api=True,
        )
    ],
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
