"""Daubechies's filters of six taps, and filters of eight taps that are nearly symmetric."""

import numpy as np

from escalier.apps import wavelet_filters

for title, filters in {
    "three vanishing moments": wavelet_filters(6, 3),
    "two, with h2 = h3 and h1 = h4": wavelet_filters(8, 2, constraints="h2 = h3, h1 = h4"),
}.items():
    print(title, filters.round(6), sep="\n")
    assert np.allclose((filters**2).sum(axis=1), 1)
