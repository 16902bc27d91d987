"""What a shell brings: closed pipes, special files, links, and names in other encodings."""

import os
import subprocess
import sys

import myowrist
import pytest
from myowrist.files import readable
from support import models

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's files and pipes")


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_is_quiet_and_no_mismatch(tmp_path, unbuffered):
    path = models.write_csv(tmp_path / "a.csv", models.emg([50], 600, 0))
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "myowrist", "inspect", path, "--rate", "1000", "--json"]
    settings = os.environ | {"PYTHONUNBUFFERED": unbuffered}
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, env=settings)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_closed_stream_is_no_error(command, tmp_path, monkeypatch, stream):
    path = models.write_csv(tmp_path / "a.csv", models.emg([50], 600, 0))
    with monkeypatch.context() as patch:
        patch.setattr(sys, stream, None)
        done = command("features", path, "--rate", 1000)
        getattr(sys, stream).close()
    assert done.status == 0 and "warning" not in done.out


def test_a_special_file_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    models.model("tree").save(pipe)
    assert pipe.is_fifo() and b"myowrist-model" in os.read(reader, 100)
    os.close(reader)


def test_a_link_stays_a_link(tmp_path):
    models.model("relu").save(tmp_path / "real.json")
    (link := tmp_path / "latest.json").symlink_to("real.json")
    models.model("tree").save(link)
    assert link.is_symlink() and myowrist.load_model(tmp_path / "real.json").kind == "tree"


def test_folder_names_from_a_windows_archive_are_labels(command, tmp_path):
    for n, name in enumerate([b"flexi\xf3n", b"repos\xe9"]):
        models.write_csv(tmp_path / os.fsdecode(name) / "1.csv", models.emg([50 + 99 * n], 900, n))
    model, rest = tmp_path / "m.json", os.fsdecode(b"repos\xe9")
    assert command("train", tmp_path, "--rate", 1000, "--rest", rest, "-o", model).status == 0
    assert myowrist.load_model(model).classes == ("flexión", "reposé")
    assert "flexión/1.csv,500,flexión" in command("predict", model, tmp_path, "--rate", 1000).out


def test_such_a_name_can_head_a_plot(command, tmp_path):
    path = models.write_csv(tmp_path / os.fsdecode(b"\xe9.csv"), models.emg([50], 600, 0))
    assert command("inspect", path, "--plot", tmp_path / "a.svg").status == 0
    assert "é.csv" in (tmp_path / "a.svg").read_text("utf-8")


def test_utf_8_names_survive_an_ascii_locale():
    assert readable("flexión".encode().decode("ascii", "surrogateescape")) == "flexión"
