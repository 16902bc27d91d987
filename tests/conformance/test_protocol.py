"""The three parsers of the protocol agree, and find every sound frame among any noise."""

import struct
import zlib

import myowrist
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from myowrist import contract as c
from myowrist.link import messages
from myowrist.link.frames import Decoder, Frame
from myowrist.pipeline.stream import Stream
from support import models, runtimes
from support.scripts import EVERYTHING, Heard, ask, feed, receive, sample

COUNTS = models.emg(models.strengths("flexion"), 1000, 0).astype(np.int16)
frames = st.builds(Frame, st.integers(0, 255), st.integers(0, 255), st.binary(max_size=640))
noise = st.lists(st.sampled_from([b"~", b"}", b"\x03", b"\0" * 700]) | st.binary(max_size=9)).map(
    b"".join
)


def test_a_frame_is_as_documented():
    crc = struct.pack("<I", zlib.crc32(b"\x12\x03\x00\x7e"))
    assert not set(crc) & {1, 2, 3, 4, 5, 0x7D, 0x7E}
    assert Frame(0x12, 3, b"\x00\x7e").encode() == b"\x7e\x12\x7d\x23\x00\x7d\x5e" + crc + b"\x7e"


@given(st.lists(st.tuples(noise, frames), max_size=5), st.integers(1, 900))
def test_the_host_finds_every_frame_among_noise(pairs, size):
    wire, decoder = b"".join(junk + frame.encode() for junk, frame in pairs), Decoder()
    found = [x for at in range(0, len(wire), size) for x in decoder.feed(wire[at : at + size])]
    assert found == [frame for _, frame in pairs]


@given(frames, st.data())
def test_the_host_never_takes_a_damaged_frame_for_another(frame, draw):
    wire = bytearray(frame.encode())
    assert not set(wire) & {1, 2, 3, 4, 5}
    at = draw.draw(st.integers(0, len(wire) - 1))
    wire[at : at + 1] = draw.draw(st.binary(max_size=2))
    assert Decoder().feed(bytes(wire)) in ([], [frame])


@given(st.binary(max_size=60))
@settings(max_examples=300)
def test_any_payload_is_parsed_or_refused(payload):
    for parse in (messages.parse_info, messages.parse_status, messages.parse_window):
        try:
            assert parse(payload) == parse(payload + b"\0later")
        except myowrist.LinkError as error:
            assert "flash" in str(error)


@pytest.mark.parametrize("runtime", runtimes.RUNTIMES)
def test_the_handshake_tells_version_and_model(firmware, runtime):
    heard = Heard(firmware(runtime, "relu"), ask(c.ASK_HELLO, sequence=77) + ask(c.ASK_NAME, [1]))
    info, model = messages.parse_info(heard.frames[0].payload), models.model("relu")
    assert heard.frames[0][:2] == (c.SAY_INFO, 77)
    assert (info.version, info.hash, info.fault) == (myowrist.__version__, model.hash, 0)
    assert (info.rate, info.channels, info.window, info.hop) == (1000, 4, 500, 125)
    assert (info.features, info.classes, info.board) == (24, 3, "test")
    assert heard.frames[1].payload == b"flexion"


@pytest.mark.parametrize("seed", range(4))
def test_devices_answer_exactly_the_frames_that_the_host_would_accept(everywhere, seed):
    random, wire = np.random.default_rng(seed), bytearray()
    for number in range(400):
        kind = random.choice([*range(c.ASK_BEGIN, c.ASK_LOAD + 2), 0, c.SAY_OK])
        payload = random.bytes(random.choice([0, 1, 2, 11, 12, 20, 516]))
        if kind == c.ASK_FEED and random.random() < 0.7:
            payload = (b"\0\0\0\0" + payload)[: len(payload)]
        frame = bytearray(Frame(int(kind), number % 256, payload).encode())
        if random.random() < 0.4:
            at = random.integers(len(frame))
            frame[at : at + random.integers(3)] = random.choice(
                [b"", b"~", b"}", b"}}", b"x" * 600]
            )
        wire += frame
    heard = everywhere(
        "relu", [s for at in range(0, len(wire), 99) for s in receive(wire[at : at + 99])]
    )
    sound = [
        x for x in Decoder().feed(bytes(wire)) if x.kind < c.SAY_INFO and len(x.payload) <= 516
    ]
    assert len(sound) > 150
    assert [frame.sequence for frame in heard.frames] == [frame.sequence for frame in sound]
    assert not set(heard.wire) & {1, 2, 3, 4, 5}


def test_a_repeated_feed_is_answered_again_but_run_once(everywhere):
    steps = ask(c.ASK_BEGIN, [0])
    for at in range(0, 625, 25):
        steps += feed(at, COUNTS[at : at + 25]) * 2
    answers = everywhere("relu", steps).payloads(c.SAY_FED)
    info = messages.Info("", "", 0, "", 1000, 4, 12, 64, 500, 125, 24, 3, "")
    windows = [list(row) for x in answers[::2] if (row := messages.parse_fed(x, info)[1])]
    assert answers[::2] == answers[1::2]
    assert (
        windows == Stream(models.model("relu").pipeline, trace=True).run(COUNTS[:625]).rows.tolist()
    )


def test_refusals_give_their_reason(everywhere):
    steps = feed(0, COUNTS[:2]) + ask(c.ASK_BEGIN, [0]) + feed(9, COUNTS[:2]) + ask(63)
    steps += ask(c.ASK_FEED, bytes(7)) + ask(c.ASK_NAME, [3]) + ask(c.ASK_STREAM)
    reasons = [x[0] for x in everywhere("relu", steps).payloads(c.SAY_REFUSED)]
    assert reasons == [
        c.REFUSED_NOT_TESTING, c.REFUSED_OUT_OF_STEP, c.REFUSED_UNKNOWN, *[c.REFUSED_MALFORMED] * 3
    ]  # fmt: skip


@pytest.mark.parametrize("size", [1, 20, 90])
def test_telemetry_holds_the_very_samples_and_the_hosts_decisions(everywhere, size):
    heard = everywhere("relu", sample(COUNTS, EVERYTHING, size))
    blocks = [messages.parse_samples(x, 4) for x in heard.payloads(c.TELL_SAMPLES)]
    np.testing.assert_array_equal(np.vstack([block.counts for block in blocks]), COUNTS)
    assert [x.index for x in blocks] == np.cumsum([0, *(len(x.counts) for x in blocks)])[
        :-1
    ].tolist()
    told = [
        list(vars(messages.parse_window(x)).values())[:6] for x in heard.payloads(c.TELL_WINDOW)
    ]
    host = Stream(models.model("relu").pipeline).run(COUNTS).rows[:, :5]
    assert told == np.c_[500:1001:125, host].tolist()


def test_a_stream_ends_five_seconds_after_the_last_question(everywhere):
    heard = everywhere(
        "relu", ask(c.ASK_STREAM, [c.STREAM_STATUS]) + sample(np.tile(COUNTS, (6, 1)), 0)
    )
    assert heard.statuses[-1].index == 5000
