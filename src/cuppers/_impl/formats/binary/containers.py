"""The arrays in the files of MATLAB, HDF5, Matrix Market and WAV."""

from __future__ import annotations

import io
import re
import struct
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.formats.binary.numpy import sparse_distances
from cuppers._impl.formats.content import Distances
from cuppers._impl.formats.images.headers import unpacked
from cuppers._impl.formats.libraries import foresee, reading_as
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.support.extras import need
from cuppers._impl.support.wording import quoted
from cuppers._impl.tabular.grid import Grid, array_grid
from cuppers.errors import InputError


def is_matlab(source: Source) -> bool:
    """Version 4 has no magic, but opens with a small integer. Many a .mat file is text."""
    is_old = source.suffix == ".mat" and b"\0\0" in source.head[:4]
    return is_old or re.match(rb"MATLAB \d\.\d MAT-file", source.head) is not None


def matlab(source: Source, reading: Reading) -> NDArray[Any] | Distances:
    """A variable, or a field of a struct as `s.field`, up to version 7."""
    from scipy.io import loadmat, whosmat

    file: Any = io.BytesIO(source.data)
    with reading_as("MATLAB file"):
        for _, shape, kind in whosmat(file):
            foresee(shape[-1:] if kind in ("sparse", "logical") else shape)
        array = _chosen(dict(_fields(loadmat(file))), reading)
        if not isinstance(array, np.ndarray):
            reading.allow("a sparse matrix", "name", "correlation")
            return sparse_distances(array)
    return _vector_as_column(array)


def hdf5(source: Source, reading: Reading) -> NDArray[Any]:
    """A data set, by its path. From version 7.3, MATLAB writes HDF5 with the axes reversed."""
    h5py = need("h5py", "tables")
    with reading_as("HDF5 file"), h5py.File(io.BytesIO(source.data)) as file:
        found: dict[str, Any] = {}
        file.visititems(found.__setitem__)
        name = reading.name and str(reading.name).lstrip("/")
        array = _chosen(found, reading.but(name=name))
        if array.external or array.is_virtual:
            raise InputError(f"the values of {quoted(array.name)} lie in other files")
        foresee(array.shape)
        values = unpacked(np.asarray(array[()]), array.attrs)
    return _vector_as_column(values.T) if source.data.startswith(b"MATLAB") else values


def matrix_market(source: Source, reading: Reading) -> NDArray[Any] | Distances:
    """An array, or sparse distances. A pattern is a graph without weights."""
    from scipy.io import mminfo, mmread

    data = source.text.rstrip().encode() + b"\n"
    with reading_as("Matrix Market file"):
        rows, columns, entries, layout, field, symmetry = mminfo(io.BytesIO(data))
        if not 0 < entries <= len(data) or (rows != columns and symmetry != "general"):
            raise ValueError(f"its header claims {entries:,} entries, in {rows:,} × {columns:,}")
        matrix: Any = mmread(io.BytesIO(data))
        if layout == "array":
            return np.asarray(matrix)
        reading.allow("a sparse matrix", *["correlation"] * (field != "pattern"))
        if field != "pattern":
            return sparse_distances(matrix)
        matrix.data[:] = 0
        return replace(sparse_distances(matrix), notes=("edges without weights, all at 0",))


def wav(source: Source, reading: Reading) -> Grid:
    """A sample a row, and a channel a column."""
    from scipy.io import wavfile

    with reading_as("WAV file"):
        # SciPy only warns of this. A stream that is written as it goes claims 2 GB or more.
        (size,) = struct.unpack_from(">I" if source.data[3:4] == b"X" else "<I", source.data, 4)
        if len(source.data) < size < 0x7FFF0000:
            raise ValueError(f"its header claims {size:,} bytes")
        rate, samples = wavfile.read(io.BytesIO(source.data))
    if not samples.size or rate < 1:
        raise InputError("the WAV file holds no samples")
    return replace(array_grid(samples, (f"{rate:,} samples a second",)), rate=float(rate))


def _fields(variables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in variables.items():
        if isinstance(value, np.ndarray) and value.dtype.names and value.size == 1:
            fields = dict(zip(value.dtype.names, value.item(), strict=True))
            yield from _fields(fields, f"{prefix}{name}.")
        elif not name.startswith("__"):
            yield prefix + name, value


def _chosen(found: Mapping[str, Any], reading: Reading) -> Any:
    """Of the arrays of numbers, the one that is meant. Single numbers are a file's settings."""
    arrays = {
        name: value
        for name, value in found.items()
        if getattr(value, "shape", None) and value.dtype.kind in "biufc" and max(value.shape) > 1
    }
    return arrays[reading.choose(arrays, "arrays")]


def _vector_as_column(array: NDArray[Any]) -> NDArray[Any]:
    """MATLAB has no array of one axis, and keeps a series as a row."""
    return array[0] if array.shape[:-1] == (1,) else array
