"""NumPy's .npy and .npz, and SciPy's sparse matrices in the latter. Pickles are never loaded."""

from __future__ import annotations

import io
import math
import zipfile
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.formats.binary.sparse import from_sparse
from cuppers._impl.formats.content import Distances
from cuppers._impl.formats.libraries import foresee, reading_as
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.support.memory import readable
from cuppers._impl.support.wording import quoted
from cuppers._impl.tabular.grid import Grid
from cuppers.errors import InputError


def npy(source: Source, reading: Reading) -> NDArray[Any]:
    with reading_as("NumPy array"):
        _check(io.BytesIO(source.data), len(source.data))
        return np.asarray(np.load(io.BytesIO(source.data), allow_pickle=False))


def npz(source: Source, reading: Reading) -> NDArray[Any] | Distances | Grid:
    with reading_as("NumPy archive"), zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        members = {entry.filename.removesuffix(".npy"): entry for entry in archive.infolist()}
        is_sparse = {"format", "shape", "data"} <= members.keys()
        for name in members if is_sparse else [reading.choose(members, "arrays")]:
            _check(archive.open(members[name]), members[name].file_size)
        if not is_sparse:
            return np.asarray(np.load(archive.open(members[name]), allow_pickle=False))
        from scipy.sparse import load_npz

        return from_sparse(load_npz(io.BytesIO(source.data)), reading)


def _check(file: IO[bytes], size: int) -> None:
    """`np.load` takes the memory that a header claims before it looks for the data."""
    if np.lib.format.read_magic(file) == (1, 0):
        shape, _, dtype = np.lib.format.read_array_header_1_0(file)
    else:
        shape, _, dtype = np.lib.format.read_array_header_2_0(file)
    if dtype.kind not in "biufcSU":
        raise InputError(f"the array holds {quoted(str(dtype))}, not plain numbers")
    foresee(shape)
    if math.prod(shape) * dtype.itemsize != (present := size - file.tell()):
        raise InputError(
            f"its header claims an array of shape {quoted(str(shape))}, "
            f"but {readable(present)} of data follow"
        )
