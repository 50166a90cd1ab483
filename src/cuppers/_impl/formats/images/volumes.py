"""NIfTI, MRC, NRRD and Gaussian cube files, each with the geometry of its header."""

from __future__ import annotations

import bz2
import gzip
import io
import math
import re
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from cuppers._impl.formats.content import Floats
from cuppers._impl.formats.images.channels import COLOURS, Channels
from cuppers._impl.formats.images.headers import affine_of, frame_of, one_frame
from cuppers._impl.formats.images.image import Image
from cuppers._impl.formats.libraries import complaints, foresee, reading_as
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source, open_source
from cuppers._impl.support.extras import need
from cuppers._impl.support.wording import quoted
from cuppers.errors import InputError

_IMOD = 1146047817
_BOHR = 0.529177210903  # in ångströms


def nifti(source: Source, reading: Reading) -> Image:
    """As nibabel has it: scaled, and placed by its sform or qform. The fourth axis is time."""
    nibabel = need("nibabel", "images")
    kind = nibabel.Nifti2Image if source.head[4:7] == b"n+2" else nibabel.Nifti1Image
    with reading_as("NIfTI image"), complaints("nibabel.global"):
        image = kind.from_bytes(source.data)
        space, time, more = image.shape[:3], image.shape[3:4], image.shape[4:]
        foresee((*space, *more))
        if len(source.data) < image.dataobj.offset + image.get_data_dtype().itemsize * math.prod(
            image.shape
        ):
            raise ValueError(f"its header claims the shape {image.shape}")
        frame = frame_of(math.prod(time), reading)
        data = np.asarray(image.dataobj[:, :, :, frame] if time else image.dataobj)
        space = space[:2] if space[2:] == (1,) else space
        data, channels = data.reshape(*space, -1), Channels(-1)
        if data.dtype.names:
            data, channels = np.concatenate([data[name] for name in data.dtype.names], -1), COLOURS
        affine = affine_of(image.affine[:3, : len(space)].T, image.affine[:3, 3])
        if data.shape[-1] == 1:
            return Image(data[..., 0], affine=affine)
        return Image(data, affine=affine, channels=channels)


def mrc(source: Source, reading: Reading) -> Image:
    """Sections, rows and columns, which the header assigns to the axes of a cell."""
    mrcfile = need("mrcfile", "images")
    with reading_as("MRC volume"), source.on_disk() as path:
        with mrcfile.open(path, header_only=True, permissive=True) as file:
            foresee((file.header.nz, file.header.ny, file.header.nx))
        with mrcfile.open(path, permissive=True) as file:
            data, header = file.data, file.header
        if data is None:
            raise ValueError("its data do not follow its header")
        stamp, flags = np.frombuffer(header.tobytes(), header.mode.dtype, 2, offset=152)
        if data.dtype == np.int8 and stamp == _IMOD and flags % 2 == 0:
            data = data.view(np.uint8)
        is_series = data.ndim == 4 or (data.ndim == 3 and (header.ispg, header.mz) == (0, 1))
        frames = data if is_series else data[None]
        data = frames[frame_of(len(frames), reading)]
        order = np.array([header.maps, header.mapr, header.mapc]) - 1
        order = order if sorted(order) == [0, 1, 2] else np.array([2, 1, 0])  # old files have 0s
        counts = np.array([header.mx, header.my, header.mz])
        edges = _mrc_edges(header, counts)[order]
        origin = header.origin.item()
        if not any(origin):  # crystallographers give the first index, and microscopists the place
            origin = np.array([header.nzstart, header.nystart, header.nxstart]) @ edges
        cell = tuple(counts[order][-data.ndim :].tolist())
        return Image(data, affine=affine_of(edges[-data.ndim :], origin), cell=cell)


def _mrc_edges(header: Any, counts: Any) -> Floats:
    """Those of a voxel, as rows: the first along x, and the second in the plane of x and y."""
    lengths, angles = np.array(header.cella.item()), np.array(header.cellb.item())
    alpha, beta, gamma = np.cos(np.radians(angles if angles.any() else [90] * 3)).round(15)
    directions = np.linalg.cholesky([[1, gamma, beta], [gamma, 1, alpha], [beta, alpha, 1]])
    steps = lengths / counts if lengths.any() else np.ones(3)
    return np.asarray(np.where(directions == 0, 0, directions * steps[:, None]))


def nrrd(source: Source, reading: Reading) -> Image:
    """The first axis is the fastest, as in pynrrd."""
    library = need("nrrd", "images")
    with reading_as("NRRD image"):
        header = library.read_header(file := io.BytesIO(source.data))
        foresee(sizes := header["sizes"].tolist())
        if (name := header.pop("data file", header.pop("datafile", None))) is not None:
            file = io.BytesIO(_beside(source, name))
        if (packing := header["encoding"][:2]) in ("gz", "bz"):
            # pynrrd would unpack without limit, and would not verify the checksum.
            list(islice(file, header.pop("line skip", 0)))
            header["encoding"] = "raw"
            if name is None or packing == "bz":  # a gzipped file beside it comes unpacked
                most = 8 * math.prod(sizes) + min(header.get("byte skip", 0), 2**20) + 2
                with gzip.open(file) if packing == "gz" else bz2.open(file) as packed:
                    file = io.BytesIO(packed.read(most))
        data = library.read_data(header, file)
        count, kinds = len(sizes), header.get("kinds", ["domain"] * len(sizes))
        edges = np.diag(np.nan_to_num(header.get("spacings", np.zeros(count))))
        halves = [(each == "cell") / 2 for each in header.get("centerings", ["node"] * count)]
        origin = np.nan_to_num(header.get("axis mins", np.zeros(count))) + halves @ edges
        if "space directions" in header:
            edges = np.nan_to_num(header["space directions"][:, :3])
            origin = header.get("space origin", np.zeros(edges.shape[1]))[:3]
        axes = "".join(
            _nrrd_axis(kind, edge.any() or "space directions" not in header)
            for kind, edge in zip(kinds, edges, strict=True)
        )
        is_rgb = any(kind in ("RGB-color", "RGBA-color", "3-color", "4-color") for kind in kinds)
        data, _, channels = one_frame(data, axes, reading, is_rgb)
        affine = affine_of(edges[[axis == "S" for axis in axes]], origin) if edges.any() else None
        return Image(data, affine=affine, channels=channels)


def _nrrd_axis(kind: str, has_direction: bool) -> str:
    if kind == "time" or (kind == "domain" and not has_direction):
        return "T"
    return "S" if has_direction and kind in ("domain", "space", "none", "???") else "C"


def _beside(source: Source, name: str) -> bytes:
    """The data of a detached header. A header may not send us to any other folder."""
    if source.path is None or Path(name).is_absolute() or ".." in Path(name).parts:
        raise InputError(f"its data are in {quoted(name)}, which must lie beside the header")
    if not (path := Path(source.path).parent / name).is_file():
        raise InputError(f"its data are in {quoted(name)}, which is not beside it")
    return open_source(path).data


def cube(source: Source, reading: Reading) -> Image:
    """In ångströms. The file is in bohrs, unless its first count of voxels is negative.

    ASE reads neither that sign nor several orbitals.
    """
    with reading_as("cube file"):
        _, comment, *head, rest = re.split(rb"\r\n?|\n", source.data, maxsplit=6)
        (atoms, *origin), *rows = (np.array(line.split(), np.float64) for line in head)
        counts, edges = np.array(rows)[:, 0].astype(int), np.array(rows)[:, 1:]
        unit, shape = _BOHR if counts[0] > 0 else 1, np.abs(counts).tolist()
        foresee(shape)
        body = re.split(rb"\r\n?|\n", b"\n" + rest, maxsplit=1 + abs(int(atoms)))[-1]
        if re.search(rb"(?i)e[-+]\d+\s+(?![^\s]*e[-+]\d\d)\S+\Z", body[-80:]):
            raise ValueError("its last number is not whole")
        # Fortran drops the E of an exponent of three digits.
        values = np.fromstring(re.sub(rb"(?<=\d)[dD]?(?=[-+]\d\d+\s)", b"e", body), sep=" ")
        each = int(origin[3]) if origin[3:] else 1
        if atoms < 0:  # the orbitals are counted, and listed
            each, values = int(values[0]), values[1 + int(values[0]) :]
        if len(values) != each * math.prod(shape):
            raise ValueError(f"it claims the shape {tuple(shape)}, and has {len(values):,} values")
        data, _, channels = one_frame(values.reshape(*shape, each), "XYZC", reading)
        # CASTEP repeats the first plane of the cell as the last.
        cell = tuple(length - 1 for length in shape) if b"castep2cube" in comment else None
        affine = affine_of(unit * edges, unit * np.array(origin[:3]))
        return Image(data, ("in ångströms",), affine, channels, cell=cell)
