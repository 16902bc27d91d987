import shutil

import generate
import pytest


def test_no_generated_file_is_stale():
    stale = [
        path.name for path, text in generate.generated().items() if path.read_text("utf-8") != text
    ]
    assert not stale, "run `python3 tools/generate.py`"


@pytest.fixture
def edited(tmp_path):
    """The generated files by name, after one replacement in shared/."""

    def generated(name, old, new):
        path = shutil.copytree(generate.ROOT / "shared", tmp_path / "shared") / name
        assert old in path.read_text("utf-8")
        path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
        return {path.name: text for path, text in generate.generated(path.parent).items()}

    return generated


def test_a_changed_constant_reaches_the_micropython_source(edited):
    files = edited("protocol.toml", "FLAG = 126", "FLAG = 9")
    assert "_FRAME_FLAG = const(9)" in files["mw_frame.py"]


def test_a_new_field_of_a_row_reaches_every_runtime(edited):
    start = "[rows.notch.fields]\n"
    files = edited("layout.toml", start, start + 'depth = ["dB", "How deep"]\n')
    assert "int32_t depth; /* How deep [dB] */\n    int32_t tuning;" in files["mw_layout.h"]
    assert "_NOTCH_TUNING = const(1)" in files["mw_filter.py"]
    assert "depth: int  # How deep [dB]\n    tuning: int" in files["contract.py"]


def test_a_new_field_of_a_message_reaches_every_runtime_and_the_docs(edited):
    start = "[messages.contact.fields]\n"
    files = edited("protocol.toml", start, start + 'ohms = ["u32", "ohm", "The impedance"]\n')
    assert "MW_PUT_CONTACT(ohms, level, fault)" in files["mw_wire.h"]
    assert "_CONTACT_HEAD = const(7)" in files["mw_messages.py"]
    assert 'ohms: int = field("I")' in files["wire.py"]
    assert "ohms u32 [ohm] The impedance" in " ".join(files["protocol.md"].split())


def test_a_name_that_is_declared_twice_is_refused(edited):
    with pytest.raises(SystemExit, match="NOTCH_SIZE"):
        edited("contract.toml", "[NO]\n", "[NOTCH]\nSIZE = 1\n[NO]\n")
