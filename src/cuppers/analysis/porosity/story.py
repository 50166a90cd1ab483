"""The report of a crystal's pores: the measures in words, and where each is among the atoms."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.algebra.persistence import persistence
from cuppers._impl.drawing.canvas import GREY, ORANGE, SKY, VERMILION
from cuppers._impl.filtrations import periods
from cuppers._impl.filtrations.cech import Cech
from cuppers._impl.reports.story import Part, Sight, Story
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.wording import counted
from cuppers.analysis.porosity import picture
from cuppers.analysis.porosity.free_space import Crystal

if TYPE_CHECKING:
    from cuppers.analysis.porosity.measures import Pores

_CHANNELS = {1: "a tube", 2: "a layer", 3: "a network"}


def story_of(found: Pores, crystal: Crystal, kinds: NDArray[np.str_] | None) -> Story:
    unit = "" if kinds is None else " Å"
    cavity = f"The largest sphere that fits is {found.largest_cavity:.3f}{unit} across."
    way = f"The largest that can travel through is {found.limiting_diameter:.3f}{unit} across."
    probe = f"a probe of radius {found.probe:g}{unit}"
    channels = f"There is no channel for {probe}."
    if found.channels:
        shapes = ", ".join(_CHANNELS[dimension] for dimension in found.channels)
        channels = f"For {probe}, it has {counted(len(found.channels), 'channel')}: {shapes}."
    words = [f"The cell holds {counted(len(crystal.radii), 'atom')}.", f"{cavity} {way}", channels]
    if found.nets is not None:
        words.append(f"Its bonds make {counted(found.nets, 'framework')} in three dimensions.")
    words.append(
        "The bars are those of the atoms' balls as they grow. At the value 0 each has its own "
        "radius, so a loop that lives at 0 is a ring of atoms, and a void born later is a cage."
    )

    spheres = (
        ("largest cavity", cavity, found.cavity_centre, found.largest_cavity, ORANGE),
        ("limiting diameter", way, found.bottleneck_centre, found.limiting_diameter, VERMILION),
    )
    sights = [
        Sight(name, text, [Part(centre + diameter / 2 * _sphere(), colour, name)])
        for name, text, centre, diameter, colour in spheres
        if diameter > 0
    ]
    for dimension, faces in picture.channel_surfaces(crystal, found.probe, np.ones(3, int)):
        name = f"{dimension}-D channel"
        text = f"It is the space that the centre of {probe} can reach."
        sights.append(Sight(name, text, [Part(faces, SKY, name)]))
    result = persistence(
        Cech(crystal.positions, period=crystal.cell, radii=crystal.radii), maxdim=2
    )
    return Story(
        "The pores of a crystal", words, result, data=_atoms(crystal, kinds), sights=sights
    )


def _atoms(crystal: Crystal, kinds: NDArray[np.str_] | None) -> list[Part]:
    """Each element in its colour, with its halves of the bonds."""
    places = periods.in_box(crystal.positions, periods.as_period(crystal.cell, 3))
    if kinds is None or (bonded := picture.half_bonds(crystal, kinds)) is None:
        return [Part(places[:, None], GREY)]
    tints, atoms, steps = bonded
    halves, parts = np.stack([places[atoms], places[atoms] + steps], axis=1), []
    for kind, first in zip(*np.unique(kinds, return_index=True), strict=True):
        colour = "#" + (220 * tints[first]).astype(np.uint8).tobytes().hex()
        parts.append(Part(places[kinds == kind, None], colour, str(kind)))
        if len(places) <= picture.MOST_ATOMS:
            parts.append(Part(halves[kinds[atoms] == kind], colour))
    return parts


def _sphere() -> Values:
    """The squares between the meridians and the parallels of the unit sphere."""
    around, down = np.meshgrid(np.linspace(0, 2 * np.pi, 25), np.linspace(0, np.pi, 13))
    grid = np.dstack([np.sin(down) * np.cos(around), np.sin(down) * np.sin(around), np.cos(down)])
    corners = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    return np.stack(corners, axis=2).reshape(-1, 4, 3)
