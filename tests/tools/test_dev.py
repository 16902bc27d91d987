"""tools/dev.py installs when it must and only then, and no failed check goes unnoticed."""

from pathlib import Path

import dev
import pytest

EXTENSION = "host/myowrist/_core.abi3.so"


@pytest.fixture
def checkout(monkeypatch, tmp_path):
    """A made-up checkout. Commands are noted, and fail if they hold a word in `failing`."""

    class Checkout:
        def __init__(self):
            self.commands, self.failing = [], set()

        def run(self, command, cwd=None):
            command = [Path(command[0]).name, *command[1:]]
            self.commands.append(command)
            return int(bool(self.failing.intersection(command)))

        def installs(self, *arguments):
            self.commands.clear()
            assert dev.main(list(arguments)) == 0
            return [command[-1] for command in self.commands if "pip" in command]

    for name in "setup.py", "device/c/a.c", "device/c/a.h", "host/myowrist/_core.c", EXTENSION:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "pyproject.toml").write_text(
        "[project.optional-dependencies]\ndev=[]\nsim=[]\nx=[]"
    )
    checkout = Checkout()
    monkeypatch.setattr(dev, "ROOT", tmp_path)
    monkeypatch.setattr(dev, "STAMP", tmp_path / "stamp.json")
    monkeypatch.setattr(dev, "run", checkout.run)
    return checkout


def test_each_extra_is_installed_once(checkout):
    assert checkout.installs("demo") == [".[sim]"]
    assert checkout.installs("test") == [".[dev,sim,x]"]
    assert checkout.installs("test") == checkout.installs("demo") == []


@pytest.mark.parametrize(
    "name", ["pyproject.toml", "setup.py", "device/c/a.c", "device/c/a.h", "host/myowrist/_core.c"]
)
def test_a_changed_build_input_reinstalls(checkout, tmp_path, name):
    checkout.installs("demo")
    (tmp_path / name).write_text("changed")
    assert checkout.installs("demo") == [".[sim]"]


def test_a_deleted_extension_is_rebuilt(checkout, tmp_path):
    checkout.installs("demo")
    (tmp_path / EXTENSION).unlink()
    assert checkout.installs("demo") == [".[sim]"]


def test_the_demo_runs_where_micropython_cannot_be_installed(checkout):
    checkout.failing = {".[sim]"}
    assert checkout.installs("demo", "-o", "out") == [".[sim]", "."]
    assert checkout.commands[-1][1:] == ["demo", "-o", "out"]


def test_a_failed_install_stops_and_is_tried_again(checkout):
    checkout.failing = {"pip"}
    with pytest.raises(SystemExit, match="C compiler"):
        dev.main(["demo"])
    checkout.failing = set()
    assert checkout.installs("demo") == [".[sim]"]


@pytest.mark.parametrize("check", ["check", "format", "mypy", "lint-imports", "pytest"])
def test_any_failed_check_fails_the_run_and_the_rest_still_run(checkout, check):
    checkout.failing = {check}
    assert dev.main(["test", "-k", "filter"]) == 1
    assert ["pytest", "-n", "2", "--dist", "loadfile", "-k", "filter"] in checkout.commands
