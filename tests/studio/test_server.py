"""Who may reach the studio, what they reach, and how frames are paced."""

import asyncio
import http.client
import json
import signal
import subprocess
import sys
from urllib.parse import urlsplit

import numpy as np
import pytest
from myowrist.studio import server
from myowrist.studio.frames import Frames
from support.board import NOISE, Board
from support.live import COMMAND
from support.studio import until
from tornado.websocket import websocket_connect

UPGRADE = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
UPGRADE |= {"Sec-WebSocket-Key": "dGhlIHNhbXBsZSBub25jZQ=="}


def get(link, path, headers=None, method="GET"):
    """Always to the studio's own address: `headers` only change what the request claims."""
    parts = urlsplit(link)
    connection = http.client.HTTPConnection(parts.netloc, timeout=60)
    connection.request(method, path.replace("TOKEN", parts.query[6:]), headers=headers or {})
    answer = connection.getresponse()
    body = b"" if answer.status == 101 else answer.read()
    connection.close()
    return answer.status, body.decode()


def socket(link):
    parts = urlsplit(link)
    return websocket_connect(f"ws://{parts.netloc}/{parts.query[6:]}/socket")


def test_only_the_links_token_origin_and_host_get_in(studio):
    link = studio().link
    host = urlsplit(link).netloc
    doors = {"/?token=TOKEN": ({}, 200), "/TOKEN/main.js": ({}, 200)}
    for path, (headers, status) in (doors | {"/TOKEN/socket": (UPGRADE, 101)}).items():
        assert get(link, path, headers)[0] == status
        assert get(link, path, headers | {"Origin": f"http://{host}"})[0] == status
        for token in ("", "wrong", "TOKENx", "%C3%A9"):
            assert get(link, path.replace("TOKEN", token), headers)[0] == 403
        for claim in (
            {"Origin": "http://elsewhere.example"}, {"Origin": "null"},
            {"Origin": "http://127.0.0.1:1"}, {"Host": "elsewhere.example"},
            {"Host": host.replace("127.0.0.1", "localhost")}, {"Sec-Fetch-Site": "cross-site"},
        ):  # fmt: skip
            assert get(link, path, headers | claim)[0] == 403, (path, claim)
    for path in ("/", "/main.js", "/socket", "/favicon.ico"):
        assert [get(link, path, method=x)[0] for x in ("GET", "POST", "HEAD", "TRACE")] == [403] * 4


def test_it_listens_on_the_loopback_address_alone(studio, monkeypatch):
    bound, bind = [], server.netutil.bind_sockets
    monkeypatch.setattr(server.netutil, "bind_sockets", lambda *x: bound.extend(bind(*x)) or bound)
    studio()
    assert [each.getsockname()[0] for each in bound] == ["127.0.0.1"]


def test_only_the_pages_own_files_are_served(studio, tmp_path):
    (tmp_path / "arm").mkdir()
    (tmp_path / "arm/note.js").write_text("mine")
    link = studio().link
    for path in ("../server.py", "%2e%2e/server.py", "note.js", f"/{tmp_path}/arm/note.js"):
        assert get(link, f"/TOKEN/{path}")[0] == 404


def test_the_page_needs_nothing_from_the_internet():
    for file in server.WEB.rglob("*.*"):
        assert "://" not in file.read_text("utf-8").replace("http://www.w3.org/2000/svg", ""), file


@pytest.mark.parametrize(
    ("name", "values", "cause"),
    [
        ("format_disk", {}, "cannot do"),
        ("train", {"caution": 7}, "must be at most 1"),
        ("train", {"session": 1}, "cannot do"),
        ("train", {"board": "../board.toml"}, "no board"),
        ("view", {"name": "../secret.csv"}, "lists no"),
        ("choose_model", {"name": "../model.json"}, "no model"),
        ("connect", {"port": "loop://"}, "not plugged in"),
        ("record", {"plan": {"labels": ["a"]}}, "no board is connected"),
        ("export", {"target": "../c"}, "cannot be"),
    ],
)
def test_a_bad_command_is_answered_in_words(studio, name, values, cause):
    tab = studio()
    assert cause in tab.ask(name, **values)["error"]["text"] and not tab.folder.exists()


def test_a_slow_page_gets_the_newest_frame_and_no_other(studio):
    async def watch(tab, board):
        page = await socket(tab.link)
        ask = json.dumps({"do": "frame", "held": "flexion"})
        await page.write_message(ask)
        first = json.loads(await page.read_message())
        assert tab.session.intent() == ("flexion", None)
        # The mock tells only what the first release did.
        assert (first["live"]["pulses"], first["live"]["shares"]) == ([1620], [])
        later = first["live"]["sample"] + 5000
        await asyncio.to_thread(until, lambda: tab.session.rig.reading.sample >= later)
        await page.write_message(ask)
        second = json.loads(await page.read_message())
        assert second["live"]["sample"] >= later and "about" in first["state"]
        assert "about" not in second["state"]
        page.close()
        await asyncio.to_thread(until, lambda: not tab.session.pages)
        assert tab.session.intent() == (None, None)

    with Board() as board:
        tab = studio(board.port)
        tab.close()
        until(lambda: tab.session.rig and tab.session.rig.reading)
        asyncio.run(watch(tab, board))


def test_a_trace_has_each_columns_extremes_and_shows_gaps(studio):
    with Board(line=lambda n, data: b"" if n == 130 else data, at={8000: "hang"}) as board:
        session = studio(board.port, timeout=60).session
        until(lambda: session.rig and session.rig.monitor.receiver.timeline.end == 8000)
        frames = Frames(session)
        whole, nothing = (frames.next(traces=True)["trace"] for _ in range(2))
    columns = NOISE[3000:8000, 2].reshape(-1, 5)
    expected = np.c_[columns.min(axis=1), columns.max(axis=1)].tolist()
    expected[700:710] = [[None, None]] * 10  # rows 6500 to 6550
    assert whole["channels"][2] == expected and nothing["channels"] == [[]] * 4


def test_the_command_prints_its_link_first_and_ends_quietly(tmp_path):
    async def watch_it_end(link, process):
        page = await socket(link)
        for _ in range(1000):  # so that one is being waited for at the end
            page.write_message('{"do": "frame"}')
        await page.read_message()
        process.send_signal(signal.SIGTERM)
        while await page.read_message():
            pass

    flags = ["studio", tmp_path / "arm", "--no-browser", "--port", tmp_path / "no-port"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*COMMAND, *flags], **pipes) as process:
        try:
            link = process.stdout.readline().strip()
            assert link.startswith("http://127.0.0.1:")
            assert "myowrist studio" in get(link, "/?token=TOKEN")[1]
            asyncio.run(watch_it_end(link, process))
            assert "Traceback" not in process.communicate(timeout=120)[1]
        finally:
            process.kill()
    assert process.returncode == 0 and not (tmp_path / "arm").exists()


def test_help_loads_neither_the_studio_nor_its_server():
    code = "import sys, myowrist.cli; print({'tornado', 'myowrist.studio'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
