"""A data set of an HDF5 file, by its path. AnnData's and 10x's files hold a point for each cell."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.formats.binary.containers import arrays_among, vector_as_column
from cuppers._impl.formats.binary.sparse import A_CELL_A_POINT, as_points, from_sparse
from cuppers._impl.formats.content import Distances
from cuppers._impl.formats.images.headers import unpacked
from cuppers._impl.formats.libraries import foresee, reading_as
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.support.extras import need
from cuppers._impl.support.wording import quoted
from cuppers._impl.tabular.grid import Grid
from cuppers.errors import InputError

_OF_ANNDATA = re.compile(r"(raw/)?X|(layers|obsm|obsp)/[^/]+")


def hdf5(source: Source, reading: Reading) -> NDArray[Any] | Distances | Grid:
    """From version 7.3, MATLAB writes HDF5 with the axes reversed."""
    h5py = need("h5py", "tables")
    with source.open() as stream, reading_as("HDF5 file"), h5py.File(stream) as file:
        every: dict[str, Any] = {}
        file.visititems(every.__setitem__)
        sparse = [path.removesuffix("/indptr") for path in every if path.endswith("/indptr")]
        parts = tuple(f"{path}/" for path in sparse)
        paths = sparse + [path for path in arrays_among(every) if not path.startswith(parts)]
        name = reading.name and str(reading.name).lstrip("/")
        if is_anndata := {"obs", "var"} <= every.keys():
            paths = list(filter(_OF_ANNDATA.fullmatch, paths))
            name = name or ("X" if "X" in paths else None)
        path = reading.but(name=name).choose(paths, "arrays")
        has_cells = (is_anndata and not path.startswith("obsp/")) or f"{path}/barcodes" in every
        if path in sparse:
            return from_sparse(_sparse(every[path]), reading, A_CELL_A_POINT * has_cells)
        values = unpacked(_values(every[path]), every[path].attrs)
    if has_cells and values.ndim == 2 and values.size and values.dtype.kind != "c":
        return as_points(values, A_CELL_A_POINT)
    return vector_as_column(values.T) if source.head.startswith(b"MATLAB") else values


def _values(array: Any) -> NDArray[Any]:
    if array.external or array.is_virtual:
        raise InputError(f"the values of {quoted(array.name)} lie in other files")
    foresee(array.shape)
    return np.asarray(array[()])


def _sparse(group: Any) -> Any:
    """10x stores genes by cells a column at a time, which is cells by genes a row at a time."""
    from scipy.sparse import csc_array, csr_array

    entries: Any = tuple(_values(group[part]) for part in ("data", "indices", "indptr"))
    if "barcodes" in group:
        return csr_array(entries, shape=tuple(_values(group["shape"])[::-1]))
    attributes = {key.removeprefix("h5sparse_"): value for key, value in group.attrs.items()}
    layout = str(attributes.get("encoding-type") or attributes["format"])
    return (csc_array if "csc" in layout else csr_array)(entries, shape=tuple(attributes["shape"]))
