"""The README's commands work, from a checkout and from an installed wheel."""

import os
import re
import select
import shlex
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

ROOT = Path(__file__).parents[2]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S)


def run(arguments, folder, **options):
    done = subprocess.run(arguments, cwd=folder, capture_output=True, text=True, **options)
    assert done.returncode == 0, f"{arguments}\n{done.stderr}"
    return done.stdout


def readme_commands():
    lines = (line for block in blocks("README.md", "sh") for line in block.splitlines())
    return [shlex.split(line, comments=True) for line in lines]


def test_the_readmes_first_command_serves_the_studio_until_ctrl_c(tmp_path):
    _, script, *arguments = readme_commands()[0]
    started = [sys.executable, ROOT / script, *arguments, "--no-browser"]
    options = {"stdout": subprocess.PIPE, "text": True, "start_new_session": True}
    # A shell starts its background jobs with SIGINT ignored, and their children inherit that.
    options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(started, cwd=tmp_path, **options) as studio:
        try:
            assert select.select([studio.stdout], [], [], 300)[0], "it printed no address"
            browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
            with browser.open(studio.stdout.readline().strip(), timeout=60) as page:
                assert b"myowrist" in page.read()
            os.killpg(studio.pid, signal.SIGINT)
            assert studio.wait(60) == 130
        finally:
            with suppress(ProcessLookupError):
                os.killpg(studio.pid, signal.SIGKILL)


def test_the_readmes_commands(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    _, test, demo, activate, *job = readme_commands()
    assert " ".join(test) in (ROOT / ".ci/run").read_text(), "CI runs this one, and so this test"
    assert activate == [".", ".venv/bin/activate"] and len(job) > 3
    said = run([sys.executable, ROOT / demo[1], *demo[2:]], tmp_path)
    assert "synthetic" in said and said.count(" 0 mismatches") == 2
    for program, *arguments in job:
        done = command(*arguments)
        assert (program, done.status) == ("myowrist", 0), done.err
        assert done.out


def test_the_profile_example(tmp_path):
    from myowrist.pipeline.profile import load_profile

    (tmp_path / "p.toml").write_text(*blocks("docs/reference/profiles.md", "toml"))
    assert load_profile(tmp_path / "p.toml").thresholds == {"wamp": 12}


def test_a_wheel_runs_the_demo_outside_the_checkout(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    built = shutil.ignore_patterns(".*", "*.so", "*.egg-info", "build", "myowrist-demo", "tests")
    shutil.copytree(ROOT, source, ignore=built)
    pip = [sys.executable, "-m", "pip", "--quiet"]
    run([*pip, "wheel", "--no-deps", "--no-build-isolation", source], tmp_path)
    shutil.rmtree(source)
    run([*pip, "install", "--no-deps", "--target", site, *tmp_path.glob("*.whl")], tmp_path)
    installed = {"env": os.environ | {"PYTHONPATH": str(site)}}
    where = "import myowrist.export.sources as s; print(s.DEVICE)"
    assert str(site) in run([sys.executable, "-c", where], tmp_path, **installed)
    said = run([sys.executable, "-m", "myowrist", "demo"], tmp_path, **installed)
    assert said.count(" 0 mismatches") == 2
    for target in ("arduino", "micropython"):
        export = ["export", "myowrist-demo/synthetic-model.json", "--target", target, "-o", target]
        assert "Wrote" in run([sys.executable, "-m", "myowrist", *export], tmp_path, **installed)
