"""Which columns of a table hold its data.

A column is left out only if its name or its cells show that it labels the rows. One that may hold
either labels or measurements is refused, and picking the columns always settles that.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import starmap

import numpy as np

from cuppers._impl.support.warning import warn
from cuppers._impl.support.wording import counted, listed, option, quoted
from cuppers._impl.tabular.cells import BLANK, NUMBER, WORD, number, quantity
from cuppers._impl.tabular.grid import Grid, are_keys, are_whole, sample
from cuppers.errors import InputError

_OTHER_WORDS = r"(.*[ _.]|cell|(?-i:.*[a-z](?=[A-Z])))"
_NUMBERED = r"([ _.]?(name|code|number|num|no\.?|nr\.?))"
# The first names mean labels whatever stands below them, and the others if that is integers.
_LABEL = re.compile(r"label|class|id|name|unnamed: 0(\.\d+)*|\.\.\.\d|row\.?names?", re.I)
INTEGER_LABEL = re.compile(
    _LABEL.pattern
    + r"|#|index|idx|level_\d|no\.|nr\.?|target|subject|species|batch|leiden|louvain|y_(true|pred)"
    rf"|{_OTHER_WORDS}?(id|label|class|cluster|group|category|type)(s|es)?{_NUMBERED}?",
    re.I,
)
# Numbers under the first names, and integers under the others, are as often labels as not.
_UNIT = r"( ?[(\[/].*|[ _.]?(s|secs?|seconds|[mnpu]s|min|bins?))?"
_DATE = re.compile(rf"date|(date[ _]?time|time([ _]?stamp)?s?){_UNIT}", re.I)
# This is as often a coordinate, unless it never falls.
_T = re.compile(rf"t{_UNIT}")
_MAY_LABEL = re.compile(
    rf"no|label_?\d+|row{_NUMBERED}|{_OTHER_WORDS}(index|idx|target)|(sample|trial|run|session"
    rf"|condition|replicate|fold|digit|patient|participant|outcome){_NUMBERED}?",
    re.I,
)
END_OF_EDGE = re.compile(
    r"(from|to|source|target|src|dst|origin|dest(ination)?|start|end|head|tail|node|vertex|var|item"
    r"|gene|protein|pre|post|parent|child|sender|receiver|[uvij])[ _.]?([12ab]|id|node)?",
    re.I,
)
# Text that holds a number, and is no name or date.
_MEASUREMENT = re.compile(
    r"""(?:^|[\s(\[=<>~≈≤≥$€£']) [-+]? \d*+[.,]\d++ (?![-./]\d|/)    # 1.5 ± 0.2, tensor(1.5)
    | ^(?:[^\w#]{1,3} | (?:USD|EUR|GBP|CHF|kr|[A-Z]{1,2}\$)\s?) \d+ \W? $    # <3, (12), USD 12
    | ^(?:(?:np\.\w+|tensor|array)\( | b') -?\d                      # np.int64(3)
    | ^-?\d+ (?: - | \s?[±×*°].* | /\d{1,3} | [-+]\d+[ij] ) $        # 12-, 3 ± 1, 1/2, 1+2j
    | ^-?\d+ (?: [kcmµμun]? (?:m|g|s|[lL]|Hz|V) | [kM]B? | min | h | in | ft | px ) $  # 4cm, 12k
    | ^-?\d+ \s (?!jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec) [a-z][^:]+ $   # 5 ft 3 in
    | ^[\[(] \s* -?\d+ [,\s]                                         # [1, 2]""",
    re.X,
)
_TOTAL = re.compile(
    r"(?P<sure>(grand |sub-?)?tota+l[se]?|summe|gesamt\w*|合[计計]|итого)(:| ?\(.*\))?"
    r"|(total\W.*|.*\Wtotal|sum|somme|suma|Σ|mean|average|avg\.?|mittelwert|moyenne|all|overall"
    r"|median|min|max|count|sd|std|stdev|sem|):?",
    re.I,
)


def data_columns(
    grid: Grid, request: str | Sequence[str | int] | None = None, may_be_edges: bool = False
) -> Grid:
    """The columns that the user asks for, or else all but the labels."""
    grid = _without_totals(grid)
    if request is not None:
        columns = chosen(request, grid)
        grid = grid.noting(f"{counted(len(columns), 'column')} of {grid.width}")
        grid = with_units_read(grid.with_columns(columns))
    elif grid.has_margins:
        if may_be_edges:
            _refuse_edges(grid)
        grid = without_labels(grid)
    if not grid.width:
        raise InputError(f"no column holds numbers, other than labels; {grid.picking}")
    return grid


def without_labels(grid: Grid) -> Grid:
    """Without the columns that are named as labels, or that hold text or nothing."""
    if (matrix := _labelled_matrix(grid)) is not None:
        return matrix
    named = {at for at in range(grid.width) if is_named_as_labels(grid, at)}
    grid = grid.noting(*(f"{grid.title(at)} labels the rows" for at in sorted(named)))
    grid = with_units_read(grid.with_columns(at for at in range(grid.width) if at not in named))
    if grid.is_numbers:
        return grid
    numbers, words = ((grid.kinds == kind).sum(axis=0) for kind in (NUMBER, WORD))
    is_text, is_empty = (numbers == 0) & (words > 0), (grid.kinds == BLANK).all(axis=0)
    why = f"is not a plain number; correct it or, to leave it out, {grid.picking}"
    grid.refuse((grid.kinds == WORD) & (words > numbers) & ~is_text, why)
    flags = 0  # one column of true and false marks two classes, but several may be features
    for column in np.flatnonzero(is_text).tolist():
        cells = [grid.text(row, column) for row in (0, *sample(range(len(grid))))]
        flags += _are_flags(cells)
        if flags > 1 or sum(map(_is_measurement, cells)) > len(list(filter(None, cells))) / 2:
            grid.refuse((grid.kinds == WORD) & (np.arange(grid.width) == column), why)
    for column in np.flatnonzero(is_empty).tolist() if grid.names and grid.is_rectangle else ():
        if grid.names[column]:
            warn(f"{grid.title(column)} is empty, and was left out")
    if text := [grid.title(at) for at in np.flatnonzero(is_text).tolist()]:
        grid = grid.noting(f"text in {', '.join(text[:5])}{', …' * (len(text) > 5)} left out")
    return grid.with_columns(np.flatnonzero(~is_text & ~is_empty).tolist())


def is_named_as_labels(grid: Grid, column: int) -> bool:
    """pandas and R leave their index without a name."""
    if not grid.names or grid.is_hollow:
        return False
    if grid.columns[column] == 0 and not grid.names[0]:
        return grid.width > 1 and bool((grid.kinds[:, 0] != BLANK).all())
    for name in (grid.names[column], grid.headers[-1][column]):
        if INTEGER_LABEL.fullmatch(name) or not any(grid.names[: column + 1]):
            numbers = grid.values[grid.kinds[:, column] == NUMBER, column]
            return bool(_LABEL.fullmatch(name)) or are_whole(numbers)
    return False


def with_units_read(grid: Grid) -> Grid:
    """`12 mm` is a number, if the whole column has that unit."""
    is_word = grid.kinds == WORD
    for column in np.flatnonzero(is_word.any(axis=0)).tolist() if is_word.any() else ():
        rows = np.flatnonzero(is_word[:, column])
        unit = quantity(grid.text(rows[0], column))[1]
        if not unit or (grid.kinds[:, column] == NUMBER).any():
            continue
        found = (quantity(grid.text(row, column)) for row in rows.tolist())
        numbers = [number(digits, grid.decimal) if own == unit else None for digits, own in found]
        if None not in numbers:
            values, kinds = grid.values.copy(), grid.kinds.copy()
            values[rows, column], kinds[rows, column] = numbers, NUMBER
            grid = replace(grid, values=values, kinds=kinds)
            grid = grid.noting(f"{grid.title(column)} is in {quoted(unit)}")
    return grid


def check_coordinates(grid: Grid) -> None:
    """Refuses as points a table with a column that may only number, date or sum its rows."""
    if not grid.has_margins or grid.is_hollow:
        return
    for column, name in enumerate(grid.names):
        values = grid.values[:, column]
        is_sum = name and _TOTAL.fullmatch(name) and np.allclose(2 * values, grid.values.sum(1))
        is_clock = _T.fullmatch(name) and len(values) >= 8 and (np.diff(values) >= 0).all()
        is_time = grid.width > 1 and (is_clock or _DATE.fullmatch(name))
        if is_sum or is_time or (_MAY_LABEL.fullmatch(name) and are_whole(values)):
            raise InputError(f"{grid.title(column)} may be no coordinate; {grid.picking}")
    if len(grid) < 4 or grid.width < 2:
        return
    names = [name.lower() for name in grid.names]
    for column in (0, grid.width - 1):
        values = grid.values[:, column]
        is_axis = {"x", "y"} <= set(names) and names[column] in "xyz"
        if (is_axis and len(set(names)) == len(names)) or not grid.text(-1, column).isdecimal():
            continue
        may_be_keys = not (names or column) and len(grid) >= 8 and not are_whole(grid.values)
        if (np.diff(values) == 1).all() or (may_be_keys and are_keys(values)):
            others = f"1-{grid.width - 1}" if column else "2-"
            how = grid.picking
            if how == Grid.picking and grid.columns[-1] == grid.width - 1:
                leave, keep = option("columns", others), option("columns", "1-")
                how = f"pass {leave} to leave it out, or {keep} to keep it"
            raise InputError(
                f"{grid.title(column)} gives each row an integer of its own, so it may be an "
                f"index and no coordinate; {how}"
            )


def chosen(request: str | Sequence[str | int], grid: Grid) -> list[int]:
    """The positions of the columns that the user names, or numbers from 1."""
    items: Sequence[str | int]
    if isinstance(request, str):
        items = [request] if any(request in names for names in grid.headers) else request.split(",")
    else:
        items = list(request) if isinstance(request, Iterable) else [request]
    columns = [column for item in items for column in _positions(item, grid)]
    if not columns or len(set(columns)) < len(columns):
        raise InputError(f"{option('columns')} names {'a column twice' if columns else 'none'}")
    return columns


def _positions(item: str | int, grid: Grid) -> Sequence[int]:
    text = str(item).strip()
    # A number means a position, even where the names are numbers too.
    if span := re.fullmatch(r"(\d{1,9})(-(\d{0,9}))?", text):
        first = int(span[1])
        last = int(span[3] or grid.width) if span[2] else first
        if 1 <= first <= last <= grid.width:
            return range(first - 1, last)
    for fold in (str.strip, str.casefold):
        for names in grid.headers if isinstance(item, str) and not (span and len(text) < 2) else ():
            found = [index for index, name in enumerate(names) if fold(name) == fold(text)]
            if len(found) > 1:
                raise InputError(f"several columns are named {quoted(text)}; pick one by number")
            if found and (grid.kinds[:, found[0]] == BLANK).all():
                raise InputError(f"column {quoted(text)} is empty")
            if found:
                return found
    known = f", named {listed(grid.names)}" if grid.names else ", without names"
    raise InputError(
        f"{option('columns')}: there is no column {quoted(text)}; the table has "
        f"{counted(grid.width, 'column')}, numbered from 1{known}"
    )


def _are_flags(cells: list[str]) -> bool:
    return {cell.lower() for cell in cells} <= {"true", "false"}


def _is_measurement(cell: str) -> bool:
    digits, unit = quantity(cell)
    # `1a` and `2b` are names.
    has_unit = bool(unit) and (cell != digits + unit or not unit[0].isalpha())
    return has_unit or _MEASUREMENT.search(cell) is not None


def _labelled_matrix(grid: Grid) -> Grid | None:
    """A matrix that names its rows as it does its columns, though either may have been sorted."""
    if not grid.names or not grid.is_rectangle or grid.width != len(grid) + 1 or len(grid) < 2:
        return None
    by_name = {name: column for column, name in enumerate(grid.names)}
    for side in (0, grid.width - 1):
        # The numbers that pandas gives to rows and columns do not show a matrix of pairs.
        if grid.text(0, side) in by_name and grid.kinds[0, side] == WORD:
            order = [by_name.get(grid.text(row, side), side) for row in range(len(grid))]
            if len({side, *order}) == grid.width:
                return grid.noting(f"{grid.title(side)} labels the rows").with_columns(order)
    return None


def _without_totals(grid: Grid) -> Grid:
    """`total,2.0,2` ends many a sheet. A row such as `mean` must also fit the numbers."""
    sides = np.flatnonzero((grid.kinds[[0, -1]] == WORD).any(axis=0)).tolist()
    if not grid.has_margins or len(grid) < 3 or not sides:
        return grid
    if grid.kinds[0, side := sides[0]] != WORD and not is_named_as_labels(grid, side):
        return grid
    if not any(_TOTAL.fullmatch(grid.text(row, side)) for row in (0, -1)):
        return grid
    found = [_TOTAL.fullmatch(grid.text(row, side)) for row in range(len(grid))]
    is_total = np.array([bool(each and each["sure"]) for each in found])
    is_below = np.logical_and.accumulate([each is not None for each in found[::-1]])[::-1]
    numbers = grid.values[:, (grid.kinds == NUMBER).all(axis=0)]
    with np.errstate(all="ignore"):
        sums, count = numbers[~is_below].sum(axis=0), int((~is_below).sum())
        fits = [np.allclose(row, sums / n, 0.005) for row in numbers[is_below] for n in (1, count)]
    if count > 1 and numbers.size and (any(fits) or is_total[is_below].any()):
        is_total |= is_below
    if is_total.all() or not is_total.any():
        return grid
    return grid.with_rows(~is_total).noting(
        f"{counted(int(is_total.sum()), 'row')} of totals left out"
    )


def _refuse_edges(grid: Grid) -> None:
    """`a,b,0.5 / b,c,1`: two columns of the same names make edges, and not points."""
    text = np.flatnonzero((grid.kinds[:200] == WORD).all(axis=0)).tolist()[:4]
    rows = [grid.texts(row) for row in range(min(len(grid), 200))] if text[1:] else []
    columns = [[row[at] for row in rows] for at in text if rows and not quantity(rows[0][at])[1]]
    columns = [cells for cells in columns if not _are_flags(cells)]
    pairs = zip(columns, columns[(len(columns) + 1) // 2 :], strict=False)
    names = {name.lower() for name in grid.names}
    ends = [at for at in text if grid.names and END_OF_EDGE.fullmatch(grid.names[at])]
    are_named = {"source", "target"} <= names or {"from", "to"} <= names
    if are_named or (len(ends), grid.width) == (2, 3) or any(starmap(_may_be_ends, pairs)):
        raise InputError(
            "it seems to list pairs of names. For the edges of a graph, read its file with "
            f"{option('format', 'graph')}; for points, {grid.picking}"
        )


def _may_be_ends(starts: list[str], ends: list[str]) -> bool:
    """Two columns of `yes` and `no` share names too, but their few pairs recur and often agree."""
    pairs = set(zip(starts, ends, strict=True))
    are_categories = len(pairs) <= len(starts) / 2 and any(start == end for start, end in pairs)
    return starts != ends and not set(starts).isdisjoint(ends) and not are_categories
