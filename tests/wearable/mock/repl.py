"""The mock board behind MicroPython's raw REPL, on standard input and output.

Its file system is the current folder. Options, as JSON: `cuts` names a folder that gets a copy of
the file system after every write, as a power cut would leave it; `corrupt` spoils so many writes;
`free` is the number of free blocks; `die_at` is the write at which the board vanishes;
`elapsed` is what any timing gives; `swallows` is how many Ctrl-As the firmware reads as it ends.
"""

import builtins
import json
import os
import select
import sys
from array import array

from hardware import Board, Namespace

options = json.loads(sys.argv[2])
os.chdir(sys.argv[1])
noise = array("h", [2048 + (n * n * 7919) % 61 for n in range(4001)])
board = Board(
    options.get("platform", "rp2"),
    options.get("machine", "Seeed Studio XIAO RP2040 with RP2040"),
    noise,
    tuple(options.get("version", (1, 28, 0))),
    options.get("mpy", sys.implementation._mpy),
)
real_open, source, sink = open, open(0, "rb", 0), open(1, "wb", 0)  # noqa: SIM115
poller, writes = select.poll(), 0
poller.register(source, select.POLLIN)


def wrote():
    global writes
    writes += 1
    if "cuts" in options:
        os.system(f"cp -r . {options['cuts']}/{writes:04}")
    if writes == options.get("die_at"):
        raise SystemExit


def watched(function):
    def call(*arguments):
        function(*arguments)
        wrote()

    return call


class Written:
    def __init__(self, file):
        self.file = file
        wrote()

    def write(self, data):
        if options.get("corrupt"):
            options["corrupt"] -= 1
            data = bytes([data[0] ^ 1]) + data[1:]
        for part in (data[: len(data) // 2], data[len(data) // 2 :]):
            self.file.write(part)
            wrote()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.file.close()


def soft_reset():
    board.soft_reset()
    changing = {name: watched(getattr(os, name)) for name in ("mkdir", "remove", "rename", "rmdir")}
    space = (4096, 4096, 352, options.get("free", 350))
    sys.modules["os"] = Namespace(
        listdir=os.listdir, stat=os.stat, statvfs=lambda path: space, **changing
    )
    if not options.get("deflate", True):
        sys.modules["deflate"] = Namespace()
    return {"__name__": "__main__"}


def read():
    usb = board.usb
    if usb.taken < len(usb.rx):
        usb.taken += 1
        return usb.rx[usb.taken - 1 : usb.taken]
    poller.poll()
    return source.read(1) or sys.exit()


def relay():
    usb = board.usb
    send(usb.tx[: usb.sent])
    usb.sent = 0
    if usb.taken == len(usb.rx) and poller.poll(2):
        data = read()
        while poller.poll(0):
            data += read()
        usb.rx, usb.taken = data, 0


def send(data):
    while data:
        data = data[sink.write(data) or 0 :]


def run_main():
    board.each_step = relay
    try:
        board.run_main()
    except (KeyboardInterrupt, Exception):
        board.each_step = lambda: None


builtins.open = lambda path, mode="r": (Written if mode[0] in "wa" else lambda x: x)(
    real_open(path, mode)
)
BANNER, raw, code, names = b"raw REPL; CTRL-B to exit\r\n>", False, bytearray(), soft_reset()
run_main()
while True:
    byte = read()
    if byte == b"\x01" and options.get("swallows"):
        options["swallows"] -= 1
    elif byte in b"\x01\x02\x03":
        pasting, raw = code == b"\x05A", raw if byte == b"\x03" else byte == b"\x01"
        if pasting:  # raw-paste mode, with a wide window
            send(b"R\x01\xff\x7f")
            code = bytearray()
            while (byte := read()) != b"\x04":
                code += byte
            send(b"\x04")
            try:
                exec(code, names)
                send(b"\x04\x04>")
            except Exception as error:
                send(b"\x04")
                sys.print_exception(error)
                send(b"\x04>")
        elif byte == b"\x01":
            send(BANNER)
        code = bytearray()
    elif byte == b"\x04":
        names = soft_reset()
        if raw and "elapsed" in options:
            sys.modules["time"].ticks_diff = lambda a, b: options["elapsed"]
        send(b"MPY: soft reboot\r\n" + (BANNER if raw else b""))
        if not raw:
            run_main()
    else:
        code += byte
