"""
How large a molecule can pass through this crystal?
===================================================

The zeolite AFI has straight channels that are ringed by twelve silicon atoms.
`cuppers.analysis.pores` measures the largest sphere that fits between the atoms, and the largest
that can travel through the crystal without end. The picture shows the space that the centre of a
small probe can reach. This script builds an idealised framework with ASE, which comes with the
extra ``molecules``. For your own crystal, pass the path of its CIF file.
"""

import matplotlib.pyplot as plt
from ase.spacegroup import crystal

import cuppers

# The figures follow the IZA Database of Zeolite Structures, by Baerlocher and McCusker.
silicon = [(0.4565, 0.3334, 0.1874)]
oxygen = [
    (0.4565, 0.3333, 0),
    (0.3676, 0.3676, 0.25),
    (0.425, 0.2125, 0.25),
    (0.5679, 0.4321, 0.25),
]
cell = [13.827, 13.827, 8.58, 90, 90, 120]
zeolite = crystal("SiO4", silicon + oxygen, spacegroup="P 6/m c c", cellpar=cell)

found = cuppers.analysis.pores(zeolite)
print(found)
for molecule, diameter in {"benzene": 5.85, "1,3,5-triisopropylbenzene": 8.5}.items():
    verdict = "passes" if diameter < found.limiting_diameter else "is too large"
    print(f"{molecule}, of kinetic diameter {diameter} Å, {verdict}")

found.plot()
plt.show()
