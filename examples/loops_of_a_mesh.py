"""
How many handles has this mesh, and where are they?
===================================================

`cuppers.shape` names a closed surface from its triangles. Each handle has two loops, one around its
hole and one around its tube, and `cuppers.plot.cycles` draws a shortest set of them. Those are the
places to cut if you want to flatten the mesh, or to remove a handle that a scanner made by mistake.
For your own mesh, use ``mesh = cuppers.read("scan.ply")``.
"""

import matplotlib.pyplot as plt

import cuppers

# To have a mesh, take well-spread points on a surface, and the wall of the void that they enclose.
cloud = cuppers.spaces.sample_surface(30000, genus=3, seed=0)
points = cloud[cuppers.persistence(cuppers.Rips(cloud, landmarks=3000), maxdim=0).landmarks]
void = cuppers.persistence(cuppers.Cech(points), maxdim=2).ordinary(2)[0]
triangles = void.cage(at=void.birth)[:, :3]  # the last column holds coefficients
mesh = cuppers.Filtration.from_facets(triangles, points=points)

shape = cuppers.shape(mesh)
print(shape)

loops = cuppers.persistence(mesh).ordinary(1)
ax = cuppers.plot.cycles(loops)
ax.get_legend().remove()  # a bare mesh has no values, so all its bars are alike
ax.set_title(f"A surface of {shape.name}, with its {len(loops)} loops")
plt.show()
