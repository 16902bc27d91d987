"""The signal as a board samples it: recording, monitoring and calibrating."""
