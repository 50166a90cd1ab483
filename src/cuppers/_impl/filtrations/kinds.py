"""The registry of the kinds of filtration."""

from __future__ import annotations

from typing import Any

from cuppers._impl.filtrations import clouds
from cuppers._impl.filtrations.base import Description, Filtered, Kind
from cuppers._impl.filtrations.cech import Cech
from cuppers._impl.filtrations.cubical import Cubical
from cuppers._impl.filtrations.explicit import Filtration
from cuppers._impl.filtrations.rips import Rips
from cuppers._impl.support.wording import option
from cuppers.errors import InputError

_CLASSES: tuple[Any, ...] = (Rips, Cech, Cubical, Filtration)

KINDS: dict[str, Kind] = {each._kind.name: each._kind for each in _CLASSES}
# Those that users can ask for by name.
FROM_ARRAYS = {each._kind.name: each for each in _CLASSES if each._kind.options is not None}


def kind_of(description: Description) -> Kind:
    """A saved file may name a kind of its own, of which nothing is known."""
    name = description.kind
    return KINDS.get(name) or Kind(
        name,
        describe=lambda description: clouds.describe(name, description),
        remedy="",
        bound=lambda *_: f"no stability theorem is known for filtrations of the kind {name!r}",
        options=(),
    )


def describe(description: Description) -> str:
    return kind_of(description).describe(description)


def check_options(name: str, **options: object) -> None:
    """Refuses a name that is no kind, and any option but `None` that the kind does not take."""
    if not isinstance(name, str) or name not in FROM_ARRAYS:
        raise InputError(f"{option('filtration')} is one of {', '.join(FROM_ARRAYS)}, not {name!r}")
    for keyword, value in options.items():
        if value is not None and keyword not in (KINDS[name].options or ()):
            raise InputError(f"{option(keyword)} does not apply to {option('filtration', name)}")


def make(name: str, data: Any, **options: object) -> Filtered:
    """The filtration of this kind on an array. An option that is `None` takes its default."""
    check_options(name, **options)
    given = {keyword: value for keyword, value in options.items() if value is not None}
    made: Filtered = FROM_ARRAYS[name](data, **given)
    return made


def as_filtration(data: Any) -> Filtered:
    """Whatever `persistence` takes, as one of our filtrations."""
    if isinstance(data, Filtered):
        return data
    if hasattr(type(data), "get_simplices") and hasattr(data, "get_filtration"):
        return Filtration(data.get_simplices())
    return Rips(data)
