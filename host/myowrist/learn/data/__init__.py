"""Recordings -> trials, their groups, their onsets, and the windows to learn from."""
