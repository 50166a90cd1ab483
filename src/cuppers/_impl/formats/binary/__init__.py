"""Arrays in binary files."""

import re

from cuppers._impl.formats.binary import containers, hdf5, numpy, raw, sparse, workbook
from cuppers._impl.formats.images import netcdf
from cuppers._impl.formats.isolation import isolated
from cuppers._impl.formats.layouts import OF_TABLES, TABLE
from cuppers._impl.formats.options import COLUMNS, FRAME, NAME, OF_ARRAYS, OF_MATRICES, Format

_OF_SEVERAL = (NAME, *OF_TABLES)
FORMATS = (
    Format("a binary distance matrix", raw.floats, OF_MATRICES, "binary"),
    Format("a DIPHA image", raw.dipha, (), "dipha-image", re.escape(raw.DIPHA_IMAGE_MAGIC)),
    Format("a DIPHA file", raw.dipha, OF_MATRICES, "dipha", re.escape(raw.DIPHA_MAGIC)),
    Format("a NumPy array", numpy.npy, OF_TABLES, magic=rb"\x93NUMPY"),
    Format("a workbook", workbook.workbook, (NAME, *TABLE.options), magic=workbook.is_workbook),
    Format("a NumPy archive", numpy.npz, _OF_SEVERAL, magic=rb"(?s)PK\x03\x04.{26}[^\0]+?\.npy"),
    Format("a NetCDF file", isolated(netcdf.netcdf), (FRAME, *_OF_SEVERAL), magic=netcdf.is_netcdf),
    Format("an HDF5 file", isolated(hdf5.hdf5), _OF_SEVERAL, magic=rb"(?s)(.{512})?\x89HDF"),
    Format("a MATLAB file", isolated(containers.matlab), _OF_SEVERAL, magic=containers.is_matlab),
    Format(
        "a Matrix Market file",
        isolated(sparse.matrix_market),
        OF_ARRAYS,
        magic=rb"(\xef\xbb\xbf)?%%MatrixMarket",
        folder=sparse.is_10x_folder,
    ),
    Format("a Parquet file", containers.parquet, OF_TABLES, magic=rb"PAR1[\0-\x1f]"),
    Format("a WAV file", containers.wav, (COLUMNS,), magic=rb"(?s)R(IFF|IFX|F64).{4}WAVE"),
)
