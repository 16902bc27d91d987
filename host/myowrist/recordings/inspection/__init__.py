"""What `inspect` reports of one file, or of a data set."""

from myowrist.recordings.inspection.data_set import DataSetInspection
from myowrist.recordings.inspection.one_file import ChannelReport, Inspection

__all__ = ["ChannelReport", "DataSetInspection", "Inspection"]  # where pickles look for them
