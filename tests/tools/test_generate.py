import generate


def test_no_generated_file_is_stale():
    stale = [
        path.name for path, text in generate.generated().items() if path.read_text("utf-8") != text
    ]
    assert not stale, "run `python3 tools/generate.py`"


def test_a_changed_constant_reaches_the_micropython_source():
    source = (generate.ROOT / "device/micropython/mw_frame.py").read_text("utf-8")
    assert "_FRAME_FLAG = const(9)" in generate.with_constants(source, {"FRAME_FLAG": 9})
