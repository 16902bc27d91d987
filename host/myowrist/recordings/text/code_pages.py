"""Text that is not UTF-8: which code page it is in, and how sure that is."""

import codecs
import re
import unicodedata
from collections.abc import Callable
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


def _readings(sample: bytes) -> dict[str, float]:
    """chardet's score of each code page that reads the sample differently, the likeliest first."""
    import chardet

    found = chardet.detect_all(sample, ignore_threshold=True, include_encodings=PAGES)
    scores = {_decoded(sample, x["encoding"] or "ascii"): x["confidence"] for x in reversed(found)}
    pages = {_decoded(sample, page): page for page in reversed(PAGES)}
    ranked = sorted(filter(None, pages), key=lambda x: (_is_wordlike(x), scores.get(x, 0)))
    return {pages[text]: scores.get(text, 0.0) for text in reversed(ranked)}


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
        scores = {page: score for page, score in _readings(sample).items() if _decoded(raw, page)}
        known = {run for run in _FOREIGN.findall(unicodedata.normalize("NFC", nearby())) if run[1:]}
        if page := next((x for x in scores if known & {*_FOREIGN.findall(sample.decode(x))}), ""):
            self._page = page
            return raw.decode(page)
        # Western words have few accents in a row. Other scripts have little else.
        accents = not re.search(rb"[\x80-\xff]{3}|(?<!\S)[\x80-\xff]{2}(?!\S)", sample)
        if not scores or (accents and scores.get(WESTERN, -1) >= 0.4 * max(scores.values())):
            page, eastern = WESTERN, max(scores.get(x, 0) for x in ("cp1250", "cp1254"))
            sure = eastern <= 1.2 * scores.get(page, 0) and _is_wordlike(_decoded(sample, page))
        else:
            sure = self._page in scores
            page = self._page = self._page if sure else next(iter(scores))
        if not sure:
            warn(
                f"{name}: is not UTF-8, and its code page is uncertain. Read as {page}, it has "
                f"{_decoded(sample, page)[:40]!r}. If that is wrong, save the file as UTF-8."
            )
        return western if page == WESTERN else raw.decode(page)
