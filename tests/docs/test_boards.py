"""The code and the tables of the pages on boards and on porting."""

import re
import subprocess
from pathlib import Path

import myowrist
import pytest
from msgspec.structs import replace
from myowrist.hardware.arduino_boards import ARDUINO_BOARDS, excess
from myowrist.hardware.boards import BOARDS, load_board
from myowrist.hardware.cost.avr import estimate
from support import models
from support.arduino import trained
from support.runtimes import WARNINGS

DOCS = Path(__file__).parents[2] / "docs/reference"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(), re.S)


def test_the_porting_pages_code_compiles(tmp_path):
    folder, sources = (
        myowrist.export_model(models.model("lda"), tmp_path),
        blocks("../porting.md", "c"),
    )
    assert len(sources) == 2
    for source in sources:
        command = ["cc", *WARNINGS, f"-I{folder}", "-fsyntax-only", "-xc", "-"]
        subprocess.run(command, input=source, text=True, check=True)


def test_the_board_file_for_an_external_adc_is_the_built_in_board(tmp_path):
    (text,) = [block for block in blocks("boards.md", "toml") if "[spi]" in block]
    (tmp_path / "board.toml").write_text(text)
    assert load_board(tmp_path / "board.toml") == replace(BOARDS["pico-mcp3208"], machine="")


@pytest.mark.parametrize("name", ARDUINO_BOARDS)
def test_each_arduino_is_listed_with_its_fastest_rate(name):
    text = (DOCS / "arduino.md").read_text().partition("## Boards")[2]
    listed = re.search(rf"^\| [^|]*`{name}`.*\| *(\d*) *\|$", text, re.M)[1]
    rates = [int(listed), int(listed) * 1.03] if listed else []
    refused = [excess(ARDUINO_BOARDS[name], estimate(x, 4, None), x, 4, True) for x in rates]
    assert [bool(why) for why in refused] == [False, True][: len(rates)]


@pytest.mark.filterwarnings("ignore::myowrist.errors.MyowristWarning")
@pytest.mark.parametrize("text", blocks("../motors.md", "toml"))
def test_each_control_file_of_the_motors_guide_suits_a_xiao(tmp_path, text):
    (control := tmp_path / "control.toml").write_text(text.replace("fist", "rest"))
    model = trained(profile="standard", model="lda", features="mav", rate=1000, window=200, hop=100)
    folder = myowrist.export_model(model, tmp_path / "out", target="micropython", control=control)
    assert (folder / "mw_drive.py").exists() == ("pins" in text)
