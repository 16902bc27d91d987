"""Commands to suggest, quoted for the user's shell."""

import re
import shlex
import sys


def command_line(*words: object) -> str:
    """cmd.exe would keep single quotes as part of a name. PowerShell accepts double ones too."""
    if sys.platform != "win32":
        return shlex.join(map(str, words))
    return " ".join(_for_windows(str(word)) for word in words)


def _for_windows(word: str) -> str:
    if re.fullmatch(r"[\w.:/\\=+-]+", word):
        return word
    # Backslashes are special only before a quote, and that includes the closing one.
    doubled = re.sub(r'(\\+)(?="|$)', r"\1\1", word)
    return '"' + doubled.replace('"', '""') + '"'
