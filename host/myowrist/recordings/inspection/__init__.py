"""What `inspect` reports of one file, or of a data set."""

from myowrist.recordings.inspection.data_set import DataSetInspection, inspect_data_set
from myowrist.recordings.inspection.one_file import ChannelReport, Inspection, inspect_recording

__all__ = [
    "ChannelReport",
    "DataSetInspection",
    "Inspection",
    "inspect_data_set",
    "inspect_recording",
]
