"""Sensor faults, modelled on top of a recording. Each takes counts and a channel, and returns what
the ADC would read on that channel. The ADC's noise is added afterwards."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def stuck(counts: Floats, channel: int, offset: float) -> Floats:
    """The amplifier's output holds a voltage, `offset` counts from the channel's resting one."""
    return np.full(len(counts), np.median(counts[:, channel]) + offset)


def open_pin(counts: Floats, channel: int, share: float) -> Floats:
    """Nothing drives the pin, so it shares charge with the ADC's sampling capacitor.

    That still holds the channel that was read before: for the first, the last of the row before.
    Each reading moves the pin `share` of the way there.
    """
    source = counts[:, channel - 1] if channel else np.r_[counts[0, -1], counts[:-1, -1]]
    pin, voltage = np.empty(len(counts)), source[0]
    for row, held in enumerate(source):
        pin[row] = voltage = voltage + share * (held - voltage)
    return pin


def open_lead(counts: Floats, channel: int, amplitude: float, cycles_a_row: float) -> Floats:
    """An electrode is off, so the amplifier gives mains hum, with a third harmonic, and no EMG."""
    phase = 2 * np.pi * cycles_a_row * np.arange(len(counts)) + 1
    return stuck(counts, channel, 0) + amplitude * (np.sin(phase) + 0.15 * np.sin(3 * phase))


def bumped(counts: Floats, onset: int, size: float, cycles_a_row: float) -> Floats:
    """No fault: a knock on the arm rings for two cycles on every channel, to a different degree."""
    turns = cycles_a_row * np.maximum(np.arange(len(counts)) - onset, 0)
    ring = size * np.sin(2 * np.pi * turns) * np.exp(-turns) * (turns < 2)
    return np.rint(counts + np.outer(ring, np.linspace(1.3, 0.7, counts.shape[1])))


def with_fault(
    counts: Floats, channel: int, onset: int, voltages: Floats, noise: float, seed: int = 0
) -> NDArray[np.int16]:
    """The recording with this channel replaced from row `onset` on. `noise` is in counts RMS."""
    faulty, noisy = counts.copy(), np.random.default_rng(seed).normal(voltages, noise)
    faulty[onset:, channel] = np.rint(noisy[onset:])
    return faulty.clip(-32768, 32767).astype(np.int16)
