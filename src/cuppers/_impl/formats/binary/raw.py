"""The binary layouts of Ripser and DIPHA. A size is believed only if the bytes are there."""

from __future__ import annotations

import math
import struct

import numpy as np

from cuppers._impl.formats.content import Distances
from cuppers._impl.formats.foreign import DIAGRAM, PHAT, not_read
from cuppers._impl.formats.images.image import Image
from cuppers._impl.formats.libraries import foresee
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.formats.tables.geometry import from_lower, points_of_triangle
from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import option
from cuppers.errors import InputError

DIPHA_MAGIC = struct.pack("<q", 8067171840)
DIPHA_IMAGE_MAGIC = DIPHA_MAGIC + struct.pack("<q", 1)


def floats(source: Source, reading: Reading) -> Distances:
    """The lower triangle as little-endian float32."""
    if source.data.startswith((b"\x93NUMPY", DIPHA_MAGIC)):
        raise InputError(f"it has a header, so it is not raw float32; leave out {option('format')}")
    count, rest = divmod(len(source.data), 4)
    if rest or (size := points_of_triangle(count)) is None:
        raise InputError(f"{len(source.data):,} bytes are not n(n − 1)/2 float32 distances")
    require(16 * count, "its distances", "use a smaller file")
    values = from_lower(np.frombuffer(source.data, "<f4"), size)
    return Distances(values, size, ("lower triangle of float32",))


def dipha(source: Source, reading: Reading) -> Distances | Image:
    """A distance matrix, or an image: values on vertices, with the first axis fastest."""
    words = np.frombuffer(source.data, "<i8", min(len(source.data) // 8, 40)).tolist()
    if not source.data.startswith(DIPHA_MAGIC) or len(words) < 3:
        raise InputError("it does not open with DIPHA's magic number, a type and a size")
    _, kind, size, *rest = words
    if kind not in (1, 7):
        others = {0: ("a DIPHA boundary matrix", PHAT[1]), 2: DIAGRAM}
        raise not_read(
            *others.get(kind, (f"a DIPHA file of type {kind}", "types 1 and 7 are read"))
        )
    shape = [size, size] if kind == 7 else rest[1:][: sum(rest[:1])]
    start = 8 * (3 if kind == 7 else 4 + len(shape))
    claim = f"{size:,} points" if kind == 7 else f"{size:,} values in the shape {tuple(shape)}"
    is_sound = min(shape, default=0) > 0 and (kind == 7 or size == math.prod(shape))
    if is_sound and kind == 1:
        foresee(shape)
    if not is_sound or len(source.data) != start + 8 * math.prod(shape):
        raise InputError(f"its header claims {claim}, but the file has {len(source.data):,} bytes")
    values = np.frombuffer(source.data, "<f8", offset=start)
    if kind == 7:
        return Distances(values.reshape(shape), size)
    return Image(values.reshape(shape, order="F"), cells="vertices")
