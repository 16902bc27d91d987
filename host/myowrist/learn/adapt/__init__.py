"""What `calibrate` chooses between: the board's own placement, or a refit."""
