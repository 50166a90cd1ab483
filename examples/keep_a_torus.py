"""
Does a product in the loss help an autoencoder to keep a torus?
===============================================================

A doughnut is hidden in ten noisy coordinates, and an autoencoder squeezes it into three. The latent
points can stay a torus, or their tube can be pressed flat. This script trains with three losses
from the same seeds, and counts how often the torus is kept. It needs PyTorch.
"""

import matplotlib.pyplot as plt
import numpy as np
import torch
from torch import nn

import cuppers

SEEDS, STEPS, BATCH, WEIGHT = 6, 150, 400, 0.1
LOSSES = {
    "reconstruction alone": [],
    "and the loops": [lambda result: result.ordinary(1)[:2]],
    "and their product too": [
        lambda result: result.ordinary(1)[:2],
        lambda result: result.cup()[:1],
    ],
}

torch.set_num_threads(1)  # the networks are too small to gain from more
rng = np.random.default_rng(0)
axes = np.linalg.qr(rng.normal(size=(10, 3)))[0]
doughnut = cuppers.spaces.sample_torus(3500, seed=0) @ axes.T + rng.normal(0, 0.03, (3500, 10))
training, held_out = torch.tensor(doughnut, dtype=torch.float32).split(2000)


def scaled(points):
    """Centred, with a mean square radius of 1, so that no loss gains by stretching the points."""
    points = points - points.mean(axis=0)
    return points / points.square().sum(axis=1).mean().sqrt()


def network(inputs, outputs):
    return nn.Sequential(
        nn.Linear(inputs, 32), nn.SiLU(), nn.Linear(32, 32), nn.SiLU(), nn.Linear(32, outputs)
    )


target = cuppers.persistence(scaled(training[:BATCH]))


def train(barcodes, seed):
    """The latent points of the held-out data. The loss draws each barcode to the data's own."""
    torch.manual_seed(seed)
    encoder, decoder = network(10, 3), network(3, 10)
    optimiser = torch.optim.Adam([*encoder.parameters(), *decoder.parameters()], lr=0.005)
    for _ in range(STEPS):
        batch = training[torch.randperm(len(training))[:BATCH]]
        latent = scaled(encoder(batch))
        loss = (decoder(latent) - batch).square().mean()
        result = cuppers.persistence(latent) if barcodes else None
        for barcode in barcodes:
            bars = barcode(result).evaluate(latent)
            loss = loss + WEIGHT * cuppers.wasserstein(bars, barcode(target))
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
    return scaled(encoder(held_out)).detach().numpy()


def score(points):
    """The longest product's death over its birth, or 1 if there is none."""
    products = cuppers.persistence(points).cup()
    return products[0].death / products[0].birth if products else 1


figure, ax = plt.subplots(figsize=(7, 3), layout="constrained")
for row, (name, barcodes) in enumerate(LOSSES.items()):
    scores = np.array([score(train(barcodes, seed)) for seed in range(SEEDS)])
    print(f"{name}: the torus is kept in {(scores >= 1.5).sum()} of {SEEDS} runs")
    ax.scatter(scores, row + np.linspace(-0.15, 0.15, SEEDS))
ax.axvline(1.5, color="grey", linestyle=":", label="kept from here on")
ax.axvline(score(held_out), color="black", label="the data themselves")
ax.set_yticks(range(len(LOSSES)), LOSSES)
ax.set(xlabel="death / birth of the longest product in the latent space", ylim=(2.5, -0.5))
figure.legend(loc="outside upper center", ncols=2, frameon=False)
plt.show()
