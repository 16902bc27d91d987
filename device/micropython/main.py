"""Starts the myowrist firmware that lies beside this file."""

import mw_posix

mw_posix.run(__file__.rpartition("/")[0] or ".")
