"""Files and manifests in, recordings out: the one reader behind every command.

    datasets/    finds the files, and what their names or a manifest say of them
    formats/     opens a file as a table of columns without meaning; text/ does so for text
    layout/      guesses once what each column means, with timing/ for the clocks
    reader.py    reads the rows by that layout, with labels/ for their classes
    inspection/  shows the layout, and judges the signals

Other packages import the names below, `labels`, and the modules beside this one.
"""

import sys

from myowrist.recordings import inspection
from myowrist.recordings.checks import (
    fingerprint,
    match_channels,
    require_rate,
    warn_if_scales_differ,
)
from myowrist.recordings.datasets.manifest import is_placeholder
from myowrist.recordings.inspection.data_set import DataSetInspection, inspect_data_set
from myowrist.recordings.inspection.one_file import Inspection, inspect_recording
from myowrist.recordings.labels import label_key
from myowrist.recordings.memory import Data
from myowrist.recordings.quality import Fault, judge_channel
from myowrist.recordings.recording import Recording
from myowrist.recordings.sources import Source, find_recordings, read_recording, read_recordings
from myowrist.recordings.text.decoding import read_text
from myowrist.selection import Selection

# Pickles of the first releases name DataSetInspection by this module.
sys.modules[f"{__name__}.data_sets"] = inspection

__all__ = [
    "Data",
    "DataSetInspection",
    "Fault",
    "Inspection",
    "Recording",
    "Selection",
    "Source",
    "find_recordings",
    "fingerprint",
    "inspect_data_set",
    "inspect_recording",
    "is_placeholder",
    "judge_channel",
    "label_key",
    "match_channels",
    "read_recording",
    "read_recordings",
    "read_text",
    "require_rate",
    "warn_if_scales_differ",
]
