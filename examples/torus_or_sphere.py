"""
Is it a torus, or a sphere with two loops?
==========================================

Each of these clouds has one piece, two loops and one void, so counting the long bars of an ordinary
barcode cannot tell them apart. The cup product can. The two loops of a torus cross, and together
they sweep out its surface, so their product has a long bar of its own. The loops that hang on the
sphere sweep out nothing, and have no product.
"""

import matplotlib.pyplot as plt

import cuppers
from cuppers import plot, spaces

clouds = {
    "A torus": spaces.sample_torus(1500, noise=0.01, seed=0),
    "A sphere with two loops": spaces.sample_sphere_with_loops(1500, noise=0.01, seed=0),
}

figure = plt.figure(figsize=(10, 7), layout="constrained")
for column, (name, points) in enumerate(clouds.items()):
    # 300 well-spread points are enough, and maxdim=2 asks for the voids as well as the loops.
    result = cuppers.persistence(cuppers.Rips(points, landmarks=300), maxdim=2)
    print(f"{name}: {result.cup()}")
    above = figure.add_subplot(2, 2, 1 + column, projection="3d", title=name, elev=50, azim=-45)
    above.set_axis_off()
    plot.cycles(result.cup()[:1] or [*result.ordinary(1)[:2], result.ordinary(2)[0]], ax=above)
    above.set_box_aspect(above.get_box_aspect(), zoom=1.25)
    plot.barcodes(result, figure.add_subplot(2, 2, 3 + column), max_bars=5)
plt.show()
