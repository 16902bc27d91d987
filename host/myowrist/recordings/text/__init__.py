"""Text files as tables. Only syntax is guessed here: the encoding, separators and the header.

`delimited.text_table` is the way in.
"""
