"""
Is this signal periodic, or does it have two rhythms?
=====================================================

Both signals are the sum of two tones and some noise. In the first, one tone is exactly twice as
fast as the other, so the signal repeats, and its sliding windows go round one closed curve. In the
second, the ratio is irrational. That signal never repeats, and its windows fill a torus.
`cuppers.analysis.quasiperiodicity` scores a signal by the cup product that this torus has.
"""

import matplotlib.pyplot as plt
import numpy as np

import cuppers

rng = np.random.default_rng(0)
phase = 2 * np.pi * np.arange(3000) / 40.3
ratios = {"Tones in the ratio 2": 2, "Tones in the ratio √5": np.sqrt(5)}

figure, axes = plt.subplots(2, 2, figsize=(10, 5.5), height_ratios=[1, 2], layout="constrained")
for (name, ratio), (above, below) in zip(ratios.items(), axes.T, strict=True):
    signal = np.sin(phase) + np.sin(ratio * phase) + rng.normal(0, 0.3, len(phase))
    found = cuppers.analysis.quasiperiodicity(signal)
    print(found)
    above.plot(signal[:300], color="0.2", linewidth=0.8)
    above.set(title=f"{name}: the score is {found.score:.2f}", xlabel="sample")
    cuppers.plot.barcodes(found.persistence, below, max_bars=5)
plt.show()
