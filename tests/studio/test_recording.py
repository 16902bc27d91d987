"""Recording from a page, against a mock board: what closed tabs and pulled cables leave."""

import os

import myowrist
import numpy as np
import pytest
from myowrist.studio import cueing
from support.board import BLOCK, NOISE, Board
from support.live import listed, record, rows
from support.studio import HURRY, until


def plan(*labels, **changes):
    return {"labels": labels, **HURRY, **changes}


def holding(tab, label):
    until(lambda: tab.session.cued and tab.session.cued[0] == label)


@pytest.fixture
def board():
    with Board() as board:
        yield board


@pytest.fixture
def tab(board, studio):
    tab = studio(board.port)
    assert tab.outcome("connect")["kind"] == "good"
    return tab


def test_the_page_and_the_command_write_the_same_files(tab, tmp_path):
    facts = {"subject": "Ann", "session": "mon", "mains": 60, "trials": 2}
    tab.start("record", plan=plan("rest", "=1+1 <b>", **facts))
    assert (tab.outcome("record")["text"], tab.outcome("record")["warnings"]) == (
        "Saved 4 trials.",
        [],
    )
    with Board() as other:
        record(tmp_path / "command", other, labels=["rest", "=1+1 <b>"], **facts)
    assert listed(tab.folder) == listed(tmp_path / "command")
    for row in listed(tab.folder):
        index, counts = rows(tab.folder / row["file"])
        assert len(index) == 500 and np.array_equal(counts, NOISE.take(index, 0, mode="wrap"))
    with Board() as other:
        record(tab.folder, other, subject="Ann")
    until(lambda: [x["trial"] for x in tab.state["trials"]["list"]] == [*"11223"])


def test_a_closed_tab_keeps_its_trial_and_records_no_unseen_one(tab, monkeypatch):
    monkeypatch.setattr(cueing, "PATIENCE", 0.2)
    tab.start("record", plan=plan("a", "b", "c", seconds=8))
    holding(tab, "a")
    tab.close()
    assert "paused" in tab.outcome("record")["text"]
    (kept,) = listed(tab.folder)
    assert len(rows(tab.folder / kept["file"])[0]) == 8000
    tab.open()
    tab.start("resume")
    assert tab.outcome("record")["kind"] == "good" and not tab.state["trials"]["unfinished"]
    assert [(x["label"], x["trial"]) for x in listed(tab.folder)] == [(x, "1") for x in "abc"]


def test_a_run_outlasts_a_reload_and_a_second_tab_cannot_start_another(tab, monkeypatch):
    monkeypatch.setattr(cueing, "PATIENCE", 120)
    tab.start("record", plan=plan("a", "b", seconds=8))
    holding(tab, "a")
    tab.close()
    assert "busy" in tab.ask("record", plan=plan("x"))["error"]["text"]
    until(lambda: tab.state["trials"]["list"] and tab.state["cue"] is None)
    tab.open()
    assert tab.outcome("record")["text"] == "Saved 2 trials."
    assert [row["label"] for row in listed(tab.folder)] == ["a", "b"]


def test_a_pulled_cable_keeps_every_row_and_the_run_goes_on_afterwards(board, studio, tmp_path):
    (port := tmp_path / "port").symlink_to(board.port)
    tab = studio(str(port))
    tab.outcome("connect")
    tab.start("record", plan=plan("a", "b", seconds=20))
    holding(tab, "b")
    board.at[last := (board.row // BLOCK + 100) * BLOCK] = "unplug"
    until(lambda: not board.at)
    port.unlink()
    ended = tab.outcome("record")
    assert ended["text"] == "The board was lost. Saved 1 trial. Set 1 trial aside as spoilt."
    assert rows(tab.folder / "b_1.csv")[0][-1] == last - 1
    until(lambda: tab.state["board"].get("lost"))
    with Board() as again:
        port.symlink_to(again.port)
        until(lambda: tab.state["board"]["connected"])
        tab.start("resume")
        assert tab.outcome("record")["text"] == "Saved 1 trial."
    assert [row["file"] for row in listed(tab.folder)] == ["a_1.csv", "b_1-2.csv"]


def test_ctrl_c_sets_the_trial_under_way_aside_and_the_run_goes_on_after_a_restart(studio, board):
    tab = studio(board.port)
    tab.outcome("connect")
    tab.start("record", plan=plan("a", "b", seconds=12, subject="Ann"))
    holding(tab, "b")
    row = tab.session.rig.reading.sample
    until(lambda: tab.session.rig.reading.sample > row + 500)
    tab = studio(board.port)
    trials = tab.state["trials"]
    assert [(x["aside"], x["flaw"]) for x in trials["list"]] == [(False, ""), (True, "cut short")]
    assert 0 < len(rows(tab.folder / "ann_b_1.csv")[0]) < 12_000
    assert (trials["unfinished"], trials["last"]["subject"]) == (1, "Ann")
    tab.outcome("connect")
    tab.start("resume")
    assert tab.outcome("record")["text"] == "Saved 1 trial."
    assert [row["file"] for row in listed(tab.folder)] == ["ann_a_1.csv", "ann_b_1-2.csv"]


def test_bad_contact_records_nothing_unless_the_user_overrules_it(studio):
    signal = NOISE.copy()
    signal[:, 1] = 4095
    with Board(signal) as board:
        tab = studio(board.port)
        tab.outcome("connect")
        tab.start("record", plan=plan("a"))
        assert until(lambda: (tab.state.get("cue") or {}).get("faults")) == [(1, "railed")]
        assert not list(tab.folder.glob("*.csv"))
        tab.ask("answer", words="regardless")
        tab.outcome("record")
        assert [row["spoilt"] for row in listed(tab.folder)] == ["electrode 2 railed"]


def test_a_trial_is_set_aside_restored_and_redone_and_never_deleted(tab):
    def read():
        return [(x.name, x.meta["trial"]) for x in myowrist.read_recordings(tab.folder)]

    tab.start("record", plan=plan("a", "b"))
    tab.outcome("record")
    tab.start("set_aside", names=["a_1.csv"], aside=True)
    assert read() == [("b_1.csv", "1")]
    tab.start("set_aside", names=["b_1.csv"], aside=True)
    assert [x["aside"] for x in tab.state["trials"]["list"]] == [True, True]
    tab.start("set_aside", names=["a_1.csv"], aside=False)
    tab.start("redo", name="a_1.csv", plan=plan())
    assert tab.outcome("record")["kind"] == "good" and read() == [("a_1-2.csv", "1")]
    assert sorted(os.listdir(tab.folder)) == [
        "a_1-2.csv", "a_1.csv", "b_1.csv", "manifest.csv", "set-aside.csv", "studio.json",
    ]  # fmt: skip
    seen = tab.ask("view", name="a_1.csv")["result"]
    assert [low for low, _ in seen["channels"][3]["columns"]] == [
        *rows(tab.folder / "a_1.csv")[1][:, 3]
    ]


def test_a_replayed_wearer_warns_when_it_has_to_repeat_a_recording(studio, synthetic):
    play = myowrist.read_recordings(synthetic, where=["subject=synthetic1"])
    tab = studio("sim", play=[next(x for x in play if x.meta["label"] == "rest")], data=synthetic)
    assert tab.outcome("connect")["kind"] == "good"
    for repeats in (False, True):
        tab.start("record", plan=plan("rest"))
        assert any("play twice" in x["text"] for x in tab.outcome("record")["warnings"]) == repeats
