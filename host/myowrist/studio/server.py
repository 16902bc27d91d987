"""The web server: the page's files and one socket for each open page, on this computer only."""

import asyncio
import json
import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from tornado import httpserver, netutil, web, websocket

from myowrist.errors import InputError
from myowrist.studio.commands import obey
from myowrist.studio.frames import Frames
from myowrist.studio.session import Page, Session

ADDRESS = "127.0.0.1"
WEB = Path(__file__).with_name("web")
FRAME_SECONDS = 1 / 30
LONGEST_MESSAGE = 2**16
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'; base-uri 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class _Guarded(web.RequestHandler):
    """Every request passes `prepare`, whatever its path, and a socket's too.

    The link has the token in its query. The page's own files and its socket have it as their
    first folder. A cookie would not do: browsers send it to every port of a host.
    """

    def set_default_headers(self) -> None:
        for name, value in _HEADERS.items():
            self.set_header(name, value)

    def prepare(self) -> None:
        if not self._is_welcome():
            raise web.HTTPError(403)

    def _is_welcome(self) -> bool:
        host, headers = self.settings["host"], self.request.headers
        foreign = headers.get("Origin", f"http://{host}") != f"http://{host}"
        embedded = headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin")
        if headers.get("Host") != host or foreign:
            return False
        if embedded and headers.get("Sec-Fetch-Dest") != "document":  # a followed link is fine
            return False
        given = self.request.query_arguments.get("token", [b""])[0]
        given = given or self.request.path.lstrip("/").partition("/")[0].encode()
        return secrets.compare_digest(given, self.settings["token"].encode())

    def write_error(self, status_code: int, **_: Any) -> None:
        if not self._is_welcome():  # Tornado refuses an unknown method before `prepare`
            self.set_status(status_code := 403)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish(f"{status_code}. Open the whole link that `myowrist studio` printed.\n")

    def log_exception(self, kind: Any, error: Any, trace: Any) -> None:
        if not isinstance(error, web.HTTPError):
            super().log_exception(kind, error, trace)


class _Files(_Guarded):
    """Serves from a fixed list, so no request ever names a path on disk."""

    def get(self) -> None:
        token, path = self.settings["token"], self.request.path
        if path == "/":
            self.finish((WEB / "index.html").read_text("utf-8").replace("TOKEN", token))
        elif file := self.settings["files"].get(path.removeprefix(f"/{token}/")):
            self.set_header("Content-Type", _TYPES[file.suffix])
            self.finish(file.read_bytes())
        else:
            raise web.HTTPError(404)


class _Socket(_Guarded, websocket.WebSocketHandler):
    """A page asks for each frame once it has drawn the last, so frames never queue up."""

    def open(self, *_: str, **__: str) -> None:
        self._session: Session = self.settings["session"]
        self._page, self._frames = Page(), Frames(self._session)
        self._due, self._tasks = 0.0, set[asyncio.Task[None]]()
        self._session.pages = (*self._session.pages, self._page)
        self.set_nodelay(True)

    def on_close(self) -> None:
        self._session.pages = tuple(x for x in self._session.pages if x is not self._page)

    async def on_message(self, text: str | bytes) -> None:
        try:
            message = json.loads(text)
            name = message.pop("do")
        except (ValueError, KeyError, TypeError, AttributeError):
            return self.close(1003, "not a command")
        if name == "frame":
            held = message.get("held")
            self._page.seen, self._page.held = time.monotonic(), held and str(held)
            self._page.step, self._page.firm = str(message.get("step")), bool(message.get("firm"))
            try:
                await asyncio.sleep(self._due - time.monotonic())
            except asyncio.CancelledError:  # the studio is ending, and Tornado would log this
                return self.close()
            self._due = max(self._due + FRAME_SECONDS, time.monotonic() + FRAME_SECONDS / 2)
            await self._send(self._frames.next(self._page.step == "signal"))
        else:  # it may wait for the disk, and frames must not wait for it
            task = asyncio.create_task(self._obey(name, message.pop("id", None), message))
            self._tasks.add(task)
            task.add_done_callback(self._tasks.discard)

    async def _obey(self, name: Any, number: Any, arguments: dict[str, Any]) -> None:
        answer = await asyncio.to_thread(obey, self._session, name, arguments)
        await self._send({"id": number, "state": self._frames.changed(), **answer})

    async def _send(self, message: dict[str, Any]) -> None:
        with suppress(websocket.WebSocketClosedError):
            await self.write_message(json.dumps(message, separators=(",", ":")))


@contextmanager
def serve(session: Session, port: int = 0) -> Iterator[str]:
    """Serves from a thread for the length of a `with` block, and gives the link."""
    try:
        sockets = netutil.bind_sockets(port, ADDRESS)
    except OSError as error:
        raise InputError(f"--http-port {port}: {error.strerror}; choose another") from error
    host, token = f"{ADDRESS}:{sockets[0].getsockname()[1]}", secrets.token_urlsafe(24)
    files = {x.relative_to(WEB).as_posix(): x for x in WEB.rglob("*") if x.suffix in _TYPES}
    ending = threading.Event()

    async def run() -> None:
        application = web.Application(
            [(f"/{token}/socket", _Socket)], default_handler_class=_Files,
            host=host, token=token, files=files, session=session,
            websocket_max_message_size=LONGEST_MESSAGE, log_function=lambda handler: None,
        )  # fmt: skip
        server = httpserver.HTTPServer(application, max_body_size=LONGEST_MESSAGE)
        server.add_sockets(sockets)
        await asyncio.to_thread(ending.wait)
        server.stop()
        await server.close_all_connections()

    thread = threading.Thread(target=asyncio.run, args=[run()], name="myowrist-studio", daemon=True)
    thread.start()
    try:
        yield f"http://{host}/?token={token}"
    finally:
        ending.set()
        thread.join(5)
