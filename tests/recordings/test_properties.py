"""Seeded property tests of the text reader."""

import re
from contextlib import suppress
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from myowrist.errors import InputError
from myowrist.recordings import find_recordings, inspect_recording
from myowrist.recordings.text import decoding
from myowrist.recordings.text.rows import RowParser
from support.recordings import COUNTS, read, rows, told

seeded = settings(max_examples=150)
CLEAN = "# rate: 500\nindex,ch1,ch2,label\n" + rows("{n},{a},{b},rest", COUNTS[:40])
SCRAPS = st.sampled_from(
    [*'\n\n,,;\t "#.-e0\0\xe9:=(', "nan", "1e999", "ch1", "sep=;", "file", "12:00"]
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("properties")


@st.composite
def damaged(draw, content):
    for _ in range(draw(st.integers(1, 6))):
        at = draw(st.integers(0, len(content)))
        scraps = "".join(draw(st.lists(SCRAPS, max_size=3)))
        content = content[:at] + scraps + content[at + draw(st.sampled_from([0, 1, 3, 9, 999])) :]
    return content


@seeded
@given(
    values=st.integers(1, 4).flatmap(
        lambda width: st.lists(
            st.lists(st.floats(-1e20, 1e20), min_size=width + 1, max_size=width + 1),
            min_size=1,
            max_size=12,
        )
    ),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,"]),
    above=st.sampled_from(["", "Trial 7\n", "# a,b;c\n\n"]),
    ending=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    code=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_any_dialect_gives_the_values_bit_for_bit(folder, values, marks, above, ending, code):
    lines = [marks[0].join(f"ch{n + 1}" for n in range(len(values[0])))]
    lines += [marks[0].join(repr(v).replace(".", marks[1]) for v in row) for row in values]
    recording, _ = read(folder, (above + ending.join(lines) + ending).encode(code))
    assert recording.samples.tobytes() == np.array(values).tobytes()


def outcome(folder, content):
    try:
        recording, warnings = read(folder, content)
    except InputError as error:
        return str(error)
    labels = None if recording.labels is None else recording.labels.tolist()
    return str((recording.samples.tolist(), labels, recording.breaks, warnings))


@seeded
@given(damaged(CLEAN))
def test_both_parsers_agree_on_any_damage(folder, content):
    with patch.object(RowParser, "_regular", return_value=None):
        slowly = outcome(folder, content)
    assert outcome(folder, content) == slowly


@seeded
@given(damaged(CLEAN) | damaged("file,label,rate\nx.csv,a,500\n") | st.text() | st.binary())
@example("NA,,\n,0,")
def test_anything_is_read_or_clearly_refused(folder, content):
    path = folder / "x.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    with suppress(InputError):
        assert told(find_recordings, path)[0]
    with suppress(InputError):
        report, warnings = told(inspect_recording, path)
        assert report.samples > 0 and not warnings


@settings(seeded, max_examples=12)
@given(st.sets(st.integers(1, 19_990), max_size=5), st.integers(70_000, 100_000))
def test_blocks_add_up_to_the_file_wherever_they_are_cut(folder, losses, size):
    lines = [
        "index,ch1,label\n",
        *(f"{n},{n * 37 % 101},class{n // 9000}\n" for n in range(20_000)),
    ]
    at_the_cut = "".join(lines)[:size].count("\n")
    kept = [n for n in range(20_000) if n not in losses | {at_the_cut}]
    path = folder / "long.csv"
    path.write_text(lines[0] + "".join(lines[n + 1] for n in kept))
    (source,) = find_recordings(path)
    with patch.object(decoding, "_CHUNK_CHARACTERS", size):
        blocks, warnings = told(list, source.blocks())
        whole = told(source.read)[0]
    breaks = (np.flatnonzero(np.diff(kept) > 1) + 1).tolist()
    assert len(blocks) > 1
    assert (
        [block.start + row for block in blocks for row in block.breaks] == breaks == [*whole.breaks]
    )
    assert whole.samples[:, 0].tolist() == [n * 37 % 101 for n in kept]
    assert whole.labels.tolist() == [f"class{n // 9000}" for n in kept]
    told_lines = re.findall(r"\d+", " ".join(re.findall(r", lines? ([\d, ]+):", warnings)))
    assert [int(line) - 2 for line in told_lines] == breaks
