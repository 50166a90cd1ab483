"""Tell tori from spheres with two loops, in a scikit-learn pipeline.

Both spaces have two loops and one void, so their Betti numbers agree. Only on the torus do the
loops multiply. Needs scikit-learn and GUDHI.
"""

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
