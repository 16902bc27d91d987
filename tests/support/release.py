"""What a user of a release could see, as plain values. Each release's folder holds its answers."""

import inspect
import json
import socket
import subprocess
import threading
from contextlib import contextmanager, suppress
from importlib import import_module

import myowrist
import numpy as np
import typer
from myowrist import contract as c
from myowrist.cli import app
from myowrist.control.settings import load_control
from myowrist.link.frames import Decoder, Frame
from myowrist.link.messages import parse_window
from support import runtimes
from support.runtimes import DRAIN, MISSED, step
from support.scripts import EVERYTHING, Heard, ask, feed, sample
from support.studio import open_tab

UNKNOWN_QUESTION = 63


def counts(folder, name="walk.csv"):
    """A synthetic arm that rests, flexes and extends, and whose third channel then dies."""
    return myowrist.read_recordings(folder / name, rate=1000)[0].samples.astype(np.int16)


def walk_of(loaded):
    return "envelope-walk.csv" if loaded.signal == "envelope" else "walk.csv"


def model(folder, name):
    loaded = myowrist.load_model(folder / f"{name}.json")
    facts = ("kind", "classes", "channels", "rate", "window", "hop", "rest", "hash")
    seen = {fact: getattr(loaded, fact) for fact in facts}
    batches = list(myowrist.predict(loaded, folder / walk_of(loaded), rate=loaded.rate))
    for field in ("samples", "raw", "decision", "confidence", "effort", "angle"):
        if getattr(batches[0], field) is not None:
            seen[field] = np.concatenate([getattr(x, field) for x in batches]).tolist()
    return json.loads(json.dumps(seen))


def recordings(folder):
    return [
        [x.name, x.rate, list(x.channels), dict(x.meta), len(x.samples), x.samples.sum()]
        for x in myowrist.read_recordings(folder / "recordings")
    ]


def profile(folder, name):
    chosen = folder / name if name.endswith(".toml") else name
    trained = myowrist.train(folder / "recordings", profile=chosen)
    table = next(myowrist.features(folder / "walk.csv", profile=chosen, rate=trained.rate))
    return {
        "lengths": [trained.rate, trained.window, trained.hop],
        "columns": list(table.columns),
        "values": table.values[::4].round(4).tolist(),
    }


def pulses(folder, name, scratch, control=None):
    """Each servo's pulse in each window that the firmware tells of, and each status's fault."""
    loaded = myowrist.load_model(folder / f"{name}.json")
    signal = counts(folder, walk_of(loaded))
    play = runtimes.build("micropython-64", loaded, scratch, load_control(control))
    heard = Heard(play, sample(signal, c.STREAM_WINDOWS | c.STREAM_STATUS))
    windows = map(parse_window, heard.payloads(c.TELL_WINDOW))
    return {
        "pulses": [[x.index, *x.pulses] for x in windows],
        "faults": [[x.fault, x.channel] for x in heard.statuses],
    }


def board(folder, scratch):
    myowrist.export_model(
        folder / "lda.json", scratch, target="micropython", board=str(folder / "board.toml")
    )
    return json.loads((scratch / "setup.json").read_text())["board"]


def exchange(folder, runtime, name, scratch):
    """Every question, a test, a stream with a lost row and a dead channel, and the pulses."""
    loaded, signal = myowrist.load_model(folder / f"{name}.json"), counts(folder)
    control = load_control(folder / "control.toml") if loaded.classes else None
    steps = [*ask(c.ASK_HELLO), *ask(c.ASK_STATUS), *ask(UNKNOWN_QUESTION), *ask(c.ASK_BEGIN)]
    for number in range(max(4, len(loaded.classes) + 1)):
        steps += ask(c.ASK_NAME, [number])
    steps += [*feed(0, signal[:10]), *ask(c.ASK_BEGIN, [0]), *feed(7, signal[:10])]
    for first in range(0, 1000, 25):
        steps += feed(first, signal[first : first + 25])
    steps += [*ask(c.ASK_END), *sample(signal[:300], EVERYTHING)]
    steps += sample(signal[300:], c.STREAM_WINDOWS | c.STREAM_STATUS)
    steps += [step(MISSED, [3, 1]), step(DRAIN), *ask(c.ASK_STATUS)]
    heard = Heard(runtimes.build(runtime, loaded, scratch, control), steps)
    frames = [[frame.kind, frame.payload.hex()] for frame in heard.frames]
    return {"frames": frames, "pulses": heard.pulses.tolist()}


def c_program(folder, name, scratch):
    """What a user's own program prints, built against the exported headers."""
    myowrist.export_model(folder / f"{name}.json", scratch / "out")
    sources = [folder / "program.c", *(scratch / "out").glob("*.c")]
    flags = [*runtimes.WARNINGS, *runtimes.SANITIZERS, f"-I{scratch / 'out'}"]
    subprocess.run(["cc", *flags, *sources, "-o", scratch / "program"], check=True)
    given = counts(folder).tobytes()
    done = subprocess.run([scratch / "program"], input=given, capture_output=True, check=True)
    return done.stdout.decode().splitlines()


def parameters(path):
    """Of a function or a class, given as `module.name`: [name, kind, whether it is needed]."""
    module, _, name = path.rpartition(".")
    thing = getattr(import_module(module), name)
    if isinstance(thing, type) and issubclass(thing, Exception):
        return []
    return [
        [x.name, x.kind.name, x.default is x.empty and not x.kind.name.startswith("VAR")]
        for x in inspect.signature(thing).parameters.values()
    ]


def studio(folder):
    """What a page is shown of a copy of the studio's folder."""
    with open_tab(folder, folder / "no-port") as tab:
        state = tab.session.state
    trials = state["trials"]["list"]
    return {
        "trials": [[x[key] for key in ("name", "label", "trial", "aside")] for x in trials],
        "models": sorted(x["name"] for x in state["models"]["history"]),
        "servos": state["control"]["axes"],
        "problems": [state[part]["problem"] for part in ("trials", "models", "control")],
    }


def flags():
    commands = typer.main.get_command(app).commands
    return {name: [flag for x in each.params for flag in x.opts] for name, each in commands.items()}


def assert_same_frames(seen, stored):
    """Allows a new firmware version, and new fields where a payload's own length can be told."""
    assert [kind for kind, _ in seen] == [kind for kind, _ in stored]
    for (kind, now), (_, then) in zip(seen, stored, strict=True):
        if kind == c.SAY_INFO:  # but for the firmware's version and its runtime
            now, then = now[:2] + now[10:], then[:2] + then[10:]
        has_result = kind == c.SAY_FED and len(bytes.fromhex(then)) > 4
        may_grow = has_result or kind in (c.SAY_STATUS, c.TELL_STATUS, c.TELL_WINDOW)
        assert (now[: len(then)] if may_grow else now) == then


def assert_same_calls(now, then):
    """Allows new parameters that are optional, and that move no earlier one from its place."""
    by_place = [[x[0] for x in each if x[1].startswith("POSITIONAL")] for each in (now, then)]
    assert by_place[0][: len(by_place[1])] == by_place[1]
    assert {x[0] for x in now} >= {x[0] for x in then}
    assert {x[0] for x in now if x[2]} <= {x[0] for x in then if x[2]}


@contextmanager
def recorded_board(exchange):
    """A port that answers with a released firmware's recorded frames, and knows no others."""
    recorded = [(kind, bytes.fromhex(text)) for kind, text in exchange["frames"]]
    said = {kind: [x for k, x in recorded if k == kind] for kind, _ in recorded}
    windows = {x[:4]: x for x in said[c.SAY_FED]}

    def reply(question):
        kind, payload = question.kind, question.payload
        if kind == c.ASK_FEED:
            end = (int.from_bytes(payload[:4], "little") + len(payload[4:]) // 8).to_bytes(
                4, "little"
            )
            return c.SAY_FED, windows.get(end, end)
        if kind == c.ASK_NAME:
            return c.SAY_NAME, said[c.SAY_NAME][payload[0]]
        if kind in (c.ASK_BEGIN, c.ASK_END, c.ASK_STREAM):
            return c.SAY_OK, b""
        answer = {c.ASK_HELLO: c.SAY_INFO, c.ASK_STATUS: c.SAY_STATUS}.get(kind, c.SAY_REFUSED)
        return answer, said[answer][0]

    def serve():
        told = [Frame(kind, 0, x) for kind, x in recorded if kind >= c.TELL_SAMPLES]
        with suppress(OSError), server.accept()[0] as line:
            decoder = Decoder()
            while data := line.recv(4096):
                for question in decoder.feed(data):
                    kind, payload = reply(question)
                    line.sendall(Frame(kind, question.sequence, payload).encode())
                    if question.kind == c.ASK_STREAM:
                        line.sendall(b"".join(frame.encode() for frame in told))
                        told = []

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        yield f"socket://127.0.0.1:{server.getsockname()[1]}"
