"""Arrays in binary: NumPy's two formats, DIPHA, and Ripser's raw floats.

No size that a header claims is believed before it is checked against the bytes that are there.
"""

from __future__ import annotations

import io
import math
import operator
import struct
import warnings
import zipfile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.formats.content import Distances
from cuppers._impl.formats.foreign import not_read
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source, check_unpacked
from cuppers._impl.formats.tables.geometry import from_lower, points_of_triangle, require_vertices
from cuppers._impl.support.errors import InputError
from cuppers._impl.support.memory import readable, require
from cuppers._impl.support.wording import counted, listed, quoted

NPY_MAGIC, ZIP_MAGIC = b"\x93NUMPY", b"PK\x03\x04"
DIPHA_MAGIC = struct.pack("<q", 8067171840)

_OTHER_DIPHA = {0: "a DIPHA boundary matrix", 1: "a cubical image", 2: "a persistence diagram"}


def raw_floats(source: Source, reading: Reading) -> Distances:
    """The lower triangle as little-endian float32."""
    reading.allow("a binary distance matrix")
    if source.data.startswith((NPY_MAGIC, DIPHA_MAGIC)):
        raise InputError("it has a header, so it is not raw float32; leave out --format")
    count, rest = divmod(len(source.data), 4)
    if rest or (size := points_of_triangle(count)) is None:
        raise InputError(f"{len(source.data):,} bytes are not n(n − 1)/2 float32 distances")
    require(16 * count, "its distances", "use a smaller file")
    with np.errstate(invalid="ignore"):
        values = np.frombuffer(source.data, "<f4").astype(np.float64)
    return Distances(from_lower(values, size), size, ("lower triangle of float32",))


def dipha(source: Source, reading: Reading) -> Distances:
    """DIPHA's distance matrix."""
    reading.allow("a DIPHA file")
    if not source.data.startswith(DIPHA_MAGIC) or len(source.data) < 24:
        raise InputError("it does not open with DIPHA's magic number, a type and a size")
    kind, size = struct.unpack_from("<qq", source.data, 8)
    if kind != 7:
        what = _OTHER_DIPHA.get(kind, f"a DIPHA file of type {kind}")
        raise not_read(what, "of DIPHA's files it reads distance matrices, type 7")
    if size < 1 or len(source.data) != 24 + 8 * size * size:
        raise InputError(
            f"its header claims {size:,} points, but {len(source.data) - 24:,} bytes follow, "
            "not 8 for each pair"
        )
    return Distances(np.frombuffer(source.data, "<f8", offset=24).reshape(size, size), size)


def numpy_array(source: Source, reading: Reading) -> NDArray[Any] | Distances:
    """The numbers in a .npy or .npz file, with two axes; or its sparse matrix."""
    if source.data.startswith(ZIP_MAGIC):
        members = _members(source.data)
        if {"format", "shape", "data"} <= members.keys():
            reading.allow("a sparse matrix")
            return _sparse({name: _npy(data) for name, data in members.items()})
        reading.allow("a NumPy archive", "columns", "name")
        name = next(iter(members)) if len(members) == 1 and reading.name is None else reading.name
        if name not in members:
            raise InputError(f"choose one of its arrays with --name: {listed(list(members))}")
        array = _npy(members[name])
    else:
        reading.allow("a NumPy array", "columns")
        array = _npy(source.data)
    if array.dtype.kind not in "biuf":
        raise InputError(f"the array holds {array.dtype}, not real numbers")
    if array.ndim not in (1, 2) or not array.size:
        raise InputError(f"the array has shape {array.shape}; it needs rows and columns")
    require(24 * array.size, "the array", "use a smaller file")
    return array.reshape(len(array), -1)


def _npy(data: bytes) -> NDArray[Any]:
    stream = io.BytesIO(data)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if np.lib.format.read_magic(stream) == (1, 0):
                shape, fortran, dtype = np.lib.format.read_array_header_1_0(stream)
            else:
                shape, fortran, dtype = np.lib.format.read_array_header_2_0(stream)
    except Exception:  # NumPy passes on whatever its tokenizer and `dtype` raise
        raise InputError("the header of the NumPy array is damaged") from None
    if dtype.hasobject or dtype.kind not in "biufcSU":
        raise InputError(f"the array holds {quoted(str(dtype))}, not plain numbers")
    claimed, present = math.prod(shape) * dtype.itemsize, len(data) - stream.tell()
    if claimed != present or not dtype.itemsize or not all(0 <= side < 2**48 for side in shape):
        raise InputError(
            f"its header claims an array of shape {quoted(str(shape))}, "
            f"but {readable(present)} of data follow"
        )
    try:
        array = np.frombuffer(data, dtype, offset=stream.tell())
        return array.reshape(shape, order="F" if fortran else "C")
    except (ValueError, TypeError):
        raise InputError("the header of the NumPy array is damaged") from None


def _members(data: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = archive.infolist()
            names = archive.namelist()
            if "[Content_Types].xml" in names or "mimetype" in names:
                raise not_read("a workbook or document", "save the sheet as CSV")
            if not names or not all(name.endswith(".npy") for name in names):
                raise not_read("a zip archive", "unpack it first")
            size = sum(entry.file_size for entry in entries)
            require(3 * size, "its arrays", "use a smaller file")
            check_unpacked(size, len(data))
            members = {}
            for entry in entries:
                with archive.open(entry) as member:
                    members[entry.filename[:-4]] = member.read(entry.file_size)
            return members
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each method of compression has errors of its own
        raise InputError(f"the zip archive is damaged or cut short ({error})") from None


def _sparse(arrays: dict[str, NDArray[Any]]) -> Distances:
    """What `scipy.sparse.save_npz` wrote. SciPy's own loader does not check the indices."""
    from scipy import sparse

    try:
        rows, columns = map(operator.index, arrays["shape"])
        if rows != columns or rows < 1:
            raise InputError(f"a distance matrix is square, but this is {rows} × {columns}")
        require_vertices(rows)
        layout, shape, data = arrays["format"].astype(str).item(), (rows, rows), arrays["data"]
        if data.dtype.kind not in "biuf":
            raise InputError(f"the matrix holds {data.dtype}, not real numbers")
        for name in arrays.keys() & {"coords", "row", "col", "offsets", "indices", "indptr"}:
            if arrays[name].dtype.kind not in "iu":
                raise ValueError(f"its {name} are not integers")
        with np.errstate(invalid="ignore"):
            data = data.astype(np.float64)
        matrix: Any
        if layout == "coo":
            ends = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
            matrix = sparse.coo_array((data, (ends[0], ends[1])), shape=shape)
        elif layout == "dia":
            matrix = sparse.dia_array((data, arrays["offsets"]), shape=shape)
        else:
            kind: Any = {"csr": sparse.csr_array, "csc": sparse.csc_array, "bsr": sparse.bsr_array}
            matrix = kind[layout]((data, arrays["indices"], arrays["indptr"]), shape=shape)
            if (matrix.indptr[1:] < matrix.indptr[:-1]).any():
                raise ValueError("its rows overlap")
            matrix.check_format(full_check=True)
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, ArithmeticError) as error:
        raise InputError(f"the sparse matrix is damaged ({error})") from None
    return Distances(matrix, rows, (counted(data.size, "entry", "entries"),))
