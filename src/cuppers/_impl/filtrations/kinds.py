"""The registry of the kinds of filtration."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from cuppers._impl.filtrations import clouds
from cuppers._impl.filtrations.atoms import as_atoms
from cuppers._impl.filtrations.base import Description, Filtered, Kind
from cuppers._impl.filtrations.cech import Cech
from cuppers._impl.filtrations.cubical import Cubical
from cuppers._impl.filtrations.explicit import Filtration
from cuppers._impl.filtrations.rips import Rips
from cuppers._impl.support import arguments
from cuppers._impl.support.options import Building
from cuppers._impl.support.wording import option
from cuppers.errors import InputError

_CLASSES: tuple[Any, ...] = (Rips, Cech, Cubical, Filtration)

KINDS: dict[str, Kind] = {each._kind.name: each._kind for each in _CLASSES}
# Those that users can ask for by name.
FROM_ARRAYS = {each._kind.name: each for each in _CLASSES if each._kind.options is not None}

# The options that several kinds take. A kind declares any of its own in its `Kind.options`.
Building.declare(
    "filtration",
    "By default rips for a table, and cubical for an image or a volume.",
    tuple(FROM_ARRAYS),
)
Building.declare(
    "threshold", "Stop at this distance or Čech radius.", float, "T", check=arguments.threshold
)
Building.declare("landmarks", "Use N well-spread points.", int, "N")
Building.declare("metric", "Any of SciPy's metrics; by default euclidean.", str, "M")
Building.declare(
    "period",
    "A periodic box: one length, or one for each axis with inf where it does not wrap; "
    "cell for the file's own; or none.",
    metavar="L,...",
)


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


def check_building(building: Building) -> None:
    """Refuses, before any file is read, another kind's option beside the kind that is asked for."""
    if building.filtration is not None:
        options = building.only([name for kind in KINDS.values() for name in kind.options or ()])
        if options.get("metric") == "euclidean":
            del options["metric"]
        check_options(building.filtration, **options)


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
    if (atoms := as_atoms(data)) is not None and atoms.cell is not None:
        return Cech(data)
    return Rips(data)


class Recipe:
    """How a batch makes a filtration of each array: a kind's name, and its options.

    With no name and no option, an input is taken as `persistence` takes it.
    """

    def __init__(self, name: str | None, options: Mapping[str, Any]) -> None:
        self.options = {k: v for k, v in options.items() if v is not None and v is not False}
        self.name = "rips" if name is None and self.options else name
        if self.name is None:
            return
        check_options(self.name)
        if (
            "metric" not in (KINDS[self.name].options or ())
            and options.get("metric") == "euclidean"
        ):
            del self.options["metric"]
        check_options(self.name, **self.options)
        arguments.threshold(options.get("threshold"))
        if "landmarks" in self.options:
            arguments.whole(options["landmarks"], "landmarks", 1)

    def make(self, data: Any) -> Filtered:
        """A filtration is taken as it is."""
        if self.name is None or is_filtration(data):
            return as_filtration(data)
        return make(self.name, data, **self.options)


def is_filtration(data: Any) -> bool:
    """Whether it is one of ours or of GUDHI's."""
    return isinstance(data, Filtered) or hasattr(data, "get_simplices")
