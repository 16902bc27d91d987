"""How much the reader takes. Each limit is far above real use, and checked before memory is."""

LINE_CHARACTERS = 1 << 18
COLUMNS = 1024
LINES_ABOVE_DATA = 2000
LABEL_CHARACTERS = 200
LABELS = 1000
TEXT_BYTES = 1 << 25  # a manifest, a profile or a model
UNPACKED_BYTES = 1 << 30  # a .mat or .xlsx file, which cannot be read in pieces
