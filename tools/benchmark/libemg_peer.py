"""The host's peer. Runs in an isolated Python that sees LibEMG's folder and nothing else.

Arguments: that folder, the signal's .npy file, and the job as JSON. For each line on standard
input it does the job once, and answers with the CPU seconds and the median of each feature.
"""

import json
import sys
import time
from pathlib import Path
from types import ModuleType
from unittest.mock import MagicMock

# LibEMG imports these for its plots, readers and other features. The job calls none of them.
UNUSED = """PIL librosa pandas pywt wfdb matplotlib matplotlib.animation matplotlib.axes
    matplotlib.backends.backend_agg matplotlib.cm matplotlib.patches matplotlib.pyplot
    sklearn.decomposition sklearn.discriminant_analysis sklearn.manifold sklearn.preprocessing"""


def main(folder: str, signal_file: str, job: dict) -> None:
    sys.path.insert(0, folder)
    sys.modules.update({name: MagicMock() for name in UNUSED.split()})
    sys.modules["libemg"] = package = ModuleType("libemg")  # its __init__ would start on the GUI
    package.__path__ = [str(Path(folder, "libemg"))]

    import numpy as np
    from libemg.feature_extractor import FeatureExtractor
    from libemg.filtering import Filter
    from libemg.utils import get_windows

    signal, filters = np.load(signal_file).astype(float), Filter(job["rate"])
    filters.install_filters({"name": "bandpass", "cutoff": job["band"], "order": 2})
    for hertz in job["notches"]:
        filters.install_filters({"name": "notch", "cutoff": hertz, "bandwidth": 2})
    for _ in sys.stdin:
        start = time.process_time()
        windows = get_windows(filters.filter(signal), job["window"], job["hop"])
        features = FeatureExtractor().extract_features(job["features"], windows)
        seconds = time.process_time() - start
        medians = {name: np.median(values, axis=0).tolist() for name, values in features.items()}
        print(json.dumps([seconds, len(windows), medians]), flush=True)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], json.loads(sys.argv[3]))
