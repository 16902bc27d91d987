"""Sets up .venv in the checkout, then runs the studio, the demo or every check.

usage: python3 tools/dev.py studio [arguments for `myowrist studio --demo`]
       python3 tools/dev.py demo [arguments for `myowrist demo`]
       python3 tools/dev.py test [arguments for pytest, with paths from the checkout's top]

Needs Python 3.11 or later and a C compiler.
"""

import hashlib
import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")
STAMP = VENV / "myowrist-install.json"  # what was installed last, and from which sources
BUILD_INPUTS = ["pyproject.toml", "setup.py", "device/c/**/*.[ch]", "host/**/*.[ch]"]


def studio(arguments: list[str]) -> int:
    return myowrist(["studio", "--demo", *arguments])


def demo(arguments: list[str]) -> int:
    return myowrist(["demo", *arguments])


def myowrist(arguments: list[str]) -> int:
    install({"sim"})
    return run([str(SCRIPTS / "myowrist"), *arguments], cwd=Path.cwd())


def test(arguments: list[str]) -> int:
    """Runs every check even after one fails, so that one run shows all there is to fix."""
    import tomllib  # late, so that an older Python reaches the advice in main()

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    install(set(project["optional-dependencies"]))
    run([PYTHON, "tools/emulators.py"])  # the tests say what a missing emulator costs
    checks = {
        "ruff check": ["ruff", "check"],
        "ruff format": ["ruff", "format", "--check"],
        "mypy": ["mypy"],
        "lint-imports": ["lint-imports", "--no-cache"],
        # A file's tests share their models and builds, so one worker takes them all.
        "pytest": ["pytest", "-n", "2", "--dist", "loadfile", *arguments],
    }
    commands = {name: [str(SCRIPTS / x), *options] for name, (x, *options) in checks.items()}
    say(f"Running {', '.join(checks)}")
    with ThreadPoolExecutor(1) as beside:  # mypy alone would leave a core idle for a minute
        started = {name: beside.submit(run, commands[name]) for name in checks if name != "pytest"}
        tested = run(commands["pytest"])
    failed = [name for name, check in started.items() if check.result()] + ["pytest"] * bool(tested)
    if failed:
        say(f"Failed: {', '.join(failed)}")
    return 1 if failed else 0


def install(extras: set[str]) -> None:
    """Installs the project, editable, unless it is there already from the same sources."""
    if not all(shutil.which(name, path=SCRIPTS) for name in ("python", "pip")):
        say(f"Creating {VENV}")
        if run([sys.executable, "-m", "venv", str(VENV)]):
            sys.exit("Cannot create the environment. On Debian or Ubuntu, install python3-venv.")
    sources = fingerprint()
    installed = installed_extras(sources)
    if extras <= installed:
        return
    STAMP.unlink(missing_ok=True)
    if not pip_install(extras):
        say("Trying again without MicroPython: the simulator will then run under CPython")
        if not pip_install(extras - {"sim"}):
            sys.exit("Cannot install myowrist: see above. It needs a C compiler and Python.h.")
    STAMP.write_text(json.dumps({"sources": sources, "extras": sorted(extras | installed)}))


def fingerprint() -> str:
    """Changes whenever the extension must be rebuilt or the dependencies may differ."""
    digest = hashlib.sha256()
    for path in sorted(path for pattern in BUILD_INPUTS for path in ROOT.glob(pattern)):
        digest.update(os.fsencode(path) + b"\0" + path.read_bytes())
    return digest.hexdigest()


def installed_extras(sources: str) -> set[str]:
    """The extras that are in place; none if the extension is stale or was cleaned away."""
    try:
        stamp = json.loads(STAMP.read_text())
    except (OSError, ValueError):
        return set()
    built = any(path.suffix in (".so", ".pyd") for path in ROOT.glob("host/**/_core.*"))
    return set(stamp["extras"]) if built and stamp["sources"] == sources else set()


def pip_install(extras: set[str]) -> bool:
    target = f".[{','.join(sorted(extras))}]" if extras else "."
    say(f"Installing {target}; the first time takes a minute or two")
    pip = [PYTHON, "-m", "pip", "--disable-pip-version-check"]
    return run([*pip, "install", "--quiet", "--editable", target]) == 0


def run(command: list[str], cwd: Path = ROOT) -> int:
    """Runs a command as if the environment were activated."""
    path = f"{SCRIPTS}{os.pathsep}{os.environ.get('PATH', os.defpath)}"
    with subprocess.Popen(command, cwd=cwd, env={**os.environ, "PATH": path}) as process:
        try:
            return process.wait()
        except KeyboardInterrupt:  # the command got it too, and may have a trial to save
            process.wait()
            raise


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"myowrist needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    commands = {"studio": studio, "demo": demo, "test": test}
    if not arguments or arguments[0] not in commands:
        print(__doc__, end="")
        return 0 if arguments in (["-h"], ["--help"]) else 2
    try:
        return commands[arguments[0]](arguments[1:])
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
