"""
Can these rings be pulled apart?
================================

`cuppers.analysis.links` counts how often each ring of a volume winds through each other ring. That
finds the two linked rings in the middle. No two of the Borromean rings on the right are linked, and
yet the three cannot be parted. A Massey product, which combines three loops of the space around the
rings, tells them from the loose rings on the left.
"""

import matplotlib.pyplot as plt

import cuppers

names = {"unlinked": "Loose rings", "hopf": "Linked rings", "borromean": "Borromean rings"}

figure, axes = plt.subplots(
    1, 3, figsize=(12, 4.2), subplot_kw={"projection": "3d"}, layout="constrained"
)
for (name, title), ax in zip(names.items(), axes, strict=True):
    around = cuppers.spaces.link_complement(name)  # true in the space around the rings
    found = cuppers.analysis.links(~around)
    # At the value 0, the filtration of a mask is the mask itself.
    triples = cuppers.persistence(cuppers.Cubical.from_mask(around)).massey().rank(0)
    print(found)

    voxels = found.labels.nonzero()
    colours = [f"C{piece - 1}" for piece in found.labels[voxels]]
    ax.scatter(*voxels, c=colours, s=45, edgecolors="0.2", linewidths=0.15, depthshade=False)
    ax.set_aspect("equal")
    ax.set_box_aspect(ax.get_box_aspect(), zoom=1.3)
    ax.set_axis_off()
    ax.set_title(f"{title}\nlinked pairs: {len(found.pairs)}, Massey products: {triples}")
plt.show()
