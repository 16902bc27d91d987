"""An ordinary variation gives exactly the result of the clean file, without a warning."""

import re

import numpy as np
import pytest
from support.recordings import COUNTS, NAMES, ROWS, VOLTS, read, rows

HEAD = "index,ch1,ch2,ch3,ch4\n"
BODY = rows("{n},{a},{b},{c},{d}")
CLEAN = HEAD + BODY
LINES = CLEAN.splitlines(keepends=True)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
BOOT = "ets Jul 29 2019 12:21:46\n\nrst:0x1 (POWERON_RESET),boot:0x13\nload:0x3fff0030,len:1344\n"


def quoted(text, delimiter):
    return re.sub(f"[^{delimiter}\n]+", r'"\g<0>"', text)


def stamped(text):
    return "".join(f"12:00:01.{n // 30:03} -> {x}" for n, x in enumerate(text.splitlines(True)))


NAMED = {
    "clean": CLEAN,
    **{code: CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "code page": ("Données, 20 °C\n" + CLEAN).encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "cr cr lf": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "end-of-file mark": CLEAN + "\x1a",
    **{f"by {mark!r}": CLEAN.replace(",", mark) for mark in (";", "\t", " ", "   ", ", ", " | ")},
    "aligned": "".join("".join(f"{c:>10}" for c in x.split(",")) + "\n" for x in CLEAN.split()),
    "decimal commas": EUROPEAN,
    "decimal commas by tabs": EUROPEAN.replace(";", "\t"),
    "decimal commas by spaces": EUROPEAN.replace(";", " "),
    "decimal commas in quotes": quoted(EUROPEAN, ";").replace(";", ","),
    "quotes": quoted(CLEAN, ","),
    "quotes after spaces": quoted(CLEAN, ",").replace(",", ", "),
    "whole lines in quotes": quoted(CLEAN, ";"),
    "plus signs": re.sub(r",(?=\d)", ",+", CLEAN),
    "minus signs": CLEAN.replace("-", "\u2212"),
    "exponents": HEAD
    + "".join(f"{n}," + ",".join(f"{v:.18E}" for v in x) + "\n" for n, x in enumerate(VOLTS)),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators on rows": HEAD + BODY.replace("\n", ",,\n"),
    "trailing separator on the header": HEAD.replace("\n", ",\n") + BODY,
    "an empty first column": "".join("," + line for line in LINES),
    "title": "Subject 3, left arm\n\n" + CLEAN,
    "title as wide as the table": "EMG,left arm,Monday,room B,seated\n" + CLEAN,
    "padded title": "Trial 2,,,,\n,,,,\n" + CLEAN,
    "settings": "gain,1000\nbits,12\nnotch frequency,50\nbaud rate,115200\n" + CLEAN,
    "comments": "# a, b, c, d, e\n"
    + HEAD
    + "# go\n"
    + "".join(LINES[1:50])
    + "# 1,2\n"
    + "".join(LINES[50:]),
    "header as a comment": "# " + CLEAN,
    "header by spaces": "% " + HEAD.replace(",", " ") + BODY,
    "units row": HEAD + ",mV,mV,mV,mV\n" + BODY,
    "units row in brackets": HEAD + "[-],[µV],[µV],[µV],[µV]\n" + BODY,
    "units row of dashes": HEAD + ",-,-,-,-\n" + BODY,
    "units in names": "index,ch1 (mV),ch2 [mV],ch3(mV),ch4 (mV)\n" + BODY,
    "sep": "sep=;\n" + EUROPEAN,
    "blank rows": "\n\n" + "".join(LINES[:9]) + "\n  \n,,,,\n" + "".join(LINES[9:]) + ",,,,\n\n",
    "case and spacing": " INDEX , CH1,Ch 2,ch_3 ,cH4\n" + BODY,
    "reordered": "ch3,ch1,index,ch4,ch2\n" + rows("{c},{a},{n},{d},{b}"),
    "data frame": ",ch1,ch2,ch3,ch4\n" + BODY,
    "row names": '"ch1","ch2","ch3","ch4"\n' + BODY,
    "other columns": "subject,ch1,ch2,ch3,ch4,acc_x,marker\n" + rows("3,{a},{b},{c},{d},{a},0"),
    "serial monitor": stamped(BOOT + HEAD + "ready\n" + BODY),
    "serial plotter": rows("ch1:{a},ch2:{b},ch3:{c},ch4:{d}"),
}
UNNAMED = {
    "bare": rows("{a},{b},{c},{d}"),
    "index": BODY,
    "index last": rows("{a},{b},{c},{d},{n}"),
    "time": rows("{t},{a},{b},{c},{d}"),
    "label": rows("{a},{b},{c},{d},wrist flexion"),
    "title": "My EMG from Monday\n" + rows("{a} {b} {c} {d}"),
    "numbered columns": "0,1,2,3\n" + rows("{a},{b},{c},{d}"),
    "serial monitor": stamped(BOOT + BODY),
    "units in the cells": rows("{a} mV,{b} mV,{c} mV,{d} mV"),
    "date and time": rows("2024-01-02 10:00:00.{n:03} {a} {b} {c} {d}"),
    "lists": rows("[{a}, {b}, {c}, {d}]"),
}


@pytest.mark.parametrize(
    ("content", "named"),
    [pytest.param(text, True, id=name) for name, text in NAMED.items()]
    + [pytest.param(text, False, id=f"no header, {name}") for name, text in UNNAMED.items()],
)
def test_variation(tmp_path, content, named):
    recording, warnings = read(tmp_path, content, rate=1000)
    np.testing.assert_array_equal(recording.samples, VOLTS)
    assert (recording.channels, recording.named) == (NAMES, named)
    assert (recording.runs(), warnings) == ([(0, ROWS)], "")


@pytest.mark.parametrize(
    ("mark", "decimals", "delimiter"),
    [(",", 0, ";"), (",", 0, ","), (".", 0, ";"), (",", 1, ","), (".", 1, ";"), ("'", 0, ";")],
)
def test_thousands(tmp_path, mark, decimals, delimiter):
    values = COUNTS - 1000
    swap = str.maketrans({",": mark, ".": "," if mark == "." else "."})
    lines = [delimiter.join(f'"{v:,.{decimals}f}"'.translate(swap) for v in row) for row in values]
    np.testing.assert_array_equal(read(tmp_path, "\n".join(lines))[0].samples, values)


def test_three_decimals_are_not_thousands(tmp_path):
    text = "n;emg\n" + "".join(f"{900 + n};{v / 1000:.3f}\n" for n, v in enumerate(COUNTS[:, 0]))
    for content in (text, text.replace(".", ",")):
        np.testing.assert_array_equal(read(tmp_path, content)[0].samples, COUNTS[:, :1] / 1000)


def test_a_mark_that_could_mean_either_is_told(tmp_path):
    text = "".join(f"{a / 1000:.3f};{b / 1000:.3f}\n" for a, b, _, _ in COUNTS)
    assert "three decimals" in read(tmp_path, text)[1]


@pytest.mark.parametrize("head", ["", "emg\n", "Voltage (mV)\n"])
@pytest.mark.parametrize("mark", ".,")
def test_one_column(tmp_path, head, mark):
    recording, _ = read(tmp_path, head + rows("{a}").replace(".", mark))
    np.testing.assert_array_equal(recording.samples, VOLTS[:, :1])


def test_two_columns_of_counts_are_not_one_with_a_decimal_comma(tmp_path):
    np.testing.assert_array_equal(read(tmp_path, rows("{a},{b}", COUNTS))[0].samples, COUNTS[:, :2])
