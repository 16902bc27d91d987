"""A studio with a page that needs no browser."""

import json
import time
from contextlib import contextmanager

from myowrist.studio import standing
from myowrist.studio.app import open_studio
from myowrist.studio.commands import obey
from myowrist.studio.session import Page

HURRY = {"trials": 1, "seconds": 0.5, "rest": 0, "countdown": 0, "reaction": 0}


def until(condition, seconds=120):
    """Returns the condition's value once it is true."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return value


class Tab:
    """Does to a session what a page's socket does, and keeps saying that it is there."""

    def __init__(self, link, session):
        self.link, self.session, self.page = link, session, Page(seen=float("inf"))
        self.folder, self.page.step = session.project.folder, "try"
        self.open()

    @property
    def state(self):
        return standing.shown(self.session)

    def open(self):
        self.session.pages = (*self.session.pages, self.page)

    def close(self):
        self.session.pages = tuple(x for x in self.session.pages if x is not self.page)

    def ask(self, command, **values):
        return obey(self.session, command, json.loads(json.dumps(values)))

    def start(self, command, **values):
        until(lambda: not self.session.job)
        answer = self.ask(command, **values)
        assert "error" not in answer, answer

    def refusal(self, command, **values):
        until(lambda: not self.session.job)
        return self.ask(command, **values)["error"]

    def outcome(self, job):
        return until(lambda: not self.session.job and self.state["outcomes"].get(job))


@contextmanager
def open_tab(folder, port, **options):
    """The studio looks only at the port that it is given."""
    with open_studio(folder, port=str(port), **options) as (link, session):
        until(lambda: "control" in session.state and "ports" in session.state)
        yield Tab(link, session)
