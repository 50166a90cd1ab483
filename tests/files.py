"""Small sound files of the kinds that libraries write, as bytes."""

import io
import struct
import tempfile
from pathlib import Path

import h5py
import mrcfile
import nibabel
import numpy as np
import pandas as pd
import scipy.io
import scipy.io.wavfile
import tifffile
from PIL import Image
from samples import Q, U
from scipy import sparse

POINTS = np.add(U, 0.5)
VOLUME = np.arange(60, dtype=np.uint8).reshape(5, 6, 2) * 7 % 11
PIXELS = VOLUME[..., 0]


def written(write, *arguments, **keywords):
    file = io.BytesIO()
    write(file, *arguments, **keywords)
    return file.getvalue()


def hdf5(**arrays):
    with h5py.File(file := io.BytesIO(), "w") as opened:
        for name, array in arrays.items():
            opened[f"group/{name}"] = array
    return file.getvalue()


def workbook(frame, **options):
    return written(frame.to_excel, **options)


def picture(array, format="PNG"):
    return written(Image.fromarray(array).save, format)


def mrc(array):
    with tempfile.TemporaryDirectory() as folder:
        mrcfile.write(path := Path(folder, "a.mrc"), array.astype(np.float32))
        return path.read_bytes()


def _atom(number, x, y, z):
    return f"ATOM  {number:5}  CA  GLY A{number:4}    {x:8.3f}{y:8.3f}{z:8.3f}  1.00  0.00\n"


_IN_SPACE = [(x, y, 0.0) for x, y in POINTS.tolist()]
_FIELDS = ("group_PDB", "id", "label_atom_id", "Cartn_x", "Cartn_y", "Cartn_z")
# Each holds a unit square of atoms.
MOLECULES = {
    "a.xyz": "4\nbuilt by hand\n" + "".join(f"C {x} {y} {z}\n" for x, y, z in _IN_SPACE),
    "numbers.xyz": "4\n\n" + "".join(f"6 {x} {y} {z}\n" for x, y, z in _IN_SPACE),
    "extended.xyz": '4\nLattice="9 0 0 0 9 0 0 0 9" Properties=species:S:1:pos:R:3:q:R:1\n'
    + "".join(f"C {x} {y} {z} 0.1\n" for x, y, z in _IN_SPACE),
    "rows.txt": "".join(_atom(i + 1, *xyz) for i, xyz in enumerate(_IN_SPACE)),
    "a.pdb": "HEADER    TEST\nCRYST1    9.000    9.000    9.000  90.00  90.00  90.00 P 1\n"
    + "".join(_atom(i + 1, *xyz) for i, xyz in enumerate(_IN_SPACE))
    + "END\n",
    "crystal.cif": "data_a\n"
    + "".join(f"_cell_length_{axis} 10\n" for axis in "abc")
    + "".join(f"_cell_angle_{angle} 90\n" for angle in ("alpha", "beta", "gamma"))
    + "loop_\n_atom_site_label\n"
    + "".join(f"_atom_site_fract_{axis}\n" for axis in "xyz")
    + "".join(f"C{i} {x / 10} {y / 10} {z}\n" for i, (x, y, z) in enumerate(_IN_SPACE)),
    "protein.cif": "data_a\nloop_\n"
    + "".join(f"_atom_site.{field}\n" for field in _FIELDS)
    + "".join(f"ATOM {i} CA {x} {y} {z}\n" for i, (x, y, z) in enumerate(_IN_SPACE)),
}
# Each holds the distances Q.
_EDGES = [(0, 1, 1), (1, 2, 2), (2, 3, 3), (0, 3, 4), (0, 2, 5), (1, 3, 6)]
GRAPHS = {
    "named": "from,to,dist\n" + "".join(f"{'abcd'[u]},{'abcd'[v]},{d}\n" for u, v, d in _EDGES),
    "scattered": "".join(f"{101 + 104 * u} {101 + 104 * v} {d}\n" for u, v, d in _EDGES),
    "NetworkX": "".join(f"n{u} n{v} {{'weight': {d}}}\n" for u, v, d in _EDGES),
    "both ways": "".join(f"{u}\t{v}\t{d}\n{v}\t{u}\t{d}\n" for u, v, d in _EDGES),
    "pandas": pd.DataFrame(_EDGES, columns=["source", "target", "weight"]).to_csv(),
    "adjacency": pd.DataFrame(Q, list("abcd"), list("abcd")).to_csv(),
}
CONTAINERS_OF_POINTS = {
    "a.mat": written(scipy.io.savemat, {"points": POINTS, "count": 4}),
    "packed.mat": written(scipy.io.savemat, {"s": {"points": POINTS}}, do_compression=True),
    "old.mat": written(scipy.io.savemat, {"points": POINTS}, format="4"),
    "a.h5": hdf5(points=POINTS),
    "a.xlsx": workbook(pd.DataFrame(POINTS, columns=["x", "y"])),
    "titled.xlsx": workbook(
        pd.DataFrame(POINTS), index=False, header=False, startrow=2, startcol=1
    ),
    "a.parquet": pd.DataFrame(POINTS, columns=["x", "y"]).to_parquet(),
    "a.mtx": written(scipy.io.mmwrite, POINTS),
}
CONTAINERS_OF_DISTANCES = {
    "dense.mtx": written(scipy.io.mmwrite, Q),
    "sparse.mtx": written(scipy.io.mmwrite, sparse.coo_array(Q)),
    "sparse.mat": written(scipy.io.savemat, {"d": sparse.csc_array(Q)}),
    "labelled.xlsx": workbook(pd.DataFrame(Q, list("abcd"), list("abcd"))),
}
WAV = written(scipy.io.wavfile.write, 8000, np.int16(1000 * np.sin(np.arange(40))))
IMAGES = {
    "a.png": (picture(PIXELS), PIXELS),
    "deep.png": (picture(PIXELS * np.uint16(900)), PIXELS * 900.0),
    "grey.png": (picture(np.dstack([PIXELS] * 3)), PIXELS),
    "a.tif": (written(tifffile.imwrite, VOLUME, photometric="minisblack"), VOLUME),
    "a.nii": (nibabel.Nifti1Image(VOLUME, np.eye(4)).to_bytes(), VOLUME),
    "a.map": (mrc(VOLUME), VOLUME),
    "a.npy": (written(np.save, VOLUME), VOLUME),
    "volume.h5": (hdf5(volume=VOLUME), VOLUME),
    "volume.mat": (written(scipy.io.savemat, {"v": VOLUME}), VOLUME),
    "a.complex": (
        struct.pack("<7q", 8067171840, 1, 60, 3, 5, 6, 2) + VOLUME.astype("<f8").tobytes("F"),
        VOLUME,
    ),
    "perseus.txt": ("\n".join(map(str, [3, 5, 6, 2, *VOLUME.ravel("F")])).encode(), VOLUME),
}
