"""Text that is not UTF-8: which code page it is in, and how sure that is."""

import codecs
import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise

from myowrist.errors import warn

WESTERN = "cp1252"
# What Windows saves as "ANSI" around the world. Rarer ones would only be guessed by mistake.
PAGES = (
    *(WESTERN, "gb18030", "big5hkscs", "cp932", "cp949", "cp874"),
    *("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256"),
)
_UNDECODED = re.compile("[\udc80-\udcff]")
_WORD = re.compile(rb"[^\x00-\x2f:;=|]{1,100}")
_FOREIGN = re.compile(r"[^\x00-\x7f]+")
_SIGNS = re.compile(rb"[\xa0\xa7\xb0-\xb3\xb5]")  # those of units, such as the degree and micro
_MARKS = "\xa0§°±²³«»\u2013\u2018\u2019“”…€、。\uff08\uff09\uff0c\uff1a"  # that stand beside words
_NOISE = re.compile(rb"[\x00-\x08\x0e-\x19]")


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return bytes(error.object[error.start : error.end]).decode(WESTERN, "replace"), error.end


codecs.register_error("myowrist-western", _as_western)


def _decoded(raw: bytes, page: str) -> str:
    with suppress(UnicodeError, LookupError):
        return raw.decode(page)
    return ""


def _is_wordlike(text: str) -> bool:
    """A wrong code page puts signs among the letters, and capitals after small letters."""
    runs = re.findall(r"[A-Za-z]?[^\x00-\x7f]+", text)
    letters = all(unicodedata.category(x)[0] in "LM" or x in _MARKS for x in "".join(runs))
    return letters and not any(a.islower() and b.isupper() for x in runs for a, b in pairwise(x))


def _scores(sample: bytes, pages: Sequence[str] | None) -> dict[str, float]:
    """chardet's score of each different reading, in these code pages or in all that it knows."""
    import chardet

    found = chardet.detect_all(sample, ignore_threshold=True, include_encodings=pages)
    return {_decoded(sample, x["encoding"] or "ascii"): x["confidence"] for x in reversed(found)}


def _readings(sample: bytes) -> list[tuple[float, str, str]]:
    """Each different reading with its score and its code page, the likeliest first."""
    scores, pages = _scores(sample, PAGES), {_decoded(sample, x): x for x in reversed(PAGES)}
    found = [(scores.get(text, 0.0), text, page) for text, page in pages.items() if text]
    wordlike = [each for each in found if _is_wordlike(each[1])]
    western = [each for each in found if each[2] == WESTERN]  # which also holds signs such as ©
    return sorted({*wordlike, *western} if wordlike else found, reverse=True)


class Decoder:
    """Keeps to one guess for a whole data set, so that the same bytes are the same label."""

    def __init__(self) -> None:
        self._page = ""

    def mend(self, text: str, name: str, nearby: Callable[[], str] = str) -> str:
        """Decodes the bytes that were no UTF-8, which `text` holds as Python's surrogates.

        `nearby` gives text that is known to be right, such as the names of files.
        """
        if text.isascii() or not _UNDECODED.search(text):
            return text
        raw = text.encode("utf-8", "surrogateescape")
        words = sorted(word for word in {*_WORD.findall(raw)} if not word.isascii())[:200]
        sample = b" ".join(words)
        western = raw.decode("utf-8", "myowrist-western")
        # UTF-8 with a few stray bytes, noise on a serial line, or just a unit.
        partly = any(len(word) > 4 and _decoded(word, "utf-8") for word in words)
        if partly or _NOISE.search(raw) or _SIGNS.sub(b"", sample).isascii():
            return western
        readings = [each for each in _readings(sample) if _decoded(raw, each[2])]
        if not readings:
            return western
        page, sure = self._choose(readings, sample, nearby)
        if page != WESTERN:
            self._page = page
        if not sure:
            warn(
                f"{name}: is not UTF-8, and its code page is uncertain. Read as {page}, it has "
                f"{sample.decode(page)[:40]!r}. If that is wrong, save the file as UTF-8."
            )
        return western if page == WESTERN else raw.decode(page)

    def _choose(
        self, readings: list[tuple[float, str, str]], sample: bytes, nearby: Callable[[], str]
    ) -> tuple[str, bool]:
        known = {*_FOREIGN.findall(unicodedata.normalize("NFC", nearby()))}
        for _, reading, page in readings:
            if any(len(run) > 1 and run in known for run in _FOREIGN.findall(reading)):
                return page, True
        best, reading, page = readings[0]
        scores = {page: score for score, _, page in readings}
        # Western words have few accents in a row. Other scripts have little else.
        accents = not re.search(rb"[\x80-\xff]{3}|(?<!\S)[\x80-\xff]{2}(?!\S)", sample)
        if accents and scores.get(WESTERN, -1) >= 0.4 * best:
            reading, page = sample.decode(WESTERN), WESTERN
            if _is_wordlike(reading):
                latin = max(scores.get(other, 0) for other in ("cp1250", "cp1254"))
                return page, latin <= 1.2 * scores[page]
        elif self._page in scores:
            return self._page, True
        # Rarer code pages are not chosen, but one that fits better is a reason to doubt.
        others = _scores(sample, None)
        own, rival = others.pop(reading, 0.0), max(others.values(), default=0.0)
        if page == WESTERN:
            return page, rival <= 1.3 * own
        return page, own > 1.3 * rival and sum(map(len, _FOREIGN.findall(reading))) >= 12
