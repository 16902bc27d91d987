"""The fallback for other boards, on a mock of Arduino and under the sanitizers."""

import shutil
import subprocess
from pathlib import Path

import myowrist
import numpy as np
import pytest
from myowrist import contract as c
from myowrist.link.frames import Decoder, Frame
from support import arduino as a
from support.need import need

MOCK = Path(__file__).with_name("mock")
FLAGS = ["-Wall", "-Wextra", "-Werror", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
SIGNAL = a.readings("rest", "flexion", "flexion", "extension") * 4 + 1


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Gives the samples, windows and statuses that the host got, and the pulses."""
    folder = tmp_path_factory.mktemp("portable")
    myowrist.export_model(a.trained(bits=12), folder, target="arduino", board="generic")
    sources, compiler = folder / "wrist/src/Myowrist/src", need(shutil.which("c++"), "C++")
    subprocess.run(["cc", "-std=c99", *FLAGS, "-c", *sources.glob("*.c")], cwd=folder, check=True)
    parts = [MOCK / "main.cpp", *sources.glob("*.cpp"), *folder.glob("*.o")]
    options = ["-std=c++11", *FLAGS, f"-I{MOCK}", f"-I{folder}", "-o", folder / "main"]
    subprocess.run([compiler, *options, *parts], check=True)
    SIGNAL.tofile(folder / "rows")

    def ran(room=64, stall=0):
        command = [folder / "main", folder / "rows", "512", str(room), str(stall)]
        question = Frame(c.ASK_STREAM, 0, bytes([a.EVERYTHING])).encode()
        done = subprocess.run(command, input=question, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()[-2000:]
        pulses = np.array(done.stderr.split(), int).reshape(-1, 2)
        return *a.telemetry(Decoder().feed(done.stdout)), pulses

    return ran


def test_gives_the_hosts_decisions_and_pulses_across_the_wrap_of_the_clock(run):
    blocks, windows, statuses, pulses = run()
    a.assert_unbroken(blocks, SIGNAL)
    assert windows == a.host_windows(a.trained(bits=12), SIGNAL)
    assert (statuses[-1].lost, statuses[-1].late, statuses[-1].dropped) == (0, 0, 0)
    assert np.diff(pulses[:, 0]) == pytest.approx(20_000, abs=200)
    assert (pulses[0, 1], pulses[:, 1].max()) == pytest.approx((1500, 2000), abs=5)
    assert pulses[-1, 1] < 1950


def test_a_port_that_nobody_reads_costs_only_telemetry(run):
    *told, pulses = run(room=0)
    assert told == [[], [], []]
    assert pulses[:, 1] == pytest.approx(run()[-1][:, 1], abs=25)  # a tick may fall otherwise


def test_a_short_stall_makes_rows_late_but_loses_none(run):
    *_, statuses, _ = run(stall=5_000)
    assert 2 <= statuses[-1].late <= 3 and statuses[-1].last_fault == c.FAULT_NONE


def test_a_long_stall_is_counted_and_stops_the_servo(run):
    blocks, _, statuses, pulses = run(stall=100_000)
    assert statuses[-1].lost == pytest.approx(0.1 * 512, abs=2)
    assert (statuses[-1].fault, statuses[-1].last_fault) == (c.FAULT_NONE, c.FAULT_LOST)
    for block in blocks:
        np.testing.assert_array_equal(block.counts, SIGNAL[block.index :][: len(block.counts)])
    assert np.ptp(pulses[(pulses[:, 0] > 2.15e6) & (pulses[:, 0] < 3e6), 1]) <= 5
