"""Features of wavelet and wavelet-packet bands, on coefficients or on reconstructed signals."""

from collections.abc import Callable, Sequence

import numpy as np
import pywt
from scipy.special import entr

from myowrist.study.methods.base import FeatureTransformer, Floats, choose, ratio, require_count
from myowrist.study.methods.time_domain import AMPLITUDES


def _entropy(x: Floats) -> Floats:
    """Shannon's, in bits, of each coefficient's share of the band's energy."""
    return entr(ratio(x**2, (x**2).sum(-1, keepdims=True))).sum(-1) / np.log(2)


_STATISTICS: dict[str, Callable[[Floats], Floats]] = {
    "energy": AMPLITUDES["ssi"],
    "entropy": _entropy,
    "std": lambda x: x.std(-1),
    "mean": lambda x: x.mean(-1),
    "power": lambda x: AMPLITUDES["ssi"](x) / x.shape[-1],
    **AMPLITUDES,
}


def band_paths(level: int, packets: bool) -> dict[str, str]:
    """Each band's way down the filter bank (a: low-pass, d: high-pass), by rising frequency."""
    if not packets:
        details = {f"D{n}": "a" * (n - 1) + "d" for n in range(level, 0, -1)}
        return {f"A{level}": "a" * level, **details}
    # Decimating a high band mirrors it, so the order of frequency is a Gray code.
    codes = (f"{n ^ n >> 1:0{level}b}" for n in range(2**level))
    letters = str.maketrans("01", "ad")
    return {f"B{level}{n + 1}": code.translate(letters) for n, code in enumerate(codes)}


def band_edges(path: str, rate: float) -> tuple[float, float]:
    """The nominal limits of a band, in Hz."""
    place = 0
    for step in path:
        place = 2 * place + ((step == "d") ^ (place % 2))
    width = rate / 2 ** (len(path) + 1)
    return place * width, (place + 1) * width


def decompose(x: Floats, wavelet: str, paths: Sequence[str], reconstruct: bool) -> list[Floats]:
    """Each band's coefficients, or the part of the signal that they stand for."""
    nodes = {"": np.array(x)}
    for path in paths:
        for parent in (path[:depth] for depth in range(len(path))):
            if parent + "a" not in nodes:
                nodes[parent + "a"], nodes[parent + "d"] = pywt.dwt(nodes[parent], wavelet)
    bands = []
    for path in paths:
        band = nodes[path]
        for depth in reversed(range(len(path) if reconstruct else 0)):
            halves = (band, None) if path[depth] == "a" else (None, band)
            band = pywt.idwt(*halves, wavelet)[..., : nodes[path[:depth]].shape[-1]]
        bands.append(band)
    return bands


class WaveletFeatures(FeatureTransformer):
    """Statistics of each band of a wavelet transform, from the lowest band to the highest.

    `packets` splits the high bands too, and `reconstruct` measures each band as a signal of the
    original length. `features` are any of energy, entropy, std, mean and power, and those of
    TimeFeatures without a threshold. `joined` measures all bands laid end to end, as one band C.
    """

    def __init__(
        self,
        wavelet: str = "db4",
        level: int = 3,
        features: Sequence[str] = ("mean", "std", "power"),
        packets: bool = False,
        reconstruct: bool = False,
        joined: bool = False,
    ) -> None:
        self.wavelet = wavelet
        self.level = level
        self.features = features
        self.packets = packets
        self.reconstruct = reconstruct
        self.joined = joined

    def _learn(self, batches: list[Floats]) -> None:
        choose("wavelet", [self.wavelet], pywt.wavelist(kind="discrete"))
        choose("features", self.features, _STATISTICS)
        require_count("level", self.level)
        self.bands_ = band_paths(self.level, self.packets)

    def _measure(self, x: Floats) -> Floats:
        bands = decompose(x, self.wavelet, list(self.bands_.values()), self.reconstruct)
        bands = [np.concatenate(bands, axis=-1)] if self.joined else bands
        return np.stack([_STATISTICS[name](b) for b in bands for name in self.features], axis=-1)

    def _names(self) -> list[str]:
        bands = ["C"] if self.joined else self.bands_
        return [f"{band}_{name}" for band in bands for name in self.features]
