"""What the public functions return, as batches, DataFrames and pictures."""
