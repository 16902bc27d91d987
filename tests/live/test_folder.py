"""Adding to a folder: names that are safe, and a manifest that stays the user's."""

import re
from concurrent.futures import ThreadPoolExecutor

import myowrist
import pytest
from myowrist import InputError
from myowrist.link.live.folder import Folder
from myowrist.link.messages import Samples
from support.board import NOISE, Board
from support.live import listed, record
from support.recordings import told

FACTS = dict(label="flexión", subject="", session="", trial="1", rate="1000")


def add(folder, rows=100, **facts):
    return Folder(folder).add([Samples(0, NOISE[:rows])], FACTS | facts)


def test_labels_stay_text_and_give_safe_names(tmp_path):
    labels = ["*/", '"', "<script>", "=1+1", "../x", "..\\x", "flexión", "flexion", "CON", "con"]
    labels += ["nul.txt", "屈曲", "a,b", "a;b", "#1", "-x", "aé" * 66]
    with Board() as board:
        paths, warned = told(record, tmp_path / "in", board, labels=labels, seconds=0.1)
    assert "'CON' and 'con' as one class" in warned
    assert [*tmp_path.iterdir()] == [tmp_path / "in"] == [*{path.parent for path in paths}]
    assert len({path.name.lower() for path in paths}) == len(labels)
    # Windows reserves a name only where all that comes before the first dot is a device's.
    assert all(re.fullmatch(r"[a-z0-9][-a-z0-9]{,40}_1(-\d+)?\.csv", path.name) for path in paths)
    guarded = [f"'{label}" if label[0] in "=-" else label for label in labels]
    assert [row["label"] for row in listed(tmp_path / "in")] == guarded
    read = [recording.meta["label"] for recording in myowrist.read_recordings(tmp_path / "in")]
    assert read == [label.replace("CON", "con") for label in labels]


def test_writers_that_share_a_folder_lose_no_row(tmp_path):
    """The lock is the system's, on an open file, so threads meet in it as processes do."""
    with ThreadPoolExecutor(4) as pool:
        paths = [*pool.map(lambda n: add(tmp_path, 5, trial=str(n)), range(40), timeout=60)]
    assert sorted(row["file"] for row in listed(tmp_path)) == sorted(path.name for path in paths)


def test_a_second_run_adds_and_numbers_on(tmp_path):
    with Board() as board:
        record(tmp_path, board, trials=2, subject="Ann")
        (tmp_path / "ANN_A_3.csv").write_text("the user's own")
        before = {path: path.read_bytes() for path in tmp_path.iterdir()}
        record(tmp_path, board, subject="ann")
        record(tmp_path, board, subject="Bo")
    assert [(row["file"], row["trial"]) for row in listed(tmp_path)] == [
        ("ann_a_1.csv", "1"), ("ann_a_2.csv", "2"), ("ann_a_3-2.csv", "3"), ("bo_a_1.csv", "1"),
    ]  # fmt: skip
    for path, content in before.items():
        assert path.read_bytes()[: len(content) if path.stem == "manifest" else None] == content


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ('file,label,note,trial\nold.csv,rest,"tired, señor",warm-up', "utf-8"),
        ('# my arm\nLabel,File,Note\n# day one\nrest,old.csv,"tired, señor"\n\n', "utf-8"),
        ("Filename;Label;Note;Rate (Hz)\r\nold.csv;rest;tired, señor;1000\r\n", "cp1252"),
        ("file\tlabel\tnote\r\nold.csv\trest\ttired, señor\r\n", "utf-16"),
        ('file,label,note\nold.csv,rest,"tired, señor"\n,,\n', "utf-8-sig"),
        ('file label note\nold.csv rest "tired, señor"\n', "utf-8"),
    ],
)
def test_the_users_rows_and_columns_stay(tmp_path, text, encoding):
    add(tmp_path).rename(tmp_path / "old.csv")
    (tmp_path / "manifest.csv").write_bytes(text.encode(encoding))
    add(tmp_path, board="a mock")
    (old, new), warned = told(myowrist.read_recordings, tmp_path)
    assert not warned
    assert (old.name, old.meta["label"], old.meta["note"]) == ("old.csv", "rest", "tired, señor")
    assert new.meta == dict(label="flexión", trial="1", rate="1000", board="a mock")
    lines = (tmp_path / "manifest.csv").read_text("utf-8-sig").splitlines()
    assert all(
        now.startswith(was) for was, now in zip(text.strip().splitlines(), lines[:-1], strict=True)
    )


def test_the_name_of_a_deleted_recording_is_not_given_to_another(tmp_path):
    add(tmp_path).unlink()
    assert add(tmp_path).name == "flexion_1-2.csv"


def test_a_trial_of_one_row_can_be_read(tmp_path):
    add(tmp_path, rows=1)
    assert myowrist.read_recordings(tmp_path)[0].samples.tolist() == NOISE[:1].tolist()


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("manifest.csv", "name,age\nAnn,3\n", "no `file` column"),
        ("manifest.csv", 'file,label\na.csv,"rest\n', "never closed"),
        ("manifest.xlsx", "", "save it as manifest.csv"),
    ],
)
def test_a_manifest_that_cannot_grow_is_refused_first(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=cause):
        Folder(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == [text]


def test_a_file_is_no_folder(tmp_path):
    with pytest.raises(InputError, match="is a file"):
        Folder(add(tmp_path) / "below")


def test_a_manifest_spoilt_during_the_run_costs_no_recording(tmp_path):
    folder = Folder(tmp_path)
    (tmp_path / "manifest.csv").write_text("shopping list")
    with pytest.raises(InputError, match=r"flexion_1\.csv is saved, but not listed"):
        folder.add([Samples(0, NOISE[:100])], FACTS)
    assert len((tmp_path / "flexion_1.csv").read_text().splitlines()) == 101
