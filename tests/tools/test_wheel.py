"""What can be known of the other systems' wheels from here."""

import json
import shutil
import subprocess
from pathlib import Path

import check_wheel
import pytest

ROOT = Path(__file__).parents[2]


def test_the_core_is_standard_c_for_a_compiler_that_is_not_gcc():
    """MSVC has no GNU extension and no array of variable length."""
    sources = [x for x in ROOT.glob("device/c/**/mw_*.c") if x.name != "mw_device.c"]
    flags = ["-std=c99", "-pedantic-errors", "-Wvla", "-Werror", "-ffreestanding", "-U__GNUC__"]
    flags += ["-DMW_WITH_BYPASS=1", "-DMW_WITH_VECTORS=1"]
    flags += {f"-I{header.parent}" for header in ROOT.glob("device/c/**/*.h")}
    subprocess.run(["cc", *flags, "-fsyntax-only", *sources], check=True)
    code = subprocess.check_output(["cc", *flags, "-E", "-P", *sources], text=True)
    assert "mw_push" in code
    code = code.replace("__builtin_offsetof", "offsetof")  # as this compiler's stddef.h spells it
    assert not [x for x in ("__attribute__", "__builtin_", "__asm", "__typeof") if x in code]


@pytest.mark.filterwarnings("ignore::myowrist.MyowristWarning")
def test_the_wheels_check_notices_another_answer(monkeypatch, tmp_path):
    folder = shutil.copytree(check_wheel.RELEASE, tmp_path / "release")
    answers = json.loads((folder / "answers.json").read_text())
    answers["models"]["lda"]["confidence"][5] -= 0.001
    (folder / "answers.json").write_text(json.dumps(answers))
    monkeypatch.setattr(check_wheel, "RELEASE", folder)
    assert check_wheel.differing_models() == ["lda (confidence)"]
