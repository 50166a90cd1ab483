"""PNG, JPEG, GIF, BMP and WebP through Pillow, and TIFF through tifffile."""

from __future__ import annotations

import io
import re
from dataclasses import replace
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.formats.content import Floats
from cuppers._impl.formats.images.channels import COLOURS, Channels
from cuppers._impl.formats.images.headers import affine_of, frame_of, one_frame, unpacked
from cuppers._impl.formats.images.image import Image
from cuppers._impl.formats.libraries import complaints, foresee, reading_as
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.support.extras import need
from cuppers._impl.support.wording import quoted
from cuppers.errors import InputError

# The first bytes of each kind, by the name of Pillow's plugin.
PICTURES = {
    "Png": rb"\x89PNG",
    "Jpeg": rb"\xff\xd8\xff",
    "Gif": rb"GIF8[79]a",
    "Bmp": rb"(?s:BM.{4}\0{4})",
    "WebP": rb"(?s:RIFF.{4}WEBP)",
}
# The compressions that tifffile reads alone: none, PackBits, and the two codes of Deflate.
_PLAIN = 1, 32773, 8, 32946
_NANOMETRES = {"Å": 0.1, "nm": 1, "mm": 1e6, "cm": 1e7, "m": 1e9}
_NANOMETRES |= dict.fromkeys(["µm", "μm", "um", "micron", "microns", "\\u00B5m"], 1e3)


def picture(source: Source, reading: Reading) -> Image:
    """Rows from the top. The resolution is for printing, and is no geometry."""
    kind = next(kind for kind, magic in PICTURES.items() if re.match(magic, source.head))
    # `Image.open` refuses what is large, though it may fit.
    opened = getattr(need(f"PIL.{kind}ImagePlugin", "images"), f"{kind}ImageFile")
    with reading_as(f"{kind.upper()} image"), opened(io.BytesIO(source.data)) as image:
        foresee(image.size[::-1])
        image.seek(frame_of(getattr(image, "n_frames", 1), reading))
        if len(image.getbands()) == 1 and image.mode != "P":
            return Image(np.asarray(image))
        if kind == "Png" and source.head[24] == 16:  # Pillow would keep 8 bits of each channel
            return Image(need("imagecodecs", "images").png_decode(source.data), channels=COLOURS)
        labels = np.asarray(image) if image.mode == "P" else None
        return Image(np.asarray(image.convert("RGBA")), channels=COLOURS, labels=labels)


def tiff(source: Source, reading: Reading) -> Image:
    """Pages, rows from the top, and columns."""
    tifffile = need("tifffile", "images")
    stream = io.BytesIO(source.data)
    with reading_as("TIFF image"), complaints("tifffile"), tifffile.TiffFile(stream) as file:
        page, kinds = file.series[0].keyframe, tifffile.PHOTOMETRIC
        stored, axes = _stack(file)
        is_rgb = page.photometric in (kinds.RGB, kinds.YCBCR)
        has_alpha = page.samplesperpixel == 2 and any(page.extrasamples)
        data, space, channels = one_frame(
            stored, axes.replace("S", "C"), reading, (is_rgb or has_alpha) and "C" not in axes
        )
        image = Image(data, affine=_tiff_affine(file, page, space), channels=channels)
        # tifffile by default writes a stack of three or four as the planes of one RGB page.
        if file.is_shaped and is_rgb and axes.endswith("SYX") and "T" not in axes:
            return replace(image, data=stored, channels=Channels(-3, True, "either"))
        # ImageJ's tables only display its values, and tifffile calls every mask WhiteIsZero.
        is_as_stored = file.is_imagej or (file.is_shaped and data.dtype == bool)
        if page.photometric == kinds.PALETTE and not file.is_imagej:
            colours = _palette(page.colormap)[data.astype(np.intp)]
            return replace(image, data=colours, channels=COLOURS, labels=data)
        if page.photometric == kinds.MINISWHITE and not is_as_stored:
            white = 2**page.bitspersample - 1 if data.dtype.kind in "bu" else 0
            data = white - data.astype(np.float64)
        return replace(image, data=unpacked(data, _gdal_attributes(page)))


def _stack(file: Any) -> tuple[NDArray[Any], str]:
    """All the pages, and the letters of their axes."""
    first, count = file.series[0], len(file.series)
    if any((each.shape, each.dtype) != (first.shape, first.dtype) for each in file.series):
        raise InputError(f"its {count:,} images differ in shape or type; save one stack")
    if others := set(first.axes) - set("XYZIQTCS"):
        raise InputError(f"its axis {quoted(min(others))} is not space, time or channel; save one")
    foresee((count, *first.shape) if count > 1 else first.shape)
    if first.keyframe.compression not in _PLAIN:
        need("imagecodecs", "images")
    for page in file.pages:  # some decoders would make up the rest
        if np.add(page.dataoffsets, page.databytecounts).max() > file.filehandle.size:
            raise ValueError("the data of a page lie beyond its end")
    if count == 1:
        return first.asarray(), first.axes
    # OME's several images are separate scenes, and not slices.
    return np.stack([each.asarray() for each in file.series]), "IT"[file.is_ome] + first.axes


def _palette(colormap: NDArray[Any]) -> NDArray[Any]:
    """A row for each index. Writers widen colours of 8 bits to 16, by 256 or by 257."""
    is_widened = any(not (colormap % factor).any() for factor in (256, 257))
    return (colormap >> 8 if is_widened else colormap).T


def _gdal_attributes(page: Any) -> dict[str, float]:
    """The scale and the "no data" of a raster, under their names in the CF conventions."""
    names = {"scale": "scale_factor", "offset": "add_offset"}
    items = re.findall(r'role="(scale|offset)">([^<]+)<', page.tags.valueof("GDAL_METADATA", ""))
    if len(set(items)) > len(dict(items)):
        raise InputError("its bands have different scales; save one band")
    found = {names[role]: float(value) for role, value in items}
    if (fill := page.tags.valueof("GDAL_NODATA")) is not None:
        found["_FillValue"] = float(fill)
    return found


def _geotiff_affine(page: Any) -> Floats | None:
    """A matrix, or one place and a scale. They give the corner of a pixel, unless it is a point."""
    names = "Transformation", "Tiepoint", "PixelScale"
    matrix, ties, scale = (page.tags.valueof(f"Model{name}Tag") for name in names)
    if matrix is not None:
        across, down, _, corner = np.reshape(matrix, (4, 4))[:2].T
    elif ties is not None and scale is not None:
        column, row, _, x, y, _ = np.ravel(ties)[:6]
        across, down = np.diag([scale[0], -scale[1]])
        corner = [x, y] - column * across - row * down
    else:
        return None
    is_area = (page.geotiff_tags or {}).get("GTRasterTypeGeoKey", 1) == 1
    return affine_of([down, across], corner + is_area * (across + down) / 2)


def _tiff_affine(file: Any, page: Any, axes: str) -> Floats | None:
    """From GeoTIFF's, OME's or ImageJ's metadata. The columns run along x."""
    if len(axes) == 2 and (affine := _geotiff_affine(page)) is not None:
        return affine
    if file.is_ome:
        pixels = ElementTree.fromstring(file.ome_metadata).findall(".//{*}Pixels")[0].attrib
        sizes = [float(pixels.get(f"PhysicalSize{axis}", "nan")) for axis in "XYZ"]
        units = [pixels.get(f"PhysicalSize{axis}Unit", "µm") for axis in "XYZ"]
        first = [0, 0, 0]
    elif file.is_imagej and (fields := file.imagej_metadata).get("unit") != "inch":
        if page.resolutionunit == 2 and "unit" not in fields:  # dots an inch
            return None
        sizes = [*(1 / np.array(page.resolution)), fields.get("spacing", 1)]
        units = [fields.get(f"{axis}unit", fields.get("unit", "")) for axis in ("", "y", "z")]
        first = [fields.get(f"{axis}origin", 0) for axis in "xyz"]
    else:
        return None
    if np.isnan(sizes).all() or (sizes == [1, 1, 1] and len(set(units)) == 1 and not any(first)):
        return None
    if len(set(units)) > 1:
        factors = np.array([_NANOMETRES.get(unit, np.nan) for unit in units])
        sizes = (factors / factors[0] * sizes).tolist()
    order = [{"X": 0, "Y": 1}.get(letter, 2) for letter in axes]
    return affine_of(np.diag(sizes)[order], 0 - np.nan_to_num(np.multiply(first, sizes)))
