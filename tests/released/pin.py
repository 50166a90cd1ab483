"""One object of every kind that a user can pickle or save, and all that can be seen of each.

Run it under a release, to pin that release's pickles and saved files with what it saw in them:

    python tests/released/pin.py tests/released/version_2.zip
"""

import json
import pickle
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np
from scipy.sparse import coo_matrix
from scipy.spatial.distance import pdist, squareform

import cuppers
from cuppers import Cech, Cubical, Filtration, Rips, analysis, persistence, reference, spaces

TORUS = np.loadtxt(Path(__file__).parents[2] / "examples/torus.csv", delimiter=",", skiprows=1)
NEW_ROWS = TORUS[:5] * 1.01


def filtrations():
    few, rng = TORUS[:120], np.random.default_rng(0)
    matrix, box, grid = squareform(pdist(few)), rng.random((60, 2)), rng.random((4, 5, 3))
    plane = [([f"v{v}" for v in s], value) for s, value in spaces.real_projective_space(2)]
    facets = [simplex for simplex, _ in spaces.torus() if len(simplex) == 3]
    places = rng.random((np.max(facets) + 1, 3))
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "roads.txt")).write_text("a b 1\nb c 2\nc d 3\nd a 4\n")
        graph = cuppers.read(path, "graph")
    return {
        "points": Rips(few),
        "float32": Rips(few.astype(np.float32), threshold=1.3),
        "landmarks": Rips(TORUS, landmarks=100, threshold=1.9),
        "metric": Rips(few, metric="cityblock"),
        "callable": Rips(box, metric=lambda u, v: abs(u - v).max()),
        "dense": Rips(matrix, metric="precomputed"),
        "sparse": Rips(coo_matrix(np.triu(matrix) * (matrix < 1.6)), metric="precomputed"),
        "graph": graph,
        "periodic": Rips(box + 3, period=1),
        "slab": Rips(box, period=[1, np.inf], landmarks=40),
        "weighted": Rips(few, weights=cuppers.dtm(few, 4)),
        "cech": Cech(few),
        "periodic cech": Cech(box, period=1),
        "grid": Cubical(grid, periodic=True),
        "masked grid": Cubical(np.ma.masked_less(grid, 0.1), cells="vertices", superlevel=True),
        "mask": Cubical.from_mask(grid < 0.6, spacing=(1, 2, 3), periodic=[True, True, False]),
        "labelled": Filtration(plane),
        "mesh": Filtration.from_facets(facets, places[:, 2], points=places),
        "borromean": spaces.presentation("abc", ["[[a,b],c]"]),
    }


def results(made):
    return {
        **{f"result of {name}": persistence(each) for name, each in made.items()},
        "result over Z3": persistence(made["points"], coeff=3, maxdim=2),
        "result, relative": persistence(made["sparse"], relative=True),
        "result, long bars": persistence(made["points"], min_length=0.1, threads=1),
        "result, no products": persistence(made["points"], products=False, progress=False),
        "result of a batch": analysis.persistence_many([made["points"]])[0],
    }


def others(made):
    result, time = persistence(made["points"]), np.arange(400)
    ring = persistence(spaces.lens_space(3, 1), coeff=3).ring(3)
    (x,) = ring.elements(1)
    simplexwise = reference.SimplexwiseFiltration(made["labelled"])
    return {
        "barcode": result.ordinary()[:5],
        "bar": result.cup()[0],
        "square": persistence(made["labelled"]).steenrod(1)[0],
        "massey bar": persistence(made["borromean"]).massey()[0],
        "ring": ring,
        "element": x + x,
        "massey product": ring.massey(x, x, x),
        "shape": cuppers.shape(spaces.complex_projective_space(2)),
        "surface": cuppers.shape(made["labelled"]),
        "comparison": cuppers.compare(result, persistence(made["landmarks"])),
        "torus test": analysis.torus_test(TORUS, n_null=2, seed=0),
        "coordinates": analysis.circular_coordinates(TORUS, 2),
        "coordinates by a metric": analysis.circular_coordinates(TORUS, metric="cityblock"),
        "quasiperiodicity": analysis.quasiperiodicity(
            np.sin(time / 3) + np.sin(time / 3 / 5**0.5), landmarks=150
        ),
        "transformer": cuppers.sklearn.CupPersistence(threshold=1.9, pad=True, min_length=0.1),
        "simplexwise": simplexwise,
        "interval": reference.cup_pers(simplexwise)[0],
        "input error": cuppers.InputError("row 3 is short"),
        "memory error": cuppers.TooLargeError("it cannot fit"),
        "lookup error": cuppers.NotComputedError("it needs maxdim=2"),
    }


# For each class, some expressions of an object `it`. None depends on a choice that may change.
SEEN = {
    "Rips": "it.vertices; it.points; it.period; persistence(it).ordinary(); persistence(it).cup()",
    "Cech": "it.vertices; it.points; it.period; persistence(it).cup()",
    "Cubical": "it.values; it.cells; it.periodic; it.superlevel; persistence(it).ordinary()",
    "Filtration": "it.vertices; it.points; list(it); persistence(it).cup()",
    "Persistence": "it.coeff; it.maxdim; it.relative; it.threshold; it.landmarks; it.vertices; "
    "it.covering_radius; it.ordinary(); it.cup(); list(it.partitions().items()); it.steenrod(1); "
    "it.massey(); it.cup_length_diagram(); [bar.factors for bar in it.cup()]; "
    "[(bar.birth_cell, bar.death_cell) for bar in it.ordinary()[:8]]; "
    "it.ordinary(1)[0].cocycle().shape[1]; it.ordinary(1)[0].cycle().shape[1]; "
    "it.ring(it.ordinary(1)[0].birth).basis",
    "Barcode": "it; it[1].death_cell; it.evaluate(TORUS[:120])",
    "Bar": "it; it.factors; it.squared; it.birth_cell; it.cocycle().shape[1]",
    "Ring": "it.basis; it.table(1, 2) != 0",
    "Element": "it.coefficients; it.degree; (it + it).coefficients",
    "MasseyProduct": "bool(it); it.element.coefficients; len(it.indeterminacy)",
    "Shape": "it.betti; it.torsion; it.is_whole; it.dimension; it.orientable; it.name; "
    "it.stiefel_whitney; it.intersection_form; it.signature",
    "Comparison": "list(it.distances.items()); it.clipped_at; it.bound; it.bound_on; it.assumes; "
    "it.no_bound_because",
    "TorusTest": "it.bar; it.score; it.pvalue; it.surface; it.null_scores; it.landmarks; "
    "it.persistence.cup(); it.coordinates().shape; it.coordinates(NEW_ROWS).shape",
    "CircularCoordinates": "it.angles; it.bars; it.landmarks; it.transform(NEW_ROWS)",
    "Quasiperiodicity": "it.bar; it.score; it.window; it.delay; it.periods; it.start; it.stop; "
    "it.points; it.times; it.time_step; it.persistence.cup()",
    "CupPersistence": "it.k; it.threshold; it.pad; it.min_length; it.transform([TORUS])",
    "SimplexwiseFiltration": "it.n; it.simplices; it.barcode(reference.cup_pers(it))[2]",
    "Interval": "it.d; it.b; it.degree; it.rep_at_birth",
    **dict.fromkeys(["InputError", "TooLargeError", "NotComputedError"], "str(it)"),
}


def plain(value):
    """As JSON holds it."""
    if isinstance(value, cuppers.Bar):
        return [value.birth, value.death, value.degree]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple | cuppers.Barcode):
        return [plain(each) for each in value]
    return value


def see(it, expression):
    return plain(eval(expression, {**globals(), "it": it}))


def seen(it):
    """The value of each expression that has one."""
    found = {"type(it).__name__": type(it).__name__}
    for expression in SEEN[type(it).__name__].split("; "):
        try:
            found[expression] = see(it, expression)
        except (cuppers.NotComputedError, cuppers.InputError, IndexError):
            continue
    return found


def saved(result, **operations):
    with tempfile.TemporaryDirectory() as folder:
        result.save(path := Path(folder, "result.json"), **operations)
        return path.read_bytes(), cuppers.load(path)


def pin(archive):
    made = filtrations()
    computed, facts = results(made), {}
    files = {name: saved(result) for name, result in computed.items()}
    files["operations"] = saved(computed["result of borromean"], steenrod=True, massey=True)
    for name, (data, loaded) in files.items():
        archive.writestr(f"{name}.json", data)
        facts[f"{name}.json"] = seen(loaded)
    loaded = {"loaded": files["operations"][1], "loaded grid": files["result of grid"][1]}
    for name, it in (made | computed | loaded | others(made)).items():
        archive.writestr(f"{name}.pickle", data := pickle.dumps(it, protocol=4))
        facts[f"{name}.pickle"] = seen(pickle.loads(data))
    archive.writestr("seen", json.dumps(facts))


if __name__ == "__main__":
    with zipfile.ZipFile(sys.argv[1], "w", zipfile.ZIP_DEFLATED) as archive:
        pin(archive)
