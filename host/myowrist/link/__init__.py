"""Talking to a device: protocol, simulator, hardware in the loop."""
