"""
Can a classifier learn from cup products?
=========================================

A torus and a sphere with two loops both have two loops and one void, but only on the torus do the
loops multiply. `cuppers.sklearn.CupPersistence` turns each cloud into its barcode of products, as
the first step of a scikit-learn pipeline. GUDHI turns each barcode into a curve, called a
landscape, with a peak for a long bar. The script needs scikit-learn and GUDHI.
"""

import matplotlib.pyplot as plt
import numpy as np
from gudhi.representations import Landscape
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, train_test_split
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler

from cuppers import spaces
from cuppers.sklearn import CupPersistence

rng = np.random.default_rng(0)
samplers = {"torus": spaces.sample_torus, "sphere with loops": spaces.sample_sphere_with_loops}
labels = [name for name in samplers for _ in range(30)]
clouds = [rng.uniform(0.8, 1.2) * samplers[name](1000, noise=0.05, seed=rng) for name in labels]
train, test, train_labels, test_labels = train_test_split(
    clouds, labels, test_size=0.5, stratify=labels, random_state=0
)

pipeline = Pipeline(
    [
        ("cup", CupPersistence()),
        ("landscape", Landscape(num_landscapes=1, resolution=20, sample_range=[0, 2.5])),
        ("scale", StandardScaler()),
        ("classify", LogisticRegression()),
    ]
)
search = GridSearchCV(pipeline, {"cup__landmarks": [30, 200]}, cv=3).fit(train, train_labels)

print(f"landmarks chosen: {search.best_params_['cup__landmarks']}")
print(f"accuracy on {len(test)} unseen clouds: {search.score(test, test_labels):.2f}")

landscapes = search.best_estimator_[:2].transform(test)
figure, axes = plt.subplot_mosaic(
    [[name, "curves"] for name in samplers],
    figsize=(9, 4.5),
    width_ratios=[1, 1.5],
    per_subplot_kw={tuple(samplers): {"projection": "3d"}},
    layout="constrained",
)
for name, colour in zip(samplers, ["C0", "C1"], strict=True):
    axes[name].scatter(*test[test_labels.index(name)].T, s=2, color=colour)
    axes[name].set_aspect("equal")
    axes[name].set_box_aspect(axes[name].get_box_aspect(), zoom=1.5)
    axes[name].set_axis_off()
    own = landscapes[np.array(test_labels) == name]
    lines = axes["curves"].plot(np.linspace(0, 2.5, 20), own.T, color=colour, alpha=0.6)
    lines[0].set_label(name)
axes["curves"].set(title="The unseen clouds", xlabel="distance", ylabel="landscape of the products")
axes["curves"].legend(frameon=False)
plt.show()
