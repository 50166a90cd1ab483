"""
Can barcodes alone tell handwritten digits apart?
=================================================

A 0 has one loop, an 8 has two, and a 1 has none. To see more than that, sweep across the ink from
eight directions: the barcodes then say where strokes begin, where they meet, and where loops close.
The classifier sees only those barcodes, and never the pixels. The digits ship with scikit-learn.
This script needs GUDHI too.
"""

import matplotlib.pyplot as plt
import numpy as np
from gudhi.representations import BettiCurve, DimensionSelector
from sklearn.datasets import load_digits
from sklearn.metrics import ConfusionMatrixDisplay
from sklearn.model_selection import train_test_split
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import FunctionTransformer
from sklearn.svm import SVC

from cuppers.sklearn import CupPersistence


def sweep(images, angle):
    """A pixel of ink arrives when a line at this angle reaches it. The paper never arrives."""
    rows, columns = np.indices((8, 8)) - 3.5
    return np.where(images > 6, rows * np.cos(angle) + columns * np.sin(angle), np.inf)


def features(angle):
    """How many pieces and how many loops there are, at each step of one sweep."""
    steps = np.linspace(-5, 5, 16)
    return make_pipeline(
        FunctionTransformer(sweep, kw_args={"angle": angle}),
        CupPersistence(modules=[("ordinary", 0), ("ordinary", 1)], filtration="cubical", clip=6),
        make_union(
            make_pipeline(DimensionSelector(0), BettiCurve(predefined_grid=steps)),
            make_pipeline(DimensionSelector(1), BettiCurve(predefined_grid=steps)),
        ),
    )


digits = load_digits()
train, test, train_labels, test_labels = train_test_split(
    digits.images, digits.target, stratify=digits.target, random_state=0
)
sweeps = make_union(*(features(angle) for angle in np.arange(8) * np.pi / 4))
predicted = make_pipeline(sweeps, SVC(C=10)).fit(train, train_labels).predict(test)
accuracy = (predicted == test_labels).mean()
print(f"accuracy on {len(test)} unseen digits: {accuracy:.1%}")

figure, (left, right) = plt.subplots(1, 2, figsize=(8, 4), layout="constrained")
left.imshow(sweep(digits.images[8], np.pi / 4))
left.set(title="an 8, coloured by when a sweep arrives", xticks=[], yticks=[])
ConfusionMatrixDisplay.from_predictions(
    test_labels, predicted, ax=right, colorbar=False, cmap="Blues"
)
right.set_title(f"{accuracy:.1%} right, from barcodes alone")
plt.show()
