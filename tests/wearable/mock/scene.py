"""Powers up the mock board in the current folder, plays a scene at it, and prints what happened."""

import binascii
import builtins
import gc
import io
import json
import sys
from array import array

import micropython
from hardware import Board, Reset

with open(sys.argv[1]) as file:
    scene = json.load(file)
with open(sys.argv[1] + ".adc", "rb") as file:
    board = Board(scene["platform"], "mock", array("h", file.read()))
events = [
    (1000 * ms, action, binascii.unhexlify(value) if action == "send" else value)
    for ms, action, value in scene["events"]
]
done = allocated = 0
for name, value in scene["quirks"].items():
    setattr(board, name, value)


def play():
    global done, allocated
    while done < len(events) and events[done][0] <= board.now:
        _, action, value = events[done]
        done += 1
        if action == "send":
            board.usb.rx, board.usb.taken = value, 0
        elif action == "room":
            board.usb.room = value
        elif action == "host asleep":
            board.usb.sleep(value)
        elif action == "hold up":
            board.wait(1000 * value)
        elif action == "block timers":
            board.blocked_until = board.now + 1000 * value
        elif action == "kill timer":
            board.timers[0].deinit()
        elif action == "adc bits":
            board.converter.bits = value
        elif action == "adc plugged":
            board.converter.plugged = value
        elif action == "press":
            board.pressed = value
        elif action == "open":
            board.opened = value
        elif action == "hang in native code":
            board.wait(1000 * value, spinning=True)
        elif action == "lock":
            allocated = gc.mem_alloc()
            micropython.heap_lock()
        elif action == "unlock":
            micropython.heap_unlock()
            allocated = gc.mem_alloc() - allocated
        else:
            raise KeyboardInterrupt


def traceback(error):
    text = io.StringIO()
    sys.print_exception(error, text)
    return text.getvalue()


def open_in_flash(path, mode="r", stock=open):
    """A write stops every interrupt while it erases."""
    if mode == "wb":
        board.saves.append(board.now // 1000)
        board.blocked_until = board.now + 1000 * board.stall
        board.wait(1000 * board.stall)
    return stock(path, mode)


builtins.open = open_in_flash
board.each_step = play
while True:
    try:
        board.run_main()
    except Reset:
        board.soft_reset()
    except KeyboardInterrupt:
        break
board.each_step = lambda: None
timers = sum(1 for timer in board.timers if timer.callback)
result = {
    "sent": binascii.hexlify(board.usb.tx[: board.usb.sent]).decode(),
    "second_servo": board.second_servo,
    "pulses": list(board.pulses[: board.changes]),
    "duties": list(board.duties[: board.noted]),
    "timer_ends": board.timer_ends,
    "errors": [traceback(error) for error in board.errors],
    "servo": getattr(board, "servo", None),
    "adc": sorted(board.pins, key=board.pins.get),
    "stalls": board.usb.stalls,
    "saves": board.saves,
    "resets": board.resets,
    "armed": board.deadline is not None and board.deadline - board.now < 10**9,
    "timers": timers,
    "allocated": allocated,
    "ended": board.now // 1000,
    "log": getattr(sys.modules.get("wrist_callback"), "log", None),
}
print(json.dumps(result))
