"""The objects whose pickles version 0.1.0 left in `version_1.zip`."""

from pathlib import Path

import numpy as np
from scipy.sparse import coo_matrix
from scipy.spatial.distance import pdist, squareform

import cuppers
from cuppers import Cech, Rips, analysis, persistence, reference, spaces


def filtrations():
    points = np.loadtxt(Path(__file__).parents[2] / "examples/torus.csv", delimiter=",", skiprows=1)
    few = points[:150]
    matrix = squareform(pdist(few))
    plane = [([f"v{v}" for v in s], value) for s, value in spaces.real_projective_space(2)]
    return {
        "points": Rips(few),
        "landmarks": Rips(points, landmarks=120, threshold=1.9),
        "metric": Rips(few, metric="cityblock"),
        "dense": Rips(matrix, metric="precomputed"),
        "sparse": Rips(coo_matrix(np.triu(matrix) * (matrix < 1.6)), metric="precomputed"),
        "cech": Cech(few),
        "labelled": cuppers.Filtration(plane),
        "solid": spaces.torus(3),
    }


def makers():
    """For each name, what makes its object."""
    made = filtrations()
    time = np.arange(600)
    return {
        **{name: lambda each=each: each for name, each in made.items()},
        **{f"result of {name}": lambda each=each: persistence(each) for name, each in made.items()},
        "result over Z/3": lambda: persistence(made["points"], coeff=3, maxdim=2),
        "result, relative": lambda: persistence(made["sparse"], relative=True),
        "result of a batch": lambda: analysis.persistence_many([made["points"]])[0],
        "loaded": lambda: cuppers.load(Path(__file__).parents[1] / "formats/version_1.json"),
        "barcode": lambda: persistence(made["points"]).ordinary()[:5],
        "bar": lambda: persistence(made["points"]).cup()[0],
        "square": lambda: persistence(made["labelled"]).steenrod(1)[0],
        "torus test": lambda: analysis.torus_test(
            spaces.sample_flat_torus(300, seed=0), n_null=2, seed=0
        ),
        "quasiperiodicity": lambda: analysis.quasiperiodicity(
            np.sin(time / 3) + np.sin(time / 3 / 5**0.5), landmarks=200
        ),
        "transformer": lambda: cuppers.sklearn.CupPersistence(threshold=1.9, pad=True),
        "simplexwise": lambda: reference.SimplexwiseFiltration(made["labelled"]),
        "intervals": lambda: reference.cup_pers(reference.SimplexwiseFiltration(made["labelled"])),
        "error": lambda: cuppers.InputError("row 3 is short"),
    }
