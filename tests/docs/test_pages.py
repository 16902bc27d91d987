"""The manual's links lead somewhere, and its commands, flags and lists are the code's own."""

import re
import shlex
import subprocess
from pathlib import Path

import pytest
import reference
import typer.main
from myowrist.cli import app
from myowrist.control.words import FAULTS, REASONS
from myowrist.errors import REMEDIES

ROOT = Path(__file__).parents[2]
GUIDES = sorted(ROOT.glob("docs/*.md"))
PAGES = [ROOT / "README.md", *GUIDES, *sorted(ROOT.glob("docs/reference/*.md"))]
COMMANDS = typer.main.get_command(app).commands
WITH_A_BOARD = ("flash", "record", "check", "monitor", "hil")
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page).lower(), re.M)
    return {re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings}


def links(page):
    found = re.findall(r'(?:\]\(|src=")(?!https?:)([^)"#]*)#?([^)"]*)', prose(page))
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in found]


def shell_lines(page):
    blocks = re.findall(r"```sh\n(.*?)```", page.read_text("utf-8"), re.S)
    lines = (shlex.split(line, comments=True) for x in blocks for line in x.splitlines())
    return [words for words in lines if words]


@each_page
def test_links_lead_somewhere(page):
    assert [path for path, _ in links(page) if not path.exists()] == []
    assert [(path.name, x) for path, x in links(page) if x and x not in anchors(path)] == []


def test_the_readme_lists_every_page_and_each_picture_is_shown():
    assert set(PAGES[1:]) - {path for path, _ in links(PAGES[0])} == set()
    shown = {path for page in PAGES for path, _ in links(page)}
    assert set(ROOT.glob("docs/images/*")) - shown == set()


def test_the_source_names_only_pages_that_exist():
    kinds = (".py", ".c", ".h", ".cpp", ".toml", ".j2", ".js")
    folders = ("host", "device", "shared", "tools")
    sources = [x for name in folders for x in (ROOT / name).rglob("*") if x.suffix in kinds]
    named = {
        x for path in sources for x in re.findall(r"docs/[\w/-]+\.md", path.read_text("utf-8"))
    }
    assert len(named) > 10 and [name for name in named if not (ROOT / name).exists()] == []


def test_no_generated_list_is_stale():
    stale = [x.name for x, text in reference.generated().items() if x.read_text("utf-8") != text]
    assert not stale, "run `python tools/reference.py`"


@each_page
def test_each_command_and_flag_exists(page):
    quoted = re.findall(r"`((?:myowrist|--\w+|[\w-]+ --)[^`]*)`", prose(page))
    for words in [*shell_lines(page), *map(str.split, quoted)]:
        words = words[words[0] == "myowrist" :]
        if words and words[0] in COMMANDS:
            commands = [COMMANDS[words[0]]]
        elif words and words[0].startswith("--") and page in GUIDES:
            commands = COMMANDS.values()
        else:
            continue
        known = {flag for x in commands for y in x.params for flag in (*y.opts, *y.secondary_opts)}
        assert {x for x in words if re.fullmatch(r"--?[a-z][\w-]*", x)} <= known, words


@pytest.mark.parametrize("guide", ["training.md", "porting.md", "motors.md", "check.md"])
def test_a_guides_commands_run(guide, command, trained, tmp_path, monkeypatch):
    """All but those that need a real board. The other guides have tests of their own."""
    monkeypatch.chdir(tmp_path)
    data, model, angles = trained
    Path("model.json").write_bytes(model.read_bytes())
    Path("wrist.json").write_bytes(model.read_bytes())
    Path("take.csv").write_bytes(next(data.rglob("*flexion*.csv")).read_bytes())
    for name in "control.toml", "wrist.toml":
        Path(name).write_text("travel = [1200, 1800]")
    callback = re.search(
        r"```python\n(.*?)```", (ROOT / "docs/reference/boards.md").read_text(), re.S
    )
    Path("grip.py").write_text(callback[1])
    ran = 0
    for program, *words in shell_lines(ROOT / "docs" / guide):
        if program != "myowrist":
            subprocess.run([program, *words], check=True, capture_output=True, timeout=300)
        elif "sim" in words or not (words[0] in WITH_A_BOARD or "--port" in words):
            folder = angles if "angle" in words else data
            words = [folder if x.endswith("DATA") or x == "my-arm" else x for x in words]
            words += ["--seconds", "0.5"] * (words[0] == "monitor")
            words += ["--model", "lda"] * ("angle" in words)  # the default net is slow to train
            done = command(*words)
            assert done.status == 0, (words, done.err)
            ran += 1
    assert ran


@pytest.fixture(scope="module")
def trained(synthetic, tmp_path_factory):
    """One synthetic wearer's folder, their model, and a folder of recordings with an angle."""
    import myowrist
    import numpy as np

    folder = tmp_path_factory.mktemp("guides")
    data, angles = folder / "data", folder / "angles"
    head, *rows = (synthetic / "manifest.csv").read_text().splitlines()
    rows = [row for row in rows if "synthetic1" in row and "ation" not in row]
    for name in (row.partition(",")[0] for row in rows):
        (data / name).parent.mkdir(parents=True, exist_ok=True)
        (data / name).write_bytes((synthetic / name).read_bytes())
    (data / "manifest.csv").write_text("\n".join([head, *rows]))
    myowrist.train(data).save(folder / "model.json")

    angles.mkdir()
    angle = 40 * np.sin(np.arange(4000) / 300)
    noise = np.random.default_rng(0).normal(size=(2, 4000))
    counts = 2048 + noise * (10 + 4 * np.maximum([angle, -angle], 0))
    table = np.column_stack([*counts.round(), angle])
    np.savetxt(angles / "1.csv", table, "%g", ",", header="ch1,ch2,angle", comments="")
    (angles / "manifest.csv").write_text("file,rate\n1.csv,1000\n")
    return data, folder / "model.json", angles


def test_every_stop_and_reason_has_a_remedy():
    page = (ROOT / "docs/troubleshooting.md").read_text("utf-8")
    listed = {
        x for row in re.findall(r"^\| (.*?) \|", page, re.M) for x in re.findall("`(.*?)`", row)
    }
    assert {*FAULTS.values(), *REASONS.values()} - listed == {"none", ""}


def test_a_board_that_cannot_be_reached_leads_to_the_remedies(command, tmp_path):
    done = command("monitor", "--port", tmp_path / "no-board")
    assert done.status == 2 and "cannot open the port" in done.err and REMEDIES in done.err
