"""Binary files as tables. `detect.open_table` picks the format, or refuses the file."""
