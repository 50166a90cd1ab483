"""Deforms a noisy cloud until it is a torus, with a cup product as the loss. It needs PyTorch."""

import matplotlib.pyplot as plt
import torch

import cuppers
from cuppers import plot

start = cuppers.spaces.sample_torus(300, noise=0.3, seed=0)
points = torch.tensor(start, requires_grad=True)
optimiser = torch.optim.Adam([points], lr=0.02)
for _ in range(300):
    result = cuppers.persistence(points)
    loops = result.ordinary(1).evaluate(points)
    products = result.cup().evaluate(points)
    # Close the gaps, and lengthen the product; until there is one, its two loops.
    wanted = products[:1] if len(products) else loops[:2]
    loss = (loops[2:].diff() ** 2).sum() - wanted.diff().sum()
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
