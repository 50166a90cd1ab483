"""A variable of a NetCDF file, through netCDF4, placed by the coordinates of its dimensions."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.formats.content import Floats
from cuppers._impl.formats.images.headers import affine_of, frame_of, one_frame, unpacked
from cuppers._impl.formats.images.image import Image
from cuppers._impl.formats.libraries import foresee, reading_as
from cuppers._impl.formats.options import FRAME, NAME, OF_ARRAYS, Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.support.extras import need

_OF_GAPS = {"_FillValue", "missing_value", "valid_min", "valid_max", "valid_range"}
_TIME = re.compile(r"t|.*time.*|(step|frame|date|year|month|day|hour)s?", re.I)
# The names of dimensions that run along the first two axes of the world.
_WORLD = dict.fromkeys(["x", "lon", "longitude"], 0) | dict.fromkeys(["y", "lat", "latitude"], 1)


def is_netcdf(source: Source) -> bool:
    """NetCDF-4 is HDF5 with conventions."""
    if source.head.startswith(b"\x89HDF"):
        return source.suffix in (".nc", ".nc4") or b"_NCProperties" in source.head
    return re.match(rb"CDF[\x01\x02\x05]", source.head) is not None


def netcdf(source: Source, reading: Reading) -> Image | NDArray[Any]:
    """An image if it has three dimensions, or two of space. Otherwise it is a table."""
    library = need("netCDF4", "images")
    # From a disk, the library would read zeros past the end of a file that is cut short.
    with reading_as("NetCDF file"), library.Dataset("data", memory=source.data) as file:
        found = dict(_variables(file))
        widest = max((each.ndim for each in found.values()), default=0)
        if reading.name is None:  # the lesser ones describe the data
            found = {name: each for name, each in found.items() if each.ndim >= min(widest, 2)}
        variable = found[reading.choose(found, "variables")]
        if variable.dtype.itemsize == 1 and not _OF_GAPS.intersection(variable.ncattrs()):
            variable.set_auto_mask(False)  # or the library would take 255 for "no data"
        rulers = [each.group().variables.get(each.name) for each in variable.get_dims()]
        times = [_is_time(*each) for each in zip(variable.dimensions, rulers, strict=True)]
        is_map = times == [False] * 2 and all(
            ruler is not None or name.lower() in _WORLD
            for name, ruler in zip(variable.dimensions, rulers, strict=True)
        )
        is_table = reading.only(OF_ARRAYS) or reading.format not in (None, "point-cloud")
        if variable.ndim < 3 and (is_table or not is_map):
            reading.allow("a table", NAME, *OF_ARRAYS)
            foresee(variable.shape)
            return unpacked(variable[:], {})
        reading.allow("an image", NAME, FRAME)
        moments, kept = np.compress(times, variable.shape), np.flatnonzero(np.logical_not(times))
        foresee([variable.shape[axis] for axis in kept])
        when = iter(np.unravel_index(frame_of(moments.prod(), reading), moments))
        data = variable[tuple(next(when) if is_time else slice(None) for is_time in times)]
        names = [name.lower() for name in variable.dimensions]
        space = [axis for axis in kept if names[axis] not in ("band", "channel")]
        data, _, channels = one_frame(data, "".join("CS"[k in space] for k in kept), Reading())
        affine = _affine([names[axis] for axis in space], [rulers[axis] for axis in space])
        return Image(data, affine=affine, channels=channels)


def _variables(group: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Those of numbers that are not the coordinates of others."""
    references = (
        str(getattr(variable, name, ""))
        for variable in group.variables.values()
        for name in ("coordinates", "bounds")
    )
    coordinates = {*group.dimensions, *" ".join(references).split()}
    for name, variable in group.variables.items():
        if name not in coordinates and variable.ndim and np.dtype(variable.dtype).kind in "iuf":
            yield prefix + name, variable
    for name, inner in group.groups.items():
        yield from _variables(inner, f"{prefix}{name}/")


def _is_time(name: str, ruler: Any) -> bool:
    is_dated = " since " in str(getattr(ruler, "units", ""))
    return bool(_TIME.fullmatch(name)) or is_dated or getattr(ruler, "axis", "") == "T"


def _affine(names: list[str], rulers: list[Any]) -> Floats | None:
    """Dimensions whose names do not say otherwise are z, y and x, as the CF conventions advise."""
    if all(ruler is None for ruler in rulers):
        return None
    order = sorted(range(len(names)), key=lambda axis: (_WORLD.get(names[axis], 2), -axis))
    starts, steps = np.array([_start_and_step(ruler) for ruler in rulers]).T
    return affine_of(np.diag(steps)[:, order], starts[order])


def _start_and_step(ruler: Any) -> tuple[float, float]:
    """The step is NaN unless the coordinates are evenly spaced, but for rounding."""
    if ruler is None or ruler.ndim != 1 or np.dtype(ruler.dtype).kind not in "iuf":
        return 0, np.nan
    places = np.ma.filled(ruler[:].astype(np.float64), np.nan)
    step = (places[-1] - places[0]) / (len(places) - 1) if len(places) > 1 else 1
    return places[0], step if np.allclose(np.diff(places), step, 0.01, 0) else np.nan
