"""
Can gradient descent turn a noisy cloud into a torus?
=====================================================

Each end of a bar is the distance between two of the points, so a bar can be a loss. This cloud is
too noisy to have a cup product. The script first moves the points so that two loops stay open.
Once those loops have a product, it makes the bar of that product longer. It needs PyTorch.
"""

import matplotlib.pyplot as plt
import torch

import cuppers
from cuppers import plot

start = cuppers.spaces.sample_torus(600, noise=0.25, seed=0)
points = torch.tensor(start, requires_grad=True)
optimiser = torch.optim.Adam([points], lr=0.02)
for _ in range(300):
    result = cuppers.persistence(points)
    loops = result.ordinary(1).evaluate(points)
    products = result.cup().evaluate(points)
    if len(products):
        loss = products[0, 0] - products[0, 1]
    else:  # keep two loops open, and fill the other gaps, until there is a product
        loss = (loops[2:, 1] - 0.6 * loops[:2, 1].min().detach()).relu().sum() - loops[:2, 1].sum()
    optimiser.zero_grad()
    loss.backward()
    optimiser.step()

figure = plt.figure(figsize=(9, 6.5), layout="constrained")
for column, (name, cloud) in enumerate({"Before": start, "After": points}.items()):
    result = cuppers.persistence(cloud)
    print(f"{name}: {result.cup()}")
    above = figure.add_subplot(2, 2, 1 + column, projection="3d", title=name, elev=50)
    above.set_axis_off()
    plot.cycles(result.cup()[:1] or result.ordinary(1)[:2], ax=above)
    above.set_box_aspect(above.get_box_aspect(), zoom=1.4)
    plot.barcodes(result, figure.add_subplot(2, 2, 3 + column), max_bars=8)
plt.show()
