"""Deforms a noisy cloud until it is a torus, with a cup product as the loss. It needs PyTorch."""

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
for column, cloud in enumerate([start, points]):
    result = cuppers.persistence(cloud)
    print(result.cup())
    plot.cycles(
        result.cup()[:1] or result.ordinary(1)[:2],
        ax=figure.add_subplot(2, 2, 1 + column, projection="3d"),
    )
    plot.barcodes(result, figure.add_subplot(2, 2, 3 + column), max_bars=8)
figure.savefig("grow_torus.png")
