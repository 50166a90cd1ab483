"""Options that are declared where they are used, by a format, a kind of content or a filtration.

The keywords of `cuppers.read`, its help, the command line's flags and the refusal of an option that
does not apply all derive from these declarations.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from types import SimpleNamespace
from typing import Any, ClassVar, NamedTuple, Self

from cuppers._impl.support import arguments
from cuppers._impl.support.wording import option
from cuppers.errors import InputError


class Declared(NamedTuple):
    """What `Given.declare` was told."""

    help: str
    takes: type | tuple[str, ...]
    metavar: str | None
    default: Any
    check: Callable[[Any], object] | None


class Given(SimpleNamespace):
    """The options that the user gave, as attributes. Any other declared one has its default."""

    declared: ClassVar[dict[str, Declared]]
    # These apply to every file.
    _general: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def declare(
        cls,
        name: str,
        help: str,
        takes: type | tuple[str, ...] = str,
        metavar: str | None = None,
        default: Any = None,
        check: Callable[[Any], object] | None = None,
    ) -> str:
        """Adds an option, and returns its name for the `options` of whatever takes it.

        `takes` is the type of its value on the command line, or the words that it may be. A `bool`
        whose default is not False also has a flag with "no-". `check` raises for a bad value.
        """
        cls.declared[name] = Declared(help, takes, metavar, default, check)
        return name

    def __init__(self, **options: Any) -> None:
        for name, value in sorted(options.items()):
            declared = self.declared[name]
            if value is None:
                continue
            if declared.takes is bool:
                value = arguments.flag(value, option(name))
            if isinstance(words := declared.takes, tuple) and str(value) not in words:
                choices = ", ".join(map(repr, words))
                raise InputError(f"{option(name)} is one of {choices}, not {value!r}")
            if declared.check is not None:
                declared.check(value)
            if not (isinstance(value, bool | str) and value == declared.default):
                setattr(self, name, value)

    def __getattr__(self, name: str) -> Any:
        if name not in self.declared:
            raise AttributeError(name)
        return self.declared[name].default

    def but(self, **changes: Any) -> Self:
        """A copy with other values. `None` takes an option back."""
        return type(self)(**(vars(self) | changes))

    def only(self, names: Collection[str]) -> dict[str, Any]:
        """Those of these options that were given."""
        return {name: value for name, value in vars(self).items() if name in names}

    def allow(self, what: str, *allowed: str) -> None:
        """Refuse every option but `allowed`, because the file is `what`."""
        for name in vars(self):
            if name not in (*allowed, *self._general):
                raise InputError(f"{option(name)} does not apply to {what}")


class Building(Given):
    """How to filter what a file holds."""

    declared: ClassVar[dict[str, Declared]] = {}
