"""`flash`, through mpremote, to a mock board whose file system is a folder."""

import json
import os
import shutil
from contextlib import closing
from types import SimpleNamespace

import myowrist
import pytest
from myowrist import contract as c
from myowrist.cli import main
from myowrist.errors import InputError, LinkError, MyowristWarning
from myowrist.link.flashing.repl import Repl
from myowrist.link.ports import connect
from support import envelopes, models

pytestmark = pytest.mark.filterwarnings("ignore:the model was trained on")
THEIRS = b"print('my own program')\n"


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}


@pytest.fixture(scope="module")
def flashed(tmp_path_factory, plug_in):
    """A board's files after flashing the tree as source, as where mpy-cross does not fit."""
    folder = tmp_path_factory.mktemp("flashed")
    with plug_in(folder, mpy=0, deflate=False) as port, pytest.warns(MyowristWarning):
        myowrist.flash(models.model("tree"), port=port)
    return folder


@pytest.fixture
def board(tmp_path, flashed):
    return shutil.copytree(flashed, tmp_path / "board")


@pytest.fixture
def running(play):
    """The hash of the model that a board with these files runs after power-up."""

    def ask(folder):
        info = play(folder, 30, [(0, c.ASK_HELLO)]).infos[0]
        assert info.fault == c.FAULT_NONE
        return info.hash

    return ask


def test_a_maker_flashes_to_record_then_flashes_a_model(tmp_path, plug_in, capsys):
    models.model("relu").save(tmp_path / "m.json")
    models.write_csv(tmp_path / "x.csv", models.emg([50] * 4, 700, 0))

    def command(*words):
        with pytest.raises(SystemExit, match="0"):
            main([*map(str, words), "--port", port])
        return capsys.readouterr()

    with plug_in(tmp_path / "board") as port:
        assert "ready to record: 2 channels at 512 Hz" in command(
            "flash", "--rate", 512, "--channels", 2
        ).out  # fmt: skip
        said = command("flash", tmp_path / "m.json", "--json")
        assert "not known to come from xiao-rp2040" in said.err
        done = json.loads(said.out)
        assert done["model"] == models.model("relu").hash
        assert json.loads(command("flash", tmp_path / "m.json", "--json").out)["written"] == 0
        # The code is there already: only the plan, the table, the setup and main.py are new.
        (tmp_path / "c.toml").write_text("fastest = 600")
        said = command("flash", tmp_path / "m.json", "--control", tmp_path / "c.toml", "--json")
        assert json.loads(said.out)["written"] == 4
        said = command("hil", tmp_path / "m.json", tmp_path / "x.csv", "--rate", 1000, "--json")
    result = json.loads(said.out)
    assert (result["windows"], result["mismatches"]) == (2, 0) and "xiao-rp2040" in result["device"]
    assert len(os.listdir(tmp_path / "board/myowrist")) == 2


def test_a_cut_at_every_write_leaves_the_old_controller_or_the_new(board, plug_in, running):
    old, new, cuts = models.model("tree"), models.model("relu"), board.parent / "cuts"
    cuts.mkdir()
    with plug_in(board, cuts=str(cuts)) as port:
        myowrist.flash(new, port=port)
    found = [running(cut) for cut in sorted(cuts.iterdir())]
    switch = found.index(new.hash)
    assert switch > 80 and found == [old.hash] * switch + [new.hash] * (len(found) - switch)


@pytest.mark.parametrize("die_at", [21, 105])
def test_flashing_again_after_a_cut_finishes_the_job(board, plug_in, die_at):
    with plug_in(board, die_at=die_at) as port, pytest.raises(LinkError, match="flash again"):
        myowrist.flash(models.model("relu"), port=port, timeout=2)
    survived = contents(board).items()
    with plug_in(board) as port:
        done = myowrist.flash(models.model("relu"), port=port)
    files = contents(board).items()
    assert done.model == models.model("relu").hash
    assert done.written == len(files - survived) < len(files)
    assert len(os.listdir(board / "myowrist")) == 2


def test_keeps_every_main_that_is_not_ours_through_any_cut(board, plug_in):
    edited = (board / "main.py").read_bytes() + b"# and a line of mine\n"
    for number, (text, name) in enumerate(
        [(THEIRS, "main_backup.py"), (edited, "main_backup_2.py"), (THEIRS, "main_backup.py")]
    ):
        (board / "main.py").write_bytes(text)
        (cuts := board.parent / f"cuts{number}").mkdir()
        with plug_in(board, mpy=0, cuts=str(cuts)) as port:
            assert myowrist.flash(models.model("tree"), port=port).backup == name
        held = [[path.read_bytes() for path in cut.glob("main*.py")] for cut in cuts.iterdir()]
        assert held and all(text in texts for texts in held)
    kept = {path.name: path.read_bytes() for path in board.glob("main_*")}
    assert kept == {"main_backup.py": THEIRS, "main_backup_2.py": edited}


def test_repairs_a_damaged_file_and_retries_a_bad_write(board, plug_in):
    before = contents(board)
    next(board.rglob("table.bin")).write_bytes(b"rot")
    next(board.rglob("mw_chain.py")).with_name("json.py").write_text("stray")
    with plug_in(board, mpy=0, corrupt=1) as port:
        assert myowrist.flash(models.model("tree"), port=port).written == 1
    assert contents(board) == before


@pytest.mark.parametrize(
    ("options", "arguments", "words"),
    [
        ({"free": 12}, {}, "48 KB free"),
        ({"corrupt": 2}, {}, "wrong hash"),
        ({"version": [1, 27, 0]}, {}, r"1\.27\.0.*1\.28 or later"),
        ({}, {"board": "feather-rp2040"}, "give --board xiao-rp2040"),
        ({}, {"board": "xiao-esp32s3"}, "not xiao-esp32s3"),
        ({"machine": "Raspberry Pi Pico with RP2040"}, {}, "only three ADC pins"),
        ({"machine": "Unheard-of with RP2040"}, {}, "does not tell its pins"),
        ({}, {"callback": "import absent\ndef on_window(w): pass"}, "(?s)line 1.*'absent'"),
        ({}, {"callback": "on_window = bytes(10**9)"}, "too large"),
    ],
)
def test_a_refusal_leaves_the_old_controller_running(board, plug_in, options, arguments, words):
    if "callback" in arguments:
        (board.parent / "mine.py").write_text(arguments["callback"])
        arguments = {"callback": board.parent / "mine.py"}
    with plug_in(board, mpy=0, **options) as port:
        with pytest.raises(myowrist.MyowristError, match=words):
            myowrist.flash(models.model("relu"), port=port, **arguments)
        with connect(port, 10) as link:
            assert (link.info.hash, link.info.fault) == (models.model("tree").hash, 0)


def test_a_board_file_and_a_callback_reach_the_firmware(board, plug_in, play):
    toml, callback = board.parent / "mine.toml", board.parent / "mine.py"
    toml.write_text('version = 1\nname = "my board"\nport = "esp32"\nadc = [7, 6, 5, "A4"]')
    callback.write_text("print('hi')\nlog = []\ndef on_window(w): log.append(w.stop)")
    with (
        plug_in(board, mpy=0, platform="esp32", machine="Other") as port,
        pytest.warns(MyowristWarning, match="soft timer"),
    ):
        done = myowrist.flash(models.model("relu"), port=port, board=toml, callback=callback)
    seen = play(board, 700, platform="esp32")
    assert (done.board, seen.adc, seen.log) == (
        "my board",
        [7, 6, 5, "A4"],
        [None, None, "exception"],
    )


@pytest.mark.parametrize(
    ("port", "machine", "name", "words"),
    [
        ("esp32", "Generic ESP32S3 module with ESP32S3", "xiao-esp32s3", "soft timer"),
        ("esp32", "Generic ESP32 module with ESP32", "esp32-devkit", "soft timer"),
        ("rp2", "Raspberry Pi Pico with RP2040", "xiao-rp2040", "GP29 measures the supply"),
    ],
)
def test_a_generic_image_needs_the_board_named(board, plug_in, port, machine, name, words):
    with plug_in(board, mpy=0, platform=port, machine=machine) as port:
        with pytest.raises(myowrist.MyowristError, match=r"--board|three ADC pins"):
            myowrist.flash(port=port)
        with pytest.warns(MyowristWarning, match=words):
            assert myowrist.flash(port=port, board=name).board == name


def test_at_a_terminal_flash_asks_which_board_it_is(board, plug_in, monkeypatch, capsys):
    def answer(text):
        monkeypatch.setattr(
            "sys.stdin", SimpleNamespace(isatty=lambda: True, readline=lambda: text)
        )
        with pytest.raises(SystemExit) as ended:
            main(["flash", "--port", port])
        return ended.value.code, capsys.readouterr()

    with plug_in(board, mpy=0, platform="esp32", machine="Generic ESP32 module with ESP32") as port:
        code, said = answer("\n")
        assert code == 2 and "If it is esp32-devkit, type that" in said.err
        code, said = answer("esp32-devkit\n")
        assert code == 0 and said.out.startswith("esp32-devkit on")


def test_a_model_too_slow_for_its_rate_gets_a_warning(board, plug_in):
    """A hop of 125 rows at 512 Hz lasts 244 ms."""
    with plug_in(board, mpy=0, elapsed=233_000) as port, pytest.warns(match="about 100% of"):
        myowrist.flash(models.model("tree"), port=port)


def test_a_swallowed_ctrl_a_is_sent_again(tmp_path, plug_in):
    with plug_in(tmp_path, swallows=1) as port, closing(Repl(port, 10)) as repl:
        repl.enter()
        assert repl.value("6 * 7") == 42


def test_a_port_without_micropython_is_named(tmp_path):
    with pytest.raises(LinkError, match="absent: cannot open"):
        myowrist.flash(port=f"{tmp_path}/absent")
    with pytest.raises(LinkError, match="no MicroPython answers"):
        myowrist.flash(port="loop://", timeout=0.2)


@pytest.mark.parametrize(
    ("model", "arguments", "words"),
    [
        (None, {"board": "pico"}, "only three ADC pins.*GP29"),
        (None, {"board": "uno"}, "xiao-rp2040, feather-rp2040"),
        (None, {"board": "xiao-rp2040", "rate": 9000}, "too fast"),
        (None, {"channels": 0}, "channels is 0"),
        (None, {"rate": float("nan")}, "rate is nan"),
        (None, {"mains": 55}, "50 or 60"),
        (None, {"timeout": 0}, "above 0"),
        (None, {"callback": __file__}, "give the model"),
        (None, {"port": "sim"}, "simulator"),
        ("tree", {"rate": 1000}, "the model's is 512"),
        ("tree", {"callback": "absent.py"}, "no such callback"),
        ("wide", {"board": "feather-rp2040"}, "8 channels.*4 ADC pins"),
    ],
)
def test_bad_input_is_refused_before_the_port_is_opened(tmp_path, model, arguments, words):
    with pytest.raises(InputError, match=words):
        myowrist.flash(model and models.model(model), **{"port": f"{tmp_path}/none"} | arguments)


def test_an_envelope_model_is_flashed_and_agrees_with_the_host(tmp_path, plug_in):
    model, take = models.model("envelope"), envelopes.session(envelopes.cycles(1), 50, seconds=1)
    with plug_in(tmp_path / "board") as port:
        assert myowrist.flash(model, port=port).rate == 50
        result = myowrist.hil(model, [take], port=port, timeout=30)
    assert (result.windows, result.mismatches) == (243, 0)
