"""Loads what an export wrote, and proves it whole. As mw_selftest.c."""

import json
import struct
from array import array

import micropython
from micropython import const
from mw_chain import Chain, make_chain, zeros
from mw_frame import crc32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from viper import ptr16

# Generated from shared/ by tools/generate.py. Do not edit.
_MAX_PIECE = const(25)
_FAULT_NONE = const(0)
_FAULT_NO_MODEL = const(5)
_FAULT_DAMAGED = const(6)
_FAULT_SELF_TEST = const(7)
_PLAN_CHANNELS = const(2)
_PLAN_WINDOW = const(3)
_PLAN_HOP = const(4)
_PLAN_FEATURES = const(16)
_PLAN_TREES_CRC = const(22)
_PLAN_INPUTS_AT = const(32)
_PLAN_TREES_AT = const(45)
_PLAN_SIZE = const(57)
_STATE_RAW = const(1)
_STATE_ANGLE = const(5)
_SET_MILLIHERTZ = const(0)
_SET_CHANNELS = const(1)
_SET_BLOCK = const(4)
_SET_TICK = const(13)
_SET_AXES = const(14)
_SET_SIZE = const(27)
_AXIS_SIZE = const(8)
# End of generated.

FORMAT = 1


class Setup:
    """The settings, the chain (or None), its hash, and the fault that rules it out (or 0)."""

    def __init__(self, folder: str) -> None:
        with open(folder + "/setup.json") as file:
            stored = json.load(file)
        if stored["format"] != FORMAT:
            raise ValueError("setup.json is not of this firmware's format; export it again")
        self.settings = array("i", stored["settings"])
        self.names: list[str] = stored["classes"]
        self.version: list[int] = stored["version"]
        self.board = stored.get("board")
        self.chain: Chain | None = None
        self.hash, self.fault = 0, _FAULT_NO_MODEL
        self.settings_crc = stored["settings_crc"]
        if crc_of(self.settings, 0, 4 * len(self.settings)) != self.settings_crc:
            self._rule_out()
        elif stored["model"]:
            self.fault = self._load(folder, stored["model"])

    def _rule_out(self) -> None:
        """Leaves just enough to answer the host. No pin is touched."""
        self.settings = zeros("i", _SET_SIZE + _AXIS_SIZE)
        for entry in (_SET_MILLIHERTZ, _SET_CHANNELS, _SET_BLOCK, _SET_TICK, _SET_AXES):
            self.settings[entry] = 1
        self.board = self.chain = None
        self.hash, self.fault = 0, _FAULT_DAMAGED

    def _load(self, folder: str, expected: "dict[str, int]") -> int:
        try:
            plan = _read(folder + "/plan.bin", "i", expected["plan"])
            table = _read(folder + "/table.bin", "h", expected["table"])
        except OSError:
            return _FAULT_DAMAGED
        # A chain with another layout could write anywhere: viper checks no bounds.
        if crc_of(plan, 4 * _PLAN_INPUTS_AT, 4 * _PLAN_SIZE) != expected["layout"]:
            return _FAULT_DAMAGED
        trees = 2 * plan[_PLAN_TREES_AT]
        damaged = crc_of(table, trees, 2 * len(table)) >> 2 != plan[_PLAN_TREES_CRC]
        crc = crc_of(table, 0, trees, crc_of(plan, 0, 4 * len(plan))) ^ int(damaged)
        self.hash = expected["hash"] ^ crc ^ expected["crc"]  # so that damage shows in it
        self.chain = make_chain(plan, table)
        if self.hash != expected["hash"]:
            return _FAULT_DAMAGED
        return _FAULT_NONE if _known_answer(self.chain) == expected["answer"] else _FAULT_SELF_TEST


class Unreadable(Setup):
    """Stands in for a setup that cannot be used, so that the host can still be told."""

    def __init__(self) -> None:
        self.names, self.version, self.settings_crc = [], [0, 0, 0], 0
        self._rule_out()


def _read(path: str, code: str, count: int) -> "array[int]":
    values = zeros(code, count)
    with open(path, "rb") as file:
        if file.readinto(values) != count * struct.calcsize(code) or file.read(1):
            raise OSError
    return values


def crc_of(data: "Any", start: int, end: int, before: int = 0) -> int:
    register = array("I", [before])
    crc32(register, data, start, end)
    return register[0]


@micropython.viper
def _fill(counts: ptr16, count: int, noise: int) -> int:
    for i in range(count):
        noise = (noise * 1021 + 12345) & 0xFFFFF
        counts[i] = noise >> 11
    return noise


def _known_answer(chain: Chain) -> int:
    channels, features = chain.plan[_PLAN_CHANNELS], chain.plan[_PLAN_FEATURES]
    counts, seen, noise = zeros("h", _MAX_PIECE * channels), array("H"), 1
    chain.reset(True)
    for rows in (chain.plan[_PLAN_WINDOW], chain.plan[_PLAN_HOP]):
        while rows:
            piece = min(rows, _MAX_PIECE)
            noise = _fill(counts, piece * channels, noise)
            chain.push(counts, 0, piece)
            rows -= piece
        values = [chain.state[i] for i in range(_STATE_RAW, _STATE_ANGLE + 1)]
        values += [chain.check(i) for i in range(channels)]
        for value in values + [chain.feature(i) for i in range(features)]:
            seen.append(value & 0xFFFF)
    return crc_of(seen, 0, 2 * len(seen))
