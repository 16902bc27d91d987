"""Manifests, folders, --where and labels."""

import csv
import unicodedata

import pytest
from myowrist.errors import InputError
from myowrist.files import csv_text
from myowrist.recordings import find_recordings, label_key, read_recordings, read_text
from support.recordings import ROWS, read, rows, told

FILES = ["José 1/flexión_1.csv", "José 1/rest_1.csv", "s2/rest_2.csv"]
METAS = [
    {"label": "flexión", "subject": "s1", "rate": "1000"},
    {"label": "rest", "subject": "s1", "rate": "1000"},
    {"label": "rest", "subject": "s2", "rate": "1000"},
]
CLEAN = "file,label,subject,rate\n" + "".join(
    ",".join([file, *meta.values()]) + "\n" for file, meta in zip(FILES, METAS, strict=True)
)
ODD_LABELS = ["*/", '"', "<script>", "=1+1", "../x", "flexión", "a,b", "-1", "#1", "'tis", "None"]


@pytest.fixture
def folder(tmp_path):
    for name in FILES:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("ch1,ch2\n" + rows("{a},{b}"))
    return tmp_path


def listed(folder, content=CLEAN, **options):
    (folder / "manifest.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return find_recordings(folder / "manifest.csv", **options)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "cp1252")),
        CLEAN.replace("\n", ",\r\n"),
        CLEAN.replace(",", " ; ").replace("1000", "1000,0"),
        "sep=\t\n" + CLEAN.replace(",", "\t").replace("1000", "1 kHz"),
        CLEAN.replace(",", " ").replace("José", '"José').replace("1.csv", '1.csv"'),
        "List of files\n# path, etc.\n\n" + CLEAN.replace("\ns2", "\n,,,\n# later\ns2"),
        CLEAN.replace("file,label,subject,rate", "File, LABEL ,Subject,Rate (Hz)"),
        CLEAN.replace("rate\n", "rate\n,,,Hz\n"),
        CLEAN.replace("rest,s2", " REST ,s2").replace("rest,s1", "Rest,S1"),
        CLEAN.replace("/", "\\").replace("s2\\rest", ".\\S2\\Rest"),
        unicodedata.normalize("NFD", CLEAN),
    ],
    ids=range(14),
)
def test_manifest_variations(folder, content):
    sources, warnings = told(listed, folder, content)
    assert [source.path for source in sources] == [folder / name for name in FILES]
    assert ([source.meta for source in sources], warnings) == (METAS, "")


def test_a_short_row_is_told(folder):
    assert "line 4: has fewer cells" in told(listed, folder, CLEAN.replace("rest,s2", "s2"))[1]


def test_a_manifest_from_another_computer(folder):
    sources, warnings = told(listed, folder, "file\nC:\\Users\\me\\emg\\s2\\rest_2.csv\n")
    assert sources[0].path == folder / FILES[2] and "another computer" in warnings


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("rest_2", "rest_3"), "line 4: no such file: s2/rest_3.csv"),
        (CLEAN.replace("s2,1000", "s2,fast"), "line 4: the rate 'fast'"),
        (CLEAN.replace("rest,s2", "rest,arm,s2"), "line 4: has more cells"),
        (CLEAN.replace("rest,s1", '"rest,s1'), "quote"),
        (CLEAN.replace("subject", "Label"), "`label` twice"),
        (CLEAN.replace("file", "recording"), "no `file` column"),
        ("file,label\n", "lists no recordings"),
    ],
    ids=range(7),
)
def test_manifest_faults(folder, content, message):
    with pytest.raises(InputError, match=message):
        listed(folder, content)


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        (["Label= REST"], [1, 2]),
        (["subject=s2,s1", "label=flexio\u0301n"], [0]),
        ({"subject": ["s2"]}, [2]),
        ({"rate": 1000.0, "subject": {"s2"}}, [2]),
        ({"rate": range(1000, 1001)}, [0, 1, 2]),
    ],
)
def test_where(folder, where, kept):
    assert [source.name for source in listed(folder, where=where)] == [FILES[at] for at in kept]


@pytest.mark.parametrize(
    ("where", "message"),
    [
        (["split=train"], "no `split`.*subject"),
        (["subject=s1,s3"], "subject=s3.*s1, s2"),
        (["subject=s2", "label=flexión"], "all the conditions"),
        (["subject"], "key=a,b"),
    ],
)
def test_where_faults(folder, where, message):
    with pytest.raises(InputError, match=message):
        listed(folder, where=where)


def test_folders(folder):
    (folder / "s2" / "._rest_2.csv").write_bytes(b"\0\5")
    assert [r.meta["label"] for r in read_recordings(folder)] == ["José 1", "José 1", "s2"]
    sources = find_recordings(folder, pattern="{subject}\\{label}_{trial}.csv")
    assert sources[0].meta == {"subject": "José 1", "label": "flexión", "trial": "1"}
    assert "left out 1" in told(find_recordings, folder, pattern="*/rest_{trial}.csv")[1]
    with pytest.raises(InputError, match="--pattern"):
        find_recordings(folder / "s2")


def test_a_recording_that_names_its_file_is_no_manifest(tmp_path):
    (tmp_path / "a.csv").write_text("File,a.csv\nch1,ch2\n" + rows("{a},{b}"))
    assert len(read_recordings(tmp_path / "a.csv")[0].samples) == ROWS


@pytest.mark.parametrize("label", ODD_LABELS)
def test_labels_stay_text(tmp_path, label):
    with (tmp_path / "a.csv").open("w", newline="", encoding="utf-8") as stream:
        cells = [[csv_text(label), *line.split(",")] for line in rows("{a},{b}").split()]
        csv.writer(stream).writerows([["label", "ch1", "ch2"], *cells])
    with (tmp_path / "manifest.csv").open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows([["label", "file"], [csv_text(label), "a.csv"]])
    (recording,) = read_recordings(tmp_path, where=[f"label={label}"])
    assert recording.meta["label"] == label and recording.labels.tolist() == [label] * ROWS


def test_a_label_keeps_its_spelling_unless_that_varies(tmp_path):
    text = "emg,label\n" + "".join(
        rows("{a}," + x) for x in ("Fist", "OPEN  hand", "", "Open hand")
    )
    assert read(tmp_path, text)[0].labels[::ROWS].tolist() == ["Fist", "open hand", "", "open hand"]
    assert label_key(" FLEXIO\u0301N ") == "flexión"


def test_an_empty_label_column_yields_to_the_manifest(folder):
    (folder / FILES[0]).write_text("emg,label\n" + rows("{a},"))
    assert listed(folder)[0].read().labels is None


def test_read_text(tmp_path):
    path = tmp_path / "profile.toml"
    for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"):
        path.write_bytes('rest = "relâché"\r\nhop = 1\r'.encode(code))
        assert told(read_text, path) == ('rest = "relâché"\nhop = 1\n', "")
    path.write_bytes("покой".encode("cp1251"))
    assert "as UTF-8" in told(read_text, path)[1]
    assert "as UTF-8" in read(tmp_path, rows("{a},покой").encode("cp1251"))[1]
