"""Sparse matrices, in Matrix Market files and 10x folders among others: distances, or points."""

from __future__ import annotations

import io
import os
import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.formats.content import Distances
from cuppers._impl.formats.libraries import foresee, reading_as
from cuppers._impl.formats.options import COLUMNS, TRANSPOSE, Reading, as_format
from cuppers._impl.formats.source import Source, open_source
from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import counted, option, quoted
from cuppers._impl.tabular.grid import Grid, array_grid
from cuppers.errors import InputError

A_CELL_A_POINT = "a point for each cell"
_OF_10X = re.compile(r"(.*)matrix\.mtx(\.gz)?")


def from_sparse(matrix: Any, reading: Reading, why_points: str = "") -> Distances | Grid:
    """A square one holds distances, unless the file or the user says that it holds points."""
    foresee([max(matrix.shape)])
    if matrix.format in ("csr", "csc", "bsr"):  # SciPy follows the indices unchecked
        if (np.diff(matrix.indptr) < 0).any():
            raise ValueError("its rows overlap")
        matrix.check_format(full_check=True)
    rows, columns = matrix.shape
    if rows == columns and not why_points and not _wants_points(reading):
        return Distances(matrix, rows, (counted(matrix.data.size, "entry", "entries"),))
    if matrix.dtype.kind not in "biuf" or not rows * columns:
        raise InputError(f"its {rows:,} × {columns:,} entries of {matrix.dtype} are no points")
    remedy = "save its leading principal components, or fewer rows"
    require(32 * rows * columns, f"its {rows:,} × {columns:,} entries", remedy)
    return as_points(matrix.toarray(), why_points or "a sparse matrix")


def as_points(array: NDArray[Any], why: str) -> Grid:
    return replace(array_grid(array, (why,)), layout="point-cloud")


def matrix_market(source: Source, reading: Reading) -> NDArray[Any] | Distances | Grid:
    """A pattern is a graph without weights. In 10x's files, the cells are the columns."""
    from scipy.io import mminfo, mmread

    if source.is_folder:
        source = open_source(_matrices_of_10x(str(source.path))[0])
    # SciPy would stop reading a number at Fortran's D, or at any other stray character.
    data = re.sub(rb"[dD](?=[-+]?\d)", b"e", source.text.rstrip().encode() + b"\n")
    with reading_as("Matrix Market file"):
        rows, columns, entries, layout, field, symmetry = mminfo(io.BytesIO(data))
        if not 0 < entries <= len(data) or (rows != columns and symmetry != "general"):
            raise ValueError(f"its header claims {entries:,} entries, in {rows:,} × {columns:,}")
        number = (
            rb"\d++(?:\.0*+)?"
            if field == "integer"
            else rb"\d*+\.?\d*+(?:e[-+]?\d++)?|inf(?:inity)?"
        )
        sound = re.match(rb"(?i)(?:%.*+\n|[-+]?(?:" + number + rb")\s)*+(\S*)", data)
        if sound and sound[1]:
            raise ValueError(f"{quoted(sound[1].decode())} is no {field} number")
        matrix: Any = mmread(io.BytesIO(data))
        if layout == "array":
            return np.asarray(matrix)
        beside = _matrices_of_10x(os.path.dirname(source.path)) if source.path else []
        if source.path in beside or b"%metadata_json" in source.head:
            return from_sparse(matrix.T, reading, A_CELL_A_POINT)
        if rows != columns and not _wants_points(reading):
            raise InputError(
                f"it has {rows:,} rows and {columns:,} columns. If the points are the columns, as "
                f"cells are beside genes, pass {option('transpose', True)}; if they are the rows, "
                f"pass {as_format('point-cloud')}"
            )
        found = from_sparse(matrix, reading)
    if field != "pattern" or isinstance(found, Grid):
        return found
    reading.allow("a graph without weights")
    matrix.data[:] = 0
    return replace(found, notes=("edges without weights, all at 0",))


def is_10x_folder(source: Source) -> bool:
    return len(_matrices_of_10x(str(source.path))) == 1


def _matrices_of_10x(folder: str) -> list[str]:
    """The paths of the matrices that have their barcodes beside them."""
    names = os.listdir(folder) if os.access(folder, os.R_OK) else []
    stems = {name.removesuffix(".gz") for name in names}
    found = filter(None, map(_OF_10X.fullmatch, names))
    return [os.path.join(folder, each[0]) for each in found if each[1] + "barcodes.tsv" in stems]


def _wants_points(reading: Reading) -> bool:
    return reading.format == "point-cloud" or bool(reading.only((COLUMNS, TRANSPOSE)))
