"""What a control file may say of a motor or of lines, and which pins each board refuses."""

import myowrist
import pytest
from myowrist import contract as c
from myowrist.control.control_file import load_control
from myowrist.control.outputs import outputs_of
from myowrist.control.settings import Sampling, device_settings
from myowrist.errors import InputError
from support import models

pytestmark = pytest.mark.filterwarnings("ignore::myowrist.errors.MyowristWarning")
MOTOR = "[motor]\npins = [6, 7]\nlongest = 2\n"
LINES = "[lines]\npins = [6, 7]\nsupply = 3.3\nlevels = [0.5, 1.5]\n"
SERVO = "[second]\nactions = {flexion = 'up'}\n"


def motor(pins, more=""):
    return MOTOR.replace("[6, 7]", str(pins)) + more


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[motor]\npins = [6, 7]", "a motor needs a limit"),
        (MOTOR + "duty = [0.8, 0.3]", "from the least"),
        (MOTOR + "pause = 0", "pause"),
        (MOTOR + "bridge = 'pwm-direction'\nidle = 'brake'", "the bridge itself decides"),
        (MOTOR + "switches = [7, 1]", "pin 7 is given two jobs"),
        (MOTOR + "[second]\npin = 6", "pin 6 is given two jobs"),
        ("light = [1, 2, 6]\n" + MOTOR, "pin 6 is given two jobs"),
        (MOTOR + LINES, "but not both"),
        ("fastest = 300\n" + MOTOR, "`fastest` is for a servo"),
        (MOTOR + "[actions]\nrest = 'home'", "cannot tell where it is"),
        ("[lines]\npins = [6, 7]", "missing required field `supply`"),
        (LINES.replace("1.5", "4"), "`supply`"),
        (LINES + "slope = 0.1", "`slope` must be at least 0.66"),
    ],
)
def test_a_bad_table_is_named(control, text, words):
    with pytest.raises(InputError, match=words):
        load_control(control(text))


def test_an_angle_model_needs_a_servo(control):
    model = models.model("angle")
    with pytest.raises(InputError, match="an angle model needs a servo"):
        device_settings(model, load_control(control(MOTOR)), Sampling.of(model))


@pytest.mark.parametrize("rate", [50, 74, 512, 1000])
def test_rounding_to_ticks_errs_on_the_safe_side(control, rate):
    def row(text):
        settings = device_settings(None, load_control(control(text)), Sampling(rate))
        return outputs_of(settings)[0].drive, settings[c.SET_TICK] / rate

    drive, tick = row("[motor]\npins = [6, 7]\nswitches = [0, 1]\npause = 0.07")
    assert 0.07 <= drive.pause * tick < 0.07 + tick and 10 - tick < drive.longest * tick <= 10
    for slope in 0.66, 7:
        drive, tick = row(f"{LINES}slope = {slope}")
        assert 0 < drive.rise / c.LEVEL_FULL * 3.3 / tick <= slope + 1e-9


@pytest.mark.parametrize(
    ("target", "board", "text", "words"),
    [
        ("micropython", None, motor([6, 26]), "down input and sensor 1 both have pin 26"),
        ("micropython", None, motor([4, 6], SERVO), "up input and the second servo both have"),
        ("micropython", None, motor([5, 6], SERVO), "share a timer"),
        ("micropython", "feather-rp2040", motor([8, 24]), "share one PWM output"),
        ("micropython", "pico-mcp3208", motor([6, 17]), "the ADC chip"),
        ("micropython", "esp32-devkit", motor([25, 26], "switches = [27, 37]"), "no pull-up"),
        ("arduino", "uno", motor([3, 5]), "only pins 5, 6 have a timer"),
        ("arduino", "uno", motor([5, 6], "switches = [2, 14]"), "a sensor's"),
        ("arduino", "mega", motor([9, 8]), "up input has pin 9"),
        ("arduino", "zero", motor([5, 6]), "the timer that samples"),
        ("arduino", "rp2040", motor([0, 16]), "share one PWM output"),
    ],
)
def test_pins_that_clash_or_share_a_timer_are_refused(
    control, tmp_path, target, board, text, words
):
    model, folder = None if target == "arduino" else models.model("relu"), tmp_path / "out"
    with pytest.raises(InputError, match=words):
        myowrist.export_model(model, folder, target=target, board=board, control=control(text))
    assert not folder.exists()


def test_only_an_export_with_a_drive_has_its_modules_and_names_its_pins(control, tmp_path):
    def exported(**options):
        model = models.model("relu")
        folder = myowrist.export_model(model, tmp_path / "out", target="micropython", **options)
        return len([*folder.glob("mw_drive*")]), (folder / "README.md").read_text()

    modules, readme = exported(control=control(motor([6, 5], f"bridge = 'pwm-direction'\n{SERVO}")))
    assert modules == 2 and "| The motor's direction input | GPIO5 |" in readme
    assert exported()[0] == 0


def test_the_actions_name_each_kind(control):
    text = f"[actions]\nflexion = 'down'\n{MOTOR}{SERVO}[second.lines]\npins = [0, 1]\n"
    text += LINES.split("\n", 2)[2]
    said = str(myowrist.servo_actions(models.model("relu"), control(text)))
    assert "moves motor 1 down and output 2 up (the first line)" in said
