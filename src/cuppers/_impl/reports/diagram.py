"""What the page's script is given: the diagram, the data, and what a click on each bar shows."""

from __future__ import annotations

from contextlib import suppress
from itertools import cycle

import numpy as np

from cuppers._impl.algebra import placing, scenery
from cuppers._impl.algebra.barcode import Bar, bar_at
from cuppers._impl.algebra.record import Record
from cuppers._impl.algebra.result import record_of
from cuppers._impl.drawing import canvas, density
from cuppers._impl.drawing.canvas import Scale
from cuppers._impl.filtrations.cubical import Cubical
from cuppers._impl.reports import shapes, words
from cuppers._impl.reports.scene import Json, Scene, numbers
from cuppers._impl.reports.story import Part, Story
from cuppers.errors import InputError, NotComputedError

_MOST_POINTS, _LONGEST, _LISTED, _MOST_DENSITIES = 2400, 400, 6, 6
# The points and cells of all shapes. Each takes at most a share of what those before it leave.
_ROOM, _SHARES, _LEAST = 60_000, 4, 100
_MOST_CLOSE_UPS, _MOST_NAMED = 16, 200


def content(story: Story) -> Json:
    record = record_of(story.result, story.operations)
    modules = words.modules_of(record)
    tables = [record.table(module).bars for module in modules]
    scale = Scale.of(tables, record.filtration.threshold)
    most = _MOST_POINTS
    if sum(map(len, tables)) > _MOST_POINTS:
        most = min(_LONGEST, _MOST_POINTS // len(modules) + 1)
    bars = [
        bar_at(story.result, module, position)
        for module, table in zip(modules, tables, strict=True)
        for position in range(min(len(table), most))
    ]
    ranked = sorted(bars, key=lambda bar: _rank(bar, story))
    wanted = list(dict.fromkeys(each for bar in ranked for each in (bar, *bar.factors)))
    drawings = _Drawings(story, record, wanted)
    named = set(ranked[:_MOST_NAMED] if story.names_cells else ())

    def item(bar: Bar) -> Json:
        said = [words.of_bar(bar, record)]
        if bar in named:
            with suppress(NotComputedError):
                said.append(words.of_cells(bar, record, "shape" in record.filtration.details))
        name = words.nouns(bar._module, record)[0]
        return {
            "module": modules.index(bar._module),
            "ends": scale.place(tuple(bar)).tolist(),
            "name": f"{name} {placing.lifetime(bar)}" + ", confirmed" * (bar in story.confirmed),
            "text": " ".join([*said, *drawings.remarks(bar)]),
            "parts": drawings.of(bar),
            "listed": bar._position < _LISTED or bar in story.confirmed,
        }

    ordinary, products = cycle(canvas.ORDINARY_COLOURS), cycle(canvas.PRODUCT_COLOURS)
    crowded = [m for m, table in zip(modules, tables, strict=True) if len(table) > most]
    groups = [
        {
            "name": words.nouns(module, record)[1],
            "count": len(table),
            "colour": next(products if module.key or module.kind.operation else ordinary),
            "density": density.counts(table[most:], scale).tolist()
            if module in crowded[:_MOST_DENSITIES]
            else None,
        }
        for module, table in zip(modules, tables, strict=True)
    ]
    items = [*drawings.sights, *map(item, bars)]
    first = 0 if drawings.sights or not bars else bars.index(ranked[0])
    note = (
        f"The diagram is thinned: of each kind, the {most:,} longest bars are points, and the rest "
        "are a shade that is darker where there are more."
    )
    return {
        "scale": [scale.low, scale.high],
        "endless": any(np.isposinf(table[:, 1]).any() for table in tables),
        "note": note * bool(crowded),
        "modules": groups,
        "items": items,
        "first": first,
        "scene": drawings.data,
        "parts": drawings.parts,
    }


def _rank(bar: Bar, story: Story) -> tuple[bool, bool, int, bool, float]:
    """The modules take turns, so that the longest bars of each come before any short one."""
    is_other = bar not in story.confirmed
    return is_other, bar.degree == 0, bar._position, not bar.factors, -bar.length


class _Drawings:
    """The parts that clicks draw. They are made in the order of the bars, while there is room."""

    def __init__(self, story: Story, record: Record, bars: list[Bar]) -> None:
        self.parts, self.sights, self.data = list[Json](), list[Json](), Json()
        self._record, self._room = record, _ROOM
        self._shapes, self._close_ups = dict[Bar, int](), dict[Bar, list[int]]()
        self._scene: Scene | None = None
        if why := _nothing_to_draw_on(story, bars):
            self.data["notes"] = [f"There is nothing to draw on: {why}."]
            return
        space = placing.Space(bars[0], story.points)
        if space.points is not None and len(space.points) != record.filtration.vertices:
            counts = f"{record.filtration.vertices:,} vertices, but has {len(space.points):,}"
            raise InputError(f"points needs a row for each of the {counts}")
        self._scene = scene = Scene(space)
        self.data = scene.data(story.data, scenery.level_of(bars[0]))
        for name, text, parts in story.sights:
            kept = [self._fitted(scene, part) for part in parts]
            self.sights.append({"name": name, "text": text, "parts": kept, "listed": True})
        for bar, cells in shapes.cycles(bars, space.source):
            if self._room < _SHARES * _LEAST:
                break
            corners = space.in_one_piece(cells)
            name = f"{words.nouns(bar._module, record)[0]} {placing.lifetime(bar)}"
            self._shapes[bar] = self._fitted(scene, Part(corners, "", name))
            if len(self._close_ups) < _MOST_CLOSE_UPS:
                near = scene.near(corners)
                self._close_ups[bar] = [self._kept(part | {"data": True}) for part in near]

    def of(self, bar: Bar) -> list[int]:
        """Its own shape and those of its factors; or else, the place where it dies."""
        drawn = dict.fromkeys(each for each in (*bar.factors, bar) if each in self._shapes)
        parts = [*self._close_ups.get(bar, ()), *(self._shapes[each] for each in drawn)]
        if self._scene is None or bar in self._shapes or not bar._module.kind.has_cells:
            return parts
        cell, label = bar.death_cell, "where it dies"
        if cell is None or (bar.degree == 0 and self._scene.space.grid is not None):
            cell, label = bar.birth_cell, "where it is born"
        if cell is not None:
            places = self._scene.placed(self._scene.places(np.array(cell[:4])))
            dots = {"points": list(map(numbers, places.T)), "cells": [], "label": label}
            parts.append(self._kept(dots))
        return parts

    def remarks(self, bar: Bar) -> list[str]:
        if self._scene is None or bar.degree == 0:
            return []
        if bar in self._shapes:
            return ["Its drawing is thinned."] * ("coarse" in self.parts[self._shapes[bar]])
        if shapes.has_shape(bar):
            return ["The page has room for the shapes of longer bars only."]
        return ["It has no loop or surface of its own to draw."]

    def _fitted(self, scene: Scene, part: Part) -> int:
        made = scene.part(part, max(self._room // _SHARES, _LEAST))
        self._room -= sum(len(columns[0]) for columns in (made["points"], made["cells"]) if columns)
        return self._kept(made)

    def _kept(self, part: Json) -> int:
        self.parts.append(part)
        return len(self.parts) - 1


def _nothing_to_draw_on(story: Story, bars: list[Bar]) -> str | None:
    source = story.result._source
    if source is None:
        return "a result that was loaded from a file holds its bars, but not its data"
    if not bars:
        return "there are no bars"
    if isinstance(source, Cubical):
        return None if len(source.shape) in (2, 3) else "the array has neither two axes nor three"
    if source.points is None and story.points is None:
        return "these data have no coordinates. In Python, report takes points to draw them at"
    return None
