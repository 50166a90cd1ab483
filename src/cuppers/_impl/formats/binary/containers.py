"""The arrays in the files of MATLAB, Parquet and WAV."""

from __future__ import annotations

import io
import re
import struct
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.formats.binary.sparse import from_sparse
from cuppers._impl.formats.content import Distances
from cuppers._impl.formats.libraries import foresee, reading_as
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.support.extras import need
from cuppers._impl.tabular.frames import frame_grid
from cuppers._impl.tabular.grid import Grid, array_grid
from cuppers.errors import InputError


def is_matlab(source: Source) -> bool:
    """Version 4 has no magic, but opens with a small integer. Many a .mat file is text."""
    is_old = source.suffix == ".mat" and b"\0\0" in source.head[:4]
    return is_old or re.match(rb"MATLAB \d\.\d MAT-file", source.head) is not None


def matlab(source: Source, reading: Reading) -> NDArray[Any] | Distances | Grid:
    """A variable, or a field of a struct as `s.field`, up to version 7."""
    from scipy.io import loadmat, whosmat

    file: Any = io.BytesIO(source.data)
    with reading_as("MATLAB file"):
        with suppress(TypeError):  # an object, such as a string or a table, has no shape
            for _, shape, kind in whosmat(file):
                foresee(shape[-1:] if kind in ("sparse", "logical") else shape)
        arrays = arrays_among(dict(_fields(loadmat(file))))
        array = arrays[reading.choose(arrays, "arrays")]
        if not isinstance(array, np.ndarray):
            return from_sparse(array, reading)
    return vector_as_column(array)


def parquet(source: Source, reading: Reading) -> Grid:
    """A table with named columns. An index that pandas saved labels its rows."""
    library = need("pyarrow.parquet", "tables")
    with reading_as("Parquet file"):
        file = library.ParquetFile(io.BytesIO(source.data))
        foresee((file.metadata.num_rows, file.metadata.num_columns))
        frame = file.read().to_pandas()
    if frame.empty:
        raise InputError("the file holds no rows")
    return frame_grid(frame, type(frame.index).__name__ != "RangeIndex")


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
    from scipy.io.matlab import MatlabOpaque

    for name, value in variables.items():
        if isinstance(value, MatlabOpaque):
            continue
        if isinstance(value, np.ndarray) and value.dtype.names and value.size == 1:
            fields = dict(zip(value.dtype.names, value.item(), strict=True))
            yield from _fields(fields, f"{prefix}{name}.")
        elif not name.startswith("__"):
            yield prefix + name, value


def arrays_among(found: Mapping[str, Any]) -> dict[str, Any]:
    """The arrays of numbers. Single numbers are a file's settings."""
    return {
        name: value
        for name, value in found.items()
        if getattr(value, "shape", None) and value.dtype.kind in "biufc" and max(value.shape) > 1
    }


def vector_as_column(array: NDArray[Any]) -> NDArray[Any]:
    """MATLAB has no array of one axis, and keeps a series as a row."""
    return array[0] if array.shape[:-1] == (1,) else array
