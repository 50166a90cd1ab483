"""DICOM, through pydicom: one file, or a folder of slices, which their positions put in order."""

from __future__ import annotations

import io
import os
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.formats.content import Floats
from cuppers._impl.formats.images.channels import COLOURS
from cuppers._impl.formats.images.headers import affine_of, frame_of
from cuppers._impl.formats.images.image import Image
from cuppers._impl.formats.libraries import foresee, reading_as
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source, open_source
from cuppers._impl.support.extras import need
from cuppers._impl.support.wording import quoted
from cuppers.errors import InputError

# Positions are rounded, so places that differ by this share of a voxel are the same.
_NEAR = 0.02
_GROUPS = "PixelMeasures", "PlanePosition", "PlaneOrientation", "PixelValueTransformation"


class _Slice(NamedTuple):
    values: NDArray[Any]
    position: Floats  # of its first pixel
    edges: Floats  # of a pixel: to the next row, and to the next column


def has_slices(source: Source) -> bool:
    return any(_files_in(source))


def _files_in(folder: Source) -> Iterator[str]:
    """Slices often have no suffix, and one that is cut short may have no mark."""
    for entry in sorted(os.scandir(str(folder.path)), key=lambda entry: entry.name):
        if entry.is_file() and not entry.name.upper().startswith((".", "DICOMDIR")):
            is_named = entry.name.lower().endswith((".dcm", ".ima"))
            if is_named or Source(None, entry.name, entry.path).head[128:132] == b"DICM":
                yield entry.path


def dicom(source: Source, reading: Reading) -> Image:
    """Slices, rows and columns, in the patient's coordinates and in the units of the modality."""
    pydicom = need("pydicom", "images")
    series: dict[str, list[tuple[str, Any]]] = defaultdict(list)
    for path in _files_in(source) if source.is_folder else [None]:
        what = "DICOM file" if path is None else f"slice {quoted(os.path.basename(path))}"
        with reading_as(what):
            data = source.data if path is None else open_source(path).data
            file = pydicom.dcmread(io.BytesIO(data))
            is_image = "Rows" in file or "Image" in file.file_meta.MediaStorageSOPClassUID.name
            if "SeriesInstanceUID" in file and not is_image:
                continue  # a report or a plan
            if not any(f"{kind}PixelData" in file for kind in ("", "Float", "DoubleFloat")):
                raise ValueError("it has no pixels")
            series[str(file.get("SeriesInstanceUID", ""))].append((what, file))
    if not series:
        raise InputError("it is a report or a plan in DICOM, and holds no image")
    names = [str(each[0][1].get("SeriesNumber")) for each in series.values()]
    if len(set(names)) < len(names):  # then they are counted in the order of their files
        names = [str(number + 1) for number in range(len(names))]
    files = list(series.values())[names.index(reading.choose(names, "series"))]
    with reading_as("DICOM series"):
        files.sort(key=lambda each: int(each[1].get("InstanceNumber") or 0))
        count = sum(_frames(file) for _, file in files)
        foresee((count, files[0][1].Rows, files[0][1].Columns))
    slices: list[_Slice] = []
    for what, file in files:
        with reading_as(what):
            slices += _slices(file)
    with reading_as("DICOM series"):
        return _volume(slices, reading)


def _slices(file: Any) -> Iterator[_Slice]:
    pixels = need("pydicom.pixels", "images")
    if "MOSAIC" in (file.get("ImageType") or ()):
        raise InputError("it is a mosaic of slices; convert it to NIfTI, as dcm2niix does")
    try:
        stored = file.pixel_array
    except RuntimeError:
        raise InputError(
            f"no decoder that is installed reads its pixels, which are in "
            f"{file.file_meta.TransferSyntaxUID.name}. It is damaged, or it needs: pip install "
            '"pylibjpeg[all]"'
        ) from None
    for frame, values in enumerate(stored if _frames(file) > 1 else [stored]):
        fields = _fields(file, frame)
        if fields.get("PhotometricInterpretation") == "PALETTE COLOR":
            values = pixels.apply_color_lut(values, file)
        elif values.ndim == 2:
            values = _scaled(values, fields, pixels)
        across, down = np.reshape(fields.get("ImageOrientationPatient") or np.eye(2, 3), (2, 3))
        across = across / np.linalg.norm(across)  # they are rounded
        down = down - (down @ across) * across
        down = down / np.linalg.norm(down)
        sizes = fields.get("PixelSpacing") or fields.get("ImagerPixelSpacing") or (1, 1)
        position = np.array(fields.get("ImagePositionPatient") or (0, 0, 0), dtype=np.float64)
        position += _height(fields, frame) * np.cross(across, down)
        yield _Slice(values, position, np.array([down, across]) * np.array(sizes)[:, None])


def _frames(file: Any) -> int:
    return int(file.get("NumberOfFrames") or 1)


def _fields(file: Any, frame: int) -> Any:
    """Those of one frame. An enhanced file keeps them in groups, shared or for each frame."""
    fields = need("pydicom", "images").Dataset({each.tag: each for each in file})
    own = file.get("PerFrameFunctionalGroupsSequence") or ()
    for groups in (*(file.get("SharedFunctionalGroupsSequence") or ()), *own[frame : frame + 1]):
        for name in _GROUPS:
            for group in groups.get(f"{name}Sequence") or ():
                fields.update(group)
    return fields


def _scaled(stored: NDArray[Any], fields: Any, pixels: Any) -> NDArray[Any]:
    values: NDArray[Any] = pixels.apply_modality_lut(stored, fields)
    if scale := fields.get("DoseGridScaling"):
        values = values * float(scale)
    if (padding := fields.get("PixelPaddingValue")) is None:
        return values
    low, high = sorted([padding, fields.get("PixelPaddingRangeLimit", padding)])
    return np.ma.masked_array(values, (low <= stored) & (stored <= high))


def _height(fields: Any, frame: int) -> float:
    """How far a frame lies above the position that it is given. The frames of a film do not."""
    if (offsets := fields.get("GridFrameOffsetVector")) and frame:
        return float(offsets[frame] - offsets[0])
    step = float(fields.get("SpacingBetweenSlices") or fields.get("SliceThickness") or 1)
    if "SliceVector" in fields:
        return (int(np.ravel(fields.SliceVector)[frame]) - 1) * step
    if "ImagePositionPatient" in fields or _frames(fields) > 1:
        return 0
    return (int(fields.get("InstanceNumber") or 1) - 1) * step


def _volume(slices: list[_Slice], reading: Reading) -> Image:
    """Slices that share a position are moments in time, in the order in which they come."""
    first = slices[0]
    pixel = np.linalg.norm(first.edges, axis=1).min()
    for each in slices:
        is_turned = not np.allclose(each.edges, first.edges, 0, pixel / 1000)
        if is_turned or each.values.shape != first.values.shape:
            raise InputError("its slices differ in size or direction, so they are not one volume")
    normal = np.cross(first.edges[1], first.edges[0])
    normal /= np.linalg.norm(normal) or 1
    heights = np.array([each.position @ normal for each in slices])
    order = heights.argsort()
    places = np.split(order, np.flatnonzero(np.diff(heights[order]) > _NEAR * pixel) + 1)
    if len(set(map(len, places))) > 1:
        raise InputError("it has more slices at one position than at another, so some are missing")
    frame = frame_of(len(places[0]), reading)
    chosen = [slices[np.sort(place)[frame]] for place in places]
    channels, origin = COLOURS if first.values.ndim == 3 else None, chosen[0].position
    if len(chosen) == 1:
        return Image(chosen[0].values, affine=affine_of(first.edges, origin), channels=channels)
    offsets = np.array([each.position for each in chosen]) - origin
    upright = (offsets[-1] @ normal) * normal
    is_tilted = np.linalg.norm(offsets[-1] - upright) > _NEAR * pixel
    step = (offsets[-1] if is_tilted else upright) / (len(chosen) - 1)
    gap = None
    if np.abs(np.diff(offsets, axis=0) - step).max() > _NEAR * np.linalg.norm(step):
        gaps = np.linalg.norm(np.diff(offsets, axis=0), axis=1)
        gap = f"its slices are {gaps.min():.4g} to {gaps.max():.4g} apart, so some may be missing"
    data = np.ma.stack([each.values for each in chosen])
    return Image(data, affine=affine_of([step, *first.edges], origin), channels=channels, gap=gap)
