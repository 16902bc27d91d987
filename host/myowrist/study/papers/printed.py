"""The figures that the papers print, to stand beside ours. Nothing is computed from them."""

# Ramírez-Martínez et al., Tables 1 to 3: accuracy in percent.
_BURG_MODELS = ("naive-bayes", "bayes-net", "knn1", "knn7", "mlp", "tree", "forest")
_BURG_KERNELS = ("svm-rbf", "svm-linear", "svm-poly3")
_BURG = {
    "td": (46.55, 68.33, 93.22, 91.22, 86.55, 83.33, 92.88, 27.33, 76.33, 93.11),
    "ar": (59.11, 63.33, 90.77, 91.66, 86.33, 78.00, 90.55, 47.00, 61.11, 37.77),
    "reflection": (57.44, 71.11, 93.55, 93.33, 86.44, 74.77, 92.00, 45.55, 65.44, 29.77),
    "reflection+td": (61.44, 83.22, 99.88, 99.55, 98.44, 87.11, 98.33, 18.33, 83.11, 93.22),
    "reflection+ar": (78.22, 82.33, 99.66, 99.33, 98.44, 84.77, 98.66, 64.00, 90.00, 54.66),
    "all": (76.00, 83.33, 100.0, 99.77, 99.11, 85.55, 95.55, 17.77, 83.00, 93.22),
    "cfs": (82.55, 91.55, 99.88, 99.88, 99.11, 87.77, 99.55, 18.00, 74.33, 82.00),
    "pca": (88.11, 88.66, 99.66, 98.88, 97.55, 84.11, 98.44, 100.0, 96.11, 99.55),
    "fs1": (79.88, 86.88, 100.0, 99.66, 97.66, 86.33, 98.77, 24.88, 68.88, 57.77),
    "fs2": (64.88, 84.22, 99.22, 99.22, 88.55, 88.66, 97.88, 22.33, 55.11, 49.88),
    "fs3": (65.00, 83.22, 99.22, 98.77, 89.22, 89.55, 97.88, 22.33, 54.33, 45.88),
    "fs4": (66.77, 84.66, 98.22, 97.77, 87.55, 88.77, 89.88, 66.11, 70.77, 28.66),
    "fs5": (67.33, 83.00, 98.22, 97.77, 88.55, 88.55, 98.33, 61.44, 68.66, 32.55),
}

# Thorat et al., Table 1: the depth-3 tree on windows of 500 samples, flexion against extension.
WRIST_TREE = {("all", "tree", 500): 82.12}

# Fajardo-Perdomo et al., Table 2: the MLP, and the SVM with the one kernel that is printed.
WRIST_POSITIONS = {
    "td": {"mlp": 53.10, "svm-rbf": 27.64},
    "ar": {"mlp": 77.57, "svm-rbf": 22.48},
    "wavelet": {"mlp": 74.73, "svm-polynomial": 54.41},
    "td+ar": {"mlp": 77.76, "svm-polynomial": 53.61},
    "td+wavelet": {"mlp": 74.55, "svm-polynomial": 50.14},
    "ar+wavelet": {"mlp": 81.79, "svm-polynomial": 58.29},
    "td+ar+wavelet": {"mlp": 79.34, "svm-polynomial": 54.87},
}

# Triwiyanto et al., section 4.1: Pearson's r of the elbow angle, in cycles of 10 s.
ANGLE_FEATURES = {("myop", "muscle"): 0.97}

# Alfaro-Cortés et al., section 3: for one model, or under "mean" the mean of all three.
WAVELETS = {
    "dwt-cA6": {"mean": 57.54},
    "dwt-cD6": {"mean": 82.26},
    "dwt-cD2": {"mean": 88.00, "svm": 89.80},
    "wpt-cB35": {"mean": 82.57},
    "wpt-cB36": {"mean": 87.29},
    "wpt-C": {"mean": 88.59},
    "dwt-A6": {"mean": 76.68},
    "dwt-D6": {"mean": 84.36},
    "dwt-D3": {"mean": 88.38, "mlp": 90.05},
    "dwt-D2": {"forest": 86.55},
    "wpt-B34": {"mean": 82.98},
    "wpt-B35": {"mean": 88.02},
}


def burg_percent(features: str, model: str) -> float | None:
    return dict(zip(_BURG_MODELS + _BURG_KERNELS, _BURG.get(features, ()), strict=False)).get(model)
