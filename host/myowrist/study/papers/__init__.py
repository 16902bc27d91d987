"""One experiment for each paper."""
