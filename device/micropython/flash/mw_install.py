"""What `myowrist flash` runs in the board's REPL. It is never stored there."""

import binascii
import gc
import hashlib
import io
import os
import sys
import time

DRAFT = "myowrist/draft"


def names(folder: str) -> "list[str]":
    try:
        return os.listdir(folder)
    except OSError:
        return []


def digest(path: str) -> "str | None":
    total = hashlib.sha256()
    try:
        with open(path, "rb") as file:
            while block := file.read(1024):
                total.update(block)
    except OSError:
        return None
    return binascii.hexlify(total.digest()[:8]).decode()


def head(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read(1024)


def make(folder: str) -> None:
    try:
        os.stat(folder)
    except OSError:
        os.mkdir(folder)


def draft(mode: str, text: str, packed: bool) -> None:
    data = binascii.a2b_base64(text)
    if packed:
        data = __import__("deflate").DeflateIO(io.BytesIO(data)).read()
    with open(DRAFT, mode) as file:
        file.write(data)


def copy(path: str) -> None:
    with open(path, "rb") as source, open(DRAFT, "wb") as file:
        while block := source.read(1024):
            file.write(block)


def keep(path: str, expected: str) -> bool:
    if digest(DRAFT) != expected:
        return False
    os.rename(DRAFT, path)
    return digest(path) == expected


def remove(folder: str) -> None:
    for name in os.listdir(folder):
        os.remove(folder + "/" + name)
    os.rmdir(folder)


def trial(code: str, data: str) -> "tuple[int, int, int]":
    """The fault, the free bytes, and the microseconds that the chain takes for a hop."""
    sys.path.insert(0, code)
    wearable = __import__("mw_board").Wearable(data)
    if wearable.error:
        raise wearable.error
    gc.collect()
    free, chain, spent = gc.mem_free(), wearable.device.setup.chain, 0
    silence = bytes(400)
    for _ in range(2 if chain else 0):  # the first window, then a hop
        start = time.ticks_us()
        while chain.push(silence, 0, 20) and not chain.ready:
            pass
        spent = time.ticks_diff(time.ticks_us(), start)
    return wearable.device.fault, free, spent
