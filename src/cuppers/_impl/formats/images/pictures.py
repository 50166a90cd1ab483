"""PNG, JPEG, TIFF, NIfTI and MRC. Each is sized from its header, and keeps its library's axes."""

from __future__ import annotations

import io
import logging
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.formats.images.image import Image
from cuppers._impl.formats.libraries import foresee, reading_as
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.support.extras import need
from cuppers.errors import InputError

_COLOUR = "the image has colour or transparency; save one channel, or the image in grey"


def picture(source: Source, reading: Reading) -> Image:
    """A PNG or a JPEG, as rows from the top."""
    kind = "Png" if source.data.startswith(b"\x89PNG") else "Jpeg"
    # `Image.open` refuses what is large, though it may fit.
    opened = getattr(need(f"PIL.{kind}ImagePlugin", "images"), f"{kind}ImageFile")
    with reading_as(f"{kind.upper()} image"), opened(io.BytesIO(source.data)) as image:
        foresee(image.size[::-1])
        if getattr(image, "n_frames", 1) > 1:
            raise InputError("it is an animation; save its frames as a TIFF stack")
        if len(image.getbands()) == 1 and image.mode != "P":
            return Image(np.asarray(image))
        if kind == "Png" and source.data[24] == 16:  # Pillow would keep 8 bits of each channel
            raise InputError(_COLOUR)
        return _grey(np.asarray(image.convert("RGBA")))


def tiff(source: Source, reading: Reading) -> Image:
    """One page, or a stack of them."""
    tifffile = need("tifffile", "images")
    file = io.BytesIO(source.data)
    with reading_as("TIFF image"), _complaints("tifffile"), tifffile.TiffFile(file) as found:
        first, count = found.series[0], len(found.series)
        if any((each.shape, each.dtype) != (first.shape, first.dtype) for each in found.series):
            raise InputError(f"its {count:,} images differ in shape or type; save one stack")
        foresee((count, *first.shape) if count > 1 else first.shape)
        axes = first.get_axes(squeeze=False)
        sides = dict(zip(axes, first.get_shape(squeeze=False), strict=True))
        if sides.get("C", 1) > 1:
            raise InputError(f"it has {sides['C']} channels; save one")
        data = np.stack([each.asarray() for each in found.series]) if count > 1 else first.asarray()
        if first.keyframe.photometric == tifffile.PHOTOMETRIC.PALETTE:
            return _grey(first.keyframe.colormap.T[data])
        # tifffile writes a stack of three or four as the planes of one RGB page.
        if sides.get("S", 1) > 1 and not (first.kind == "shaped" and not first.axes.endswith("S")):
            return _grey(np.moveaxis(data, first.axes.index("S") - len(first.axes), -1))
        return Image(data)


def nifti(source: Source, reading: Reading) -> Image:
    """Scaled as its header says, without trailing axes of length 1."""
    nibabel = need("nibabel", "images")
    kind = nibabel.Nifti2Image if source.data[4:7] == b"n+2" else nibabel.Nifti1Image
    with reading_as("NIfTI image"), _complaints("nibabel.global"):
        image = kind.from_bytes(source.data)
        foresee(shape := image.shape)
        if image.get_data_dtype().names:
            raise InputError(_COLOUR)
        while len(shape) > 2 and shape[-1] == 1:
            shape = shape[:-1]
        return Image(np.asarray(image.dataobj).reshape(shape))


def mrc(source: Source, reading: Reading) -> Image:
    """Sections, rows and columns, as they are stored."""
    mrcfile = need("mrcfile", "images")
    with reading_as("MRC volume"), tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "volume.mrc")).write_bytes(source.data)  # it opens only files
        with mrcfile.open(path, header_only=True, permissive=True) as file:
            foresee((file.header.nz, file.header.ny, file.header.nx))
        with mrcfile.open(path, permissive=True) as file:
            if file.data is None:
                raise ValueError("its data do not follow its header")
            return Image(file.data)


def _grey(channels: NDArray[Any]) -> Image:
    """Programs often save grey as equal channels, with an opaque last one."""
    count = channels.shape[-1]
    colours, alpha = np.split(channels, [count - (count in (2, 4))], axis=-1)
    if (colours != colours[..., :1]).any() or (alpha != alpha.max(initial=0)).any():
        raise InputError(_COLOUR)
    return Image(colours[..., 0], ("grey, stored as equal channels",))


@contextmanager
def _complaints(logger: str) -> Iterator[None]:
    """These libraries log the damage that they meet, and go on with what is left."""

    def stop(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR or (
            logger == "tifffile" and "missing" in record.getMessage()
        ):
            found.append(record.getMessage())
        return False

    found: list[str] = []
    logging.getLogger(logger).addFilter(stop)
    try:
        yield
    finally:
        logging.getLogger(logger).removeFilter(stop)
    if found:
        raise ValueError(found[0])
