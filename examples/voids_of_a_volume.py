"""
Where are the voids in this scan?
=================================

A noisy scan shows a solid block with three cavities: two bubbles and a ring. If the densest voxels
arrive first, each cavity is a void whose bar is as long as its contrast, so no threshold has to be
chosen. Noise gives many short bars, which lie near the diagonal of the diagram. One loop is long
too: it goes through the hole of the ring.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.ndimage import gaussian_filter

import cuppers
from cuppers import plot

x, y, z = np.mgrid[:56, :48, :28]
ring = np.hypot(np.hypot(x - 20, y - 24) - 12, z - 14) < 4.5
large = np.sqrt((x - 46) ** 2 + (y - 34) ** 2 + (z - 14) ** 2) < 7
small = np.sqrt((x - 45) ** 2 + (y - 12) ** 2 + (z - 14) ** 2) < 5
noise = np.random.default_rng(0).normal(0, 0.3, x.shape)
density = gaussian_filter(1 - (ring | large | small) + noise, 1)

# With superlevel=True the bars are those of -density.
result = cuppers.persistence(cuppers.Cubical(density, superlevel=True))
voids = [bar for bar in result.ordinary(2) if bar.length > 0.5]
print(f"{len(voids)} of {len(result.ordinary(2))} voids are long")
for void in voids:
    print(f"  one of contrast {void.length:.2f} holds the voxel {void.death_cell}")

figure = plt.figure(figsize=(13, 4.5), layout="constrained")
left = figure.add_subplot(1, 3, 1, title="A slice of the scan", xlabel="x", ylabel="y")
left.imshow(density[:, :, 14].T, cmap="gray", origin="lower")
plot.diagram(result, figure.add_subplot(1, 3, 2)).set_title("Each bar as a point")
right = plot.cycles(voids, ax=figure.add_subplot(1, 3, 3, projection="3d"))
right.set_title("The walls of the long voids")
right.locator_params(nbins=3)
plt.show()
