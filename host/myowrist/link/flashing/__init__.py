"""Puts the firmware and a model on a MicroPython board."""
