"""The emulators found are the ones asked for, and fetching never prompts or leaves half a tool."""

import subprocess

import emulators
import pytest
from support.need import need


def output(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize(
    ("find", "bits"), [(emulators.micropython64, 64), (emulators.micropython_arm32, 32)]
)
def test_micropython_has_its_word_size(find, bits):
    micropython = need(find(), f"{bits}-bit MicroPython")
    answer = output(*micropython, "-c", "import sys; print(sys.implementation.name, sys.maxsize)")
    assert answer.split() == ["micropython", str(2 ** (bits - 1) - 1)]


def test_a_sketch_builds_and_runs_under_libsimavr(tmp_path):
    builder = need(emulators.arduino_builder(), "arduino-builder")
    flags = need(emulators.simavr_flags(), "libsimavr")
    sketch, build, harness = tmp_path / "mark/mark.ino", tmp_path / "build", tmp_path / "run.c"
    sketch.parent.mkdir()
    build.mkdir()
    sketch.write_text("void setup() { GPIOR1 = 42; }\nvoid loop() {}\n")
    harness.write_text("""
        #include <stdio.h>
        #include <sim_avr.h>
        #include <sim_elf.h>
        int main(int argc, char **argv) {
            static elf_firmware_t firmware;
            avr_t *avr = avr_make_mcu_by_name("atmega328p");
            elf_read_firmware(argv[1], &firmware);
            avr_init(avr);
            avr_load_firmware(avr, &firmware);
            while (avr->cycle < 10000) avr_run(avr);
            printf("GPIOR1=%d", avr->data[0x4a]);
        }""")
    output(*builder, "-fqbn", "arduino:avr:uno", "-build-path", build, sketch)
    output("cc", harness, "-o", tmp_path / "run", *flags)
    assert "GPIOR1=42" in output(tmp_path / "run", build / "mark.ino.elf")


@pytest.fixture
def commands(monkeypatch, tmp_path):
    """A machine with an empty cache, where every command is noted and fails."""
    noted = []
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(emulators, "_program", lambda name, folder=None: [name])
    monkeypatch.setattr(emulators, "_run", noted.append)
    return noted


def test_apt_is_left_to_the_user_when_it_needs_a_password(commands, monkeypatch, capsys):
    monkeypatch.setattr(emulators, "_as_root", lambda: None)
    emulators._apt_install(["simavr"])
    assert commands == []
    assert "sudo apt-get install -y -qq --no-install-recommends simavr" in capsys.readouterr().out


@pytest.mark.parametrize("finishes", [False, True])
def test_the_arm_root_appears_whole_or_not_at_all(commands, monkeypatch, tmp_path, finishes):
    def extract(command):
        (command[-1] / "usr/bin").mkdir(parents=True)
        (command[-1] / "usr/bin/micropython").touch()
        return finishes

    monkeypatch.setattr(emulators, "_run", extract)
    emulators._extract_arm_root()
    assert (emulators.micropython_arm32() is not None) == finishes
    assert len(list((tmp_path / "myowrist").iterdir())) == int(finishes)


@pytest.mark.parametrize(("ci", "outcome"), [("", pytest.skip), ("true", pytest.fail)])
def test_a_missing_tool_skips_except_in_ci(monkeypatch, ci, outcome):
    monkeypatch.setenv("CI", ci)
    with pytest.raises(BaseException, match="simavr is not installed") as caught:
        need(None, "simavr")
    assert caught.type is outcome.Exception
