"""The studies by name, and the paper behind each."""

PAPERS = {
    "wrist-tree": (
        "Thorat et al., An EMG Based Expert System for Detection of Wrist Flexion and Extension"
    ),
    "wrist-positions": (
        "Fajardo-Perdomo et al. 2021, Classification of the Angular Position During Wrist "
        "Flexion-Extension Based on EMG Signals"
    ),
    "angle-features": (
        "Triwiyanto et al. 2017, An Investigation into Time Domain Features of Surface "
        "Electromyography to Estimate the Elbow Joint Angle"
    ),
    "wavelets": (
        "Alfaro-Cortés et al. 2023, Comparing Wavelet Characterization Methods for the "
        "Classification of Upper Limb sEMG Signals"
    ),
    "burg": (
        "Ramírez-Martínez et al. 2018, Hand Movement Classification using Burg Reflection "
        "Coefficients"
    ),
}
