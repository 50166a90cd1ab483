"""The report of an identification: its answer in words, and its bars on the data."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from cuppers._impl.drawing.canvas import GREY
from cuppers._impl.reports.story import Part, Story

if TYPE_CHECKING:
    from cuppers.analysis.naming.answer import Identification


def story_of(found: Identification) -> Story:
    verdict, *lines = found._summary().splitlines()
    halves = "the first and second halves in time" if found.order == "time" else "two random halves"
    words = [
        f"{verdict}. What is confirmed is {found._counts()}.",
        f"It used {len(found.rows):,} of the {len(found._points):,} rows. A feature is confirmed "
        f"only if {halves} both have it.",
    ]
    if math.isfinite(found.resolution):
        words.append(f"A hole less than about {found.resolution:.2g} wide could have been missed.")
    words += [line for line in lines if not line.startswith(" ")]  # any advice
    words.append(
        f"The bars are those of {len(found.landmarks):,} denoised points that stand for the data. "
        "Those that are not confirmed may be noise, or gaps in the sample."
    )
    data = [Part(found._points[found.rows, None], GREY)]
    return Story(
        "The shape of the data",
        words,
        found.persistence,
        points=found.landmarks,
        data=data,
        confirmed=list(found.bars),
        names_cells=False,
    )
