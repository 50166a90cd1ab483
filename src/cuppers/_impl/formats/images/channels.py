"""From the several numbers of a pixel, such as its colours, to one."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.support.wording import option
from cuppers.errors import InputError

_RGB = ["red", "green", "blue"]
_NAMES = {2: ["grey", "alpha"], 3: _RGB, 4: [*_RGB, "alpha"]}
# In thousandths: the weights of ITU-R BT.601, as in Pillow.
_LUMINANCE = 299.0, 587.0, 114.0


class Channels(NamedTuple):
    """The axis that holds them."""

    axis: int
    are_colours: bool = False
    # If the file does not say what the axis is: "depth" unless a channel is asked for, or "either".
    doubt: str | None = None


COLOURS = Channels(-1, are_colours=True)


def one_channel(
    data: NDArray[Any], channels: Channels | None, choice: object, has_palette: bool
) -> NDArray[Any]:
    """The user's choice. A picture whose colours are all equal is grey, and needs none."""
    name = None if choice is None else str(choice).lower()
    if name == "none" or (name is None and channels and channels.doubt == "depth"):
        return data
    planes = [data] if channels is None else list(np.moveaxis(data, channels.axis, 0))
    names = _NAMES.get(len(planes), []) if channels is None or channels.are_colours else []
    named = {str(number): plane for number, plane in enumerate(planes)}
    named |= zip(names, planes, strict=False)
    if len(planes) == 1 or "grey" in named:  # so that one command serves grey and colour files
        named |= dict.fromkeys([*_RGB, "luminance"], planes[0])
    if name in named:
        return named[name]
    if name == "luminance" and names:
        parts = (w * named[c].astype(np.float64) for w, c in zip(_LUMINANCE, _RGB, strict=True))
        return np.asanyarray(sum(parts) / 1000)
    choices = f"a number from 0 to {len(planes) - 1}"
    choices += ", red, green, blue or luminance" * bool(names or len(planes) == 1)
    if name is not None:
        raise InputError(f"{option('channel')} is {choices}, not {choice!r}")
    if channels and channels.doubt:
        raise InputError(
            f"its axis of length {len(planes)} may hold colours, or the slices of a stack. For "
            f"colours, pass {option('channel')} with {choices}; for a stack, pass "
            + option("channel", "none")
        )
    if len(planes) == 1 or (names and _is_grey(named)):
        return planes[0]
    what = "colour or transparency" if names else f"{len(planes):,} channels"
    choices += f"; if its colours stand for labels, choose one with {option('label')}" * has_palette
    choices += f"; if they are the slices of a stack, pass {option('channel', 'none')}" * (
        not names
    )
    raise InputError(f"the image has {what}; pass {option('channel')} with {choices}")


def _is_grey(named: dict[str, NDArray[Any]]) -> bool:
    is_opaque = "alpha" not in named or named["alpha"].min() == named["alpha"].max()
    return is_opaque and all(np.array_equal(named["red"], named[colour]) for colour in _RGB[1:])
