"""What each column of a table means. `guess.guess_layout` gives a `layout.Layout`."""
