"""The 32-bit boards, each on a mock of its core and under the sanitizers. Signals are synthetic."""

import shutil
import subprocess
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple

import myowrist
import numpy as np
import pytest
from myowrist import contract as c
from myowrist.link.frames import Decoder, Frame
from myowrist.link.live.receiver import Receiver
from myowrist.link.messages import parse_info
from support import arduino as a
from support.need import need

MOCK = Path(__file__).with_name("mock")
FLAGS = ["-Wall", "-Wextra", "-Werror", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
# The cores' headers that the library includes. The mock has all but one's content in Arduino.h.
HEADERS = dict.fromkeys(
    [
        "sdkconfig.h",
        "esp_timer.h",
        "FspTimer.h",
        "mbed.h",
        "pico/time.h",
        "USB/PluggableUSBSerial.h",
    ],
    "",
) | {"Adafruit_TinyUSB.h": "BufferedPort<256> Serial;"}
NEVER = 10**9


class Core(NamedTuple):
    mock: str
    macros: str  # as the core's platform.txt and boards.txt define them
    servos: tuple[int, int] = (9, 10)
    channels: int = 4
    rate: int = 1000
    control: str = ""  # the control file, if any


ESP32 = "ARDUINO_ARCH_ESP32 ESP_ARDUINO_VERSION_MAJOR="
CORES = {
    "uno-r4-wifi": Core("renesas", "ARDUINO_ARCH_RENESAS ARDUINO_UNOR4_WIFI", rate=512),
    "samd21": Core("samd21", "ARDUINO_ARCH_SAMD"),
    "mbed": Core("mbed", "ARDUINO_ARCH_MBED ARDUINO_ARCH_NRF52840"),
    "nrf52": Core("nrf52", "ARDUINO_NRF52_ADAFRUIT USE_TINYUSB"),
    "rp2040": Core("rp2040", "ARDUINO_ARCH_RP2040 ARDUINO_SEEED_XIAO_RP2040", (3, 4)),
    "esp32-devkit": Core("esp32", f"{ESP32}2 CONFIG_IDF_TARGET_ESP32", (18, 19)),
    "xiao-esp32c3": Core(
        "esp32", f"{ESP32}3 CONFIG_IDF_TARGET_ESP32C3 ARDUINO_XIAO_ESP32C3", (10, 5), channels=3
    ),
    "teensy": Core("teensy", "TEENSYDUINO __arm__"),
    "generic": Core("other", "", rate=512),
}
SLOW = {name: CORES[name]._replace(rate=50) for name in ("uno-r4-wifi", "samd21")}  # 16-bit timers
TIMED = [name for name in CORES if name != "generic"]
MOVES = ("rest", "flexion", "flexion", "extension", "pronation")


def model_for(core):
    rate = core.rate
    return a.trained(channels=core.channels, rate=rate, window=rate // 4, hop=rate // 8)


def signal_for(core):
    """A second of each movement."""
    return a.readings(*MOVES, rows=core.rate)[:, : core.channels] * 4 + 1


def compile_in(folder, compiler, *arguments):
    done = subprocess.run(
        [compiler, *FLAGS, *arguments], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr[-3000:]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Gives what the host was told, and each servo's pulses as rows of a start and a width."""
    cpp = need(shutil.which("c++"), "C++")

    @cache
    def exported(channels, rate, control):
        """With the objects that all cores share."""
        folder = tmp_path_factory.mktemp("portable")
        options = {"rate": rate} if rate == 50 else {}
        model = None if options else model_for(Core("", "", channels=channels, rate=rate))
        if control:
            (path := tmp_path_factory.mktemp("control") / "control.toml").write_text(control)
            options["control"] = path
        myowrist.export_model(model, folder, target="arduino", board="generic", **options)
        sources = folder / "wrist/src/Myowrist/src"
        shared = [x for x in sources.glob("*.c") if '"mw_ring.h"' not in x.read_text()]
        compile_in(folder, "cc", "-std=c99", "-c", *shared)
        for name, text in HEADERS.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(text)
        parts = [MOCK / "main.cpp", *sources.glob("*.cpp")]
        (folder / "unit.cpp").write_text("".join(f'#include "{part}"\n' for part in parts))
        return folder, [x for x in sources.glob("*.c") if x not in shared]

    @cache
    def built(name, core):
        folder, own = exported(core.channels, core.rate, core.control)
        (work := folder / name).mkdir()
        options = [f"-I{MOCK}", f"-I{folder}", *(f"-D{macro}" for macro in core.macros.split())]
        compile_in(work, "cc", "-std=c99", *options, "-Dmw_device_sample=slow_sample", "-c", *own)
        options += [f'-DMOCK_CORE="cores/{core.mock}.h"', '-DSKETCH="wrist/wrist.ino"']
        objects = [*folder.glob("*.o"), *work.glob("*.o")]
        compile_in(work, cpp, "-std=c++11", *options, folder / "unit.cpp", *objects, "-o", "main")
        signal_for(core).tofile(work / "rows")
        return work

    @cache
    def ran(name, deaf_from=NEVER, stall=0, adc_delay=0, core=None):
        core = core or CORES[name]
        work = built(name, core)
        numbers = map(str, (core.rate, len(MOVES) - 0.01, deaf_from, stall, adc_delay))
        asked = Frame(c.ASK_STREAM, 0, bytes([a.EVERYTHING])).encode()
        asked += Frame(c.ASK_HELLO, 1).encode()
        done = subprocess.run(
            [work / "main", work / "rows", *numbers], input=asked, capture_output=True
        )
        assert done.returncode == 0, done.stderr.decode()[-2000:]
        frames, pulses = (
            Decoder().feed(done.stdout),
            np.array(done.stderr.split(), float).reshape(-1, 3),
        )
        duties, pulses = pulses[pulses[:, 0] >= 100] - [100, 0, 0], pulses[pulses[:, 0] < 100]
        assert set(pulses[:, 0]) <= set(core.servos)
        blocks, windows, statuses = a.telemetry(frames, core.channels)
        first, second = (pulses[pulses[:, 0] == pin, 1:] for pin in core.servos)
        return SimpleNamespace(
            frames=frames,
            blocks=blocks,
            windows=windows,
            statuses=statuses,
            first=first,
            second=second,
            duties=duties,
        )

    return ran


def between(pulses, start, end):
    return pulses[(pulses[:, 0] > 1e6 * start) & (pulses[:, 0] < 1e6 * end), 1]


@pytest.mark.parametrize("name", CORES)
def test_gives_the_hosts_decisions_and_pulses_across_the_wrap_of_the_clock(run, name):
    seen, core = run(name), CORES[name]
    a.assert_unbroken(seen.blocks, signal_for(core))
    expected = a.host_windows(model_for(core), signal_for(core))
    assert seen.windows == expected[: len(seen.windows)] and len(seen.windows) >= len(expected) - 1
    status = seen.statuses[-1]
    assert (status.lost, status.dropped, status.last_fault) == (0, 0, c.FAULT_NONE)
    assert status.late == 0 or name == "generic"
    for pulses in (seen.first, seen.second):
        assert np.diff(pulses[:, 0]) == pytest.approx(20_000, abs=1000)
        assert between(pulses, 0, 1) == pytest.approx(1500, abs=3)
    assert seen.first[:, 1].max() == pytest.approx(2000, abs=3) and seen.first[-1, 1] < 1950
    assert between(seen.second, 0, 4) == pytest.approx(1500, abs=3)
    assert abs(seen.second[-1, 1] - 1500) > 100


@pytest.mark.parametrize("name", [name for name in CORES if name != "uno-r4-wifi"])
def test_a_host_that_stops_reading_costs_only_telemetry(run, name):
    """The UNO R4 WiFi's UART sends whether anybody reads or not."""
    deaf, heard = run(name, deaf_from=500_000), run(name)
    assert 0 < len(deaf.windows) < 4
    assert between(deaf.first, 0.7, 4.9) == pytest.approx(between(heard.first, 0.7, 4.9), abs=45)


@pytest.mark.parametrize("name", TIMED)
def test_a_timer_samples_through_a_pause_of_the_sketch(run, name):
    seen = run(name, stall=100_000)
    assert (seen.statuses[-1].lost, seen.statuses[-1].late, seen.statuses[-1].last_fault) == (
        0,
        0,
        0,
    )
    assert np.diff(seen.first[:, 0]).max() < 21_000


@pytest.mark.parametrize("name", CORES)
def test_a_hang_ends_the_pulses_within_half_a_second(run, name):
    seen = run(name, stall=NEVER)
    ends = 2.0 if name == "generic" else 2.5
    assert [seen.first[-1, 0], seen.second[-1, 0]] == pytest.approx([1e6 * ends] * 2, abs=40_000)


@pytest.mark.parametrize("name", SLOW)
def test_an_envelope_is_recorded_at_50_hz(run, name):
    seen = run(name, core=SLOW[name])
    a.assert_unbroken(seen.blocks, signal_for(SLOW[name]))
    assert len(seen.blocks) > 240 and (seen.statuses[-1].lost, seen.statuses[-1].late) == (0, 0)


def test_without_a_timer_a_short_pause_makes_rows_late_but_loses_none(run):
    late, status = run("generic").statuses[-1].late, run("generic", stall=5_000).statuses[-1]
    assert status.late > late and status.last_fault == c.FAULT_NONE


@pytest.mark.parametrize(("name", "stall", "lost"), [("generic", 0.1, 0.1), ("samd21", 0.3, 0.15)])
def test_a_long_pause_is_counted_and_stops_the_servo(run, name, stall, lost):
    seen, core = run(name, stall=round(1e6 * stall)), CORES[name]
    status, signal = seen.statuses[-1], signal_for(core)
    assert status.lost == pytest.approx(lost * core.rate, rel=0.15)
    assert (status.fault, status.last_fault) == (c.FAULT_NONE, c.FAULT_LOST)
    for block in seen.blocks:
        np.testing.assert_array_equal(block.counts, signal[block.index :][: len(block.counts)])
    assert np.ptp(between(seen.first, 2.05 + stall, 2.45 + stall)) <= 5


@pytest.mark.parametrize("name", ["generic", "mbed"])
def test_an_adc_too_slow_for_the_rate_is_reported_and_moves_nothing(run, name):
    seen = run(name, adc_delay=850)
    infos = [parse_info(frame.payload) for frame in seen.frames if frame.kind == c.SAY_INFO]
    assert {info.fault for info in infos} == {c.FAULT_TOO_SLOW}
    link = SimpleNamespace(info=infos[0], name="a board")
    with pytest.raises(myowrist.LinkError, match="cannot read 4 channels at"), Receiver(link, 0):
        pass
    assert not (len(seen.first) or len(seen.second) or seen.blocks)


LINES = "[lines]\npins = [4, 13]\nsupply = 3.3\nlevels = [1.65, 1.65]\n[second]"


@pytest.mark.parametrize("name", ["samd21", "esp32-devkit"])
def test_lines_rise_in_turn_beside_a_servo_and_fall_in_a_hang(run, name):
    seen = run(name, stall=300_000, core=CORES[name]._replace(control=LINES))
    pins, times, duties = seen.duties[seen.duties[:, 1] > 0].T

    def at(second):
        return [[0, *duties[(pins == x) & (times < 1e6 * second)]][-1] for x in (4, 13)]

    assert at(0.9) == [0, 0] and at(2.05) == pytest.approx([500, 0], abs=4)
    assert at(2.12) == [0, 0] and not duties[(times > 2.12e6) & (times < 2.7e6)].any()
    assert at(3.9) == pytest.approx([0, 500], abs=4)
    assert not len(seen.first) and seen.second[-1, 1] > 1550
