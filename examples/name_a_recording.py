"""
What shape does a noisy recording have?
=======================================

A simulated rat explores a box while we count the spikes of 60 grid cells. Each cell fires on a
hexagonal lattice of places, so the activity of the whole population repeats in two directions.
`cuppers.analysis.identify` sees only the counts. It finds that they lie on a torus, and gives each
moment two angles on that torus. Drawn where the rat was, the angles show the lattice.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.ndimage import gaussian_filter1d

import cuppers

rng = np.random.default_rng(0)

# The rat runs with a velocity that changes smoothly, and bounces off the walls of a 1.5 m box.
velocity = gaussian_filter1d(rng.normal(0, 0.12, (8000, 2)), 10, axis=0)
position = np.abs(velocity.cumsum(axis=0) % 3 - 1.5)

# A cell's rate is the sum of three waves at 60° to each other, with peaks 0.6 m apart.
directions = np.radians([0, 60, 120])
waves = 4 * np.pi / (0.6 * np.sqrt(3)) * np.array([np.cos(directions), np.sin(directions)])
centres = rng.uniform(0, 1.5, (60, 2))
rates = 0.7 * np.exp(0.7 * np.cos((position[:, None] - centres) @ waves).sum(axis=2))
spikes = rng.poisson(rates)  # a row for each moment, and a column for each cell

found = cuppers.analysis.identify(np.sqrt(spikes))  # the root evens out the noise of counts
print(found)

figure, axes = plt.subplot_mosaic(
    "sab;scc",
    figsize=(11, 6),
    layout="constrained",
    width_ratios=[0.8, 1, 1],
    height_ratios=[1.5, 1],
)
axes["s"].imshow(spikes[:200], aspect="auto", cmap="Greys", interpolation="none")
axes["s"].set(title="The start of the recording", xlabel="cell", ylabel="time bin")
for name, which, angle in zip("ab", ["first", "second"], found.coordinates().T, strict=True):
    dots = axes[name].scatter(*position.T, c=angle, s=6, cmap="twilight", vmin=0, vmax=2 * np.pi)
    axes[name].set(title=f"The {which} angle", xlabel="x (m)", ylabel="y (m)", aspect="equal")
figure.colorbar(dots, ax=axes["b"], label="radians", shrink=0.8)
found.plot(axes["c"])
plt.show()
