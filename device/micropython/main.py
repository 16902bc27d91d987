"""Starts the myowrist firmware that lies beside this file, on a board or on a computer."""

import sys

FOLDER = globals().get("__file__", "").rpartition("/")[0] or "."

if sys.platform in ("linux", "darwin", "freebsd", "win32"):
    import mw_posix

    mw_posix.run(FOLDER)
else:
    import mw_board

    mw_board.run(FOLDER)
